package testsets

import (
	"slices"

	"mcsched/internal/model"
)

// Legal is [LegalSystem] for tasks without sections or interrupts.
func Legal(tasks model.Set, scenario *model.Scenario) bool {
	return LegalSystem(model.System{Tasks: tasks}, scenario)
}

// LegalSystem reports whether the system can have the scenario's jobs, sections and requests.
func LegalSystem(system model.System, scenario *model.Scenario) bool {
	system = system.Scaled(scenario.Scale)
	var tasks model.Interference
	for _, task := range system.Tasks {
		tasks = append(tasks, model.Source{Period: task.Period, Cost: task.BudgetHI, Jitter: task.Jitter})
	}
	for _, burst := range scenario.Bursts {
		if !legalHolds(system, burst) {
			return false
		}
	}
	holdsAny := func(b model.Burst) bool { return len(b.Holds) > 0 }
	return legalBursts(tasks, scenario.Bursts) &&
		legalBursts(system.Handlers(), scenario.Requests) &&
		!slices.ContainsFunc(scenario.Requests, holdsAny)
}

func legalBursts(sources model.Interference, bursts []model.Burst) bool {
	last := map[int]model.Burst{} // each task's latest job
	for _, b := range bursts {
		source := sources[b.Task]
		withinBudget := 1 <= b.Execution && b.Execution <= source.Cost
		withinJitter := 0 <= b.Late && b.Late <= source.Jitter
		if !withinBudget || !withinJitter || b.Count < 1 || b.Release < 0 {
			return false
		}
		if before, any := last[b.Task]; any {
			tooSoon := b.Release-b.Late < before.Release-before.Late+source.Period
			if tooSoon || b.Release < before.Release {
				return false
			}
		}
		b.Release += (b.Count - 1) * source.Period
		last[b.Task] = b
	}
	return true
}

func legalHolds(system model.System, b model.Burst) bool {
	var free Time
	for _, hold := range b.Holds {
		declared := slices.ContainsFunc(system.Sections, func(s model.Section) bool {
			return s.Task == b.Task && s.Resource == hold.Resource && s.Length >= hold.Length
		})
		if !declared || hold.At < free || hold.Length < 1 || system.Tasks[b.Task].NonPreemptive {
			return false
		}
		free = hold.At + hold.Length
	}
	return free <= b.Execution
}
