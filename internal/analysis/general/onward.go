package general

import (
	"mcsched/internal/analysis/demand"
	"mcsched/internal/analysis/stack"
	"mcsched/internal/model"
)

// onward is how a task runs after the switch: docs/degraded.md, "Terms". It is zero for one that is dropped.
type onward struct {
	period, budget Time // T' and CH
	// gain is what CH has beyond CL, and shortfall what it lacks.
	gain, shortfall Time
	reduced         bool
	periods         demand.Divisor // by T'
}

func onwardOf(task *model.Task, rounded bool) onward {
	budget := task.BudgetIn(1)
	if budget == 0 {
		return onward{}
	}
	return onward{
		period:    task.PeriodIn(1),
		periods:   demand.DivisorOf(task.PeriodIn(1)),
		budget:    budget,
		gain:      max(0, budget-task.BudgetLO),
		shortfall: max(0, task.BudgetLO-budget),
		reduced:   stack.Reduced(task, rounded),
	}
}

func (o *onward) runs() bool { return o.budget > 0 }

// carriedOver returns the most of its LO budget that a pending job still needs after the switch.
func (o *onward) carriedOver() Time { return o.budget - o.gain }

// count returns n(limit), with the period T'.
func (o *onward) count(limit Time) Time { return o.periods.Count(limit) }
