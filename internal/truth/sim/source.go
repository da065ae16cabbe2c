package sim

import (
	"math/bits"
	"math/rand/v2"

	"mcsched/internal/model"
)

// Source gives each task's jobs in order. Releases are at least a period apart,
// and an execution time is positive and at most the task's largest budget.
type Source interface {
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
	return Config{Tasks: tasks, Jobs: source, TieOrder: scenario.TieOrder, Ties: scenario.Ties, Kernel: Kernel{Priorities: scenario.Priorities}}
}

type script struct {
	tasks  model.Set
	bursts [][]model.Burst
}

func (s *script) Next(task int) (release, execution Time, ok bool) {
	if len(s.bursts[task]) == 0 {
		return 0, 0, false
	}
	burst := &s.bursts[task][0]
	release, execution = burst.Release, burst.Execution
	if burst.Release, burst.Count = release+s.tasks[task].Period, burst.Count-1; burst.Count == 0 {
		s.bursts[task] = s.bursts[task][1:]
	}
	return release, execution, true
}

// Chances are the probabilities of a random scenario, for each job.
type Chances struct {
	// Delay puts a release off by up to a period.
	Delay float64
	// Early ends a job before its LO budget.
	Early float64
	// Overrun takes a HI job past its LO budget: half of the time, to its HI budget.
	Overrun float64
}

// Random returns seeded sporadic jobs, released before until. Each task has its
// own stream, so its jobs do not depend on the scheduler.
func Random(tasks model.Set, chances Chances, seed uint64, until Time) Source {
	source := &random{tasks: tasks, chances: chances, until: until, streams: make([]stream, len(tasks))}
	seeds := rand.NewPCG(seed, 0x73696d)
	for i := range source.streams {
		source.streams[i].Seed(seeds.Uint64(), seeds.Uint64())
	}
	return source
}

type random struct {
	tasks   model.Set
	chances Chances
	until   Time
	streams []stream
}

type stream struct {
	rand.PCG
	earliest Time
}

// upTo returns a time from 1 to limit.
func (s *stream) upTo(limit Time) Time {
	value, _ := bits.Mul64(s.Uint64(), uint64(limit))
	return 1 + Time(value)
}

func (s *stream) happens(chance float64) bool { return float64(int64(s.Uint64()>>11)) < chance*(1<<53) }

func (r *random) Next(index int) (release, execution Time, ok bool) {
	task, s := &r.tasks[index], &r.streams[index]
	release, execution = s.earliest, task.BudgetLO
	if s.happens(r.chances.Delay) {
		release += s.upTo(task.Period)
	}
	switch {
	case task.Overrun() > 0 && s.happens(r.chances.Overrun):
		execution = min(task.BudgetHI, execution+s.upTo(2*task.Overrun()))
	case execution > 1 && s.happens(r.chances.Early):
		execution = s.upTo(execution - 1)
	}
	s.earliest = release + task.Period
	return release, execution, release < r.until
}
