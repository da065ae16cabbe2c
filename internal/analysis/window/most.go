package window

import "mcsched/internal/analysis/demand"

// Condition (1) says that more work is released in the window than fits in it,
// so that some is left at the switch:
//
//	Σ most + what interference runs in the window > w

// most bounds the left side of condition (1), at the box's largest w and last W.
// It never falls as either grows.
func (s *scan) most(b *box) demand.Ramp {
	s.meter.Spend(s.work.sum)
	w := b.Window
	sum := s.ranLO(b, w, movingWindow)
	for i, task := range s.hi {
		most := s.ran(task, b, w, movingWindow)
		if jobs := &s.jobs[i]; jobs.first <= jobs.last {
			// A gainer counts, whole, its jobs in the window up to the carried one.
			upToCarried := countUpTo(task, b.Start.High-task.Deadline) - jobs.first
			if upToCarried*task.BudgetLO > most.Settled() { // Otherwise it changes nothing.
				most = most.AtLeast(min(upToCarried, countUpTo(task, w)) * task.BudgetLO)
			}
		}
		sum.Add(most)
	}
	for _, source := range s.interference {
		sum.Add(demand.Served(source, w))
	}
	return sum
}

// narrowWindow lowers the largest w until condition (1) can hold, and reports whether any is left.
func (s *scan) narrowWindow(b *box) bool {
	shortest := b.TrimWindow(s.cell)
	for b.Window >= shortest {
		sum := s.most(b)
		if s.exceeds(sum, b.Window) {
			return true
		}
		b.Window = sum.Settled() - 1
	}
	return false
}
