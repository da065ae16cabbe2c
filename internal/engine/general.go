package engine

import (
	"slices"

	"mcsched/internal/analysis/window"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// searchWindow is the algorithm window.
func searchWindow(meter *work.Meter, p model.Problem) model.Outcome {
	if !p.Features().HasAny(model.GeneralModel) {
		return window.Search(meter, p)
	}
	if tasks := p.Tasks.Untightened(); window.FitsAtLargest(meter, p.With(tasks)) {
		return model.Proved(tasks)
	}
	return window.Search(meter, p.CutToPeriods())
}

// checkWindow is the test window.
func checkWindow(meter *work.Meter, p model.Problem) model.Outcome {
	if !p.Features().HasAny(model.GeneralModel) {
		return window.Check(meter, p)
	}
	if window.FitsAtLargest(meter, p) {
		return model.Proved(p.Tasks)
	}
	if slices.ContainsFunc(p.Tasks, func(t model.Task) bool { return t.HI && t.Virtual > t.Period }) {
		return model.Failed(model.TestFailed, nil)
	}
	outcome := window.Check(meter, p.CutToPeriods())
	if outcome.Verdict == model.Schedulable {
		return model.Proved(p.Tasks)
	}
	return outcome
}
