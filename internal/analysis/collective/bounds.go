package collective

import (
	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
)

// position is a length t = t2 − t1, or the open cell between two: 2t stands for
// t and 2t+1 for (t, t+1). Discrete time uses even positions only.
type position Time

func at(t Time) position       { return position(2 * t) }
func (p position) floor() Time { return Time(p >> 1) }
func (p position) ceil() Time  { return Time((p + 1) >> 1) }

// carry describes a HI task at a position. Fresh jobs fit wholly after the
// switch. A positive reach, MOD(t, T) − g, means that one more can be carried
// over it, which is case 2, provided that t2 is at least from.
func carry(task *model.Task, p position) (fresh, reach, from Time) {
	fresh, m := task.Periods(p.floor())
	if m >= task.Deadline {
		return fresh + 1, 0, 0
	}
	return fresh, m + Time(p&1) - task.Gap(), fresh*task.Period + task.Deadline
}

// after returns the terms of Theorem 2 outside min{t1, ·}, which never fall as t
// or t2 grows. settled leaves out the jobs whose CO is still growing.
func (s *scan) after(p position, t2 Time) (total, settled Time) {
	s.meter.Spend(len(s.hi) + 1)
	var growing Time
	for _, task := range s.hi {
		fresh, reach, from := carry(task, p)
		settled += fresh * task.BudgetHI
		switch {
		case reach <= 0 || from > t2:
		case reach <= task.BudgetLO:
			growing += task.Overrun() + reach
		default:
			settled += task.BudgetHI
		}
	}
	return settled + growing, settled
}

// lastCrowded returns the last position in [from, to] at which the work after
// the switch exceeds t. Theorem 2 can fail at no other.
func (s *scan) lastCrowded(from, to position, t2 Time) (position, bool) {
	for to >= from {
		total, settled := s.after(to, t2)
		// In an open cell, constant work is compared with its start, and growing work with its end.
		if total > to.ceil() || total == settled && total > to.floor() {
			return to, true
		}
		to = at(settled) - s.stride
	}
	return 0, false
}

// runsAsLO reports whether Lemma 2 gives the task's demand at every position up to p.
func runsAsLO(task *model.Task, p position) bool { return !task.HI || p.ceil() <= task.Gap() }

// whole bounds a HI task's demand in (0, t2] over the positions from..to, not
// all of which are in case 1. For one position it is Lemma 4 or 5, repaired.
func (s *scan) whole(task *model.Task, from, to position, t2 Time) demand.Ramp {
	fresh, reach, carriedFrom := carry(task, to)
	jobs, overrunning := fresh+1, fresh
	if t2 >= task.Deadline {
		jobs = max(jobs, (t2-task.Deadline)/task.Period+1)
	}
	if reach > 0 && carriedFrom <= t2 {
		overrunning++
	}
	printed := jobs*task.BudgetLO + overrunning*task.Overrun()
	// The repair. In case 3 with t < D it changes nothing, since t1 < T.
	repaired := s.repaired && from.floor() < task.Deadline && task.Overrun() < task.BudgetLO
	if repaired || runsAsLO(task, from) {
		return demand.Ran(task, t2-from.floor(), t2).AtLeast(printed)
	}
	return demand.Ramp{Value: printed}
}

// share bounds any task's demand in (0, t2] over the positions from..to.
func (s *scan) share(task *model.Task, from, to position, t2 Time) demand.Ramp {
	if runsAsLO(task, to) {
		return demand.Ran(task, t2-from.floor(), t2)
	}
	return s.whole(task, from, to, t2)
}

// total is the sum of the shares. It never falls as t2 grows, and for one position
// it is exact. Lemma 6's cap is left out: by Proposition 1 it never binds.
func (s *scan) total(from, to position, t2 Time) (sum demand.Ramp) {
	s.meter.Spend(2*len(s.tasks) + 1)
	for i := range s.tasks {
		sum.Add(s.share(&s.tasks[i], from, to, t2))
	}
	return sum
}

// lastOverfull returns the last t2 of the box at which the bound on the total
// demand exceeds t2. Like QPA it skips, and it hops over ramps whole.
func (s *scan) lastOverfull(b box) (Time, bool) {
	for t2 := b.last; t2 >= b.first; {
		total := s.total(b.from, b.to, t2)
		if total.Excess(t2, s.continuous()) > 0 {
			return t2, true
		}
		t2 = total.Settled() - 1
	}
	return 0, false
}
