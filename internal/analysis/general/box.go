package general

import (
	"mcsched/internal/analysis/boxes"
	"mcsched/internal/model"
)

// Time is measured backwards from the miss, as in package boxes. Job j of a HI task is
// really due at j·T, virtually due at j·T + g, and released by j·T + D − J.

// box is a set of candidate violations.
type box = boxes.Box

// jobRange says which jobs of a HI task count in a box.
type jobRange struct {
	// fresh is k, at the box's last t.
	fresh Time
	// first..min(last, fresh) can be the job that makes the task carried, if released in the window.
	// No job beyond last can be pending at the switch.
	first, last Time
}

// canCarry reports whether the task can be carried if it has so many urgent jobs from the window's start on.
func (r *jobRange) canCarry(urgent Time) bool { return r.first <= min(r.last, r.fresh, urgent-1) }

// urgent returns N, at the box's last W.
func urgent(task *model.Task, b *box) Time { return count(task, b.Start.High-spanHI(task)) }

// promised returns g − Δ: job j has had its LO budget by j·T and this.
func (s *scan) promised(i int) Time { return s.tasks[i].Gap() - s.tardiness[i] }

// lastPending returns the largest j with j·T + g − Δ < t, for any t in the cell.
func (s *scan) lastPending(i int, t Time) Time {
	return count(&s.tasks[i], t+s.cell-1-s.promised(i)) - 1
}

// narrowThresholds uses that the threshold is the virtual deadline of a carried task's job k.
// It shrinks every range to what such jobs allow, and reports whether anything is
// left. It also notes each task's jobRange, for conditions (1) and (2).
func (s *scan) narrowThresholds(b *box) bool {
	s.meter.Spend(s.work.thresholds)
	s.jobsAt = b.Switch.High
	due, released := boxes.None, boxes.None
	b.Tardy = 0
	for place, i := range s.hi {
		task := &s.tasks[i]
		gap := task.Gap()
		jobs := &s.jobs[i]
		jobs.fresh = count(task, b.Switch.High-spanHI(task))
		jobs.first = count(task, max(b.Switch.Low-spanHI(task), b.Threshold.Low-1-gap))
		jobs.last = s.lastPending(i, b.Switch.High)
		if b.RulesOut(place) {
			jobs.last = -1
		}

		// To set the threshold, a job must also be due within its range, and released in the window.
		firstDue := jobs.first*task.Period + gap
		lastDue := min(min(jobs.last, jobs.fresh)*task.Period+gap, b.Threshold.High, b.Start.High-spanLO(task))
		if firstDue > lastDue {
			continue
		}
		_, beyondAJob := task.Periods(lastDue - firstDue)
		lastDue -= beyondAJob
		due = due.With(firstDue, lastDue)
		released = released.With(firstDue+spanLO(task), lastDue+spanLO(task))
		b.Tardy = max(b.Tardy, s.tardiness[i])
	}
	return b.KeepTo(due, released, s.cell+b.Tardy)
}
