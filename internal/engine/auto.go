package engine

import (
	"mcsched/internal/analysis/demand"
	"mcsched/internal/analysis/general"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// auto is the default algorithm. Its outcome names the part that decided.
func auto(meter *work.Meter, p model.Problem) model.Outcome {
	if overload, found := FindOverload(meter, p); found {
		return overload
	}
	if tasks := p.Tasks.Untightened(); fitsAtLargest(meter, p.With(tasks)) {
		outcome := model.Proved(tasks)
		outcome.Algorithm = EDF.Name
		return outcome
	}
	outcome := searchWindow(meter, p)
	outcome.Algorithm = Window.Name
	return outcome
}

// plainEDF reserves every task its largest budget, so that no switch matters.
func plainEDF(meter *work.Meter, p model.Problem) model.Outcome {
	tasks := p.Tasks.Untightened()
	if witness, overloaded := overloadAtLargest(meter, p.With(tasks)); overloaded {
		return model.Failed(model.TestFailed, witness)
	}
	return model.Proved(tasks)
}

func overloadAtLargest(meter *work.Meter, p model.Problem) (witness *model.Overload, overloaded bool) {
	if isGeneral(p) {
		return general.FindOverload(meter, p, model.ModePlain)
	}
	return demand.AtLargest(p.Tasks).Under(p.Interference).FindOverload(meter, model.ModePlain)
}
