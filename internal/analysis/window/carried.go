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

// noted is what narrowThresholds found in the box last given to it, beside each task's jobRange.
type noted struct {
	boxes.Noted
	// Each task is in one of three lists. gainers can carry their last job, and have t ≥ D throughout the box.
	// plain are the LO tasks, and the HI ones with no job that is fresh or can be carried.
	gainers, plain, others []*scanned
	// overruns are those of the gainers' jobs, up to their last.
	overruns Time
}

// narrowThresholds uses that the threshold is the virtual deadline of a carried job.
// It shrinks every range to what such jobs allow, and reports whether anything is
// left. It also notes which jobs count, for conditions (1) and (2).
func (s *scan) narrowThresholds(b *box) bool {
	s.meter.Spend(s.work.thresholds)
	s.noteJobs(b)
	due, released := boxes.None, boxes.None
	for _, tasks := range [...][]*scanned{s.noted.gainers, s.noted.others} {
		for _, task := range tasks {
			// To set the threshold, a job must also be due within its range, and released in the window.
			first := jobOf(task, task.jobs.first)
			lastDue := min(jobOf(task, task.jobs.last).VirtuallyDue, b.Threshold.High, b.Start.High-task.Virtual)
			if first.VirtuallyDue > lastDue {
				continue
			}
			later := task.Whole(lastDue-first.VirtuallyDue) * task.Period
			due = due.With(first.VirtuallyDue, first.VirtuallyDue+later)
			released = released.With(first.Released, first.Released+later)
		}
	}
	return s.noted.Keep(b, due, released, s.cell)
}

// noteJobs gives each HI task its jobRange, and puts it in its list.
func (s *scan) noteJobs(b *box) {
	n := &s.noted
	n.Begin(b)
	n.overruns = 0
	n.gainers, n.plain, n.others = n.gainers[:0], s.lo, n.others[:0]
	for i, task := range s.hi {
		fresh := task.Count(b.Switch.High - task.Deadline)
		// The first has t < released and v ≤ virtuallyDue. The last has virtuallyDue < t, as every fresh job has.
		first := task.Count(max(b.Switch.Low-task.Deadline, b.Threshold.Low-1-task.Gap()))
		last := fresh
		if jobOf(task, fresh).VirtuallyDue >= b.Switch.High+s.cell {
			last--
		}
		if b.RulesOut(i) {
			last = -1
		}
		task.jobs = jobRange{first: first, last: last, fresh: fresh}

		lastRelease := jobOf(task, last).Released
		carriesLast := first <= last && lastRelease <= b.Start.High
		if carriesLast {
			n.Counts(lastRelease)
		}
		switch {
		case carriesLast && b.Switch.Low >= task.Deadline:
			n.gainers = append(n.gainers, task)
			n.overruns += (last + 1) * task.Overrun()
		case first > last && fresh == 0:
			n.plain = append(n.plain, task)
		default:
			n.others = append(n.others, task)
		}
	}
}
