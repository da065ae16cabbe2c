// Package collective is the work of Easwaran, "Demand-based Scheduling of
// Mixed-Criticality Sporadic Tasks on One Processor" (RTSS 2013): Theorems 1
// and 2, with the repair proved in docs/collective.md, and the search ECDF.
//
// Theorem 2 fails at a switch t1 and a miss t2 exactly when the work after the
// switch exceeds t2 − t1 and the total demand exceeds t2. Theorem 1 has only the
// second condition. Both are monotone enough to be bounded over whole ranges.
package collective

import (
	"mcsched/internal/analysis/ekbergyi"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// Time is short for [model.Time].
type Time = model.Time

// Check judges the given virtual deadlines by Proposition 1 and Theorem 1.
func Check(meter *work.Meter, p model.Problem) model.Outcome { return check(meter, p, false) }

// CheckImproved judges the given virtual deadlines by Proposition 1 and Theorem 2.
func CheckImproved(meter *work.Meter, p model.Problem) model.Outcome { return check(meter, p, true) }

func check(meter *work.Meter, p model.Problem, improved bool) model.Outcome {
	if failure, ok := ekbergyi.Precheck(meter, p); !ok {
		return failure
	}
	s := newScan(meter, p.Tasks, improved, !p.AsPrinted)
	failing, found := s.least(0)
	if !found && p.Continuous {
		s.stride = 1
		failing, found = s.least(0)
	}
	if found {
		return model.Failed(model.TestFailed, s.overload(failing))
	}
	s.confirm()
	return model.Proved(p.Tasks)
}
