package grid

import (
	"math/big"
	"slices"
	"sync"

	"mcsched/internal/analysis/demand"
	"mcsched/internal/exact"
	"mcsched/internal/model"
	"mcsched/internal/overhead"
	"mcsched/internal/tasktimes"
	"mcsched/task"
)

// This file keeps the exact times of a set that was rounded, for a second attempt.

// addUnrounded takes the request with its tick filled in.
func (g *Grid) addUnrounded(request Request, reading Reading, tickGiven bool) {
	g.Problem.Unrounded = sync.OnceValue(func() model.Unrounded {
		unrounded := model.Unrounded{LoadFits: g.loadFits(reading)}
		if twin, quantum := g.exactTwin(request, reading, tickGiven); twin != nil {
			unrounded.Problem = &twin.Problem
			unrounded.Quantum = quantum.Quo(quantum, g.Time(1).Rat())
		}
		return unrounded
	})
}

// exactTwin lays the exact times on a grid of their own, and returns its quantum too.
// It returns nil if they cannot be held.
func (g *Grid) exactTwin(request Request, reading Reading, tickGiven bool) (*Grid, *big.Rat) {
	set := g.usedSet(reading)
	request.ExtraTimes = nil
	times := timesIn(&set, &request)
	further := furtherTimesIn(set)
	for k := range further {
		times = append(times, &further[k])
	}
	quantum, longest := new(big.Rat), new(big.Rat)
	decimals := extent{finestPlace: 0}
	if g.Unit != task.Tick {
		decimals.finestPlace = task.Microsecond.Exponent()
	}
	values := make([]*big.Rat, len(times))
	for k, t := range times {
		value, decimal := exact.Value(*t)
		if decimal {
			decimals.include(*t)
		}
		if value.Cmp(longest) > 0 {
			longest = value
		}
		values[k] = value
		quantum = exact.GCD(quantum, value)
		if !holds(quantum, longest) {
			return nil, nil
		}
	}

	// The default tick of a rounded set is as fine as can be held, which leaves no room to divide it.
	tick := request.Tick
	if !tickGiven {
		tick = powerOfTen(max(decimals.finestPlace, g.place))
	}
	for ; tick.Rat().Cmp(longest) <= 0; tick = tick.Shift(1) {
		withTick := exact.GCD(quantum, tick.Rat())
		if !holds(withTick, longest) {
			continue
		}
		for k, t := range times {
			*t = count(values[k], withTick)
		}
		replaceFurtherTimes(set, further)
		request.Tick = count(tick.Rat(), withTick)
		twin, err := New(set, request, reading)
		if err != nil || twin.Problem.Rounded {
			break // Such as for a step that is no multiple of this tick.
		}
		return twin, withTick.Mul(withTick, twin.Time(1).Rat())
	}
	return nil, nil
}

// holds reports whether a length is at most [model.MaxTime] quanta.
func holds(quantum, length *big.Rat) bool {
	return new(big.Rat).Mul(quantum, big.NewRat(int64(model.MaxTime), 1)).Cmp(length) >= 0
}

// count returns a multiple of the quantum as a bare number.
func count(length, quantum *big.Rat) task.Time {
	return task.Ticks(new(big.Rat).Quo(length, quantum).Num().Int64())
}

// usedSet returns a copy of the set without the times that bear on no proof.
func (g *Grid) usedSet(reading Reading) task.Set {
	set := task.Set{Tasks: slices.Clone(g.Set.Tasks)}
	for i := range set.Tasks {
		t := &set.Tasks[i]
		t.Offset = task.Time{}
		if !reading.Virtuals {
			*t = t.WithVirtualDeadlines()
		}
		if !reading.Estimates && t.Criticality == task.LO && !t.Interrupt {
			t.BudgetHI = task.Time{}
		}
	}
	return set
}

// timesIn returns every time that is given, but the tick.
func timesIn(set *task.Set, request *Request) []*task.Time {
	var times []*task.Time
	for _, field := range overhead.Fields(&request.Overheads) {
		times = append(times, field.Time)
	}
	times = append(times, &request.Step)
	for i := range set.Tasks {
		t := &set.Tasks[i]
		times = append(times, &t.Period, &t.Deadline, &t.BudgetLO, &t.BudgetHI, &t.VirtualDeadline)
	}
	return slices.DeleteFunc(times, func(t *task.Time) bool { return !t.Given() })
}

// furtherTimesIn returns the times that have no place of their own to point to.
func furtherTimesIn(set task.Set) []task.Time {
	var times []task.Time
	for i := range set.Tasks {
		times = append(times, tasktimes.Further(&set.Tasks[i])...)
	}
	return times
}

// replaceFurtherTimes puts such a list back.
func replaceFurtherTimes(set task.Set, times []task.Time) {
	for i := range set.Tasks {
		tasktimes.ChangeFurther(&set.Tasks[i], func(task.Time) task.Time {
			next := times[0]
			times = times[1:]
			return next
		})
	}
}

// loadFits is [model.Unrounded.LoadFits]. It sums exactly only if the two roundings disagree.
func (g *Grid) loadFits(reading Reading) bool {
	onlyLoad := !g.Problem.Features().HasAny(model.GeneralModel &^ model.LongDeadlines) // No switch adds to it.
	if !onlyLoad || demand.AtLargest(g.Problem.Lenient).Utilisation().Overloaded() {
		return false
	}
	var shares []*big.Rat
	for _, place := range g.Index {
		used := usedTimes(&g.Set.Tasks[place], reading)
		period, _ := exact.Value(*used.period)
		deadline, _ := exact.Value(*used.deadline)
		if used.virtual.Compare(*used.deadline) != 0 || deadline.Cmp(period) < 0 {
			return false
		}
		budget, _ := exact.Value(*used.budgetHI)
		shares = append(shares, budget.Quo(budget, period))
	}
	return !demand.AtLargest(g.Uncharged).Utilisation().Overloaded() || exact.SumAtMostOne(shares)
}

// Relax replaces the tasks by those as written, or else rounded the lenient way. Nothing
// may be proved on the grid afterwards. It is for showing a set that fails as prepared.
func (g *Grid) Relax() {
	p := &g.Problem
	lenient := p.SystemAsWritten()
	noBudget := slices.ContainsFunc(lenient.Tasks, func(t model.Task) bool { return t.BudgetLO == 0 })
	noCost := slices.ContainsFunc(lenient.Interrupts, func(i model.Interrupt) bool { return i.Cost == 0 })
	noService := !slices.EqualFunc(p.Tasks, lenient.Tasks, func(a, b model.Task) bool {
		return a.RunsIn(model.MaxModes) == b.RunsIn(model.MaxModes)
	})
	if noBudget || noCost || noService {
		return // Every job must take some time.
	}
	for _, section := range p.Sections {
		section.Length = min(section.Length, lenient.Tasks[section.Task].BudgetHI)
		lenient.Sections = append(lenient.Sections, section)
	}
	g.Uncharged = lenient.Tasks
	p.Interference = nil
	*p = p.WithSystem(lenient).Charged(p.Overheads)

	g.Assumptions = nil
	g.noteGeneralModel()
	if p.Rounded {
		g.assume("Times are rounded to multiples of %s, the finest that can be held: budgets down, "+
			"periods and deadlines up, since the set is proved for its exact times only.", g.Time(1))
	}
}
