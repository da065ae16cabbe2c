package window

import (
	"mcsched/internal/analysis/boxes"
	"mcsched/internal/model"
)

// Time is measured backwards from the miss, as in package boxes. Job j of a HI task is then
// really due at j·T, virtually due at j·T + g, and released at j·T + D, wherever the switch is.

// box is a set of candidate violations.
type box struct {
	boxes.Box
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

// with returns the box with other ranges.
func (b box) with(ranges boxes.Box) box {
	b.Box = ranges
	return b
}

// countUpTo returns how many j ≥ 0 have j·T ≤ limit.
func countUpTo(task *model.Task, limit Time) Time {
	if limit < 0 {
		return 0
	}
	whole, _ := task.Periods(limit)
	return whole + 1
}
