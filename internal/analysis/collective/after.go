package collective

import "mcsched/internal/model"

// This file is condition (a) of docs/collective.md, "The repaired test": Σ after > t.

// lateJobs describes the jobs of a HI task that can have work after the switch, at one position.
type lateJobs struct {
	// fresh is k, how many can be both released and due after the switch.
	fresh Time
	// reach is m − g, with m = t mod T. If it is positive, one more job can be carried
	// over the switch, and is virtually due that long after it. It is 0 if m ≥ D.
	reach Time
	// leastEnd is ⌊t/T⌋·T + D, the least t2 that leaves room to release that job.
	leastEnd Time
}

// lateJobsAt takes the reach at the end of a cell, where it is largest: p&1 is 1 in a cell.
// It is in the hottest loops, and only just small enough to be inlined.
func lateJobsAt(task *model.Task, p position) lateJobs {
	k, m := task.Periods(p.floor())
	if m >= task.Deadline {
		return lateJobs{fresh: k + 1}
	}
	return lateJobs{
		fresh:    k,
		reach:    m + Time(p&1) - (task.Deadline - task.Virtual),
		leastEnd: k*task.Period + task.Deadline,
	}
}

// carried reports whether the task is in case 2: a job can be carried over the switch.
func (j lateJobs) carried(t2 Time) bool { return j.reach > 0 && j.leastEnd <= t2 }

// after returns the terms of Theorem 2 outside min{t1, ·}, which never fall as t or t2 grows:
//
//	Σ over HI tasks of k·CH, plus CH − CL + min(CL, m − g) in case 2
//
// settled leaves out the carried jobs whose share is still growing with t.
func (s *scan) after(p position, t2 Time) (total, settled Time) {
	s.meter.Spend(s.work.after)
	var growing Time
	for _, task := range s.hi {
		late := lateJobsAt(task, p)
		settled += late.fresh * task.BudgetHI
		if !late.carried(t2) {
			continue
		}
		if late.reach <= task.BudgetLO {
			growing += task.Overrun() + late.reach
		} else {
			settled += task.BudgetHI
		}
	}
	return settled + growing, settled
}

// lastCrowded returns the last position in [from, to] at which (a) holds.
// Theorem 2 can fail at no later one. Like QPA it skips, and it hops over ramps whole.
func (s *scan) lastCrowded(from, to position, t2 Time) (position, bool) {
	for to >= from {
		total, settled := s.after(to, t2)
		// In an open cell, growing work is compared with its end, and constant work with its start.
		if total > to.ceil() {
			return to, true
		}
		if total == settled && total > to.floor() {
			return to, true
		}
		to = at(settled) - s.stride
	}
	return 0, false
}
