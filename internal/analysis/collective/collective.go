// Package collective is the work of Easwaran, "Demand-based Scheduling of
// Mixed-Criticality Sporadic Tasks on One Processor" (RTSS 2013): Theorems 1
// and 2, with the repair proved in docs/collective.md, and the search ECDF.
//
// Theorem 2 fails at a switch t1 and a miss t2, with t = t2 − t1, exactly when
//
//	(a)  Σ after > t     the work after the switch does not fit there, and
//	(b)  Σ whole > t2    nor does all the work fit in the whole interval.
//
// Theorem 1 has only (b). To audit them, read the files in this order:
//
//	collective.go  the two tests
//	box.go         pairs (t1, t2), and ranges of them
//	after.go       condition (a)
//	whole.go       condition (b), with the repair
//	scan.go        shrinking and splitting boxes until none is left
//
// explain.go describes a failure. ecdf.go, progress.go and exhaustive.go search
// for deadlines that pass.
package collective

import (
	"mcsched/internal/analysis/ekbergyi"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// Time is short for [model.Time].
type Time = model.Time

// theorem is one of the paper's two tests.
type theorem int

const (
	theorem1 theorem = 1 // fails where (b) holds
	theorem2 theorem = 2 // fails where (a) and (b) hold
)

// Check judges the given virtual deadlines by Proposition 1 and Theorem 1.
func Check(meter *work.Meter, p model.Problem) model.Outcome {
	return check(meter, p, theorem1)
}

// CheckImproved judges the given virtual deadlines by Proposition 1 and Theorem 2.
func CheckImproved(meter *work.Meter, p model.Problem) model.Outcome {
	return check(meter, p, theorem2)
}

func check(meter *work.Meter, p model.Problem, by theorem) model.Outcome {
	if failure, ok := ekbergyi.Precheck(meter, p); !ok {
		return failure
	}

	s := newScan(meter, p, by)
	failing, found := s.least(0)
	if !found && p.Continuous {
		s.stride = continuousStride
		failing, found = s.least(0)
	}
	if found {
		return model.Failed(model.TestFailed, s.explain(failing))
	}
	s.confirm()
	return model.Proved(p.Tasks)
}
