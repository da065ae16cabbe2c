package window

import (
	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
)

// Condition (2) says that what runs in the window and what is needed after it do
// not both fit before the miss:
//
//	base + Σ kept + interference > t + w, which is W

// total bounds the left side of condition (2), at the box's last W. It never
// falls as w or W grows.
func (s *scan) total(b *box) demand.Ramp {
	s.meter.Spend(s.work.sum)
	w, scanning := longestWindow(b)
	sum := s.ranLO(b, w, scanning)
	for i := range s.hi {
		sum.Add(s.totalOfHI(i, b, w, scanning))
	}
	for _, source := range s.interference {
		sum.Add(s.totalOfSource(source, b, w, scanning))
	}
	sum.Value -= s.leastExcess
	return sum
}

// longestWindow returns the longest w at the box's last W, and what moves as W falls.
func longestWindow(b *box) (Time, moving) {
	w, moves := b.LongestWindow()
	if moves {
		return w, movingStart | movingWindow
	}
	return w, movingStart
}

// totalOfHI bounds a HI task's part of base + Σ kept.
func (s *scan) totalOfHI(i int, b *box, w Time, scanning moving) demand.Ramp {
	task := s.hi[i]
	jobs := &s.jobs[i]
	ran := s.ran(task, b, w, scanning)
	// urgent is how many jobs can be released from the window's start on, and be due by the miss.
	urgent := countUpTo(task, b.Start.High-task.Deadline)
	fresh := min(jobs.fresh, urgent)

	// As a gainer, it has CL for each urgent job, and an overrun for the carried one and the later ones.
	var asGainer Time
	if carried := min(jobs.last, urgent-1); jobs.first <= carried {
		asGainer = urgent*task.BudgetLO + (carried+1)*task.Overrun()
	}

	// Otherwise it has base + kept. Where t ≥ D, kept is ran, capped by the urgent jobs that are not fresh.
	base := fresh * task.BudgetHI
	limit := (urgent - fresh) * task.BudgetLO
	switch {
	case fresh == 0 || ran.Value < limit: // The cap does not bind.
		ran.Value += base
		return ran.AtLeast(asGainer)
	case b.Switch.Low >= task.Deadline: // It binds throughout the box.
		return demand.Ramp{Value: max(asGainer, base+limit)}
	default: // The box also has some t < D, where base is 0 and there is no cap.
		return ran.AtLeast(max(asGainer, base+limit))
	}
}

// totalOfSource bounds what a source of interference takes from the window's start to the miss.
// That is what it runs in the window and raises after it, and is at most what it raises in all.
func (s *scan) totalOfSource(source model.Source, b *box, w Time, scanning moving) demand.Ramp {
	inAll := source.Requests(b.Start.High) * source.Cost
	sum := s.stillUnless(scanning&movingWindow != 0, demand.Served(source, w))
	sum.Value += source.Requests(s.jobsAt) * source.Cost
	if sum.Value >= inAll {
		return demand.Ramp{Value: inAll}
	}
	return sum
}

// narrowStart lowers the last W until condition (2) can hold, and reports whether any is left.
func (s *scan) narrowStart(b *box) bool {
	b.TrimStart(s.cell)
	for !b.Start.Empty() {
		sum := s.total(b)
		if s.exceeds(sum, b.Start.High) {
			return true
		}
		b.Start.High = sum.Settled() - 1
	}
	return false
}
