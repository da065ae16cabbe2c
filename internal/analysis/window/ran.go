package window

import "mcsched/internal/analysis/demand"

// moving says which of w and W fall as a condition is narrowed. A ramp may be
// hopped over only if it falls with them.
type moving uint8

const (
	movingWindow moving = 1 << iota
	movingStart
)

// opening is what a window of w leaves to a job, at a box's last W. Its times count from the window's start.
type opening struct {
	w Time
	// A job runs only if it is virtually due by dueWithin. If that is after suspectDue, it cannot run while
	// the suspect is pending, so it has only until suspectRelease. With no suspect, no job is due in between.
	dueWithin, suspectDue, suspectRelease Time
	scanning                              moving
}

// set fills the opening in place, since a copy would take as long as several tasks' terms.
func (o *opening) set(b *box, w Time, scanning moving) {
	o.w, o.scanning = w, scanning
	o.dueWithin, o.suspectDue = b.DueWithin(), b.DueWithin()
	if release := b.Start.High - b.Suspect.Released; b.HasSuspect() && release < w {
		o.suspectDue, o.suspectRelease = b.Start.High-b.Suspect.VirtuallyDue, release
	}
}

// latest returns the last instant at which a task can release a job that runs in the window.
func (o *opening) latest(task *scanned) Time { return min(o.w, o.dueWithin-task.Virtual) }

// isWhole reports whether a job that is released by then has time for its LO budget, and is not held up.
func (o *opening) isWhole(task *scanned, release Time) bool {
	return release+task.BudgetLO <= o.w && release+task.Virtual <= o.suspectDue
}

// ran bounds what a task runs in the window:
//
//	ran = Σ over j ≥ 0 with j·T + V ≤ w + x of min(CL, max(0, w − j·T))
//
// Every job but the last is released a period before the window ends, so it is whole, and due before any suspect.
func (s *scan) ran(task *scanned, o *opening) demand.Ramp {
	earlier := task.Count(o.latest(task)) - 1
	release := earlier * task.Period
	open, fallsWith := o.w-release, movingWindow
	if release+task.Virtual > o.suspectDue {
		open, fallsWith = o.suspectRelease-release, movingStart
	}
	whole := earlier * task.BudgetLO
	switch {
	case earlier < 0 || open >= task.BudgetLO:
		return demand.Ramp{Value: whole + task.BudgetLO}
	case open < 0: // The last job has no time at all, anywhere in this cell.
		return demand.Ramp{Value: whole}
	}
	return s.stillUnless(o.scanning&fallsWith != 0, demand.Ramp{Value: whole + open, Rising: 1, Risen: open})
}

// stillUnless returns a ramp that moves as it is. One that does not is a
// constant, and takes its value at the top of its cell.
func (s *scan) stillUnless(moves bool, ramp demand.Ramp) demand.Ramp {
	if moves {
		return ramp
	}
	return demand.Ramp{Value: ramp.Value + s.cell*ramp.Rising}
}
