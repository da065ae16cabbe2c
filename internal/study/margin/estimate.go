package margin

import (
	"math/bits"

	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
)

// This file guesses where the demand of the jobs first exceeds the time. It multiplies whole numbers, so a step
// costs far less than a trial. It leaves out interrupts, blocking, overheads and ticks, and nothing rests on it.

// estimateResolution is about how many units the longest time is counted in, so that products need no fraction.
const estimateResolution = 1 << 40

// loads returns the workloads that must each fit, as the mode that every task is in.
type loads func(tasks model.Set) []func(t *model.Task) (mode int)

// eachMode is what any scheduler must serve.
func eachMode(tasks model.Set) (all []func(*model.Task) int) {
	for mode := range tasks.Modes() {
		all = append(all, func(*model.Task) int { return mode })
	}
	return all
}

// atLargest is what plain EDF must.
func atLargest(model.Set) []func(*model.Task) int {
	return []func(*model.Task) int{func(t *model.Task) int { return t.Level() }}
}

// estimate returns the last rung at which the loads seem to fit.
func (f *factorSearch) estimate(of loads) int64 {
	if f.asItIs.grid == nil {
		return rungOfOne
	}
	tasks := f.asItIs.grid.Problem.AsWritten()
	longest := model.Time(1)
	for i := range tasks {
		longest = max(longest, tasks[i].Deadline, tasks[i].PeriodIn(tasks.Modes()-1))
	}
	finer := max(1, estimateResolution/longest)
	jobs := demand.Workload{Streams: make([]demand.Stream, len(tasks))}

	last := topRung
	for _, modeOf := range of(tasks) {
		fits := func(rung int64) bool {
			for i := range tasks {
				jobs.Streams[i] = f.which.stream(&tasks[i], modeOf(&tasks[i]), finer, fourDigits.value(rung))
			}
			return f.seemsToFit(jobs, finer*tasks.LongestDeadline())
		}
		if last > 0 && !fits(last) {
			last = boundary(0, last, fits)
		}
	}
	return last
}

func (f *factorSearch) seemsToFit(jobs demand.Workload, upTo model.Time) bool {
	overloaded := jobs.Utilisation().Overloaded()
	if !overloaded {
		f.meter.Within(f.allowance, func() { _, overloaded = jobs.Probe(f.meter).Last(1, upTo) })
	}
	return !overloaded
}

// stream returns a task's jobs in a mode, in units so many times finer, at a factor of so many millionths.
func (which budgets) stream(t *model.Task, mode int, finer model.Time, millionths int64) demand.Stream {
	budget := t.BudgetIn(mode) * finer
	switch {
	case which == allBudgets:
		budget = timesMillionths(budget, millionths)
	case t.HI && mode > 0 && budget > 0:
		budget = max(timesMillionths(budget, millionths), t.BudgetLO*finer)
	}
	deadline := max(0, t.Deadline-t.Jitter)
	return demand.Stream{Period: t.PeriodIn(mode) * finer, Deadline: deadline * finer, Budget: budget}
}

// timesMillionths is cut off at [model.MaxHorizon], which overloads any period.
func timesMillionths(budget model.Time, millionths int64) model.Time {
	high, low := bits.Mul64(uint64(budget), uint64(millionths))
	if high >= factorOne {
		return model.MaxHorizon
	}
	product, _ := bits.Div64(high, low, factorOne)
	return model.Time(min(product, uint64(model.MaxHorizon)))
}
