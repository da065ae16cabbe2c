package margin

import (
	"slices"

	"mcsched/internal/exact"
	"mcsched/task"
)

const (
	// maxGrowth bounds how many times longer a period or a deadline is tried. Beyond that
	// the task is as good as removed.
	maxGrowth = 100
)

// The keys of a change.
const (
	CutBudgets             = "wcet"
	CutBudgetLO            = "wcet_lo"
	CutBudgetHI            = "wcet_hi"
	CutMiddleBudget        = "wcet_middle"
	CutDegradedBudget      = "wcet_degraded"
	CutJitter              = "jitter"
	CutSection             = "sections"
	CutStretch             = "non_preemptive"
	CutBlocking            = "blocking"
	LengthenDeadline       = "deadline"
	LengthenPeriod         = "period"
	LengthenDegradedPeriod = "period_degraded"
	Remove                 = "remove"
)

// Change is one change to one task that makes the set pass.
type Change struct {
	Task int
	Key  string
	// Resource goes with [CutSection].
	Resource string
	// Mode goes with [CutMiddleBudget].
	Mode     int
	From, To task.Time
	// Size is the change as a share of the larger value; a removal counts as 1.
	Size float64
}

// remedy is a kind of change to try: from the rung unchanged, at most as far as
// the first of the extremes that passes.
type remedy struct {
	key, resource        string
	mode                 int
	edit                 edit
	now                  task.Time
	unchanged, direction int64
	extremes             []int64
}

// The rungs to which a time is cut at most.
const (
	nothing = 0
	oneTick = 1
)

func (s *Study) cut(key string, edit edit, now task.Time, extremes ...int64) remedy {
	return remedy{key: key, edit: edit, now: now, unchanged: s.rungAbove(now), direction: -1, extremes: extremes}
}

func (s *Study) lengthen(key string, edit edit, now task.Time, extremes ...int64) remedy {
	return remedy{key: key, edit: edit, now: now, unchanged: s.rungBelow(now), direction: +1, extremes: extremes}
}

// farBeyond returns the rung of [maxGrowth] times t.
func (s *Study) farBeyond(t task.Time) int64 { return threeDigits.rung(maxGrowth * s.ticks(t)) }

func (s *Study) budgetCuts(t task.Task) []remedy {
	own := t.Level()
	switch {
	case own == 0:
		return []remedy{s.cut(CutBudgetLO, setBudgetIn(0), t.BudgetLO, oneTick)}
	case t.BudgetHI.Compare(t.BudgetLO) == 0:
		return []remedy{s.cut(CutBudgets, setBudgets, t.BudgetLO, oneTick)}
	case t.Interrupt: // Only its largest budget counts.
		return []remedy{s.cut(CutBudgetHI, setBudgetIn(own), t.BudgetHI, oneTick)}
	}
	lowest := s.rungAbove(t.BudgetLO)
	cuts := []remedy{s.cut(CutBudgetLO, setBudgetIn(0), t.BudgetLO, oneTick)}
	for mode := 1; mode < own; mode++ {
		cut := s.cut(CutMiddleBudget, setBudgetIn(mode), t.Budgets()[mode], lowest)
		cut.mode = mode
		cuts = append(cuts, cut)
	}
	return append(cuts, s.cut(CutBudgetHI, setBudgetIn(own), t.BudgetHI, lowest))
}

// serviceCuts are the ways to give a task less after the switch.
func (s *Study) serviceCuts(t task.Task) []remedy {
	budget, period, runs := t.Degraded()
	if !runs {
		return nil
	}
	return []remedy{
		s.cut(CutDegradedBudget, setDegradedBudget, budget, nothing),
		s.lengthen(LengthenDegradedPeriod, setDegradedPeriod, period, s.farBeyond(period)),
	}
}

// remedies includes some that cannot move, such as a cut of no jitter.
func (s *Study) remedies(t task.Task) []remedy {
	remedies := append(slices.Concat(s.budgetCuts(t), s.serviceCuts(t)),
		s.cut(CutJitter, setJitter, t.Jitter, nothing),
		s.cut(CutStretch, setStretch, stretchOf(t), nothing),
		s.cut(CutBlocking, setBlocking, t.Blocking, nothing))
	for _, section := range s.detailedSections(t) {
		cut := s.cut(CutSection, setSection(section.Resource), section.Length, oneTick)
		cut.resource = section.Resource
		remedies = append(remedies, cut)
	}

	// A deadline within the period is tried first, since more kernels can run that.
	if t.Deadline.Given() || !t.Interrupt {
		deadline := t.Deadline.Or(t.Period)
		farthest := s.farBeyond(exact.Max(deadline, t.Period))
		lengthen := s.lengthen(LengthenDeadline, setDeadline, deadline, s.rungBelow(t.Period), farthest)
		remedies = append(remedies, lengthen)
	}
	return append(remedies, s.lengthen(LengthenPeriod, setPeriod, t.Period, s.farBeyond(t.Period)))
}
