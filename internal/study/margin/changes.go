package margin

import (
	"context"
	"math"
	"math/big"
	"slices"

	"mcsched/internal/exact"
	"mcsched/task"
)

const (
	// maxStretch bounds how many times longer a period is tried. Beyond that the task is as good as removed.
	maxStretch = 100
	// sizeScale keeps four places of a change's size.
	sizeScale = 1e4
)

// The keys of a change.
const (
	CutBudgets       = "wcet"
	CutBudgetLO      = "wcet_lo"
	CutBudgetHI      = "wcet_hi"
	LengthenDeadline = "deadline"
	LengthenPeriod   = "period"
	Remove           = "remove"
)

// Change is one change to one task that makes the set pass.
type Change struct {
	Task     int
	Key      string
	From, To task.Time
	// Size is the change as a share of the larger value; a removal counts as 1.
	Size float64
}

// remedy is a kind of change to try: from the rung unchanged, at most as far as extreme.
type remedy struct {
	key                string
	edit               edit
	now                task.Time
	unchanged, extreme int64
	direction          int64
}

func (s *Study) remedies(t task.Task) []remedy {
	cut := func(key string, edit edit, now task.Time, extreme int64) remedy {
		return remedy{key: key, edit: edit, now: now, unchanged: s.rungAbove(now), extreme: extreme, direction: -1}
	}
	lengthen := func(key string, edit edit, now task.Time, extreme int64) remedy {
		return remedy{key: key, edit: edit, now: now, unchanged: s.rungBelow(now), extreme: extreme, direction: +1}
	}
	const oneTick = 1

	var remedies []remedy
	switch {
	case t.Criticality == task.LO:
		remedies = append(remedies, cut(CutBudgetLO, setBudgetLO, t.BudgetLO, oneTick))
	case t.BudgetHI.Compare(t.BudgetLO) == 0:
		remedies = append(remedies, cut(CutBudgets, setBudgets, t.BudgetLO, oneTick))
	default:
		remedies = append(remedies, cut(CutBudgetLO, setBudgetLO, t.BudgetLO, oneTick))
		remedies = append(remedies, cut(CutBudgetHI, setBudgetHI, t.BudgetHI, s.rungAbove(t.BudgetLO)))
	}
	if t.Deadline.Given() {
		remedies = append(remedies, lengthen(LengthenDeadline, setDeadline, t.Deadline, s.rungBelow(t.Period)))
	}
	longest := threeDigits.rung(maxStretch * s.ticks(t.Period))
	return append(remedies, lengthen(LengthenPeriod, setPeriod, t.Period, longest))
}

// changes returns each kind of change to a task that makes the set pass, as small as was proved.
func (s *Study) changes(ctx context.Context, i int) []Change {
	t := s.set.Tasks[i]
	if !t.BudgetLO.Positive() {
		return nil
	}
	var changes []Change
	for _, r := range s.remedies(t) {
		k := s.knob(ctx, i, r.edit)
		if direction(r.unchanged, r.extreme) != r.direction || !k.at(r.extreme).surelyPasses() {
			continue
		}
		to := s.valueAt(k.push(r.extreme, r.unchanged))
		from := r.now.In(s.tick.Unit())
		changes = append(changes, Change{Task: i, Key: r.key, From: from, To: to, Size: s.size(from, to)})
	}

	rest := s.set
	rest.Tasks = slices.Delete(slices.Clone(rest.Tasks), i, i+1)
	if t.Criticality == task.LO && s.try(ctx, rest).surelyPasses() {
		changes = append(changes, Change{Task: i, Key: Remove, Size: 1})
	}
	return changes
}

// surelyPasses is passes, after a hurried look that spares most failing sets a long search.
func (t trial) surelyPasses() bool { return t.quicklyPasses() && t.passes() }

func (s *Study) size(from, to task.Time) float64 {
	ratio, _ := new(big.Rat).Quo(to.Rat(), exact.Max(from, s.tick).Rat()).Float64()
	return math.Round(sizeScale*(1-min(ratio, 1/ratio))) / sizeScale
}
