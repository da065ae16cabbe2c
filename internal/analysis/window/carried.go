package window

import "mcsched/internal/analysis/boxes"

// A job is carried if it is pending at the switch, released in the window, and
// virtually due by the threshold. Measured back from the miss, that is
//
//	v ≤ virtuallyDue < t < released ≤ W

// canCarry reports whether a job of scan.hi[i] that is pending at the switch can be carried in the box.
func canCarry(b *box, i int, j job) bool {
	return j.VirtuallyDue >= b.Threshold.Low && j.Released <= b.Start.High && !b.RulesOut(i)
}

// jobRange says which jobs of a HI task count in a box.
type jobRange struct {
	// first..last can be carried, if released in the window.
	first, last Time
	// fresh is the most that fit wholly after the switch.
	fresh Time
}

// narrowThresholds uses that the threshold is the virtual deadline of a carried job.
// It shrinks every range to what such jobs allow, and reports whether anything is
// left. It also notes each task's jobRange, for conditions (1) and (2).
func (s *scan) narrowThresholds(b *box) bool {
	s.meter.Spend(s.work.thresholds)
	s.jobsAt = b.Switch.High
	due, released := boxes.None, boxes.None
	for i, task := range s.hi {
		gap := task.Gap()
		jobs := &s.jobs[i]
		jobs.fresh = countUpTo(task, b.Switch.High-task.Deadline)
		// The first has t < released and v ≤ virtuallyDue. The last has virtuallyDue < t.
		jobs.first = countUpTo(task, max(b.Switch.Low-task.Deadline, b.Threshold.Low-1-gap))
		jobs.last = countUpTo(task, b.Switch.High+s.cell-1-gap) - 1
		if b.RulesOut(i) {
			jobs.last = -1
		}

		// To set the threshold, a job must also be due within its range, and released in the window.
		firstDue := jobs.first*task.Period + gap
		lastDue := min(jobs.last*task.Period+gap, b.Threshold.High, b.Start.High-task.Virtual)
		if firstDue > lastDue {
			continue
		}
		_, beyondAJob := task.Periods(lastDue - firstDue)
		lastDue -= beyondAJob
		due = due.With(firstDue, lastDue)
		released = released.With(firstDue+task.Virtual, lastDue+task.Virtual)
	}
	return b.KeepTo(due, released, s.cell)
}
