package margin

import (
	"slices"

	"mcsched/internal/exact"
	"mcsched/task"
)

// edit sets one value of a task, and any other that must move with it.
type edit func(*task.Task, task.Time)

func setBudgetLO(t *task.Task, value task.Time) {
	t.BudgetLO = value
	if t.Criticality == task.HI {
		t.BudgetHI = exact.Max(t.BudgetHI, value)
	}
	keepWithinBudget(t)
}

func setBudgetHI(t *task.Task, value task.Time) {
	t.BudgetHI = value
	t.BudgetLO = exact.Min(t.BudgetLO, value)
	keepWithinBudget(t)
}

func setBudgets(t *task.Task, value task.Time) {
	t.BudgetLO = value
	setBudgetHI(t, value)
}

func setDeadline(t *task.Task, value task.Time) { t.Deadline = value }

// setPeriod keeps a deadline within the period, unless it was beyond it already.
func setPeriod(t *task.Task, value task.Time) {
	if t.Deadline.Compare(t.Period) <= 0 {
		t.Deadline = exact.Min(t.Deadline, value)
	}
	t.Period = value
}

func setJitter(t *task.Task, value task.Time) { t.Jitter = value }

func setBlocking(t *task.Task, value task.Time) { t.Blocking = value }

// stretchOf returns the longest that a job runs without preemption. It means nothing for an interrupt.
func stretchOf(t task.Task) task.Time {
	switch {
	case t.Interrupt:
		return task.Time{}
	case t.NonPreemptive:
		return largestBudget(t)
	}
	return t.NonPreemptiveStretch
}

// setStretch also breaks a non-preemptive job into stretches.
func setStretch(t *task.Task, value task.Time) {
	t.NonPreemptive = false
	t.NonPreemptiveStretch = value
	keepWithinBudget(t)
}

// setSection returns the edit of a task's sections on one resource.
func setSection(resource string) edit {
	return func(t *task.Task, value task.Time) {
		sections := slices.Collect(t.Sections.All())
		for k := range sections {
			if sections[k].Resource == resource {
				sections[k].Length = value
			}
		}
		t.Sections = task.SectionsOf(sections...)
		keepWithinBudget(t)
	}
}
