package campaign

import (
	"mcsched/internal/engine"
	"mcsched/internal/model"
)

// promises returns the systems that cannot miss in the explorer if s is schedulable under the scheduler.
func promises(scheduler *engine.Scheduler, s scheduled) []scheduled {
	switch {
	case scheduler == engine.PlainEDF: // It needs no switch, and one does no harm.
		return []scheduled{s, s.oneLevel(largestBudget)}
	case scheduler.Explorable:
		return []scheduled{s}
	}
	// Static priorities do no better than AMC. But they have one mode, so given blocking comes only once.
	unblocked := s.clone()
	for i := range unblocked.Tasks {
		unblocked.Tasks[i].Blocking = 0
	}
	return []scheduled{unblocked, s.oneLevel(budgetInLO), s.oneLevel(budgetInHI)}
}

func largestBudget(t model.Task) Time { return t.BudgetHI }
func budgetInLO(t model.Task) Time    { return t.BudgetLO }
func budgetInHI(t model.Task) Time    { return t.BudgetHI * oneIf(t.HI) }

// oneLevel returns the system with one budget for each task, so that there is no switch.
// A task with none is left out.
func (s scheduled) oneLevel(budget func(model.Task) Time) scheduled {
	level := scheduled{System: model.System{Interrupts: s.Interrupts}, overheads: s.overheads}
	for i, t := range s.Tasks {
		only := budget(t)
		if only == 0 {
			continue
		}
		for _, section := range s.Sections {
			if section.Task == i {
				section.Task = len(level.Tasks)
				section.Length = min(section.Length, only)
				level.Sections = append(level.Sections, section)
			}
		}
		t.BudgetLO, t.BudgetHI = only, only
		level.Tasks = append(level.Tasks, t)
		if s.priorities != nil {
			level.priorities = append(level.priorities, s.priorities[i])
		}
	}
	closeGaps(level.priorities)
	return level
}
