package margin

import (
	"math"
	"math/big"
	"slices"

	"mcsched"
	"mcsched/task"
)

// maxStretch bounds how many times longer a period is tried.
const maxStretch = 100

// Limits say how far one value of a task may move while all others stay.
type Limits struct {
	Name string `json:"name"`
	// A HI task's HI budget rises with its LO budget where it must.
	BudgetLO Limit `json:"max_wcet_lo,omitzero"`
	BudgetHI Limit `json:"max_wcet_hi,omitzero"`
	// The deadline falls with the period where it must.
	Period Limit `json:"min_period,omitzero"`
}

// Limit is a proved value, and what fails just beyond it.
type Limit struct {
	Value mcsched.Quantity `json:"value"`
	Binds string           `json:"binds"`
}

// Change is one change to one task that makes the set pass.
type Change struct {
	Task string `json:"task"`
	// Key is wcet_lo, wcet_hi, wcet for both, deadline, period, or remove.
	Key  string           `json:"key"`
	From mcsched.Quantity `json:"from,omitzero"`
	To   mcsched.Quantity `json:"to,omitzero"`
	// Size is the change as a share of the larger value; a removal counts as 1.
	Size float64 `json:"size"`
}

// edit sets one value of a task.
type edit func(*task.Task, task.Time)

func setBudgetLO(t *task.Task, value task.Time) {
	if t.BudgetLO = value; t.Criticality == task.HI {
		t.BudgetHI = later(t.BudgetHI, value)
	}
}

func setBudgetHI(t *task.Task, value task.Time) { t.BudgetHI = value }
func setBudgets(t *task.Task, value task.Time)  { t.BudgetLO, t.BudgetHI = value, value }
func setDeadline(t *task.Task, value task.Time) { t.Deadline = value }

func setPeriod(t *task.Task, value task.Time) {
	if t.Period = value; t.Deadline.Compare(value) > 0 {
		t.Deadline = value
	}
}

// knob is one value of one task, on a ladder of ticks.
type knob struct {
	*subject
	index int
	edit  edit
}

func (k knob) value(rung int64) task.Time { return k.time(threeDigits.value(rung)) }

func (k knob) at(rung int64) trial {
	set := k.set
	set.Tasks = slices.Clone(set.Tasks)
	k.edit(&set.Tasks[k.index], k.value(rung))
	return k.lay(set)
}

// below returns the last rung at or below t, and above the first at or above it.
func (s *subject) below(t task.Time) int64 { return threeDigits.rung(s.ticks(t)) }

func (s *subject) above(t task.Time) int64 {
	rung := s.below(t)
	if s.time(threeDigits.value(rung)).Compare(t) < 0 {
		rung++
	}
	return rung
}

// push returns the farthest rung from good, short of bad, that analyze proves; or good itself.
func (k knob) push(good, bad int64) int64 {
	step := max(-1, min(1, bad-good))
	far := boundary(good, bad, func(rung int64) bool { return k.at(rung).modesFit() })
	if far != good && !k.at(far).quicklyPasses() {
		far = boundary(good, far, func(rung int64) bool { return k.at(rung).quicklyPasses() })
	}
	for ; (far-good)*step > 0; far, step = far-step, 2*step {
		if k.at(far).passes() {
			return far
		}
	}
	return good
}

func (k knob) limit(now task.Time, good, bad int64) Limit {
	rung, limit := k.push(good, bad), Limit{Value: mcsched.Quantity{Time: now.In(k.tick.Unit())}}
	if rung != good {
		limit.Value.Time = k.value(rung)
	}
	limit.Binds, _ = k.at(rung + max(-1, min(1, bad-good))).obstacle(false)
	return limit
}

func (s *subject) limits(i int) Limits {
	t, limits := s.set.Tasks[i], Limits{Name: s.set.TaskName(i)}
	beyond := s.below(t.Deadline.Or(t.Period)) + 1
	limits.BudgetLO = knob{s, i, setBudgetLO}.limit(t.BudgetLO, s.below(t.BudgetLO), beyond)
	if !t.BudgetLO.Positive() {
		return limits
	}
	if t.Criticality == task.HI {
		limits.BudgetHI = knob{s, i, setBudgetHI}.limit(t.BudgetHI, s.below(t.BudgetHI), beyond)
	}
	limits.Period = knob{s, i, setPeriod}.limit(t.Period, s.above(t.Period), s.above(t.BudgetLO)-1)
	return limits
}

// changes returns each kind of change to a task that makes the set pass, as small as was proved.
func (s *subject) changes(i int) (changes []Change) {
	t, name := s.set.Tasks[i], s.set.TaskName(i)
	if !t.BudgetLO.Positive() {
		return nil
	}
	try := func(key string, edit edit, now task.Time, extreme, unchanged int64, up bool) {
		k := knob{s, i, edit}
		if extreme == unchanged || extreme > unchanged != up || !k.at(extreme).quicklyPasses() || !k.at(extreme).passes() {
			return
		}
		to := k.value(k.push(extreme, unchanged))
		ratio, _ := new(big.Rat).Quo(to.Rat(), later(now, s.tick).Rat()).Float64()
		size := math.Round(1e4*(1-min(ratio, 1/ratio))) / 1e4
		changes = append(changes, Change{name, key, mcsched.Quantity{Time: now.In(s.tick.Unit())}, mcsched.Quantity{Time: to}, size})
	}
	switch {
	case t.Criticality == task.LO:
		try("wcet_lo", setBudgetLO, t.BudgetLO, 1, s.above(t.BudgetLO), false)
	case t.BudgetHI.Compare(t.BudgetLO) == 0:
		try("wcet", setBudgets, t.BudgetLO, 1, s.above(t.BudgetLO), false)
	default:
		try("wcet_lo", setBudgetLO, t.BudgetLO, 1, s.above(t.BudgetLO), false)
		try("wcet_hi", setBudgetHI, t.BudgetHI, s.above(t.BudgetLO), s.above(t.BudgetHI), false)
	}
	if t.Deadline.Given() {
		try("deadline", setDeadline, t.Deadline, s.below(t.Period), s.below(t.Deadline), true)
	}
	try("period", setPeriod, t.Period, threeDigits.rung(maxStretch*s.ticks(t.Period)), s.below(t.Period), true)

	rest := s.set
	rest.Tasks = slices.Delete(slices.Clone(rest.Tasks), i, i+1)
	if without := s.lay(rest); t.Criticality == task.LO && without.quicklyPasses() && without.passes() {
		changes = append(changes, Change{Task: name, Key: "remove", Size: 1})
	}
	return changes
}
