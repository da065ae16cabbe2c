package taskfile

import (
	"slices"

	"mcsched/internal/format/plaintext"
	"mcsched/task"
)

// readTasks makes a task of each row, with its name and its times as written.
func (m *mapping) readTasks() error {
	set := &m.file.Set
	set.Tasks = make([]task.Task, len(m.rows))
	lineOfName := make(map[string]int, len(m.rows))
	var withTwoPeriods []string

	for i, r := range m.rows {
		periodsDiffer, err := m.readTask(r, &set.Tasks[i])
		if err != nil {
			return err
		}
		name := set.TaskName(i)
		if m.looksLikeTotals(i, name) {
			return errorAt(r.line, "%q looks like a row of totals; "+
				"remove it or start it with #, or rename it if it is a task", name)
		}
		// Duplicates within one line are left to Validate, which gives their numbers.
		if first, seen := lineOfName[name]; seen && first != r.line {
			return errorAt(r.line, "duplicate name %.60q, also on line %d; rename one of them", name, first)
		}
		lineOfName[name] = r.line
		if periodsDiffer {
			withTwoPeriods = append(withTwoPeriods, name)
		}
	}
	if len(withTwoPeriods) > 0 {
		m.note("Two columns give different periods for %s: the smaller is used.", plaintext.Names(withTwoPeriods))
	}
	return nil
}

// looksLikeTotals reports whether row i is the last of several, has no level, and is named as a sum.
func (m *mapping) looksLikeTotals(i int, name string) bool {
	if i == 0 || i != len(m.rows)-1 {
		return false
	}
	level := m.rows[i].cell(m.find(roleLevel).index)
	return absent(level) && slices.Contains([]string{"total", "totals", "sum"}, squeeze(name))
}

// readTask reads a row's name and times into t. Of several periods it keeps the
// smallest, which is the safe one.
func (m *mapping) readTask(r row, t *task.Task) (periodsDiffer bool, err error) {
	t.Name = r.cell(m.find(roleName).index)
	for _, c := range m.columns {
		if !c.role.givesTime() {
			continue
		}
		value, err := m.readTime(r, c)
		if err != nil {
			return false, err
		}
		switch c.role {
		case roleDeadline:
			t.Deadline = value
		case roleVirtual:
			t.VirtualDeadline = value
		case roleBudget, roleBudgetLO:
			t.BudgetLO = value
		case roleBudgetHI:
			t.BudgetHI = value
		case rolePeriod, roleArrival, roleFrequency:
			zeroMeansNone := c.role == roleArrival && !value.Positive()
			if !value.Given() || zeroMeansNone {
				continue
			}
			if !t.Period.Given() {
				t.Period = value
				continue
			}
			if onlyOneHasUnit(t.Period, value) {
				return false, errorAt(r.line, "unit missing on one of the periods %s and %s; "+
					"add it, or use ReadOptions.Unit", t.Period, value)
			}
			order := value.Compare(t.Period)
			if order != 0 {
				periodsDiffer = true
			}
			if order <= 0 {
				t.Period = value
			}
		}
	}
	return periodsDiffer, nil
}

// onlyOneHasUnit reports whether two times cannot be compared. Zero needs no unit.
func onlyOneHasUnit(a, b task.Time) bool {
	if !a.Positive() || !b.Positive() {
		return false
	}
	return (a.Unit() == task.Tick) != (b.Unit() == task.Tick)
}
