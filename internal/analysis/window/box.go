package window

import (
	"mcsched/internal/analysis/boxes"
	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
)

// Time is measured backwards from the miss, as in package boxes. Job j of a HI task is then
// really due at j·T, virtually due at j·T + g, and released at j·T + D, wherever the switch is.

type (
	box = boxes.Box
	job = boxes.Job
)

// scanned is a task as a scan holds it.
type scanned struct {
	*model.Task
	demand.Divisor // by its period
	// jobs is for a HI task, in the box last given to narrowThresholds.
	jobs jobRange
}

func scannedOf(task *model.Task) scanned {
	return scanned{Task: task, Divisor: demand.DivisorOf(task.Period)}
}

// urgent returns how many jobs of a HI task can be released from the box's last W on, and be due by the miss.
func (task *scanned) urgent(b *box) Time { return task.Count(b.Start.High - task.Deadline) }

// jobOf returns job j of a HI task.
func jobOf(task *scanned, j Time) job {
	return job{VirtuallyDue: j*task.Period + task.Gap(), Released: j*task.Period + task.Deadline}
}
