package general

import "mcsched/internal/model"

// Condition (1) says that some work is left at the switch, and (2) that what runs in the
// window and what is needed after it do not both fit before the miss:
//
//	(1)  Σ most + early + B  >  supply(w)
//	(2)  Σ total + B + B'    >  supply(W),  with any holders and blocker

// ran bounds what a task runs in a window of w, of its m jobs that are virtually due within l.
func (s *scan) ran(task *model.Task, w, l Time) (ran term, m Time) {
	m = count(task, min(w-1+s.cell, l-task.Virtual)+task.Jitter)
	if m == 0 {
		return term{}, 0
	}
	lastArrival := max(0, (m-1)*task.Period-task.Jitter)
	return s.ramp(w-lastArrival, task.BudgetLO).raised((m - 1) * task.BudgetLO), m
}

// most bounds the left side of condition (1), at the box's largest w and last W.
func (s *scan) most(b *box) term {
	s.meter.Spend(s.work.sum)
	w, l := b.Window, b.DueWithin()
	early, _ := s.early(l)
	sum := constant(early + s.given(spanLO, l))
	if b.HasSuspect() && b.Suspect.VirtuallyDue > b.Threshold.High {
		sum = sum.raised(s.cell - 1) // The setter is a second gainer. In discrete time it has a tick left too.
	}
	// A shorter window may start later by as much. In continuous time their cells need not start together.
	startMoves := s.cell == 0 && b.Start.High >= b.Switch.High+w
	o := s.openingOf(b, w)
	for i := 0; ; i++ {
		var whole Time
		whole, i = s.mostWhileWhole(i, b, &o)
		if sum = sum.raised(whole); i == len(s.tasks) {
			return sum
		}
		sum = sum.plus(s.mostOf(i, b, startMoves))
	}
}

// mostOf bounds a task's part of Σ most.
func (s *scan) mostOf(i int, b *box, startMoves bool) term {
	task, w := &s.tasks[i], b.Window
	most, _ := s.ranIn(b, i, false, w, true, startMoves)
	switch jobs := &s.jobs[i]; {
	case s.onward[i].reduced:
		most = s.mostOfReduced(i, most, b)
	case s.onward[i].runs() && jobs.first <= jobs.last:
		// A gainer counts, whole, its jobs in the window up to job k.
		if inWindow := s.urgent(i, b); jobs.canCarry(inWindow) {
			most = most.atLeast(constant(min(inWindow-jobs.first, count(task, w)) * task.BudgetLO))
		}
	}
	if s.earlier.lessens(i) {
		most = s.withApart(b, i, most, b.DueWithin(), w, true, startMoves)
	}
	return most
}

// narrowWindow lowers the largest w until condition (1) can hold, and reports whether any is left.
func (s *scan) narrowWindow(b *box) bool {
	for shortest := b.TrimWindow(s.cell); b.Window >= shortest; {
		next, fits := s.fits(s.most(b), b.Window)
		if !fits {
			return true
		}
		b.Window = next
	}
	return false
}

// share is one task's part of condition (2), with what its sections need to know.
type share struct {
	total, ran term
	jobs       Time // m
	// mayBlock says that its open section is not already paid for by a fresh job's budget.
	mayBlock bool
}

// total bounds the left side of condition (2), at the box's last W.
func (s *scan) total(b *box) term {
	sum, top := s.totalOfTasks(b)
	return sum.plus(s.openSections(b, top))
}

// totalOfTasks leaves out the holders and the blocker. It puts each task's part in s.shares.
func (s *scan) totalOfTasks(b *box) (sum term, top Time) {
	s.meter.Spend(s.work.sum)
	top = s.noted.Switch
	for i := range s.tasks {
		if s.noteShare(i, b) {
			top = max(top, spanHI(&s.tasks[i]))
		}
		sum = sum.plus(s.shares[i].total)
	}
	return sum.raised(s.given(spanLO, b.DueWithin()) + s.given(spanHI, top) - s.leastExcess), top
}

// noteShare puts a task's part in s.shares, and reports whether it can be carried.
func (s *scan) noteShare(i int, b *box) (canCarry bool) {
	w, moves := b.LongestWindow()
	part := &s.shares[i]
	if b.HasSuspect() || s.earlier.tasks != nil {
		part.ran, part.jobs = s.ranIn(b, i, false, w, moves, true)
	} else { // This is the usual case, so it saves two calls.
		part.ran, part.jobs = s.ran(&s.tasks[i], w, b.DueWithin())
		part.ran = part.ran.stillUnless(moves)
	}
	part.total = part.ran
	part.mayBlock = true
	if onward := &s.onward[i]; onward.reduced {
		canCarry = s.addReduced(i, w, b)
	} else if onward.runs() {
		canCarry = s.addUrgent(i, b)
	}
	if s.earlier.lessens(i) {
		part.total = s.withApart(b, i, part.total, b.Start.High, w, moves, true)
	}
	return canCarry
}

// addUrgent completes the share of a task that is HI or kept, and reports whether it can be carried.
func (s *scan) addUrgent(i int, b *box) bool {
	task := &s.tasks[i]
	part := &s.shares[i]
	jobs := &s.jobs[i]
	all := s.urgent(i, b)

	if fresh := min(jobs.fresh, all); fresh > 0 {
		older := all - fresh
		part.mayBlock = s.due(i, fresh) < b.Threshold.High
		if part.mayBlock && s.hasSection[i] {
			older = max(older, 1)
		}
		part.total = part.ran.atMost(older * task.BudgetLO).raised(fresh * task.BudgetHI).atLeast(part.ran)
	}
	if !jobs.canCarry(all) {
		return false
	}
	overrunning := min(jobs.last+1, all)
	part.total = part.total.atLeast(constant(all*task.BudgetLO + overrunning*task.Overrun()))
	return true
}

// openSections returns the most that holders and a blocker add to the shares. A blocker
// leaves its section in the window, so it is in the way of no section of a near task.
func (s *scan) openSections(b *box, top Time) term {
	s.meter.Spend(2 * len(s.Sections))
	w, moves := b.LongestWindow()
	l := b.DueWithin()
	near := s.Near(l)
	for k := range s.Sections {
		open := &s.Sections[k]
		task := &s.tasks[open.Task]
		part := &s.shares[open.Task]

		ran, limit := part.ran, max(0, part.jobs-1)*task.BudgetLO+task.BudgetHI
		far := k >= near && open.CeilingLO <= l
		if far {
			ran, limit = s.ramp(w, open.LeftInLO).stillUnless(moves), open.Left
		}

		var extra term
		switch {
		case open.LeftAtSwitch == 0 || !isLive(open, top):
		case open.Reduced:
			extra = constant(open.LeftAtSwitch)
		case !s.onward[open.Task].runs() || task.Deadline > b.Switch.Low:
			extra = ran.raised(open.LeftAtSwitch).atMost(limit).beyond(part.total)
		}
		s.choose(k, extra)
		if far && part.mayBlock {
			s.best[k+1] = s.best[k+1].atLeast(s.best[near].plus(ran))
		}
	}
	return s.best[len(s.Sections)]
}

// totalFits is [system.fits] for condition (2).
func (s *scan) totalFits(b *box) (next Time, ok bool) {
	if s.blockingWork() == 0 {
		return s.fits(s.totalUnblocked(b), b.Start.High)
	}
	sum, top := s.totalOfTasks(b)
	return s.fitsWith(sum, b.Start.High, func() term { return s.openSections(b, top) })
}

// narrowStart lowers the last W until condition (2) can hold, and reports whether any is left.
func (s *scan) narrowStart(b *box) bool {
	for b.TrimStart(s.cell); !b.Start.Empty(); {
		next, fits := s.totalFits(b)
		if !fits {
			return true
		}
		b.Start.High = next
	}
	return false
}
