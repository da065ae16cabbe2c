package explore

import (
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// SynchronousJobs is how many jobs [Synchronous] follows, if a hyperperiod has
// more. It trades the misses found against the cost of one choice of deadlines.
const SynchronousJobs = 10_000

// workPerTaskInEvent is for the three passes over the tasks at each event.
const workPerTaskInEvent = 3

// Synchronous is the paper's SIMULATION for one choice of deadlines
// (docs/ground-truth.md, "Exhaustive searches"). Every task is released at 0 and
// then periodically, ties go to the first task, and each HI job in turn is the one
// to overrun. If that misses, it returns what the miss needs of the virtual
// deadlines. It needs D ≤ T.
func Synchronous(meter *work.Meter, tasks model.Set) (orders []Order, misses bool) {
	if len(tasks) == 0 {
		return nil, false
	}
	now := newState(len(tasks)) // Every release in it is the actual one.
	afterSwitch := newAfterSwitch(tasks)
	var needs orderSet // of the time since the processor was last idle

	timeLeft := hyperperiod(tasks)
	jobsLeft := SynchronousJobs
	for timeLeft > 0 && jobsLeft > 0 {
		meter.Spend(workPerTaskInEvent * len(tasks))

		// Find the most urgent pending job, and the time until the next release or deadline.
		running := none
		length := model.MaxHorizon
		for i := range tasks {
			release := now.release[i]
			if release > 0 {
				length = min(length, release)
				continue
			}
			due := release + tasks[i].Deadline
			if due <= 0 {
				return needs, true
			}
			length = min(length, due)
			if running == none || release+tasks[i].Virtual < now.release[running]+tasks[running].Virtual {
				running = i
			}
		}

		if running == none {
			needs = needs[:0] // When the processor idles does not depend on the deadlines.
			now.advance(length)
			timeLeft -= length
			continue
		}

		// Run it until then, or until it has used up CL.
		task := &tasks[running]
		needs.requireMostUrgent(now, running)
		length = min(length, task.BudgetLO-now.ran[running])
		now.ran[running] += length
		now.advance(length)
		timeLeft -= length
		if now.ran[running] < task.BudgetLO {
			continue
		}

		// Suppose that it overruns.
		if task.BudgetHI > task.BudgetLO {
			if _, overloaded := afterSwitch.overload(meter, now); overloaded {
				return needs, true
			}
		}

		// Go on as if it had ended.
		now.ran[running] = 0
		now.release[running] += task.Period
		jobsLeft--
	}
	return nil, false
}

// advance moves on the instant that the state's times count from.
func (s *state) advance(length Time) {
	releases := s.release
	for i := range releases {
		releases[i] -= length
	}
}

// requireMostUrgent adds what it takes for one task's job to beat every other pending job.
func (s *orderSet) requireMostUrgent(now state, running int) {
	for i, release := range now.release {
		if release > 0 || i == running {
			continue
		}
		limit := release - now.release[running]
		if i < running {
			limit-- // Task i would win a tie.
		}
		s.require(running, i, limit)
	}
}
