package margin

import (
	"context"

	"mcsched/task"
)

// TaskLimits say how far each value of a task may move while all others stay.
type TaskLimits struct {
	BudgetLO, BudgetHI, Period Limit
	// Jitter is for a set in which some task has one. The others are for a task that has such a value.
	Jitter, Stretch, Blocking Limit
	Sections                  []SectionLimit
}

// SectionLimit is the longest that a task may hold a resource.
type SectionLimit struct {
	Resource string
	Limit
}

// Limit is a proved value, and why the set fails just beyond it. The zero value does not apply.
type Limit struct {
	Value task.Time
	Cause Cause
}

func (s *Study) limits(ctx context.Context, i int) TaskLimits {
	t := s.set.Tasks[i]
	beyondDeadline := s.rungBelow(t.Deadline.Or(t.Period)) + 1
	raise := func(edit edit, now task.Time) Limit {
		return s.knob(ctx, i, edit).limit(now, s.rungBelow(now), beyondDeadline)
	}

	var limits TaskLimits
	growing := t.BudgetLO
	if t.Interrupt { // Only its largest budget counts, so both have one limit.
		growing = largestBudget(t)
	}
	limits.BudgetLO = raise(setBudgetLO, growing)
	if !t.BudgetLO.Positive() {
		return limits
	}
	switch {
	case t.Criticality == task.HI && t.Interrupt:
		limits.BudgetHI = limits.BudgetLO
	case t.Criticality == task.HI:
		limits.BudgetHI = raise(setBudgetHI, t.BudgetHI)
	}
	belowBudget := s.rungAbove(t.BudgetLO) - 1
	limits.Period = s.knob(ctx, i, setPeriod).limit(t.Period, s.rungAbove(t.Period), belowBudget)

	jitter := t.Jitter.Or(s.time(0))
	switch {
	case s.hasJitter && t.Interrupt && !t.Deadline.Given():
		limits.Jitter = s.knob(ctx, i, setJitter).limitUpTo(jitter, s.valueAt(s.farBeyond(t.Period)), NoCause)
	case s.hasJitter:
		limits.Jitter = raise(setJitter, jitter)
	}
	if t.Blocking.Positive() {
		limits.Blocking = raise(setBlocking, t.Blocking)
	}

	withinBudget := func(edit edit, now task.Time) Limit {
		return s.knob(ctx, i, edit).limitUpTo(now, largestBudget(t), WholeBudget)
	}
	if stretch := stretchOf(t); stretch.Positive() && !t.NonPreemptive {
		limits.Stretch = withinBudget(setStretch, stretch)
	}
	for _, section := range s.detailedSections(t) {
		limit := withinBudget(setSection(section.Resource), section.Length)
		limits.Sections = append(limits.Sections, SectionLimit{Resource: section.Resource, Limit: limit})
	}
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

// limitUpTo raises a value as far as a largest one, which has its own cause.
func (k knob) limitUpTo(now, largest task.Time, cause Cause) Limit {
	unit := k.study.tick.Unit()
	switch {
	case now.Compare(largest) >= 0:
		return Limit{Value: now.In(unit), Cause: cause}
	case k.with(largest).surelyPasses():
		return Limit{Value: largest.In(unit), Cause: cause}
	}
	return k.limit(now, k.study.rungBelow(now), k.study.rungAbove(largest))
}
