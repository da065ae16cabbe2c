// Package general is the busy-window test for real systems: deadlines beyond the period, jitter,
// interrupts, sections and given blocking. docs/general.md states and proves it, with the names used here.
//
// To audit it, read the files in this order:
//
//	general.go    the theorem's premises, and its shortcuts
//	system.go     the blocking of LO mode; package stack has the spans and the ceilings
//	onward.go     how each task runs after the switch
//	mode.go       each mode on its own
//	tardiness.go  how far a job may pass its virtual deadline
//	term.go       a sum that is known over a cell and below it
//	holders.go    what sections that are open at the switch can add
//	box.go        a range of candidates, and the jobs that can be carried in it
//	window.go     conditions (1) and (2), over a box
//	after.go      conditions (3a) and (3b)
//	reduced.go    the terms of a task with degraded service: docs/degraded.md
//	sums.go       a short way to the usual task's terms
//	horizon.go    the longest lengths to look at
//	scan.go       shrinking and splitting boxes until none is left
//	ruleout.go    ruling out a task that cannot be a gainer
//	interrupt.go  an interrupt's own deadline
//
// Package levels chains such tests, one for each switch: docs/levels.md. That rests on these too:
//
//	step.go       one switch among several
//	slack.go      how much time a step has to spare
//	later.go      condition (4), which takes the window's place above the first step
//	held.go       the sections there
//
// No verdict rests on the rest. explain.go describes a failure, and search.go
// helps package search to choose which deadlines to test.
package general

import (
	"slices"

	"mcsched/internal/model"
	"mcsched/internal/work"
)

// Time is short for [model.Time].
type Time = model.Time

// plainAllowance is for the shortcut through plain EDF: a tenth of a method's
// work, so that the full test still has its turn.
const plainAllowance = 100_000_000

// Check judges the given virtual deadlines.
func Check(meter *work.Meter, p model.Problem) model.Outcome {
	if FitsAtLargest(meter, p) {
		return model.Proved(p.Tasks)
	}
	return theorem(meter, p)
}

// theorem is the test without its shortcut.
func theorem(meter *work.Meter, p model.Problem) model.Outcome {
	premises := newSystem(meter, p)
	if failure, ok := premises.checkPremises(false); !ok {
		return failure
	}
	s := newScan(premises)
	if violation, found := s.violation(0); found {
		return model.Failed(model.TestFailed, s.Explain(violation))
	}
	s.Confirm()
	return model.Proved(p.Tasks)
}

// FitsAtLargest reports whether the shortcut through plain EDF proves the virtual deadlines.
// Where no task can overrun, that is Premise 1 and the whole test.
func FitsAtLargest(meter *work.Meter, p model.Problem) bool {
	s := newSystem(meter, p)
	tightened := slices.ContainsFunc(p.Tasks, func(t model.Task) bool { return t.Gap() > 0 })
	if tightened && s.canSwitch && len(s.Sections) > 0 {
		return false
	}
	fits := false
	meter.Within(p.Allowance(plainAllowance), func() { fits = s.mode(model.ModePlain).fits() })
	return fits
}

// checkPremises tests the theorem's two. With noHolders, no tightening can mend a failure of untightened deadlines.
func (s *system) checkPremises(noHolders bool) (failure model.Outcome, ok bool) {
	if !s.premise1() {
		return model.Failed(model.TestFailed, s.overloadInLO()), false
	}
	if !s.canSwitch {
		return model.Outcome{}, true
	}
	inHI := s.mode(model.ModeHI)
	inHI.noHolders = noHolders
	if witness, overloaded := inHI.findOverload(); overloaded {
		return model.Failed(model.TestFailed, witness), false
	}
	return model.Outcome{}, true
}

// FindOverload tests Premise 1 without tardiness for [model.ModeLO], Premise 2 for [model.ModeHI], and plain EDF for
// [model.ModePlain]. The witness may be nil where the utilisation is above 1.
func FindOverload(meter *work.Meter, p model.Problem, mode model.Mode) (witness *model.Overload, overloaded bool) {
	return newSystem(meter, p).mode(mode).findOverload()
}

// FitsInLO is FindOverload for [model.ModeLO], without a witness.
func FitsInLO(meter *work.Meter, p model.Problem) bool {
	return newSystem(meter, p).mode(model.ModeLO).fits()
}

// Demand returns the left side of that test, with the time that the supply lacks. It needs a
// utilisation of at most 1.
func Demand(meter *work.Meter, p model.Problem, mode model.Mode, length Time) Time {
	return newSystem(meter, p).mode(mode).overload(length).Demand
}
