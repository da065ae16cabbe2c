package explore

import (
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// SynchronousJobs is how many jobs [Synchronous] follows, if a hyperperiod has more.
const SynchronousJobs = 10_000

// Synchronous is the paper's SIMULATION for one choice of deadlines. Every task
// is released at 0 and then periodically, ties go to the first task, and each HI
// job in turn is the one to overrun. If that misses, it returns what the miss
// needs of the virtual deadlines. It needs D ≤ T.
func Synchronous(meter *work.Meter, tasks model.Set) (orders []Order, misses bool) {
	s, hi := newState(len(tasks)), newAfterSwitch(tasks)
	var needs orderSet
	for left, jobs := hyperperiod(tasks), 0; len(tasks) > 0 && left > 0 && jobs < SynchronousJobs; {
		meter.Spend(3 * len(tasks))
		running, length := -1, model.MaxHorizon
		for i := range tasks {
			switch release := s.release[i]; {
			case release > 0:
				length = min(length, release)
			case release+tasks[i].Deadline <= 0:
				return needs, true
			default:
				length = min(length, release+tasks[i].Deadline)
				if running < 0 || release+tasks[i].Virtual < s.release[running]+tasks[running].Virtual {
					running = i
				}
			}
		}
		if running < 0 {
			needs = needs[:0] // When the processor idles does not depend on the deadlines.
		} else {
			length = min(length, tasks[running].BudgetLO-s.ran[running])
			s.ran[running] += length
			needs.requireOfPending(s, running)
		}
		for i := range tasks {
			s.release[i] -= length
		}
		if left -= length; running < 0 || s.ran[running] < tasks[running].BudgetLO {
			continue
		}
		if tasks[running].BudgetHI > tasks[running].BudgetLO {
			if _, overloaded := hi.overload(meter, s); overloaded {
				return needs, true
			}
		}
		s.ran[running], s.release[running], jobs = 0, s.release[running]+tasks[running].Period, jobs+1
	}
	return nil, false
}

func (s *orderSet) requireOfPending(now state, running int) {
	for i, release := range now.release {
		switch {
		case release > 0 || i == running:
		case i < running:
			s.require(running, i, release-now.release[running]-1)
		default:
			s.require(running, i, release-now.release[running])
		}
	}
}
