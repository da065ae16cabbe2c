package margin

import "mcsched/internal/model"

// Audsley's assignment fills the priorities from the lowest. A task that it has placed at one factor can have
// that place at any smaller one. So after a failure, a bisection need only go on with the tasks that were left.

// isIndependent reports whether no task can be delayed by one of a lower priority.
func (t trial) isIndependent() bool {
	return !t.grid.Problem.Features().HasAny(model.Locks | model.NonPreemption)
}

// only returns the trial with some tasks of its problem, or with all for nil. It proves nothing about the set.
func (t trial) only(places []int) trial {
	if places == nil || t.grid == nil {
		return t
	}
	g := *t.grid
	g.Problem = g.Problem.With(picked(g.Problem.Tasks, places))
	g.Problem.Offsets = nil
	return trial{t.ctx, &g}
}

// stillUnplaced takes a failed assignment for [trial.only] those tasks, and returns the ones that it has left.
func stillUnplaced(before []int, failed model.Outcome) []int {
	switch {
	case len(failed.Culprits) <= 1: // It may have been blamed before any was placed.
		return before
	case before == nil:
		return failed.Culprits
	}
	return picked(before, failed.Culprits)
}

func picked[S ~[]T, T any](all S, places []int) S {
	some := make(S, len(places))
	for k, i := range places {
		some[k] = all[i]
	}
	return some
}
