// Package complete searches for virtual deadlines that pass a demand test, and
// loses none: if it ends without any, none exist.
//
// It keeps a range for each deadline and tests the upper ends. A failure of
// Proposition 1 there is a failure everywhere in the ranges. Any other failure
// lists the cuts of which at least one is needed. The search tries each in turn,
// and forbids it to the later ones, so no choice is visited twice.
package complete

import (
	"slices"

	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// Time is short for [model.Time].
type Time = model.Time

const (
	// maxDepth bounds the stack.
	maxDepth = 20_000
	// nearPeriods is how long a busy period may be to serve as the horizon.
	nearPeriods = 64
)

// Cut lowers a task's virtual deadline by at least a positive amount.
type Cut struct {
	Task int
	By   Time
}

// Judge tests the current deadlines, for which Proposition 1 holds. On a failure
// every lower choice that passes must make one of the cuts.
// deadEnd says that the search has backed up from the previous failure.
type Judge func(deadEnd bool) (cuts []Cut, passes bool)

type search struct {
	meter   *work.Meter
	problem model.Problem
	judge   Judge
	inLO    demand.Streams
	probe   demand.Probe
	horizon demand.Horizon
	floors  []Time
	deadEnd bool
}

// Search lowers the virtual deadlines of p.Tasks in place, and reports whether
// it reached some that pass.
func Search(meter *work.Meter, p model.Problem, judge Judge) bool {
	s := &search{meter: meter, problem: p, judge: judge, inLO: demand.InLO(p.Tasks), floors: make([]Time, len(p.Tasks))}
	s.probe, s.horizon = s.inLO.Probe(meter), s.inLO.BusyPeriod(meter, s.inLO.Utilisation())
	for i, task := range p.Tasks {
		s.floors[i] = task.BudgetLO
	}
	return s.fitsLO(s.inLO.ShortestDeadline()) && s.descend(0)
}

// fitsLO tests Proposition 1, which is known to hold below from.
func (s *search) fitsLO(from Time) bool {
	if s.horizon.Partial || s.horizon.End > nearPeriods*s.problem.Tasks.LongestPeriod() {
		return s.inLO.Fits(s.meter) // These deadlines may have a nearer horizon.
	}
	_, fails := s.probe.Last(from, s.horizon.End)
	return !fails
}

func (s *search) descend(depth int) bool {
	if depth > maxDepth {
		s.meter.Stop(model.BudgetExhausted)
	}
	cuts, passes := s.judge(s.deadEnd)
	if passes {
		return true
	}
	s.deadEnd = true
	cuts = slices.Clone(cuts)
	tried := false
	for k := range cuts {
		i := cuts[k].Task
		from, floor := s.problem.Tasks[i].Virtual, s.floors[i]
		if to := s.problem.FloorToTick(max(0, from-cuts[k].By)); to >= floor {
			s.set(i, to)
			if s.fitsLO(to) {
				if s.deadEnd = s.deadEnd && tried; s.descend(depth + 1) {
					return true
				}
				tried = true
			}
			s.set(i, from)
			s.floors[i] = to + 1
		}
		cuts[k].By = floor // kept here, to be put back
	}
	for _, undo := range slices.Backward(cuts) {
		s.floors[undo.Task] = undo.By
	}
	return false
}

func (s *search) set(i int, virtual Time) {
	s.problem.Tasks[i].Virtual, s.inLO[i].Deadline = virtual, virtual
}
