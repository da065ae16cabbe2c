package testsets

import "mcsched/internal/model"

// Legal reports whether the tasks can have the scenario's jobs.
func Legal(tasks model.Set, scenario *model.Scenario) bool {
	tasks = tasks.Scaled(scenario.Scale)
	earliest := make([]Time, len(tasks))
	for _, burst := range scenario.Bursts {
		task := tasks[burst.Task]
		tooSoon := burst.Release < earliest[burst.Task]
		withinBudget := 1 <= burst.Execution && burst.Execution <= task.BudgetHI
		if tooSoon || !withinBudget || burst.Count < 1 {
			return false
		}
		earliest[burst.Task] = burst.Release + burst.Count*task.Period
	}
	return true
}

// AnyChoice reports whether some virtual deadlines on the tick pass, by trying them all.
func AnyChoice(p model.Problem, passes func(model.Problem) bool) bool {
	p.Tasks = p.Tasks.Untightened()
	return anyChoiceFrom(0, p, passes)
}

// anyChoiceFrom keeps the virtual deadlines of the tasks before i, and overwrites the others.
func anyChoiceFrom(i int, p model.Problem, passes func(model.Problem) bool) bool {
	if i == len(p.Tasks) {
		return passes(p)
	}
	task := &p.Tasks[i]
	task.Virtual = task.Deadline
	for task.Virtual > 0 {
		if anyChoiceFrom(i+1, p, passes) {
			return true
		}
		if !task.HI {
			break // A LO task is never tightened.
		}
		task.Virtual = p.FloorToTick(task.Virtual - 1)
	}
	return false
}
