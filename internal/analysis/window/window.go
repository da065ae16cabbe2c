// Package window is the busy-window test and the search for virtual deadlines
// that pass it. docs/window.md states and proves both, with the names used here.
package window

import (
	"mcsched/internal/analysis/demand"
	"mcsched/internal/analysis/ekbergyi"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// Time is short for [model.Time].
type Time = model.Time

// Work budgets at effort 1.
const (
	plainBudget   = 100_000_000
	explainBudget = 1_000_000
)

// Check judges the given virtual deadlines.
func Check(meter *work.Meter, p model.Problem) model.Outcome {
	if FitsAtLargest(meter, p) {
		return model.Proved(p.Tasks)
	}
	if failure, ok := precheck(meter, p.Tasks); !ok {
		return failure
	}
	s := newScan(meter, p)
	if violation, found := s.violation(0); found {
		return model.Failed(model.TestFailed, s.explain(violation))
	}
	s.confirm()
	return model.Proved(p.Tasks)
}

// FitsAtLargest reports whether plain EDF is shown to meet the virtual deadlines
// at the largest budgets. That needs no horizon where deadlines equal periods.
func FitsAtLargest(meter *work.Meter, p model.Problem) (fits bool) {
	meter.Within(p.Allowance(plainBudget), func() { fits = demand.AtLargest(p.Tasks).Fits(meter) })
	return fits
}

// precheck tests Proposition 1, and base ≤ t.
func precheck(meter *work.Meter, tasks model.Set) (failure model.Outcome, ok bool) {
	if failure, ok := ekbergyi.Precheck(meter, tasks); !ok {
		return failure, false
	}
	witness, overloaded := demand.InHI(tasks).FindOverload(meter, model.ModeHI)
	return model.Failed(model.TestFailed, witness), !overloaded
}

// worst returns the violation that conditions (2) and (3) fail by most, or the
// worst that a small budget finds.
func (s *scan) worst(v box) box {
	s.meter.Within(explainBudget+200*int64(len(s.tasks)*len(s.tasks)), func() {
		farthest(0, demand.InHI(s.tasks).Budgets(), func(margin Time) bool {
			s.margin = margin
			worse, found := s.violation(v.switched.low)
			if found {
				v = worse
			}
			return found
		})
	})
	s.margin = 0
	return v
}

// explain describes the worst violation as an interval from the window's start to the miss.
func (s *scan) explain(v box) *model.Overload {
	v = s.worst(v)
	s.narrowLevels(&v)
	t, start := v.switched.low, v.start.high
	whole, after, _ := s.after(&v)
	byTotal, byAfter := s.total(&v).Excess(start, s.edge > 0), min(after-t, whole-v.level.low)
	overload := &model.Overload{
		Mode: model.ModeSwitch, Length: start, Switch: start - t, Demand: start + min(byTotal, byAfter), Shares: make([]Time, len(s.tasks)),
	}
	w, scanning := v.longestWindow()
	for i := range s.tasks {
		overload.Shares[i] = s.ran(&s.tasks[i], &v, w, scanning).Value
	}
	for i, at := range s.index {
		overload.Shares[at] = s.kept(i, &v, w, scanning).Value
	}
	return overload
}
