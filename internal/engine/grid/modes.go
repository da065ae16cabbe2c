package grid

import (
	"mcsched/internal/model"
	"mcsched/internal/tasktimes"
	"mcsched/task"
)

// This file adds degraded service and further levels.

// furtherTimes leaves out the middle modes' virtual deadlines, unless they are used.
func furtherTimes(t *task.Task, reading Reading) []task.Time {
	if reading.Virtuals || t.Middle.Empty() {
		return tasktimes.Further(t)
	}
	untightened := t.WithVirtualDeadlines()
	return tasktimes.Further(&untightened)
}

// addModes completes both forms of a task: see [Grid.convert].
func (g *Grid) addModes(t *task.Task, reading Reading, safe, lenient *model.Task) error {
	if t.DegradedBudget.Given() || t.DegradedPeriod.Given() {
		budget, period, _ := t.Degraded()
		leastBudget, mostBudget := g.bounds(budget)
		leastPeriod, mostPeriod := g.bounds(period)
		*safe = safe.Degraded(mostBudget, leastPeriod)
		*lenient = lenient.Degraded(leastBudget, mostPeriod)
	}
	if t.Middle.Empty() {
		return nil
	}

	least, most := g.allBounds(t.Budgets())
	*safe = safe.Costing(most...)
	*lenient = lenient.Costing(least...)
	if !reading.Virtuals {
		return nil
	}
	virtuals := t.VirtualDeadlines()
	least, most = g.allBounds(virtuals)
	for mode, virtual := range virtuals {
		if least[mode] != most[mode] && virtual.Compare(t.Deadline.Or(t.Period)) != 0 {
			return g.cannotRound(virtual)
		}
	}
	*safe = safe.Due(least[0], least[1:]...)
	*lenient = lenient.Due(most[0], most[1:]...)
	return nil
}

func (g *Grid) allBounds(times []task.Time) (down, up []model.Time) {
	down, up = make([]model.Time, len(times)), make([]model.Time, len(times))
	for k, t := range times {
		down[k], up[k] = g.bounds(t)
	}
	return down, up
}
