package model

import (
	"encoding/binary"
	"slices"
)

// This file is degraded service and further levels: docs/model.md has the rules.
// Modes count from 0, which is LO mode. With two levels, mode 1 is HI mode.

// MaxModes is the most modes of a set.
const MaxModes = 8

// Middle has a task's budget and virtual deadline in each mode between the lowest and its own. It is
// packed into a string, so that tasks can be compared, and a copy shares nothing that changes.
type Middle string

const (
	timeBytes = 8
	modeBytes = 2 * timeBytes // a budget, then a virtual deadline
)

func packed(times []Time) Middle {
	bytes := make([]byte, 0, len(times)*timeBytes)
	for _, t := range times {
		bytes = binary.LittleEndian.AppendUint64(bytes, uint64(t))
	}
	return Middle(bytes)
}

func (m Middle) at(k int) Time {
	return Time(binary.LittleEndian.Uint64([]byte(m[k*timeBytes : (k+1)*timeBytes])))
}

func (m Middle) times() []Time {
	times := make([]Time, len(m)/timeBytes)
	for k := range times {
		times[k] = m.at(k)
	}
	return times
}

// changed returns it with each budget, and each virtual deadline, replaced.
func (m Middle) changed(budget, virtual func(Time) Time) Middle {
	if m == "" {
		return m
	}
	times := m.times()
	for k := 0; k < len(times); k += 2 {
		times[k], times[k+1] = budget(times[k]), virtual(times[k+1])
	}
	return packed(times)
}

func same(t Time) Time { return t }

// Leveled returns an untightened task with a budget for each mode from the lowest to its own.
func Leveled(period, deadline Time, budgets ...Time) Task {
	return LO(period, deadline, 0).Costing(budgets...)
}

// Costing returns the task with a budget for each mode from the lowest to its own. If that
// changes its level, its middle modes are untightened.
func (t Task) Costing(budgets ...Time) Task {
	level := len(budgets) - 1
	var middle []Time
	for mode := 1; mode < level; mode++ {
		virtual := t.Deadline
		if level == t.Level() {
			virtual = t.DeadlineIn(mode)
		}
		middle = append(middle, budgets[mode], virtual)
	}
	t.BudgetLO, t.BudgetHI, t.HI, t.Middle = budgets[0], budgets[level], level > 0, packed(middle)
	return t
}

// Due returns the task with other virtual deadlines: that of the lowest mode, and those of any middle modes.
func (t Task) Due(virtual Time, middle ...Time) Task {
	t.Virtual = virtual
	if len(middle) > 0 {
		times := t.Middle.times()
		for k, deadline := range middle {
			times[2*k+1] = deadline
		}
		t.Middle = packed(times)
	}
	return t
}

// Degraded returns the task with a budget and a period for the modes above its level.
func (t Task) Degraded(budget, period Time) Task {
	t.DegradedBudget, t.DegradedPeriod = budget, period
	if budget == 0 || period == t.Period {
		t.DegradedPeriod = 0
	}
	return t
}

// Kept returns the task with its full service in every mode.
func (t Task) Kept() Task { return t.Degraded(t.BudgetHI, t.Period) }

// Level returns the highest mode in which the task has its full service.
func (t *Task) Level() int {
	if !t.HI {
		return 0
	}
	return 1 + t.Middles()
}

// Middles returns the number of its modes between the lowest and its own.
func (t *Task) Middles() int { return len(t.Middle) / modeBytes }

// BudgetIn returns the most that a job runs for, in all, while the system is in a mode.
// It is 0 if the task is dropped there.
func (t *Task) BudgetIn(mode int) Time {
	switch level := t.Level(); {
	case mode == 0:
		return t.BudgetLO
	case mode < level:
		return t.Middle.at(2 * (mode - 1))
	case mode == level:
		return t.BudgetHI
	}
	return t.DegradedBudget
}

// RunsIn reports whether the task is not dropped in a mode.
func (t *Task) RunsIn(mode int) bool { return mode <= t.Level() || t.DegradedBudget > 0 }

// DeadlineIn returns the deadline that orders its jobs in a mode.
func (t *Task) DeadlineIn(mode int) Time {
	switch {
	case mode == 0:
		return t.Virtual
	case mode < t.Level():
		return t.Middle.at(2*(mode-1) + 1)
	}
	return t.Deadline
}

// PeriodIn returns the least time from the last admitted arrival to one that is admitted in a mode.
func (t *Task) PeriodIn(mode int) Time {
	if t.DegradedPeriod > 0 && mode > t.Level() {
		return t.DegradedPeriod
	}
	return t.Period
}

// Budgets returns one for each mode from the lowest to the task's own.
func (t *Task) Budgets() []Time {
	budgets := make([]Time, t.Level()+1)
	for mode := range budgets {
		budgets[mode] = t.BudgetIn(mode)
	}
	return budgets
}

// Virtuals returns the virtual deadline of the lowest mode, and those of any middle modes.
func (t *Task) Virtuals() []Time {
	virtuals := make([]Time, 1+t.Middles())
	for mode := range virtuals {
		virtuals[mode] = t.DeadlineIn(mode)
	}
	return virtuals
}

// Modes returns 1 more than the highest level, and at least 2.
func (s Set) Modes() int {
	middles := 0
	for i := range s {
		middles = max(middles, s[i].Middles())
	}
	return 2 + middles
}

// ForgetUnusedService takes the degraded service from the tasks of the highest level, which no mode degrades.
// Every analysis relies on that.
func (s Set) ForgetUnusedService() {
	top := s.Modes() - 1
	for i := range s {
		if s[i].DegradedBudget > 0 && s[i].Level() == top {
			s[i] = s[i].Degraded(0, 0)
		}
	}
}

// Virtuals returns each task's virtual deadline in the lowest mode. Those of the middle modes follow, task by task.
func (s Set) Virtuals() []Time {
	virtuals := make([]Time, len(s))
	for i := range s {
		virtuals[i] = s[i].Virtual
		if s[i].Middle != "" {
			virtuals = append(virtuals, s[i].Virtuals()[1:]...)
		}
	}
	return virtuals
}

// Owners returns the task that each of [Set.Virtuals] belongs to.
func (s Set) Owners() []int {
	owners := make([]int, len(s))
	for i := range s {
		owners[i] = i
		owners = append(owners, slices.Repeat([]int{i}, s[i].Middles())...)
	}
	return owners
}

// WithVirtuals returns a copy with the given virtual deadlines, in the order of [Set.Virtuals].
func (s Set) WithVirtuals(virtuals []Time) Set {
	s = slices.Clone(s)
	middle := virtuals[len(s):]
	for i := range s {
		s[i].Virtual = virtuals[i]
		if count := s[i].Middles(); count > 0 {
			s[i] = s[i].Due(virtuals[i], middle[:count]...)
			middle = middle[count:]
		}
	}
	return s
}

// AtOneLevel returns the tasks as a kernel with no switch runs them: each at its largest budget and its real deadline.
func (s Set) AtOneLevel() Set {
	s = s.Untightened()
	for i := range s {
		s[i] = s[i].Costing(s[i].BudgetHI).Degraded(0, 0)
	}
	return s
}
