package margin

import (
	"context"

	"mcsched/task"
)

// TaskLimits say how far each value of a task may move while all others stay.
type TaskLimits struct{ BudgetLO, BudgetHI, Period Limit }

// Limit is a proved value, and why the set fails just beyond it. The zero value does not apply.
type Limit struct {
	Value task.Time
	Cause Cause
}

func (s *Study) limits(ctx context.Context, i int) TaskLimits {
	t := s.set.Tasks[i]
	beyondDeadline := s.rungBelow(t.Deadline.Or(t.Period)) + 1

	var limits TaskLimits
	limits.BudgetLO = s.knob(ctx, i, setBudgetLO).limit(t.BudgetLO, s.rungBelow(t.BudgetLO), beyondDeadline)
	if !t.BudgetLO.Positive() {
		return limits
	}
	if t.Criticality == task.HI {
		limits.BudgetHI = s.knob(ctx, i, setBudgetHI).limit(t.BudgetHI, s.rungBelow(t.BudgetHI), beyondDeadline)
	}
	belowBudget := s.rungAbove(t.BudgetLO) - 1
	limits.Period = s.knob(ctx, i, setPeriod).limit(t.Period, s.rungAbove(t.Period), belowBudget)
	return limits
}

// limit pushes a value, which is now at the rung good or on its safe side.
func (k knob) limit(now task.Time, good, bad int64) Limit {
	rung := k.push(good, bad)
	limit := Limit{Value: now.In(k.study.tick.Unit())}
	if rung != good {
		limit.Value = k.study.valueAt(rung)
	}
	limit.Cause, _ = k.at(rung + direction(good, bad)).cause()
	return limit
}
