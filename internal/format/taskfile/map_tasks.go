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
	firstRows := m.findRunnables()
	repeated := m.namesOnSeveralProcessors()

	for i, r := range m.rows {
		periodsDiffer, err := m.readTask(&m.rows[i], &set.Tasks[i])
		if err != nil {
			return err
		}
		if r.continuesTask {
			continue
		}
		m.assignProcessor(r, &set.Tasks[i], repeated)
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
	if err := m.reportConversions(); err != nil {
		return err
	}
	m.noteRepeatedNames(repeated)
	if len(withTwoPeriods) > 0 {
		m.note("Two columns give different periods for %s: the smaller is used.", plaintext.Names(withTwoPeriods))
	}
	if firstRows != nil {
		return m.sumRunnables(firstRows)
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

// readTask reads a row's name and times into t. The period comes first, since the
// others may be shares of it.
func (m *mapping) readTask(r *row, t *task.Task) (periodsDiffer bool, err error) {
	t.Name = r.cell(m.find(roleName).index)
	t.Period, periodsDiffer, err = m.readPeriod(*r)
	if err != nil {
		return false, err
	}
	for i := range m.columns {
		c := &m.columns[i]
		isList := c.hasLists && isListCell(r.cell(i))
		if !c.role.isTime() || c.role.givesPeriod() || c.role.isDelay() || c.role.isOfModes() || isList {
			continue
		}
		value, err := m.readTime(*r, c, t.Period)
		if err != nil {
			return false, err
		}
		switch c.role {
		case roleDeadline:
			t.Deadline = value
		case roleVirtual:
			t.VirtualDeadline = value
		case roleBudget, roleBudgetLO:
			t.BudgetLO = value.Or(t.BudgetLO)
		case roleBudgetHI:
			t.BudgetHI = value
		}
	}
	if err := m.readModeTimes(r, t); err != nil {
		return false, err
	}
	return periodsDiffer, m.readGeneral(*r, t)
}

// readPeriod returns the smallest of a row's periods, which is the safe one.
func (m *mapping) readPeriod(r row) (period task.Time, differ bool, err error) {
	for i := range m.columns {
		c := &m.columns[i]
		if !c.role.givesPeriod() {
			continue
		}
		value, err := m.readTime(r, c, task.Time{})
		if err != nil {
			return task.Time{}, false, err
		}
		zeroMeansNone := c.role == roleArrival && !value.Positive()
		if !value.Given() || zeroMeansNone {
			continue
		}
		if !period.Given() {
			period = value
			continue
		}
		if onlyOneHasUnit(period, value) {
			return task.Time{}, false, errorAt(r.line, "unit missing on one of the periods %s and %s; "+
				"add it, or use ReadOptions.Unit", period, value)
		}
		order := value.Compare(period)
		if order != 0 {
			differ = true
		}
		if order <= 0 {
			period = value
		}
	}
	return period, differ, nil
}

// readOffsets gives the tasks their offsets. A proof holds without them, so offsets
// that cannot be read are left out, and the notes say so.
func (m *mapping) readOffsets() {
	c := m.find(roleOffset)
	if c.index == noColumn {
		return
	}
	offsets, err := m.offsetsIn(&c)
	if err != nil {
		m.note("The offsets are not used, so a miss that is shown may not occur with them: %s.", asError(err).Cause)
		return
	}
	for i, offset := range offsets {
		m.file.Set.Tasks[i].Offset = offset
	}
	m.offsetsRead = true
}

func (m *mapping) offsetsIn(c *column) ([]task.Time, error) {
	for _, other := range m.columns {
		if other.role == roleOffset && other.index != c.index {
			return nil, errorAt(m.headerLine, "both %q and %q give them", c.header, other.header)
		}
	}
	offsets := make([]task.Time, len(m.rows))
	for i, r := range m.rows {
		period := m.file.Set.Tasks[i].Period
		offset, err := m.readTime(r, c, period)
		if err != nil {
			return nil, err
		}
		if onlyOneHasUnit(period, offset) {
			return nil, errorAt(r.line, "only one of the offset %s and the period %s has a unit", offset, period)
		}
		offsets[i] = offset
	}
	return offsets, nil
}

func isSameTime(a, b task.Time) bool { return a.Compare(b) == 0 && !onlyOneHasUnit(a, b) }

// onlyOneHasUnit reports whether two times cannot be compared. Zero needs no unit.
func onlyOneHasUnit(a, b task.Time) bool {
	if !a.Positive() || !b.Positive() {
		return false
	}
	return (a.Unit() == task.Tick) != (b.Unit() == task.Tick)
}
