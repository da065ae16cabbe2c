package explore

import (
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// afterSwitch decides HI mode, which is plain EDF with known pending work.
type afterSwitch struct {
	hi []hiTask
	// hyperperiod is that of the HI tasks, or model.MaxHorizon.
	hyperperiod Time
}

type hiTask struct {
	index                    int
	period, deadline, budget Time
	due, need                Time // of its oldest job not yet counted
}

func newAfterSwitch(tasks model.Set) (a afterSwitch) {
	var his model.Set
	for i, t := range tasks {
		if t.HI {
			a.hi, his = append(a.hi, hiTask{index: i, period: t.Period, deadline: t.Deadline, budget: t.BudgetHI}), append(his, t)
		}
	}
	a.hyperperiod = hyperperiod(his)
	return a
}

func hyperperiod(tasks model.Set) Time {
	multiple := Time(1)
	for _, t := range tasks {
		factor := t.Period / model.GCD(multiple, t.Period)
		if multiple > model.MaxHorizon/factor {
			return model.MaxHorizon
		}
		multiple *= factor
	}
	return multiple
}

// overload releases every HI job as early as the state allows, each with its HI
// budget, and returns the first deadline by which they cannot all be done. It
// stops once the processor has caught up, since it is then back in LO mode.
func (a *afterSwitch) overload(meter *work.Meter, s state) (end Time, overloaded bool) {
	for i := range a.hi {
		t := &a.hi[i]
		t.due, t.need = s.release[t.index]+t.deadline, t.budget-s.ran[t.index]
	}
	for counted := Time(0); end < 2*a.hyperperiod && end < model.MaxHorizon; {
		meter.Spend(len(a.hi))
		first := &a.hi[0]
		for i := range a.hi {
			if a.hi[i].due < first.due {
				first = &a.hi[i]
			}
		}
		end, counted = first.due, counted+first.need
		if counted > end {
			return end, true
		}
		first.due, first.need = end+first.period, first.budget
		released := counted
		for i := range a.hi {
			if t := &a.hi[i]; t.due-t.deadline < end {
				released += t.need
			}
		}
		if released <= end {
			return 0, false
		}
	}
	if end >= model.MaxHorizon {
		meter.Stop(model.HorizonOutOfReach)
	}
	return 0, false
}
