package window

import "mcsched/internal/model"

// Time is measured backwards from the miss, so a larger number is earlier:
//
//	     W                t               v               0
//	─────┼────────────────┼───────────────┼───────────────┼──▶ time
//	   start  ◀── w ──▶ switch ◀── x ──▶ threshold       miss
//
// Job j of a HI task is then really due at j·T, virtually due at j·T + g, and
// released at j·T + D, wherever the switch is.
//
// In continuous time a whole number u stands for the cell [u, u+1).

// span is the whole numbers from low to high.
type span struct{ low, high Time }

func point(at Time) span { return span{at, at} }

func (s span) empty() bool { return s.low > s.high }
func (s span) width() Time { return s.high - s.low }

func (s span) halves() (lower, upper span) {
	middle := s.low + s.width()/2
	return span{s.low, middle}, span{middle + 1, s.high}
}

// box is a set of candidate violations.
type box struct {
	switchAt  span // t
	threshold span // v = t − x
	start     span // W = t + w
	window    Time // the largest w

	// ruledOut has a bit for each of scan.hi that is known to be no gainer.
	ruledOut uint64
	// suspect, if not zero, is a job that is supposed to be a gainer's.
	suspect job
}

// job is one job of a HI task.
type job struct{ virtuallyDue, released Time }

// jobOf returns job j of a HI task.
func jobOf(task *model.Task, j Time) job {
	return job{virtuallyDue: j*task.Period + task.Gap(), released: j*task.Period + task.Deadline}
}

func (b *box) rulesOut(i int) bool { return b.ruledOut>>uint(i)&1 == 1 }

func (b *box) hasSuspect() bool { return b.suspect.released > 0 }

// single reports whether one t and one threshold are left.
func (b *box) single() bool { return b.switchAt.width() == 0 && b.threshold.width() == 0 }

// dueWithin returns the largest w + x. A job runs in the window only if it is
// virtually due within this of the window's start.
func (b *box) dueWithin() Time { return b.start.high - b.threshold.low }

// halves splits the wider of t and the threshold.
func (b *box) halves() (lower, upper box) {
	lower, upper = *b, *b
	if b.threshold.width() > b.switchAt.width() {
		lower.threshold, upper.threshold = b.threshold.halves()
	} else {
		lower.switchAt, upper.switchAt = b.switchAt.halves()
	}
	return lower, upper
}

// countUpTo returns how many j ≥ 0 have j·T ≤ limit.
func countUpTo(task *model.Task, limit Time) Time {
	if limit < 0 {
		return 0
	}
	whole, _ := task.Periods(limit)
	return whole + 1
}
