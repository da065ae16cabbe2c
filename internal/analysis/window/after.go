package window

// Condition (3) says that the work left at the switch does not fit before the miss:
//
//	base + interference + Σ (CH − CL) + min(x, Σ min(CL, r)) > t
//
// The sums are over the carried tasks. Each side of the min gives one inequality.
// With x = t − v, the first reads
//
//	base + interference + Σ (CH − CL) > v

// afterSwitch bounds the work after the switch. No part falls as t grows.
type afterSwitch struct {
	// whole is base, the interference, and Σ (CH − CL).
	whole Time
	// total adds Σ min(CL, r).
	total Time
	// settled is total without the carried jobs whose part still grows with t. If
	// total fits in t, it fits in every length from settled up to t.
	settled Time
}

// after bounds the work after the switch, at the box's last t.
func (s *scan) after(b *box) afterSwitch {
	s.meter.Spend(s.work.after)
	t := b.Switch.High
	whole := s.interference.Raised(t) - s.leastExcess
	var budgetLeft, growing Time
	for i, task := range s.hi {
		fresh, m := task.Periods(t)
		if m >= task.Deadline { // One more job fits after the switch, so none is carried.
			whole += (fresh + 1) * task.BudgetHI
			continue
		}
		whole += fresh * task.BudgetHI

		reach := m + s.cell - task.Gap()
		if reach <= 0 || !canCarry(b, i, job{VirtuallyDue: t - m + task.Gap(), Released: t - m + task.Deadline}) {
			continue
		}
		whole += task.Overrun()
		budgetLeft += min(reach, task.BudgetLO)
		if reach <= task.BudgetLO {
			growing += task.Overrun() + reach
		}
	}
	total := whole + budgetLeft
	return afterSwitch{whole: whole, total: total, settled: total - growing}
}

// narrowSwitch lowers the last t, and the last threshold, until condition (3) can
// hold. It reports whether any is left.
func (s *scan) narrowSwitch(b *box) bool {
	for !b.Switch.Empty() {
		after := s.after(b)
		b.Threshold.High = min(b.Threshold.High, after.whole-1)
		if b.Threshold.Empty() {
			return false
		}
		// In a cell, constant work is compared with its start, and growing work with its end.
		room := b.Switch.High
		if after.total > after.settled {
			room += s.cell
		}
		if after.total > room {
			return true
		}
		b.Switch.High = after.settled - 1
	}
	return false
}
