// Package exhaustive tries every choice of virtual deadlines against ground truth.
//
// A miss depends on the deadlines only through the order in which they put its
// jobs. So each miss rules out a whole region, bounded by differences of
// deadlines, and the search splits what is left into disjoint regions.
package exhaustive

import (
	"slices"

	"mcsched/internal/model"
	"mcsched/internal/truth/explore"
	"mcsched/internal/work"
)

// Time is short for [model.Time].
type Time = model.Time

// Exact finds deadlines with which the explorer shows no miss, if there are any.
// In continuous time it explores half quanta, which proves nothing.
func Exact(meter *work.Meter, p model.Problem) model.Outcome {
	scale := Time(1)
	if p.Continuous {
		scale = 2
	}
	outcome := run(meter, p, scale, func(tasks model.Set) ([]explore.Order, bool) {
		if orders, misses := explore.Synchronous(meter, tasks); misses { // A cheap first look.
			return orders, true
		}
		result := explore.Explore(meter, tasks, p.StateLimit())
		return result.Orders, result.Scenario != nil
	})
	if outcome.Verdict == model.Schedulable && p.Continuous {
		outcome.Verdict, outcome.Reason = model.NoMissFound, model.GridExplored
	}
	return outcome
}

// Simulation is the paper's SIMULATION: it finds deadlines with which
// [explore.Synchronous] shows no miss, which proves nothing.
func Simulation(meter *work.Meter, p model.Problem) model.Outcome {
	outcome := run(meter, p, 1, func(tasks model.Set) ([]explore.Order, bool) { return explore.Synchronous(meter, tasks) })
	if outcome.Verdict == model.Schedulable {
		outcome.Verdict, outcome.Reason = model.NoMissFound, model.SimulatedOnly
	}
	return outcome
}

type judge func(model.Set) (orders []explore.Order, misses bool)

type search struct {
	meter   *work.Meter
	problem model.Problem
	judge   judge
	floors  []Time
	misses  [][]explore.Order
	found   []Time
}

// run looks among deadlines of at least CL first. Lower ones can never be met,
// but that is no miss, and they order jobs in further ways.
func run(meter *work.Meter, p model.Problem, scale Time, misses judge) model.Outcome {
	p.Tasks, p.Tick = p.Tasks.Untightened().Scaled(scale), p.Tick*scale
	s := &search{meter: meter, problem: p, judge: misses, floors: p.Tasks.Virtuals()}
	for _, least := range []Time{model.MaxHorizon, 1} {
		for i, task := range p.Tasks {
			if task.HI {
				s.floors[i] = min(least, task.BudgetLO, task.Deadline)
			}
		}
		if s.solve(nil, p.Tasks.Virtuals()) {
			return model.Proved(p.Tasks.WithVirtuals(s.found).Divided(scale))
		}
	}
	return model.Failed(model.NoDeadlinesSafe, nil)
}

// solve searches a region, none of whose choices exceeds above.
func (s *search) solve(region []explore.Order, above []Time) bool {
	virtuals, ok := s.greatest(region, above)
	if !ok {
		return false
	}
	orders, misses := s.recall(region, virtuals)
	if !misses {
		if orders, misses = s.judge(s.problem.Tasks.WithVirtuals(virtuals)); !misses {
			s.found = virtuals
			return true
		}
		s.misses = append(s.misses, orders)
	}
	for _, order := range orders {
		if s.implied(region, virtuals, order) {
			continue
		}
		if s.solve(append(region, explore.Order{First: order.Second, Second: order.First, Limit: -order.Limit - 1}), virtuals) {
			return true
		}
		region = append(region, order)
	}
	return false
}

// greatest returns the region's largest choice, which exists if any does.
func (s *search) greatest(region []explore.Order, above []Time) ([]Time, bool) {
	virtuals := slices.Clone(above)
	for changed := true; changed; {
		s.meter.Spend(len(region) + 16)
		changed = false
		for _, order := range region {
			if limit := virtuals[order.Second] + order.Limit; virtuals[order.First] > limit {
				virtuals[order.First], changed = s.problem.FloorToTick(max(0, limit)), true
				if limit < 0 || virtuals[order.First] < s.floors[order.First] {
					return nil, false
				}
			}
		}
	}
	return virtuals, true
}

// implied is a quick, incomplete test that the whole region meets an order.
func (s *search) implied(region []explore.Order, greatest []Time, order explore.Order) bool {
	return greatest[order.First]-s.floors[order.Second] <= order.Limit || slices.ContainsFunc(region, func(other explore.Order) bool {
		return other.First == order.First && other.Second == order.Second && other.Limit <= order.Limit
	})
}

// recall returns the known miss at these deadlines that splits the region least.
func (s *search) recall(region []explore.Order, virtuals []Time) (best []explore.Order, found bool) {
	s.meter.Spend(2 * len(s.misses))
	fewest := 0
	for _, orders := range s.misses {
		if slices.ContainsFunc(orders, func(o explore.Order) bool { return virtuals[o.First]-virtuals[o.Second] > o.Limit }) {
			continue
		}
		splits := 0
		for _, order := range orders {
			if !s.implied(region, virtuals, order) {
				splits++
			}
		}
		if !found || splits < fewest {
			best, fewest, found = orders, splits, true
		}
	}
	return best, found
}
