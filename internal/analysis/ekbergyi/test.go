// Package ekbergyi is Ekberg and Yi's demand test for HI mode (ECRTS 2012;
// Proposition 2 of the paper) and their search for deadlines, GREEDY.
package ekbergyi

import (
	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// Time is short for [model.Time].
type Time = model.Time

// form is one of two ways to write the bound. They give the same verdict, in
// both time models, but fail first at different lengths.
type form Time

const (
	// original counts a carry-over job whose virtual deadline is at the switch.
	original form = 0
	// restated is Proposition 2, which does not.
	restated form = 1
)

// demand returns a HI task's demand within t of the switch, for CL ≤ V:
//
//	(⌊(t−g)/T⌋ + 1)·CH − max(0, CL − (t−g) mod T)
//
// and settled, which leaves out a job whose share is still growing.
func (f form) demand(task *model.Task, t Time) (total, settled Time) {
	t -= task.Gap()
	if !task.HI || t < 0 {
		return 0, 0
	}
	whole, reach := t/task.Period*task.BudgetHI, t%task.Period
	switch {
	case reach < Time(f):
		return whole, whole
	case reach <= task.BudgetLO:
		return whole + task.Overrun() + reach, whole
	}
	return whole + task.BudgetHI, whole + task.BudgetHI
}

// probe hops over ramps whole: going back along one, demand falls at least as
// fast as t does.
func (f form) probe(meter *work.Meter, tasks model.Set) demand.Probe {
	return func(t Time) Time {
		meter.Spend(len(tasks) + 1)
		var total, settled Time
		for i := range tasks {
			a, b := f.demand(&tasks[i], t)
			total, settled = total+a, settled+b
		}
		if total > t {
			return t
		}
		return settled - 1
	}
}

func (f form) overload(tasks model.Set, t Time) *model.Overload {
	overload := &model.Overload{Mode: model.ModeHI, Length: t, Shares: make([]Time, len(tasks))}
	for i := range tasks {
		overload.Shares[i], _ = f.demand(&tasks[i], t)
		overload.Demand += overload.Shares[i]
	}
	return overload
}

// Horizon bounds the lengths at which Proposition 2 can first fail, for these
// virtual deadlines or any lower ones: t < Σ CH·(T − g)/T / (1 − UHI). It needs
// UHI ≤ 1.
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

// Precheck tests what every demand test includes: Proposition 1, and UHI ≤ 1.
func Precheck(meter *work.Meter, p model.Problem) (failure model.Outcome, ok bool) {
	if witness, overloaded := demand.InLO(p.Tasks).Under(p.Interference).FindOverload(meter, model.ModeLO); overloaded {
		return model.Failed(model.TestFailed, witness), false
	}
	if inHI := demand.InHI(p.Tasks).Under(p.Interference); inHI.Utilisation().Overloaded() {
		witness, _ := inHI.FindOverload(meter, model.ModeHI)
		return model.Failed(model.TestFailed, witness), false
	}
	return model.Outcome{}, true
}

// Check judges the given virtual deadlines by Propositions 1 and 2.
func Check(meter *work.Meter, p model.Problem) model.Outcome {
	if failure, ok := Precheck(meter, p); !ok {
		return failure
	}
	horizon := Horizon(p.Tasks, nil)
	if t, found := restated.probe(meter, p.Tasks).First(0, horizon.End); found {
		return model.Failed(model.TestFailed, restated.overload(p.Tasks, t))
	}
	horizon.Confirm(meter)
	return model.Proved(p.Tasks)
}
