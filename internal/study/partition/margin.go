package partition

import (
	"math"
	"math/bits"
	"slices"

	"mcsched/internal/model"
)

const (
	// unity is a factor of 1 on the budgets.
	unity = 1 << 10
	// mostFactor is far beyond any that matters.
	mostFactor = 1000 * unity
	// closeEnough ends the bisection within one part in so many.
	closeEnough = 200
	// These are for each of the two searches at one factor. With few groups the first then nearly always ends.
	// With many, a balanced layout is within a few percent of the best, and more work gains little.
	raiseFewAllowance  = 10_000_000
	raiseManyAllowance = 1_500_000
	fewGroups          = 16
	// knownAllowance is for judging the layouts at hand. A test near a full core can take far longer.
	knownAllowance = 6_000_000
)

// withMostMargin bisects a factor on all budgets, and returns the layout that passed at the largest.
func (p *placer) withMostMargin(first layout) layout {
	best := first
	p.meter.Within(p.Problem.Allowance(strategyAllowance), func() {
		even := p.balanced()
		low, high := int64(unity), p.largestFactor()
		for high-low > low/closeEnough {
			factor := int64(math.Sqrt(float64(low * high)))
			if found := p.placeAt(factor, best, even); found != nil {
				best, low = found, factor
			} else {
				high = factor
			}
		}
	})
	best = p.spread(best)

	// A search that passes with larger budgets need not pass with these.
	fails := func(members []int) bool { return len(members) > 0 && p.judge.proofOf(members) == nil }
	if slices.ContainsFunc(best, fails) {
		return first
	}
	return best
}

// placeAt returns a layout that passes with the budgets multiplied by a factor, or nil. It prefers the even one.
func (p *placer) placeAt(factor int64, best, even layout) layout {
	j := newJudge(p.meter, p.Test, grown(p.Problem, factor), p.groups)
	var found layout
	p.meter.Within(p.allowance(knownAllowance), func() {
		for _, known := range []layout{even, best} {
			if found == nil && j.allPass(known, hurried) {
				found = known
			}
		}
	})
	if found != nil {
		return found
	}
	allowance := int64(raiseManyAllowance)
	if len(p.groups) <= fewGroups {
		allowance = raiseFewAllowance
	}
	found, _ = p.hurry(j, best, p.allowance(allowance))
	return found
}

// largestFactor bounds the factor: by the load of all on all cores, and by each group alone.
// So no budget, and no blocking, grows past its deadline or its period.
func (p *placer) largestFactor() int64 {
	system := p.judge.problem.System()
	loads := loadsOf(system, model.Overheads{}, p.groups)
	total := make(load, loads.width)
	var peak int64
	for _, own := range loads.of {
		total.add(own)
		peak = max(peak, loads.peak(own))
	}
	for _, t := range system.Tasks {
		peak = max(peak, share(1, max(t.BudgetHI, t.Blocking), max(1, t.Deadline-t.Jitter)))
	}
	peak = max(1, peak, loads.peak(total)/int64(p.Cores))
	return min(mostFactor, unity*fullCore/(peak+1))
}

// grown returns the problem with its budgets, interrupts, sections and blocking multiplied, and rounded up.
// In continuous time it first takes a finer quantum, if short budgets need it and long periods allow it.
func grown(p model.Problem, factor int64) model.Problem {
	kernel := p.Overheads
	p = p.Uncharged()
	system := p.System()
	finer := model.Time(1)
	if p.Continuous && needsFinerQuantum(system, kernel) {
		finer = unity
	}
	system = system.Scaled(finer)
	p.Tick *= finer
	p.Step *= finer

	grow := func(t model.Time) model.Time {
		high, low := bits.Mul64(uint64(t), uint64(factor))
		whole, rest := bits.Div64(high, low, unity)
		return model.Time(whole + min(1, rest))
	}
	for i, t := range system.Tasks {
		budgets := t.Budgets()
		for mode := range budgets {
			budgets[mode] = grow(budgets[mode])
		}
		t.DegradedBudget = grow(t.DegradedBudget)
		system.Tasks[i] = t.Costing(budgets...).Blocked(grow(t.Blocking))
	}
	for i := range system.Interrupts {
		system.Interrupts[i].Cost = grow(system.Interrupts[i].Cost)
	}
	for i := range system.Sections {
		system.Sections[i].Length = grow(system.Sections[i].Length)
	}
	p.Estimates = slices.Clone(p.Estimates)
	for i, estimate := range p.Estimates {
		p.Estimates[i] = grow(min(estimate, model.MaxTime/finer/model.Time(factor/unity+1)) * finer)
	}
	return p.WithSystem(system).Charged(kernel.Scaled(finer))
}

func needsFinerQuantum(system model.System, kernel model.Overheads) bool {
	all := slices.Concat(system.Tasks, system.InterruptsAsTasks())
	isShort := func(t model.Task) bool { return t.BudgetLO < closeEnough }
	isLong := func(t model.Task) bool {
		return max(t.PeriodIn(model.MaxModes), t.Deadline, t.Jitter, kernel.PerJob(system)) > model.MaxTime/unity
	}
	return slices.ContainsFunc(all, isShort) && !slices.ContainsFunc(all, isLong)
}

// spread gives each idle core the largest free member of the most strained core that has several members.
func (p *placer) spread(cores layout) layout {
	loads := p.judge.loads
	cores = cores.clone()
	for idle := range cores {
		if len(cores[idle]) > 0 {
			continue
		}
		giver, most := idle, int64(-1)
		for core, members := range cores {
			if len(members) < 2 {
				continue
			}
			sum := make(load, loads.width)
			for _, member := range members {
				sum.add(loads.of[member])
			}
			if strain := loads.strain(sum); strain > most {
				giver, most = core, strain
			}
		}
		if giver == idle {
			break
		}
		members := loads.largestFirst(cores[giver])
		moved := members[slices.IndexFunc(members, p.isFree)] // A core has at most one pinned group.
		cores[giver], cores[idle] = without(members, moved), []int{moved}
	}
	return cores
}
