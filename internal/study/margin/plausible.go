package margin

import (
	"slices"

	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
	"mcsched/internal/work"
	"mcsched/task"
)

// This file is a brief look for an overload. It only saves work, and no figure rests on it.

// isPlausible reports whether each mode passes that look.
func (t trial) isPlausible() bool {
	_, overloaded := t.plainlyOverloaded()
	return t.grid != nil && !overloaded
}

func (t trial) plainlyOverloaded() (mode int, overloaded bool) {
	if t.grid == nil {
		return 0, false
	}
	system := t.grid.Problem.SystemAsWritten()
	return plainlyOverloaded(work.NewMeter(t.ctx), system.With(system.Tasks.Untightened()))
}

// plainlyOverloaded returns a mode whose utilisation exceeds 1, or that is overloaded up to the longest deadline.
func plainlyOverloaded(meter *work.Meter, system model.System) (mode int, overloaded bool) {
	tasks := system.Tasks
	for mode = range tasks.Modes() {
		jobs := demand.InMode(tasks, mode)
		if jobs.Under(system.Handlers()).Utilisation().Overloaded() {
			return mode, true
		}
		for i := range tasks {
			jobs.Streams[i].Deadline -= tasks[i].Jitter
		}
		meter.Within(modeAllowance, func() { _, overloaded = jobs.Probe(meter).Last(1, tasks.LongestDeadline()) })
		if overloaded {
			return mode, true
		}
	}
	return 0, false
}

// plausibility returns [trial.isPlausible] for the knob's rungs. Where it can, it lays
// only the changed task on the grid, which is most of the cost otherwise.
func (k knob) plausibility() func(rung int64) bool {
	whole := func(rung int64) bool { return k.at(rung).isPlausible() }
	g := k.study.try(k.ctx, k.study.set).grid
	if g == nil || !slices.Contains(g.Index, k.index) || g.Problem.Features().HasAny(model.ModeModel) {
		return whole
	}
	system := g.Problem.SystemAsWritten()
	system.Tasks = system.Tasks.Untightened()
	own := &system.Tasks[slices.Index(g.Index, k.index)]
	meter := work.NewMeter(k.ctx)
	return func(rung int64) bool {
		changed := k.study.set.Tasks[k.index]
		k.edit(&changed, k.study.valueAt(rung))
		isHeld := !runsOn(changed)
		quanta := func(t task.Time) (down, up model.Time) {
			down, up, err := g.Quanta(t)
			isHeld = isHeld && err == nil && up <= model.MaxTime
			return down, up
		}
		_, own.Period = quanta(changed.Period)
		_, own.Deadline = quanta(changed.Deadline.Or(changed.Period))
		own.Virtual = own.Deadline
		own.BudgetLO, _ = quanta(changed.BudgetLO)
		own.BudgetHI, _ = quanta(largestBudget(changed))
		own.Jitter, _ = quanta(changed.Jitter)
		if !isHeld || own.Period == 0 {
			return whole(rung)
		}
		_, overloaded := plainlyOverloaded(meter, system)
		return !overloaded
	}
}
