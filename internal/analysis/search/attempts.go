package search

import (
	"mcsched/internal/analysis/complete"
	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
)

// The cheap attempts are guesses. Each is given the whole test, so none can make a verdict wrong.
const (
	// FullPressure tightens fully a task with CH ≥ 2·CL. It is also the number of pressures to choose from.
	FullPressure = 256
	// Pressing gets one part in pressShare of the search's allowance, and each descent
	// one in descentShare. If all run out, a twelfth is left for the complete search.
	pressShare   = 4
	descentShare = 6
	// fallbackAllowance is what ECDF and GREEDY get, as much as when they run alone.
	fallbackAllowance = 1_000_000_000
)

// pressures are tried in turn, in eighths of the most that Proposition 1 allows.
// The lightest goes first, since it leaves LO mode the most room.
var pressures = []Time{4, 7, 8}

// descents then start from some pressure, and take steps of a share of each deadline.
// They differ in both, so that they seldom all fail in the same place.
var descents = []struct{ eighths, stepsPerDeadline Time }{
	{eighths: 7, stepsPerDeadline: 32},
	{eighths: 4, stepsPerDeadline: 16},
	{eighths: 4, stepsPerDeadline: 128},
	{eighths: 0, stepsPerDeadline: 48},
}

// press tightens every task at once, and reports whether it has loaded deadlines that pass.
// Those leave room both in LO mode and at the switch, which a negotiation's do not.
func (s *state[V]) press(allowance int64) bool {
	found := false
	s.meter.Within(allowance/pressShare, func() {
		s.topPressure = s.mostPressure()
		s.mostPressed = s.pressed(s.topPressure)
		for _, eighths := range pressures {
			found = found || s.passesWith(s.atEighths(eighths))
		}
	})
	return found
}

func (s *state[V]) atEighths(eighths Time) []Time { return s.pressed(s.topPressure * eighths / 8) }

// stride makes the descents, and reports whether it has loaded deadlines that pass.
func (s *state[V]) stride(allowanceOfEach int64) bool {
	found := false
	for _, descent := range descents {
		if found {
			break
		}
		s.meter.Within(allowanceOfEach, func() {
			s.load(s.atEighths(descent.eighths))
			found = s.descend(func(v V) []complete.Cut { return s.roughCuts(v, descent.stepsPerDeadline) })
		})
	}
	return found
}

// negotiateIn tries stances in turn, and reports whether it has loaded deadlines that pass.
func (s *state[V]) negotiateIn(all []stance) bool {
	for _, how := range all {
		if virtuals, passes := s.theory.negotiate(s.meter, s.problem, how); passes {
			s.load(virtuals)
			return true
		}
	}
	return false
}

// mostPressure returns the largest at which Proposition 1 holds.
func (s *state[V]) mostPressure() Time {
	return Farthest(0, FullPressure, func(pressure Time) bool {
		s.load(s.pressed(pressure))
		return s.test.FitsLO()
	})
}

// pressed tightens each task by a share of D − J − CL that grows with the pressure,
// and with the part of its HI budget that is overrun. More pressure never gives
// a later deadline.
func (s *state[V]) pressed(pressure Time) []Time {
	if s.theory.Pressed != nil {
		return s.theory.Pressed(s.problem, pressure)
	}
	virtuals := make([]Time, len(s.tasks))
	for i := range s.tasks {
		task := &s.tasks[i]
		room := max(0, task.Deadline-task.Jitter-task.BudgetLO)
		atFullPressure := 2 * demand.Share(room, task.Overrun(), task.BudgetHI)
		gap := min(room, atFullPressure*pressure/FullPressure)
		virtuals[i] = min(task.Deadline, s.problem.CeilToTick(task.Deadline-gap))
	}
	return virtuals
}

// roughCuts is a quick guess at cuts, which may lose solutions: each carried task's
// reach, held between one and two steps, of which a deadline has the given number.
func (s *state[V]) roughCuts(violation V, stepsPerDeadline Time) []complete.Cut {
	cuts := s.test.Carried(violation)
	for k, cut := range cuts {
		step := s.tasks[cut.Task].Deadline / stepsPerDeadline
		cuts[k].By = max(min(cut.By, 2*step), step, 1)
	}
	return cuts
}

// fallBack makes sure of the sets that the published searches accept.
func (s *state[V]) fallBack() bool {
	p := s.problem
	p.AsPrinted = false
	p.Step = 0
	for _, published := range s.theory.Fallbacks {
		found := false
		s.meter.Within(p.Allowance(fallbackAllowance), func() {
			outcome := published(s.meter, p)
			found = outcome.Verdict == model.Schedulable && s.passesWith(outcome.Virtuals)
		})
		if found {
			return true
		}
	}
	return false
}
