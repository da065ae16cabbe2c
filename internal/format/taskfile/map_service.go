package taskfile

import (
	"fmt"
	"slices"

	"mcsched/internal/format/plaintext"
	"mcsched/task"
)

// This file settles what each task gets in the modes above its level (docs/input.md, "Degraded service").

// settleService clears what changes nothing: a zero, and the service of a task that is never degraded,
// if that only repeats its own or is meant for a mode that the set lacks. Validate refuses any other on such a task.
func (m *mapping) settleService() {
	if !m.hasService() {
		return
	}
	set := &m.file.Set
	top := max(set.Modes(), len(set.Levels)) - 1
	isCut := len(m.options.HILevels) > 0
	lacksLevels := len(m.namedLevels) == 0 && m.lacksLevelsOfOthers()
	var neverDegraded, madeHI []string
	for i := range set.Tasks {
		t := &set.Tasks[i]
		_, _, runs := t.Degraded()
		isTop := t.Interrupt || t.Level() == top
		hasHigherLevel := lacksLevels || len(m.namedLevels) > 0 && !m.hasHighestNamedLevel(m.rows[i])
		switch {
		case !runs, isTop && keepsFullService(*t):
		case isTop && isCut && !t.Interrupt:
			madeHI = append(madeHI, set.TaskName(i))
		case isTop && hasHigherLevel && !t.Interrupt:
			neverDegraded = append(neverDegraded, set.TaskName(i))
		default:
			continue
		}
		t.DegradedBudget, t.DegradedPeriod = task.Time{}, task.Time{}
	}
	if len(neverDegraded) > 0 {
		m.note("The degraded service is not used for %s, since no task has a higher level.",
			plaintext.Names(neverDegraded))
	}
	if len(madeHI) > 0 {
		m.note("The degraded service is not used for %s: a HI task has its full service in both modes.",
			plaintext.Names(madeHI))
	}
}

// clearServiceOfTop is for a set whose processors have their own modes, so that its highest level may be a lower one.
func (m *mapping) clearServiceOfTop() {
	set := &m.file.Set
	top := set.Modes() - 1
	var names []string
	for i := range set.Tasks {
		t := &set.Tasks[i]
		if _, _, runs := t.Degraded(); runs && !t.Interrupt && t.Level() == top {
			names = append(names, set.TaskName(i))
			t.DegradedBudget, t.DegradedPeriod = task.Time{}, task.Time{}
		}
	}
	if len(names) > 0 {
		m.note("The degraded service is not used for %s, since no task on the same processor has a higher level.",
			plaintext.Names(names))
	}
}

// lacksLevelsOfOthers reports whether the rows are one processor's, whose highest level may not be the file's.
func (m *mapping) lacksLevelsOfOthers() bool {
	own, level := wordSet{}, m.find(roleLevel).index
	for _, r := range m.rows {
		own[levelKey(r.cell(level))] = true
	}
	return slices.ContainsFunc(m.levelsElsewhere, func(key string) bool { return !own[key] })
}

func (m *mapping) hasService() bool { return m.has(roleDegradedBudget) || m.has(roleDegradedPeriod) }

func (m *mapping) hasHighestNamedLevel(r row) bool {
	return order{names: m.namedLevels}.rank(r.cell(m.find(roleLevel).index)) == len(m.namedLevels)-1
}

func keepsFullService(t task.Task) bool {
	budget, period, _ := t.Degraded()
	return isSameTime(budget, t.Budgets()[t.Level()]) && isSameTime(period, t.Period)
}

// keepAsAsked applies Options.Keep to a valid set.
func (m *mapping) keepAsAsked() error {
	if len(m.options.Keep) == 0 {
		return nil
	}
	before := m.file.Set
	set, err := before.Keep(m.withQualifiedNames(m.options.Keep)...)
	if err != nil {
		return fmt.Errorf("ReadOptions.Keep: %w", err)
	}
	m.file.Set = set
	var kept []string
	for i, t := range set.Tasks {
		if t != before.Tasks[i] {
			kept = append(kept, set.TaskName(i))
		}
	}
	if len(kept) > 0 {
		m.note("Full service is kept in every mode for %s, as asked.", plaintext.Names(kept))
	}
	return nil
}

// noteSmallerHIBudgets warns that a LO task's smaller wcet_hi is not the degraded budget that it looks like.
// With more levels no method uses a LO task's wcet_hi, so the set does not keep it.
func (m *mapping) noteSmallerHIBudgets() {
	set := &m.file.Set
	hasMoreLevels := m.hasMoreLevelsOn()
	var dropped, served []string
	for i := range set.Tasks {
		t := &set.Tasks[i]
		if hasSmallerHIBudget(t) {
			if _, _, runs := t.Degraded(); runs {
				served = append(served, set.TaskName(i))
			} else {
				dropped = append(dropped, set.TaskName(i))
			}
		}
		if hasMoreLevels(t.Processor) && t.Criticality == task.LO {
			t.BudgetHI = task.Time{}
		}
	}
	if len(dropped) > 0 {
		m.note("A LO task's smaller wcet_hi is no degraded budget, so a switch drops %s. "+
			"To keep such a task running, give that budget as wcet_degraded.", plaintext.Names(dropped))
	}
	if len(served) > 0 {
		m.note("The smaller wcet_hi is not the budget after a switch for %s: only wcet_degraded lowers that.",
			plaintext.Names(served))
	}
}

func hasSmallerHIBudget(t *task.Task) bool {
	return t.Criticality == task.LO && !t.Interrupt && t.BudgetHI.Positive() && t.BudgetHI.Compare(t.BudgetLO) < 0
}
