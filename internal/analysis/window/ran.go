package window

import (
	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
)

// moving says which of w and W fall as a condition is narrowed. A ramp may be
// hopped over only if it falls with them.
type moving uint8

const (
	movingWindow moving = 1 << iota
	movingStart
)

// ran bounds what a task runs in a window of w, at the box's last W:
//
//	ran = Σ over j ≥ 0 with j·T + V ≤ w + x of min(CL, max(0, w − j·T))
func (s *scan) ran(task *model.Task, b *box, w Time, scanning moving) demand.Ramp {
	if b.HasSuspect() {
		if ran, heldUp := ranBeforeSuspect(task, b, w); heldUp {
			return s.stillUnless(scanning&movingStart != 0, ran)
		}
	}
	return s.stillUnless(scanning&movingWindow != 0, demand.Ran(task, w, b.DueWithin()))
}

// ranBeforeSuspect is ran for a task whose last job is virtually due after the
// suspect. That job cannot run while the suspect is pending, so it has only the
// time before the suspect's release. No earlier job can be due so late.
func ranBeforeSuspect(task *model.Task, b *box, w Time) (ran demand.Ramp, heldUp bool) {
	// These count forwards from the window's start.
	_, sinceRelease := task.Periods(w)
	lastRelease := w - sinceRelease
	suspectRelease := b.Start.High - b.Suspect.Released
	suspectDue := b.Start.High - b.Suspect.VirtuallyDue

	if lastRelease+task.Virtual <= suspectDue || suspectRelease >= w {
		return demand.Ramp{}, false
	}
	ran = demand.Ran(task, max(suspectRelease, lastRelease), b.DueWithin())
	if suspectRelease < lastRelease {
		ran.Rising = 0 // The last job has no time at all, anywhere in this cell.
	}
	return ran, true
}

// stillUnless returns a ramp that moves as it is. One that does not is a
// constant, and takes its value at the top of its cell.
func (s *scan) stillUnless(moves bool, ramp demand.Ramp) demand.Ramp {
	if moves {
		return ramp
	}
	return demand.Ramp{Value: ramp.Value + s.cell*ramp.Rising}
}

// ranLO is the sum of ran over the LO tasks.
func (s *scan) ranLO(b *box, w Time, scanning moving) demand.Ramp {
	var sum demand.Ramp
	if b.HasSuspect() || scanning&movingWindow == 0 {
		for _, task := range s.lo {
			sum.Add(s.ran(task, b, w, scanning))
		}
		return sum
	}
	// The usual case, in which ran is just Lemma 2. This loop is the hottest of the test.
	dueWithin := b.DueWithin()
	for _, task := range s.lo {
		sum.Add(demand.Ran(task, w, dueWithin))
	}
	return sum
}
