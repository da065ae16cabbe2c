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
	// maxDepth bounds the stack, at some megabytes.
	maxDepth = 20_000
	// nearPeriods is how many of the longest period a busy period may span, to serve
	// as every choice's horizon. Beyond that it pays to work out each choice's own.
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

	inLO  demand.Workload // with the current deadlines
	probe demand.Probe
	busy  demand.Horizon
	// busyIsNear says that the busy period serves as the horizon.
	busyIsNear bool

	// floors are the lower ends of the ranges; the current deadlines are the upper ends.
	floors  []Time
	deadEnd bool
}

// Search lowers the virtual deadlines of p.Tasks in place, and reports whether
// it reached some that pass.
func Search(meter *work.Meter, p model.Problem, judge Judge) bool {
	inLO := demand.InLO(p.Tasks).Under(p.Interference)
	busy := inLO.BusyPeriod(meter, inLO.Utilisation())
	s := &search{
		meter:      meter,
		problem:    p,
		judge:      judge,
		inLO:       inLO,
		probe:      inLO.Probe(meter),
		busy:       busy,
		busyIsNear: !busy.Partial && busy.End <= nearPeriods*inLO.LongestPeriod(),
		floors:     make([]Time, len(p.Tasks)),
	}
	for i := range p.Tasks {
		s.floors[i] = p.Tasks[i].BudgetLO
	}
	return s.fitsLO(inLO.ShortestDeadline()) && s.descend(0)
}

// fitsLO tests Proposition 1, which is known to hold below from.
func (s *search) fitsLO(from Time) bool {
	if !s.busyIsNear {
		return s.inLO.Fits(s.meter)
	}
	// A failure beyond the busy period implies one that much sooner. But interference
	// alone can overload a length at which no job is due, and such a one does not count.
	end := s.busy.End
	if len(s.inLO.Interference) > 0 {
		end += s.inLO.ShortestDeadline()
	}
	_, fails := s.probe.Last(from, end)
	return !fails
}

// savedFloor is a task's floor, to put back when the search backs up.
type savedFloor struct {
	task  int
	floor Time
}

// descend searches the current ranges. If it fails it leaves them as they were.
func (s *search) descend(depth int) bool {
	if depth > maxDepth {
		s.meter.Stop(model.BudgetExhausted)
	}
	cuts, passes := s.judge(s.deadEnd)
	if passes {
		return true
	}

	saved := make([]savedFloor, 0, len(cuts))
	backedUp := false
	for _, cut := range cuts {
		i := cut.Task
		from := s.problem.Tasks[i].Virtual
		to := s.problem.FloorToTick(max(0, from-cut.By))
		if to < s.floors[i] {
			continue
		}
		s.set(i, to)
		if s.fitsLO(to) {
			s.deadEnd = backedUp
			if s.descend(depth + 1) {
				return true
			}
			backedUp = true
		}
		s.set(i, from)
		saved = append(saved, savedFloor{i, s.floors[i]})
		s.floors[i] = to + 1 // The later branches do not make this cut.
	}

	for _, old := range slices.Backward(saved) {
		s.floors[old.task] = old.floor
	}
	return false
}

func (s *search) set(i int, virtual Time) {
	s.problem.Tasks[i].Virtual = virtual
	s.inLO.Streams[i].Deadline = virtual
}
