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
	var o opening
	o.set(b, b.Window, movingWindow)
	sum := s.sumOfRan(s.noted.plain, &o)
	sum.Add(s.sumOfMost(s.noted.gainers, b, &o))
	sum.Add(s.sumOfMost(s.noted.others, b, &o))
	for _, source := range s.interference {
		sum.Add(demand.Served(source, b.Window))
	}
	return sum
}

// mostOfHI bounds a HI task's part of Σ most.
func (s *scan) mostOfHI(task *scanned, b *box, o *opening) demand.Ramp {
	return s.ran(task, o).AtLeast(task.mostAsGainer(task.urgent(b), task.Count(o.w)))
}

// mostAsGainer counts, whole, the jobs up to the carried one, of so many that are urgent and that the window holds.
// It is not positive if none can be carried.
func (task *scanned) mostAsGainer(urgent, inWindow Time) Time {
	if task.jobs.first > task.jobs.last {
		return 0
	}
	return min(urgent-task.jobs.first, inWindow) * task.BudgetLO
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
