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
	t, end := b.Switch.High, b.Switch.High+s.cell
	whole := s.interference.Raised(t) - s.leastExcess
	var budgetLeft, growing Time
	for i, task := range s.hi {
		fresh := task.Count(t - task.Deadline)
		whole += fresh * task.BudgetHI

		// Only the job before those can be pending at the switch.
		pending := jobOf(task, fresh)
		reach := end - pending.VirtuallyDue
		if reach <= 0 || !canCarry(b, i, pending) {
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
