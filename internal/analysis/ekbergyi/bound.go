package ekbergyi

import (
	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// form is one of two ways to write the bound on demand in HI mode. They give the
// same verdict, in both time models, but fail first at different lengths.
//
// A job that is carried over the switch has a reach: how long after the switch it is
// virtually due. A form's value is the least reach at which it counts such a job.
type form Time

const (
	// original is Ekberg and Yi's, which counts a job that is virtually due at the switch.
	original form = 0
	// restated is Proposition 2, which does not.
	restated form = 1
)

// demand returns a HI task's demand within t of the switch, for CL ≤ V:
//
//	(⌊(t−g)/T⌋ + 1)·CH − max(0, CL − reach),  with reach = (t−g) mod T
//
// settled leaves out a carried job whose share is still growing with t.
func (f form) demand(task *model.Task, t Time) (total, settled Time) {
	beyondGap := t - task.Gap()
	if !task.HI || beyondGap < 0 {
		return 0, 0
	}
	fresh := beyondGap / task.Period * task.BudgetHI // the jobs released after the switch
	reach := beyondGap % task.Period
	switch {
	case reach < Time(f):
		return fresh, fresh
	case reach <= task.BudgetLO:
		return fresh + task.Overrun() + reach, fresh
	}
	return fresh + task.BudgetHI, fresh + task.BudgetHI
}

// probe returns the probe of Σ demand ≤ t. It hops over ramps whole: going back
// along one, demand falls at least as fast as t does.
func (f form) probe(meter *work.Meter, tasks model.Set) demand.Probe {
	sumWork := len(tasks) + 1 // A unit for each term, and one for the loop around it.
	return func(t Time) Time {
		meter.Spend(sumWork)
		var total, settled Time
		for i := range tasks {
			share, settledShare := f.demand(&tasks[i], t)
			total += share
			settled += settledShare
		}
		if total > t {
			return t
		}
		return settled - 1
	}
}

// overload describes the demand within t of the switch.
func (f form) overload(tasks model.Set, t Time) *model.Overload {
	overload := &model.Overload{Mode: model.ModeHI, Length: t, Shares: make([]Time, len(tasks))}
	for i := range tasks {
		share, _ := f.demand(&tasks[i], t)
		overload.Shares[i] = share
		overload.Demand += share
	}
	return overload
}
