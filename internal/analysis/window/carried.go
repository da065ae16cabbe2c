package window

import "mcsched/internal/model"

// A job is carried if it is pending at the switch, released in the window, and
// virtually due by the threshold. Measured back from the miss, that is
//
//	v ≤ virtuallyDue < t < released ≤ W

// canCarry reports whether a job of scan.hi[i] that is pending at the switch can be carried in the box.
func (b *box) canCarry(i int, j job) bool {
	return j.virtuallyDue >= b.threshold.low && j.released <= b.start.high && !b.rulesOut(i)
}

// jobRange says which jobs of a HI task count in a box.
type jobRange struct {
	// first..last can be carried, if released in the window.
	first, last Time
	// fresh is the most that fit wholly after the switch.
	fresh Time
}

// beyondEveryRelease is larger than any W.
const beyondEveryRelease = 4 * model.MaxHorizon

// narrowThresholds uses that the threshold is the virtual deadline of a carried job.
// It shrinks every range to what such jobs allow, and reports whether anything is
// left. It also notes each task's jobRange, for conditions (1) and (2).
func (s *scan) narrowThresholds(b *box) bool {
	s.meter.Spend(s.work.thresholds)
	s.jobsAt = b.switchAt.high
	due := span{model.MaxHorizon, -1}
	released := span{beyondEveryRelease, 0}
	for i, task := range s.hi {
		gap := task.Gap()
		jobs := &s.jobs[i]
		jobs.fresh = countUpTo(task, b.switchAt.high-task.Deadline)
		// The first has t < released and v ≤ virtuallyDue. The last has virtuallyDue < t.
		jobs.first = countUpTo(task, max(b.switchAt.low-task.Deadline, b.threshold.low-1-gap))
		jobs.last = countUpTo(task, b.switchAt.high+s.cell-1-gap) - 1
		if b.rulesOut(i) {
			jobs.last = -1
		}

		// To set the threshold, a job must also be due within its range, and released in the window.
		firstDue := jobs.first*task.Period + gap
		lastDue := min(jobs.last*task.Period+gap, b.threshold.high, b.start.high-task.Virtual)
		if firstDue > lastDue {
			continue
		}
		_, beyondAJob := task.Periods(lastDue - firstDue)
		lastDue -= beyondAJob
		due = span{min(due.low, firstDue), max(due.high, lastDue)}
		released = span{min(released.low, firstDue+task.Virtual), max(released.high, lastDue+task.Virtual)}
	}

	b.threshold = due
	b.start.low = max(b.start.low, released.low)
	b.switchAt.low = max(b.switchAt.low, due.low+1-s.cell)
	b.switchAt.high = min(b.switchAt.high, released.high-1)
	return !b.threshold.empty() && !b.switchAt.empty()
}
