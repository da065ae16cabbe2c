package explore

import "mcsched/internal/model"

// naiveState is everything about at most five tasks. There is no covering, no
// demand test, and releases are chosen when they happen.
type naiveState struct {
	wait, ran [5]Time
	pending   [5]bool
	inHI      bool
}

func naiveMisses(tasks model.Set, priorities []int) bool {
	seen, stack := map[naiveState]bool{{}: true}, []naiveState{{}}
	missed := false
	arrive := func(s naiveState, switches bool) {
		idle := true
		for i, task := range tasks {
			s.wait[i] = max(0, s.wait[i]-1)
			missed = missed || s.pending[i] && task.Period-s.wait[i] >= task.Deadline
			if switches && !task.HI {
				s.pending[i], s.ran[i] = false, 0
			}
			idle = idle && !s.pending[i]
		}
		if s.inHI = (s.inHI || switches) && !idle; !seen[s] {
			seen[s], stack = true, append(stack, s)
		}
	}
	for len(stack) > 0 && !missed {
		from := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
	subsets:
		for subset := range 1 << len(tasks) {
			s := from
			for i, task := range tasks {
				if subset>>i&1 == 1 {
					if s.wait[i] > 0 || s.inHI && !task.HI {
						continue subsets
					}
					s.wait[i], s.pending[i] = task.Period, true
				}
			}
			urgency := func(i int) Time {
				if priorities != nil {
					return Time(priorities[i])
				}
				if s.inHI {
					return s.wait[i] - tasks[i].Period + tasks[i].Deadline
				}
				return s.wait[i] - tasks[i].Period + tasks[i].Virtual
			}
			if s.pending == [5]bool{} {
				arrive(s, false)
			}
			for j, task := range tasks {
				runs := s.pending[j]
				for i := range tasks {
					runs = runs && !(s.pending[i] && urgency(i) < urgency(j))
				}
				if !runs {
					continue
				}
				goesOn, ends := s, s
				ends.pending[j], ends.ran[j] = false, 0
				arrive(ends, false)
				if goesOn.ran[j]++; goesOn.ran[j] < task.BudgetHI {
					arrive(goesOn, goesOn.ran[j] == task.BudgetLO)
				}
			}
		}
	}
	return missed
}
