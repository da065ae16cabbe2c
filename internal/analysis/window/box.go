package window

import (
	"mcsched/internal/analysis/boxes"
	"mcsched/internal/model"
)

// Time is measured backwards from the miss, as in package boxes. Job j of a HI task is then
// really due at j·T, virtually due at j·T + g, and released at j·T + D, wherever the switch is.

type (
	box = boxes.Box
	job = boxes.Job
)

// jobOf returns job j of a HI task.
func jobOf(task *model.Task, j Time) job {
	return job{VirtuallyDue: j*task.Period + task.Gap(), Released: j*task.Period + task.Deadline}
}

// countUpTo returns how many j ≥ 0 have j·T ≤ limit.
func countUpTo(task *model.Task, limit Time) Time {
	if limit < 0 {
		return 0
	}
	whole, _ := task.Periods(limit)
	return whole + 1
}
