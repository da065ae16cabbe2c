package sim

import "mcsched/internal/model"

// Source gives each task's jobs in order. Releases are at least a period apart,
// and an execution time is positive and at most the task's largest budget.
type Source interface {
	// Next returns a task's next job; ok is false if it has no more.
	Next(task int) (release, execution Time, ok bool)
}

// Scripted returns the run of a scenario on tasks that are in its units.
func Scripted(tasks model.Set, scenario *model.Scenario) Config {
	source := &script{tasks: tasks, bursts: make([][]model.Burst, len(tasks))}
	for _, burst := range scenario.Bursts {
		if burst.Count > 0 {
			source.bursts[burst.Task] = append(source.bursts[burst.Task], burst)
		}
	}
	return Config{
		Tasks:    tasks,
		Jobs:     source,
		TieOrder: scenario.TieOrder,
		Ties:     scenario.Ties,
		Kernel:   Kernel{Priorities: scenario.Priorities},
	}
}

// script is the Source of a scenario's jobs.
type script struct {
	tasks  model.Set
	bursts [][]model.Burst // by task: a copy of the jobs not yet given out
}

func (s *script) Next(task int) (release, execution Time, ok bool) {
	if len(s.bursts[task]) == 0 {
		return 0, 0, false
	}
	burst := &s.bursts[task][0]
	release = burst.Release

	burst.Release += s.tasks[task].Period
	burst.Count--
	if burst.Count == 0 {
		s.bursts[task] = s.bursts[task][1:]
	}
	return release, burst.Execution, true
}
