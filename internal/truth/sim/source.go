package sim

import (
	"slices"

	"mcsched/internal/model"
)

// Job is what a [Source] gives: a job of a task, or a request of an interrupt.
type Job struct {
	// Release is at most the jitter after Arrival, where the deadlines count from.
	Arrival, Release Time
	// Execution is positive, and at most the largest budget.
	Execution Time
	// Holds are as in [model.Burst]. They are only read, and only until the task's next job is asked for.
	Holds []model.Hold
}

// Source gives each task's jobs, or each interrupt's requests, in order. Arrivals are at
// least a period apart, and releases are in order.
type Source interface {
	// Next overwrites job with a task's next one, and reports whether there is one.
	Next(task int, job *Job) bool
	// Twin returns a source that gives the same jobs on its own. It is for one that has given none yet.
	Twin() Source
}

// Scripted is [ScriptedSystem] for tasks without sections or interrupts.
func Scripted(tasks model.Set, scenario *model.Scenario) Config {
	return ScriptedSystem(model.System{Tasks: tasks}, scenario)
}

// ScriptedSystem returns the run of a scenario on a system that is in its units.
func ScriptedSystem(system model.System, scenario *model.Scenario) Config {
	jobs := make(script, len(system.Tasks))
	for i := range jobs {
		jobs[i].period = system.Tasks[i].Period
	}
	requests := make(script, len(system.Interrupts))
	for i := range requests {
		requests[i].period = system.Interrupts[i].Period
	}
	return Config{
		Tasks:        system.Tasks,
		Interrupts:   system.Interrupts,
		Sections:     system.Sections,
		Jobs:         jobs.with(scenario.Bursts),
		Requests:     requests.with(scenario.Requests),
		TieOrder:     scenario.TieOrder,
		HandlerOrder: scenario.HandlerOrder,
		Ties:         scenario.Ties,
		Kernel:       Kernel{Priorities: scenario.Priorities},
	}
}

// script is the Source of a scenario's jobs, by task.
type script []struct {
	period Time
	bursts []model.Burst // those not yet given out in full
	given  Time          // how many jobs of the first have been
}

func (s script) with(bursts []model.Burst) script {
	for _, burst := range bursts {
		if burst.Count > 0 {
			s[burst.Task].bursts = append(s[burst.Task].bursts, burst)
		}
	}
	return s
}

func (s script) Twin() Source { return slices.Clone(s) }

func (s script) Next(task int, job *Job) bool {
	part := &s[task]
	if len(part.bursts) == 0 {
		return false
	}
	burst := &part.bursts[0]
	job.Release = burst.Release + part.given*part.period
	job.Arrival = job.Release - burst.Late
	job.Execution = burst.Execution
	job.Holds = burst.Holds

	part.given++
	if part.given == burst.Count {
		part.bursts = part.bursts[1:]
		part.given = 0
	}
	return true
}
