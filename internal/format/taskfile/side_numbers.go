package taskfile

import (
	"slices"

	"mcsched/internal/format/plaintext"
	"mcsched/task"
)

// settleNumbers settles the decimal mark and the units, for each file from its own cells.
func (m *mapping) settleNumbers() error {
	if m.side == nil {
		return m.settleOwnNumbers()
	}
	if err := m.settleSideNumbers(); err != nil {
		return m.side.place(err)
	}
	rows, columns := m.rows, m.columns
	m.rows = make([]row, len(rows))
	for i, r := range rows {
		m.rows[i] = r.withoutSideCells()
	}
	m.columns = columns[:m.side.firstAdded]
	err := m.settleOwnNumbers()
	m.rows, m.columns = rows, columns
	return err
}

func (m *mapping) settleOwnNumbers() error {
	if err := m.settleDecimal(); err != nil {
		return err
	}
	return m.settleUnits()
}

// settleSideNumbers first tells the side table what its columns have turned out to be.
func (m *mapping) settleSideNumbers() error {
	if m.isPart {
		return nil // The whole has done so, from all the side table's rows.
	}
	side := m.side
	for target, source := range side.sourceOf {
		from, to := &side.columns[source], m.columns[target]
		if !from.role.givesPeriod() { // It may be a frequency in place of a period.
			from.role, from.like, from.hasLists = to.role, to.like, to.hasLists
		}
		if target >= side.firstAdded {
			from.measure = to.measure
		}
	}
	for _, r := range m.rows {
		for _, h := range r.holds {
			if r.isFromSide(h.column) {
				h.column = side.sourceOf[h.column]
				r.sideRow.holds = append(r.sideRow.holds, h)
			}
		}
	}
	if err := side.settleOwnNumbers(); err != nil {
		return err
	}

	m.noteKeptLengths()
	side.repeatHistory()
	for _, note := range side.file.Set.Notes {
		m.note("In the side table: %s", note)
	}
	for _, s := range side.file.settings {
		if side.waived(s.key) {
			m.note(waiverNote+"%q.", s.key)
		}
	}
	past := &m.file.history // A tuned file must raise the same doubts.
	past.unused = append(past.unused, side.doubts...)
	past.sectionsAssumed = past.sectionsAssumed || side.file.Set.SectionsAssumed
	return nil
}

// noteKeptLengths says that a new budget does not lengthen what the task file gives as a part of the old one.
func (m *mapping) noteKeptLengths() {
	var names []string
	for _, r := range m.rows {
		isKept := func(h hold) bool { return h.text != "" && !r.isFromSide(h.column) }
		if m.hasSideBudget(r) && slices.ContainsFunc(r.holds, isKept) {
			names = append(names, r.cell(m.find(roleName).index))
		}
	}
	if len(names) > 0 {
		m.note("The sections and stretches of %s keep the task file's lengths, which must hold "+
			"for the side table's budgets too.", plaintext.Names(slices.Compact(names)))
	}
}

func (m *mapping) hasSideBudget(r row) bool {
	return slices.ContainsFunc(r.fromSide, func(column int) bool { return m.columns[column].role.isBudget() })
}

func (r row) isFromSide(column int) bool { return slices.Contains(r.fromSide, column) }

func (r row) withoutSideCells() row {
	own := r
	own.cells, own.fromSide = slices.Clone(r.cells), nil
	for _, column := range r.fromSide {
		own.cells[column] = ""
	}
	own.holds = slices.DeleteFunc(slices.Clone(r.holds), func(h hold) bool { return r.isFromSide(h.column) })
	return own
}

// readSideTime is readTime for a cell that came from the side table.
func (m *mapping) readSideTime(r row, c *column, period task.Time) (task.Time, error) {
	side := m.side
	source := &side.columns[side.sourceOf[c.index]]
	clear(side.units.seen[:])
	value, err := side.readTime(r.sideRow.withCell(source.index, r.cell(c.index)), source, period)
	if err != nil {
		return task.Time{}, side.place(err)
	}
	if onlyOneHasUnit(value, period) && !side.units.seen[countOfTicks].happens &&
		!side.units.seen[countOfCycles].happens {
		return task.Time{}, side.place(errorAt(r.sideRow.line, "column %q: only one of %s and the task's period, %s, "+
			"has a unit, and neither file gives the other one; write the units in both, or use ReadOptions.Unit",
			source.header, value, period))
	}
	for _, seen := range side.units.seen { // reportConversions refuses counts among other units.
		if seen.happens {
			m.units.see(r, c, seen.counts)
		}
	}
	if r.continuesTask && c.role.isBudget() && value.Given() {
		return task.Of(0, value.Unit()), nil // It is the whole task's, and its first row has it.
	}
	return value, nil
}
