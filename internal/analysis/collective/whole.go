package collective

import (
	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
)

// This file is condition (b) of docs/collective.md, "The repaired test": Σ whole > t2.
// Over a range of positions, ran is taken at its start and printed at its end.

// runsAsLO reports whether the task is LO, or in case 1 at every position up to p.
// Then it runs only before the switch, and Lemma 2 gives its demand.
func runsAsLO(task *model.Task, p position) bool { return !task.HI || p.ceil() <= task.Gap() }

// repairs reports whether the repair can raise a HI task's demand at some length.
// With CH ≥ 2·CL it cannot, because ran ≤ (N + 1)·CL.
func (s *scan) repairs(task *model.Task) bool {
	return s.repaired && task.Overrun() < task.BudgetLO
}

// whole bounds any task's demand in (0, t2] over the positions from..to.
func (s *scan) whole(task *model.Task, from, to position, t2 Time) demand.Ramp {
	if runsAsLO(task, to) {
		return demand.Ran(task, t2-from.floor(), t2)
	}
	return s.wholeBeyondCase1(task, from, to, t2)
}

// wholeBeyondCase1 is whole for a HI task that is in case 2 or 3 at the last position.
// For one position it is Lemma 4 or 5, repaired:
//
//	N       = max(k + 1, ⌊(t2 − D)/T⌋ + 1)
//	printed = N·CL + k·(CH − CL),  plus CH − CL in case 2
//	whole   = max(printed, ran) if t < D,  and otherwise printed
//
// The repair is needed only in case 2. In case 3 it changes nothing, since t < D means t1 < T.
func (s *scan) wholeBeyondCase1(task *model.Task, from, to position, t2 Time) demand.Ramp {
	late := lateJobsAt(task, to)
	jobs := late.fresh + 1
	if t2 >= task.Deadline {
		jobs = max(jobs, (t2-task.Deadline)/task.Period+1)
	}
	overrunning := late.fresh
	if late.carried(t2) {
		overrunning++
	}
	printed := jobs*task.BudgetLO + overrunning*task.Overrun()

	needsRepair := from.floor() < task.Deadline && s.repairs(task)
	if needsRepair || runsAsLO(task, from) {
		return demand.Ran(task, t2-from.floor(), t2).AtLeast(printed)
	}
	return demand.Ramp{Value: printed}
}

// total is Σ whole. It never falls as t2 grows, and for one position it is exact.
// Lemma 6's cap is left out: by Proposition 1 it never binds.
func (s *scan) total(from, to position, t2 Time) demand.Ramp {
	s.meter.Spend(s.work.total)
	var sum demand.Ramp
	for i := range s.tasks {
		sum.Add(s.whole(&s.tasks[i], from, to, t2))
	}
	return sum
}

// lastOverfull returns the last t2 of the box at which (b) may hold.
// Like QPA it skips, and it hops over ramps whole.
func (s *scan) lastOverfull(b box) (Time, bool) {
	t2 := b.last
	for t2 >= b.first {
		total := s.total(b.from, b.to, t2)
		if total.Excess(t2, s.continuous()) > 0 {
			return t2, true
		}
		t2 = total.Settled() - 1
	}
	return 0, false
}
