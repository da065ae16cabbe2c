package search

import (
	"slices"

	"mcsched/internal/model"
)

// coarse is a search in a larger unit, which is so many of the problem's own. It has no state until it is needed.
type coarse[V any] struct {
	factor Time
	state  *state[V]
}

// onCoarserGrids returns one for each larger unit that the times allow, so that a finer unit loses no set.
func (s *state[V]) onCoarserGrids() []*coarse[V] {
	var all []*coarse[V]
	for _, factor := range coarserGrids(s.problem) {
		all = append(all, &coarse[V]{factor: factor})
	}
	return all
}

// adopts reports whether it has loaded deadlines that pass, from a stage of the search on a coarser grid.
func (s *state[V]) adopts(c *coarse[V], stage func(*state[V]) model.Reason) bool {
	if c.state == nil {
		p := s.problem.WithSystem(s.problem.System().With(s.tasks.Untightened()).Divided(c.factor))
		p.Interference = p.Interference.Divided(c.factor)
		p.Tick = 1
		p.Continuous = true // What holds over the reals holds on any grid.
		c.state = s.theory.newState(s.meter, p)
	}
	return stage(c.state) == passed && s.passesWith(c.state.tasks.Scaled(c.factor).Virtuals())
}

// coarserGrids returns the common factor of the times, then the powers of ten
// that divide it, largest first. Each is a larger multiple of the tick.
func coarserGrids(p model.Problem) []Time {
	if p.Hurried {
		return nil
	}
	common := model.GCD(p.System().CommonFactor(), p.Interference.CommonFactor())
	var factors []Time
	for power := Time(1); common%power == 0; power *= 10 {
		factors = append(factors, power)
	}
	factors = slices.Compact(append(factors, common))
	slices.Reverse(factors)
	return slices.DeleteFunc(factors, func(factor Time) bool { return factor == p.Tick || factor%p.Tick != 0 })
}
