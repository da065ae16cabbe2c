package general

import "mcsched/internal/analysis/boxes"

// Time is measured backwards from the miss, as in package boxes. Job j of a task that runs on is
// really due at j·T, virtually due at j·T + g, and released by j·T + D − J.

// box is a set of candidate violations.
type box = boxes.Box

// jobRange says which of its jobs count in a box.
type jobRange struct {
	// fresh is k, at the box's last t.
	fresh Time
	// first..min(last, fresh) can be the job that makes the task carried, if released in the window.
	// No job beyond last can be pending at the switch.
	first, last Time
}

// canCarry reports whether the task can be carried if it has so many urgent jobs from the window's start on.
func (r *jobRange) canCarry(urgent Time) bool { return r.first <= min(r.last, r.fresh, urgent-1) }

// fresh returns k.
func (s *scan) fresh(i int, t Time) Time { return s.onward[i].count(t - spanHI(&s.tasks[i])) }

// urgent returns N, at the box's last W. It counts with the period T'.
func (s *scan) urgent(i int, b *box) Time { return s.fresh(i, b.Start.High) }

// promised returns g − Δ, with the shortfall: by j·T and this, job j has had all that it keeps of its LO budget.
func (s *scan) promised(i int) Time { return s.tasks[i].Gap() - s.tardiness[i] + s.onward[i].shortfall }

// due returns when job j is virtually due.
func (s *scan) due(i int, j Time) Time { return j*s.onward[i].period + s.tasks[i].Gap() }

// lastPending returns the largest j with j·T + g − Δ < t, for any t in the cell.
func (s *scan) lastPending(i int, t Time) Time {
	return s.onward[i].count(t+s.cell-1-s.promised(i)) - 1
}

// narrowThresholds uses that the threshold is the virtual deadline of a carried task's job k.
// It shrinks every range to what such jobs allow, and reports whether anything is
// left. It also notes each task's jobRange, for conditions (1) and (2).
func (s *scan) narrowThresholds(b *box) bool {
	s.meter.Spend(s.work.thresholds)
	s.noted.Begin(b)
	due, released := boxes.None, boxes.None
	b.Tardy = 0
	for place, i := range s.running {
		task, onward, jobs := &s.tasks[i], &s.onward[i], &s.jobs[i]
		span, gap := spanHI(task), task.Gap()
		jobs.fresh = onward.count(b.Switch.High - span)
		jobs.first = onward.count(max(b.Switch.Low-span, b.Threshold.Low-1-gap))
		jobs.last = onward.count(b.Switch.High+s.cell-1-s.promised(i)) - 1 // as in lastPending
		if b.RulesOut(place) {
			jobs.last = -1
		}

		urgent := onward.count(b.Start.High - span)
		if !jobs.canCarry(urgent) {
			if b.State(place) == boxes.Gainer {
				return false
			}
			continue
		}
		s.noted.Counts(min(jobs.last, urgent-1)*onward.period + span)

		// To set the threshold, a job must also be due within its range.
		firstDue := jobs.first*onward.period + gap
		lastDue := min(jobs.last, jobs.fresh, urgent-1)*onward.period + gap
		if firstDue > b.Threshold.High {
			continue
		}
		if lastDue > b.Threshold.High {
			lastDue = firstDue + onward.periods.Whole(b.Threshold.High-firstDue)*onward.period
		}
		due = due.With(firstDue, lastDue)
		released = released.With(firstDue+spanLO(task), lastDue+spanLO(task))
		b.Tardy = max(b.Tardy, s.tardiness[i])
	}
	return s.noted.Keep(b, due, released, s.cell+b.Tardy)
}
