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
	var o opening
	o.setLongest(b)
	sum := s.sumOfRan(s.noted.plain, &o)
	sum.Add(s.sumOfGainers(b, &o))
	sum.Add(s.sumOfTotal(s.noted.others, b, &o))
	for _, source := range s.interference {
		sum.Add(s.totalOfSource(source, b, &o))
	}
	sum.Value -= s.leastExcess
	return sum
}

// setLongest opens the longest window at the box's last W, with what moves as W falls.
func (o *opening) setLongest(b *box) {
	w, moves := b.LongestWindow()
	scanning := movingStart
	if moves {
		scanning |= movingWindow
	}
	o.set(b, w, scanning)
}

// totalOfHI bounds a HI task's part of base + Σ kept.
func (s *scan) totalOfHI(task *scanned, b *box, o *opening) demand.Ramp {
	ran := s.ran(task, o)
	urgent := task.urgent(b)
	fresh := min(task.jobs.fresh, urgent)
	asGainer := task.totalAsGainer(urgent)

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

// totalAsGainer is CL for each urgent job, and an overrun for the carried one and the later ones.
// It is 0 if none can be carried.
func (task *scanned) totalAsGainer(urgent Time) Time {
	overrunning := min(task.jobs.last+1, urgent)
	if overrunning <= task.jobs.first {
		return 0
	}
	return urgent*task.BudgetLO + overrunning*task.Overrun()
}

// totalOfSource bounds what a source of interference takes from the window's start to the miss.
// That is what it runs in the window and raises after it, and is at most what it raises in all.
func (s *scan) totalOfSource(source model.Source, b *box, o *opening) demand.Ramp {
	inAll := source.Requests(b.Start.High) * source.Cost
	sum := s.stillUnless(o.scanning&movingWindow != 0, demand.Served(source, o.w))
	sum.Value += source.Requests(s.noted.Switch) * source.Cost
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
