package margin

import (
	"cmp"
	"context"
	"slices"

	"mcsched/internal/exact"
	"mcsched/internal/work/progress"
	"mcsched/task"
)

const (
	// limitCloseness ends the search for a limit within 1.5% of a value that fails.
	limitCloseness = 66
	// runLength is how many tasks go in turn. The first of each run has no neighbour to start from.
	runLength = 13
)

// TaskLimits say how far each value of a task may move while all others stay.
type TaskLimits struct {
	BudgetLO, BudgetHI, Period Limit
	// Jitter is for a set in which some task has one. The others are for a task that has such a value.
	Jitter, Stretch, Blocking Limit
	Sections                  []SectionLimit
	// Middle has the budget of each mode between the lowest and the task's own.
	Middle []Limit
	// DegradedBudget is for a task that gives either value, and DegradedPeriod for one that runs on at a given one.
	DegradedBudget, DegradedPeriod Limit
}

// SectionLimit is the longest that a task may hold a resource.
type SectionLimit struct {
	Resource string
	Limit
}

// Limit is a proved value, and why the set fails just beyond it. The zero value does not apply.
type Limit struct {
	Value task.Time
	Failure
}

// bearings has where the last task's climb ended, for each value that most tasks have.
type bearings struct{ budgetLO, budgetHI, period, jitter bearing }

// limitsInTurn finds those of some tasks. Each starts from the one before, so they should be alike.
// If ctx ends, it leaves those as they are that it has not finished.
func (s *Study) limitsInTurn(ctx context.Context, places []int, all []TaskLimits) {
	var last bearings
	for _, i := range places {
		limits := s.limits(ctx, i, &last)
		if ctx.Err() != nil {
			return
		}
		all[i] = limits
		progress.Advance(ctx, 1)
	}
}

// alikeInTurn splits the tasks into runs of one level and like periods. They do not depend on the cores that are used.
func (s *Study) alikeInTurn() [][]int {
	places := make([]int, len(s.set.Tasks))
	for i := range places {
		places[i] = i
	}
	slices.SortStableFunc(places, func(i, j int) int {
		a, b := &s.set.Tasks[i], &s.set.Tasks[j]
		return cmp.Or(cmp.Compare(a.Level(), b.Level()), a.Period.Compare(b.Period))
	})
	return slices.Collect(slices.Chunk(places, runLength))
}

func (s *Study) limits(ctx context.Context, i int, last *bearings) TaskLimits {
	t := s.set.Tasks[i]
	beyondDeadline := s.rungBelow(t.Deadline.Or(t.Period)) + 1
	raiseFrom := func(from *bearing, edit edit, now task.Time) Limit {
		return s.knob(ctx, i, edit).limit(now, s.rungBelow(now), beyondDeadline, from)
	}
	raise := func(edit edit, now task.Time) Limit { return raiseFrom(new(bearing), edit, now) }

	var limits TaskLimits
	growing := t.BudgetLO
	if t.Interrupt { // Only its largest budget counts, so both have one limit.
		growing = largestBudget(t)
	}
	limits.BudgetLO = raiseFrom(&last.budgetLO, setBudgetIn(0), growing)
	if !t.BudgetLO.Positive() {
		return limits
	}
	switch {
	case t.Criticality == task.HI && t.Interrupt:
		limits.BudgetHI = limits.BudgetLO
	case t.Criticality == task.HI:
		limits.BudgetHI = raiseFrom(&last.budgetHI, setBudgetIn(t.Level()), t.BudgetHI)
		for mode := 1; mode < t.Level(); mode++ {
			limits.Middle = append(limits.Middle, raise(setBudgetIn(mode), t.Budgets()[mode]))
		}
	}
	belowBudget := s.rungAbove(t.BudgetLO) - 1
	limits.Period = s.knob(ctx, i, setPeriod).limit(t.Period, s.rungAbove(t.Period), belowBudget, &last.period)

	jitter := t.Jitter.Or(s.time(0))
	switch {
	case s.hasJitter && t.Interrupt && !t.Deadline.Given():
		limits.Jitter = s.knob(ctx, i, setJitter).limitUpTo(jitter, s.valueAt(s.farBeyond(t.Period)), NoCause)
	case s.hasJitter:
		limits.Jitter = raiseFrom(&last.jitter, setJitter, jitter)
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

	budget, period, runs := t.Degraded()
	if s.isBelowTop(t) && budget.Given() {
		limits.DegradedBudget = withinBudget(setDegradedBudget, budget)
	}
	if runs && t.DegradedPeriod.Given() {
		limits.DegradedPeriod = s.knob(ctx, i, setDegradedPeriod).limitDownTo(period, t.Period, WholeRate)
	}
	return limits
}

// limit pushes a value, which is now at the rung good or on its safe side.
func (k knob) limit(now task.Time, good, bad int64, from *bearing) Limit {
	rung, beyond := k.climb(good, bad).run(from)
	limit := Limit{Value: now.In(k.study.tick.Unit()), Failure: beyond}
	if rung != good {
		limit.Value = k.study.valueAt(rung)
	}
	return limit
}

func (k knob) climb(good, bad int64) climb {
	return climb{
		at: k.at, isPlausible: k.plausibility(), ladder: threeDigits, good: good, bad: bad, closeness: limitCloseness,
	}
}

// limitUpTo raises a value as far as a largest one, which has its own cause.
func (k knob) limitUpTo(now, largest task.Time, cause Cause) Limit {
	switch {
	case now.Compare(largest) >= 0:
		return k.atEnd(now, cause)
	case k.with(largest).passesAtAGlance():
		return k.atEnd(largest, cause)
	}
	within := k.clamped(func(value task.Time) task.Time { return exact.Min(value, largest) })
	return within.limit(now, k.study.rungBelow(now), k.study.rungAbove(largest), new(bearing))
}

// limitDownTo lowers a value as far as a least one, which has its own cause.
func (k knob) limitDownTo(now, least task.Time, cause Cause) Limit {
	if now.Compare(least) <= 0 || k.with(least).passesAtAGlance() {
		return k.atEnd(least, cause)
	}
	within := k.clamped(func(value task.Time) task.Time { return exact.Max(value, least) })
	return within.limit(now, k.study.rungAbove(now), k.study.rungBelow(least), new(bearing))
}

// clamped is for a range that ends between two rungs. The one beyond, which is no valid value, stands for the end.
func (k knob) clamped(clamp func(task.Time) task.Time) knob {
	set := k.edit
	k.edit = func(t *task.Task, value task.Time) { set(t, clamp(value)) }
	return k
}

func (k knob) atEnd(value task.Time, cause Cause) Limit {
	return Limit{Value: value.In(k.study.tick.Unit()), Failure: Failure{Cause: cause}}
}
