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

	"mcsched/internal/model"
	"mcsched/internal/work"
)

// Time is short for [model.Time].
type Time = model.Time

// maxDepth bounds the stack, at some megabytes.
const maxDepth = 20_000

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

	premise Premise

	// floors are the lower ends of the ranges; the current deadlines are the upper ends.
	floors  []Time
	deadEnd bool
}

// Search lowers the virtual deadlines of p.Tasks in place, and reports whether
// it reached some that pass.
func Search(meter *work.Meter, p model.Problem, premise Premise, judge Judge) bool {
	s := &search{meter: meter, problem: p, judge: judge, premise: premise, floors: make([]Time, len(p.Tasks))}
	shortest := model.MaxHorizon
	for i := range p.Tasks {
		task := &p.Tasks[i]
		s.floors[i] = premise.Floor(task)
		shortest = min(shortest, task.Virtual)
	}
	return premise.Holds(shortest) && s.descend(0)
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
		if s.premise.Holds(to) {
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
	s.premise.Moved(i, virtual)
}
