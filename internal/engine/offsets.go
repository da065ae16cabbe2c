package engine

import (
	"slices"

	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
	"mcsched/internal/truth/sim"
	"mcsched/internal/work"
)

// This file keeps a claim of infeasibility, or of a miss, only if it holds for
// periodic releases from the offsets: docs/algorithms.md, "Offsets".

const (
	// offsetAllowance is about a tenth of a second, for each way of confirming a claim.
	offsetAllowance = 20_000_000
	// settlePeriods is how many of the longest period or deadline a run goes on for after its first overrun.
	settlePeriods = 4
	// workPerRun is what setting up a run spends on each task.
	workPerRun = 16
)

// withOffsets confirms or withdraws an outcome that was found for sporadic releases.
func withOffsets(meter *work.Meter, p model.Problem, outcome model.Outcome) model.Outcome {
	var confirmed model.Outcome
	switch {
	case p.Offsets == nil:
		return outcome
	case outcome.Verdict != model.Infeasible && outcome.Verdict != model.Misses:
		return outcome
	case outcome.Verdict == model.Infeasible:
		confirmed = infeasibleWithOffsets(meter, p, outcome)
	case !p.Features().HasAny(model.GeneralModel &^ model.LongDeadlines):
		confirmed = missWithOffsets(meter, p, outcome)
	}
	if confirmed.Verdict != outcome.Verdict {
		confirmed = model.Failed(model.NotWithOffsets, outcome.Overload)
	}
	confirmed.Algorithm = outcome.Algorithm
	return confirmed
}

func infeasibleWithOffsets(meter *work.Meter, p model.Problem, sporadic model.Outcome) model.Outcome {
	p.Offsets = latestReleases(p)
	if sporadic.Overload != nil && witnessOccurs(meter, p, sporadic.Overload) {
		return sporadic
	}
	for _, mode := range modes {
		workload := mode.of(p.SystemAsWritten())
		var witness *model.Overload
		if p.Offsets.First != nil && p.ExactPeriods() {
			meter.Within(p.Allowance(offsetAllowance), func() { witness = workload.FindPeriodic(meter, p.Offsets) })
		}
		if witness != nil || workload.Utilisation().Overloaded() {
			return infeasibleOutcome(mode.overload, witness)
		}
	}
	return model.Outcome{}
}

// latestReleases returns the offsets of the releases, if every job takes its whole jitter.
func latestReleases(p model.Problem) *model.Offsets {
	late := model.Offsets{First: slices.Clone(p.Offsets.First), Rounded: p.Offsets.Rounded}
	for i := range late.First {
		late.First[i] += p.AsWritten()[i].Jitter
	}
	return &late
}

// witnessOccurs reports whether periodic releases are shown to bring an overload about.
func witnessOccurs(meter *work.Meter, p model.Problem, witness *model.Overload) bool {
	positive := func(share model.Time) bool { return share > 0 }
	if witness.Holder != nil {
		return false // A scheduler that knows the releases can choose when the section begins.
	}
	if first := slices.IndexFunc(witness.Interference, positive); first >= 0 {
		// The problem has no offsets of interrupts, so one must fail all alone.
		return !slices.ContainsFunc(slices.Concat(witness.Shares, witness.Interference[first+1:]), positive)
	}
	forced := witness.Mode == model.ModeForced
	needed := func(i int) bool { return forced || witness.Shares[i] > 0 }
	return (!forced || p.ExactPeriods()) && comeTogether(meter, p, needed)
}

// comeTogether reports whether the tasks that are needed are shown to be released at one instant. By the Chinese
// remainder theorem they are, if every two offsets differ by a multiple of the two periods' common factor.
func comeTogether(meter *work.Meter, p model.Problem, needed func(i int) bool) (together bool) {
	first := p.Offsets.First
	known := first != nil && !p.Offsets.Rounded
	exactPeriods := p.ExactPeriods()
	meet := func(i, j int) bool {
		if !known || first[i] == first[j] {
			return known
		}
		return exactPeriods && (first[i]-first[j])%model.GCD(p.Tasks[i].Period, p.Tasks[j].Period) == 0
	}
	meter.Within(p.Allowance(offsetAllowance), func() {
		var earlier []int
		for i := range p.Tasks {
			if !needed(i) {
				continue
			}
			meter.Spend(len(earlier))
			if slices.ContainsFunc(earlier, func(j int) bool { return !meet(i, j) }) {
				return
			}
			earlier = append(earlier, i)
		}
		together = true
	})
	return together
}

// starts returns the first releases that a run can begin with: the offsets, and all at 0 if the tasks come
// together. No work is pending at such an instant, if no job overran before and LO mode's utilisation is at most 1.
func starts(meter *work.Meter, p model.Problem) [][]model.Time {
	if p.Offsets.First == nil || p.Offsets.Rounded || p.Rounded {
		return nil
	}
	list := [][]model.Time{p.Offsets.First}
	all := func(int) bool { return true }
	if !demand.InLO(p.AsWritten()).Utilisation().Overloaded() && comeTogether(meter, p, all) {
		list = append(list, make([]model.Time, len(p.Tasks)))
	}
	return list
}

// HoldsWithOffsets reports whether a scenario, up to its miss, is a run of the problem's tasks with
// their offsets. A nil scenario stands for sporadic jobs.
func HoldsWithOffsets(meter *work.Meter, p model.Problem, scenario *model.Scenario, miss *model.Miss) bool {
	if p.Offsets == nil {
		return true
	}
	return scenario != nil && slices.ContainsFunc(starts(meter, p), func(first []model.Time) bool {
		return scenario.Follows(p.AsWritten(), first, miss.Deadline)
	})
}

func missWithOffsets(meter *work.Meter, p model.Problem, sporadic model.Outcome) model.Outcome {
	for _, first := range starts(meter, p) {
		outcome := sporadic
		if !sporadic.Scenario.Follows(p.AsWritten(), first, sporadic.Miss.Deadline) {
			outcome = meter.Decide(p.Allowance(offsetAllowance), func() model.Outcome {
				return periodicMiss(meter, p, first)
			})
		}
		if outcome.Verdict != model.Misses {
			continue
		}
		outcome.Overload = sporadic.Overload
		if !slices.Equal(first, p.Offsets.First) {
			outcome.Detail = "The scenario's times count from an instant at which the offsets release every task."
		}
		return outcome
	}
	return model.Outcome{}
}

// periodicMiss lets the overruns begin at each release of a task that can overrun, in order of time.
// Ties go to the first task, and then to the last.
func periodicMiss(meter *work.Meter, p model.Problem, first []model.Time) model.Outcome {
	tasks := p.AsWritten()
	last := model.MaxHorizon / 2
	if hyperperiod, ok := demand.InLO(tasks).Hyperperiod(last / 4); ok {
		last = slices.Max(first) + 2*hyperperiod // The schedule repeats from there.
	}
	backwards := make([]int, len(tasks))
	for i := range backwards {
		backwards[i] = len(tasks) - 1 - i
	}
	settle := settlePeriods * max(tasks.LongestPeriod(), tasks.LongestDeadline())

	for from := model.Time(0); from <= last; from = nextOverrun(tasks, first, from, settle) {
		for _, tieOrder := range [][]int{nil, backwards} {
			meter.Spend(workPerRun * len(tasks))
			scenario := periodicScenario(tasks, first, from, from+settle)
			scenario.TieOrder = tieOrder
			scenario.Priorities = p.Priorities
			miss := sim.Replay(meter, tasks, scenario).FirstMiss
			if miss != nil && scenario.Follows(tasks, first, miss.Deadline) {
				return replay(meter, p, scenario)
			}
		}
	}
	return model.Outcome{}
}

// nextOverrun returns the first release after an instant of a task that can overrun. If there
// is no such task the run only has to grow, so it doubles.
func nextOverrun(tasks model.Set, first []model.Time, after, settle model.Time) model.Time {
	next := 2*after + settle
	for i := range tasks {
		if task := &tasks[i]; task.Overrun() > 0 {
			next = min(next, first[i]+task.ReleasesBefore(after+1, first[i])*task.Period)
		}
	}
	return next
}

// periodicScenario has the jobs released before until. Those from overrunFrom on take their HI budgets.
func periodicScenario(tasks model.Set, first []model.Time, overrunFrom, until model.Time) *model.Scenario {
	scenario := &model.Scenario{Scale: 1}
	for i := range tasks {
		task := &tasks[i]
		add := func(from, to, execution model.Time) {
			if from < to {
				burst := model.Burst{Task: i, Release: first[i] + from*task.Period, Execution: execution}
				burst.Count = to - from
				scenario.Bursts = append(scenario.Bursts, burst)
			}
		}
		normal := task.ReleasesBefore(overrunFrom, first[i])
		add(0, normal, task.BudgetLO)
		add(normal, task.ReleasesBefore(until, first[i]), task.BudgetHI)
	}
	return scenario
}
