// Package ekbergyi is Ekberg and Yi's demand test for HI mode (ECRTS 2012;
// Proposition 2 of the paper) and their search for deadlines, GREEDY.
// See docs/algorithms.md, "Tests" and "GREEDY".
package ekbergyi

import (
	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// Time is short for [model.Time].
type Time = model.Time

// Check judges the given virtual deadlines by Propositions 1 and 2.
func Check(meter *work.Meter, p model.Problem) model.Outcome {
	if failure, ok := Precheck(meter, p); !ok {
		return failure
	}
	horizon := Horizon(p.Tasks, nil)
	probe := restated.probe(meter, p.Tasks)
	if t, found := probe.First(0, horizon.End); found {
		return model.Failed(model.TestFailed, restated.overload(p.Tasks, t))
	}
	horizon.Confirm(meter)
	return model.Proved(p.Tasks)
}

// Precheck tests what every demand test includes: Proposition 1, and UHI ≤ 1.
func Precheck(meter *work.Meter, p model.Problem) (failure model.Outcome, ok bool) {
	inLO := demand.InLO(p.Tasks).Under(p.Interference)
	if witness, overloaded := inLO.FindOverload(meter, model.ModeLO); overloaded {
		return model.Failed(model.TestFailed, witness), false
	}

	inHI := demand.InHI(p.Tasks).Under(p.Interference)
	if inHI.Utilisation().Overloaded() {
		witness, _ := inHI.FindOverload(meter, model.ModeHI)
		return model.Failed(model.TestFailed, witness), false
	}
	return model.Outcome{}, true
}

// Horizon bounds the lengths at which Proposition 2 can first fail, for these
// virtual deadlines or any lower ones (docs/collective.md, "Horizons"):
//
//	t < Σ CH·(T − g)/T / (1 − UHI)
//
// Interference adds one request of each source to the sum, and its utilisation
// to UHI. That must be at most 1.
func Horizon(tasks model.Set, interference model.Interference) demand.Horizon {
	surplus := interference.Raised(0)
	for i := range tasks {
		if task := &tasks[i]; task.HI {
			surplus += demand.Share(task.Period-task.Gap(), task.BudgetHI, task.Period)
		}
	}
	inHI := demand.InHI(tasks).Under(interference)
	return inHI.Horizon(inHI.Utilisation(), surplus)
}
