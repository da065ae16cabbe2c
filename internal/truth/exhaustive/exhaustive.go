// Package exhaustive tries every choice of virtual deadlines against ground truth
// (docs/ground-truth.md, "Exhaustive searches").
//
// A miss depends on the deadlines only through the order in which they put its
// jobs. So each miss excludes a whole region, bounded by differences of
// deadlines, and the search splits what is left into disjoint regions.
package exhaustive

import (
	"mcsched/internal/model"
	"mcsched/internal/truth/explore"
	"mcsched/internal/work"
)

// Time is short for [model.Time].
type Time = model.Time

// continuousScale is how much finer than the set's own the grid is that stands in
// for continuous time. It is the coarsest on which a job can arrive between quanta.
const continuousScale = 2

// Exact finds deadlines with which the explorer shows no miss, if there are any.
// In continuous time it explores half quanta, which proves nothing.
func Exact(meter *work.Meter, p model.Problem) model.Outcome {
	explored := func(tasks model.Set) ([]explore.Order, bool) {
		if orders, misses := explore.Synchronous(meter, tasks); misses { // A cheap first look.
			return orders, true
		}
		result := explore.Explore(meter, tasks, p.StateLimit())
		return result.Orders, result.Scenario != nil
	}

	if p.Continuous {
		outcome := findDeadlines(meter, p, continuousScale, explored)
		return withoutProof(outcome, model.GridExplored)
	}
	return findDeadlines(meter, p, 1, explored)
}

// Simulation is the paper's SIMULATION: it finds deadlines with which
// [explore.Synchronous] shows no miss, which proves nothing.
func Simulation(meter *work.Meter, p model.Problem) model.Outcome {
	simulated := func(tasks model.Set) ([]explore.Order, bool) {
		return explore.Synchronous(meter, tasks)
	}
	outcome := findDeadlines(meter, p, 1, simulated)
	return withoutProof(outcome, model.SimulatedOnly)
}

// withoutProof weakens the verdict of a judge that does not see every behaviour.
func withoutProof(outcome model.Outcome, why model.Reason) model.Outcome {
	if outcome.Verdict == model.Schedulable {
		outcome.Verdict = model.NoMissFound
		outcome.Reason = why
	}
	return outcome
}
