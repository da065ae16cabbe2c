// Package window is the busy-window test and the search for virtual deadlines
// that pass it. docs/window.md states and proves both, with the names used here.
//
// The test holds unless some switch t, threshold x and window w meet three
// conditions. To audit it, read the files in this order:
//
//	window.go      the theorem's three premises
//	box.go         a range of candidates, measured back from the miss
//	ran.go         what a task can run in the window
//	most.go        condition (1), over a box
//	total.go       condition (2)
//	sums.go        the sums in both, with a short way for the usual term
//	after.go       condition (3)
//	carried.go     which jobs can be carried in a box
//	scan.go        shrinking and splitting boxes until none is left
//	ruleout.go     ruling out a task that cannot be a gainer
//
// No verdict rests on the rest. explain.go describes a failure, and search.go and
// cuts.go help package search to choose which deadlines to test.
package window

import (
	"mcsched/internal/analysis/demand"
	"mcsched/internal/analysis/ekbergyi"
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
	if failure, ok := checkEachMode(meter, p); !ok {
		return failure
	}
	s := newScan(meter, p)
	if violation, found := s.Violation(0); found {
		return model.Failed(model.TestFailed, s.Explain(violation))
	}
	s.Confirm()
	return model.Proved(p.Tasks)
}

// FitsAtLargest reports whether plain EDF is shown to meet the virtual deadlines
// at the largest budgets. That needs no horizon where deadlines equal periods.
func FitsAtLargest(meter *work.Meter, p model.Problem) bool {
	fits := false
	meter.Within(p.Allowance(plainAllowance), func() {
		fits = demand.AtLargest(p.Tasks).Under(p.Interference).Fits(meter)
	})
	return fits
}

// checkEachMode tests the theorem's first two premises: Proposition 1, and base ≤ t.
func checkEachMode(meter *work.Meter, p model.Problem) (failure model.Outcome, ok bool) {
	if failure, ok := ekbergyi.Precheck(meter, p); !ok {
		return failure, false
	}
	inHI := demand.InHI(p.Tasks).Under(p.Interference)
	if witness, overloaded := inHI.FindOverload(meter, model.ModeHI); overloaded {
		return model.Failed(model.TestFailed, witness), false
	}
	return model.Outcome{}, true
}
