package collective

import "mcsched/internal/model"

// overshoot returns the paper's DEM: the left side of the theorem, less t2.
// For Theorem 2 that is the lesser of the excesses in (a) and (b).
func (s *scan) overshoot(p pair) Time {
	excess := s.total(p.length, p.length, p.end).Excess(p.end, s.continuous())
	if s.theorem == theorem1 {
		return excess
	}
	after, _ := s.after(p.length, p.end)
	return min(after-p.length.floor(), excess)
}

// explain describes the demand at a failing pair.
func (s *scan) explain(p pair) *model.Overload {
	t1 := p.end - p.length.floor()
	overload := &model.Overload{
		Mode:         model.ModeSwitch,
		Length:       p.end,
		Switch:       t1,
		Demand:       p.end + s.overshoot(p),
		BetweenTicks: s.continuous(),
		Shares:       make([]Time, len(s.tasks)),
	}

	// Where Theorem 2's min{t1, ·} is t1, only the work after the switch tells.
	after, _ := s.after(p.length, p.end)
	capped := s.theorem == theorem2 && overload.Demand == t1+after
	for i := range s.tasks {
		task := &s.tasks[i]
		if capped {
			overload.Shares[i] = shareAfter(task, p)
		} else {
			overload.Shares[i] = s.whole(task, p.length, p.length, p.end).Value
		}
	}
	return overload
}

// shareAfter returns one task's term of [scan.after].
func shareAfter(task *model.Task, p pair) Time {
	if !task.HI {
		return 0
	}
	late := lateJobsAt(task, p.length)
	share := late.fresh * task.BudgetHI
	if late.carried(p.end) {
		share += task.Overrun() + min(late.reach, task.BudgetLO)
	}
	return share
}
