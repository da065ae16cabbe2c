package response

import (
	"slices"

	"mcsched/internal/model"
)

// withSwitch returns each HI task's response in a run with overruns (Theorem 3), given those without.
func (a *analysis) withSwitch(inLO *mode, calm []Time) []Time {
	if slices.Max(calm) >= Unknown { // Then every task's is.
		return calm
	}
	inHI := a.inHI()
	responses := inHI.responses()
	if slices.Max(responses) >= Unknown {
		return responses
	}

	carried := a.carried(calm)
	fromSwitch := carried.lateness()
	if slices.Max(fromSwitch) == Unknown {
		return fromSwitch
	}
	var goals []goal
	for i := range a.tasks {
		if task := &a.tasks[i]; task.HI {
			responses[i] = max(responses[i], calm[i])
			floor := responses[i] - task.Deadline
			goals = append(goals, goal{length: spanHI(task), after: carried.streams[i].span, lateness: floor})
		}
	}
	newWindow(inLO, carried, inHI).search(goals, slices.Max(fromSwitch))
	for i := range a.tasks {
		if task := &a.tasks[i]; task.HI {
			responses[i] = max(responses[i], task.Deadline+min(fromSwitch[i], goals[0].lateness))
			goals = goals[1:]
		}
	}
	return responses
}

// inHI is a stretch of urgent jobs that lies wholly in HI mode. It is blocked by
// holders from the switch, or by one section that was entered later.
func (a *analysis) inHI() *mode {
	m := a.modeAfterSwitch(func(_ int, t *model.Task) stream {
		return stream{period: t.Period, jitter: t.Jitter, span: spanHI(t), budget: t.BudgetHI}
	})
	m.blocked = func(length Time) blocking {
		var enteredLater Time
		b := m.holders(length, func(s *section) Time {
			if a.tasks[s.Task].HI {
				enteredLater = max(enteredLater, s.Left)
			}
			return s.LeftAtSwitch
		})
		b.sections = max(b.sections, enteredLater)
		return b
	}
	return m
}

// carried is a stretch that starts at the switch. A job that is pending then arrived at most its task's
// calm response before, as if that were its jitter. The older it is, the less LO budget it has left.
func (a *analysis) carried(calm []Time) *mode {
	m := a.modeAfterSwitch(func(i int, t *model.Task) stream {
		span := t.Deadline - calm[i]
		return stream{period: t.Period, jitter: calm[i], span: span, budget: t.BudgetHI, credit: t.BudgetLO}
	})
	m.blocked = func(length Time) blocking {
		return m.holders(length, func(s *section) Time { return s.LeftAtSwitch })
	}
	m.ownGain = false
	return m
}

// modeAfterSwitch drops the LO tasks.
func (a *analysis) modeAfterSwitch(see func(i int, t *model.Task) stream) *mode {
	return a.newMode(a.mostBlocking(true), func(i int, t *model.Task) stream {
		if !t.HI {
			return stream{period: t.Period}
		}
		return see(i, t)
	})
}

// holders is [analysis.afterSwitch], where a task that has a job in the class pays for its own open section.
func (m *mode) holders(length Time, adds rest) blocking {
	return m.afterSwitch(m.streams, length, func(s *section) Time {
		if m.streams[s.Task].due(length) > 0 {
			return 0
		}
		return adds(s)
	})
}
