package general

import (
	"mcsched/internal/analysis/boxes"
	"mcsched/internal/model"
)

// This file has the terms of a reduced task, and tells its states apart: docs/degraded.md, "A reduced task".
// Until a box says which state it is in, each term is the largest over them.

// reducedTask is one at a box's last W.
type reducedTask struct {
	*model.Task
	*onward
	// sinceFirst is from the window's start to the latest release of job 0. urgent is N.
	sinceFirst, urgent Time
}

func (s *scan) reducedTask(i int, b *box) reducedTask {
	r := reducedTask{Task: &s.tasks[i], onward: &s.onward[i], sinceFirst: b.Start.High - spanHI(&s.tasks[i])}
	r.urgent = r.count(r.sinceFirst)
	return r
}

// from returns how many jobs of the window arrive no later than the gap before job j − 1 does.
// With the gap T' that is N(j).
func (r *reducedTask) from(j, gap Time) Time {
	if r.period == r.Period { // This case is common, and a division is slow.
		return max(0, r.urgent-j)
	}
	return count(r.Task, r.sinceFirst-(j-1)*r.period-gap)
}

// asGainer returns a gainer's most, if it has so many jobs in the window up to job k.
func (r *reducedTask) asGainer(jobs Time) Time { return jobs*r.BudgetLO - r.shortfall }

// beforeWithin is the part of before(q) that rests on the oldest job with work arriving within a window of w.
func (s *scan) beforeWithin(task *model.Task, w Time) Time {
	if s.overheads {
		return infinite // LO mode can go on for a while after the window.
	}
	return count(task, w+task.Jitter-task.Period) * task.BudgetLO
}

// mostOfReduced returns the task's part of condition (1), given what it ran.
func (s *scan) mostOfReduced(i int, ran term, b *box) term {
	r := s.reducedTask(i, b)
	jobs := &s.jobs[i]
	state := b.State(s.placeOf[i])
	if state == boxes.Full && jobs.fresh > 0 && !s.hasSection[i] {
		before := min(r.from(jobs.fresh, r.Period)*r.BudgetLO, s.beforeWithin(r.Task, b.Window))
		admitted := r.from(jobs.fresh, r.period) * r.BudgetLO
		return ran.atMost(max(before+r.budget, admitted))
	}
	if !jobs.canCarry(r.urgent) {
		return ran
	}
	gainer := constant(r.asGainer(min(r.from(jobs.first, r.period), count(r.Task, b.Window))))
	if state == boxes.Gainer {
		return gainer
	}
	return ran.atLeast(gainer)
}

// addReduced completes the task's share of condition (2), and reports whether it can be carried.
func (s *scan) addReduced(i int, w Time, b *box) bool {
	r := s.reducedTask(i, b)
	if r.urgent == 0 {
		return false
	}
	part := &s.shares[i]
	jobs := &s.jobs[i]
	fresh := min(jobs.fresh, r.urgent)

	state := b.State(s.placeOf[i])
	limit := fresh // of q
	if state == boxes.Short {
		limit--
	}
	switch {
	case state == boxes.Gainer:
		part.total = term{}
	case limit <= 0:
	case s.hasSection[i]:
		part.total = part.ran.raised(limit * r.budget)
	case r.period == r.Period:
		part.total = r.largestOwn(part.ran, limit, state == boxes.Full, r.period)
	default:
		admitted := r.largestOwn(part.ran, limit, state == boxes.Full, r.period)
		before := r.largestOwn(part.ran.atMost(s.beforeWithin(r.Task, w)), limit, state == boxes.Full, r.Period)
		part.total = admitted.atLeast(before)
	}
	if !jobs.canCarry(r.urgent) {
		return false
	}

	// A later job k has more fresh jobs, but as many fewer in the window. So the first is the worst,
	// unless the window's length is what limits those.
	inWindow := r.from(jobs.first, r.period)
	gainer := r.asGainer(inWindow) + jobs.first*r.budget
	if (inWindow-1)*r.Period > w {
		gainer = min(gainer, r.asGainer(count(r.Task, w))+min(jobs.last, fresh)*r.budget)
	}
	part.total = part.total.atLeast(constant(gainer))
	return true
}

// largestOwn returns the largest own(q) up to a limit, or only that at the limit, if the older jobs arrive a gap
// before the oldest with work. It rises with q while they hold all that the task ran. After that it does
// not rise again, except at the end, where they can stay at none.
func (r *reducedTask) largestOwn(ran term, limit Time, onlyAtLimit bool, gap Time) term {
	older := r.from(limit, gap) * r.BudgetLO
	largest := ran.atMost(older).raised(limit * r.budget)
	if onlyAtLimit || older >= ran.end {
		return largest
	}
	laterJobs := (ran.end - 1) / r.BudgetLO
	peak := max(0, r.urgent-laterJobs-1)
	if r.period > r.Period {
		peak = r.count(r.sinceFirst - gap - laterJobs*r.Period)
	}
	largest = largest.atLeast(ran.raised(peak * r.budget))
	if peak+1 < limit {
		largest = largest.atLeast(constant(r.from(peak+1, gap)*r.BudgetLO + (peak+1)*r.budget))
	}
	return largest
}

// lessened lowers a task's parts of conditions (3a) and (3b) to those of its state.
func (o *onward) lessened(state boxes.State, fresh, whole Time, after term) (Time, term) {
	switch state {
	case boxes.Gainer:
		whole -= o.shortfall
	case boxes.Short:
		whole = max(0, fresh-1) * o.budget
		after = constant(whole)
	}
	return whole, after
}

// splitStates splits a narrowed box by the state of a reduced task. It does so at a single point, and
// once that has been needed, wherever halving could not do: where the box's corner is still left.
func (s *scan) splitStates(b box) (second, first box, split bool) {
	if len(s.running) > boxes.MaxSuspects || !b.Single() && !s.splitBefore {
		return second, first, false
	}
	if second, first, split = s.openState(b); !split {
		return second, first, false
	}
	s.splitBefore = true
	corner := b.Corner()
	return second, first, b.Single() || s.narrow(&corner)
}

// openState splits by the first task whose state is open, and whose k is the same throughout the box.
func (s *scan) openState(b box) (second, first box, split bool) {
	for place, i := range s.running {
		if !s.onward[i].reduced || b.State(place) != boxes.Open {
			continue
		}
		fresh := s.fresh(i, b.Switch.High)
		if fresh > s.fresh(i, b.Switch.Low) {
			continue
		}
		if _, _, carried := s.carriedAt(i, fresh, &b); carried && !b.RulesOut(place) {
			return b.In(place, boxes.NoGainer), b.In(place, boxes.Gainer), true
		}
		if fresh > 0 {
			return b.In(place, boxes.Short), b.In(place, boxes.Full), true
		}
	}
	return second, first, false
}
