package explore

import (
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// hyperperiodsChecked ends a pass in which the processor never catches up. Each
// further hyperperiod adds at most UHI times its length to the demand, so no
// overload begins later unless HI mode is overloaded on its own.
const hyperperiodsChecked = 2

// afterSwitch is reduction 4: it decides HI mode, which is plain EDF with known
// pending work, without exploring it.
type afterSwitch struct {
	tasks []hiTask
	// hyperperiod is that of the HI tasks, or model.MaxHorizon if that is less.
	hyperperiod Time
}

// hiTask is a HI task, and how far a pass has got with it.
type hiTask struct {
	index                    int // in the set
	period, deadline, budget Time
	// due and need are the deadline and the remaining work of its oldest job not yet counted.
	due, need Time
}

func newAfterSwitch(tasks model.Set) afterSwitch {
	var a afterSwitch
	var onlyHI model.Set
	for i, task := range tasks {
		if !task.HI {
			continue
		}
		onlyHI = append(onlyHI, task)
		a.tasks = append(a.tasks, hiTask{
			index:    i,
			period:   task.Period,
			deadline: task.Deadline,
			budget:   task.BudgetHI,
		})
	}
	a.hyperperiod = hyperperiod(onlyHI)
	return a
}

// hyperperiod returns the least common multiple of the periods, or
// model.MaxHorizon if that is less.
func hyperperiod(tasks model.Set) Time {
	multiple := Time(1)
	for _, task := range tasks {
		factor := task.Period / model.GCD(multiple, task.Period)
		if multiple > model.MaxHorizon/factor {
			return model.MaxHorizon
		}
		multiple *= factor
	}
	return multiple
}

// overload supposes a switch in state s. It releases every HI job as early as s
// allows, each with its HI budget, which gives the most demand by every deadline.
// It returns the first deadline by which they cannot all be done, if there is one.
//
// It stops once the processor has caught up, since it is then back in LO mode. A
// miss that begins later needs HI mode to be overloaded on its own, and the pass
// from the synchronous start finds that.
func (a *afterSwitch) overload(meter *work.Meter, s state) (end Time, overloaded bool) {
	for i := range a.tasks {
		task := &a.tasks[i]
		task.due = s.release[task.index] + task.deadline
		task.need = task.budget - s.ran[task.index]
	}

	var demand Time // of the jobs counted, which are all due by end
	horizon := min(hyperperiodsChecked*a.hyperperiod, model.MaxHorizon)
	for end < horizon {
		meter.Spend(len(a.tasks))

		first := a.firstDue()
		end = first.due
		demand += first.need
		if demand > end {
			return end, true
		}
		first.due += first.period
		first.need = first.budget

		if demand+a.uncountedBefore(end) <= end {
			return 0, false // All that was released before end is done by then.
		}
	}

	if end >= model.MaxHorizon {
		meter.Stop(model.HorizonOutOfReach)
	}
	return 0, false
}

// firstDue returns the task whose uncounted job has the earliest deadline.
func (a *afterSwitch) firstDue() *hiTask {
	first := &a.tasks[0]
	for i := range a.tasks {
		if a.tasks[i].due < first.due {
			first = &a.tasks[i]
		}
	}
	return first
}

// uncountedBefore returns the work of the uncounted jobs that are released before
// end. None is due before end, and D ≤ T, so a task has at most one.
func (a *afterSwitch) uncountedBefore(end Time) Time {
	var sum Time
	for i := range a.tasks {
		task := &a.tasks[i]
		if task.due-task.deadline < end {
			sum += task.need
		}
	}
	return sum
}
