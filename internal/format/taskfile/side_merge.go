package taskfile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"mcsched/internal/format/plaintext"
)

// mergeSideTable copies the side table's cells into the rows of the same name.
func (m *mapping) mergeSideTable() error {
	side := m.side
	if side == nil {
		return nil
	}
	if m.nameColumn().index == noColumn {
		return errorAt(m.headerLine, "ReadOptions.With finds tasks by name, but no column gives names; "+
			"name it with ReadOptions.Columns name=COLUMN")
	}
	if err := m.matchSideRows(); err != nil {
		return side.place(err)
	}
	side.firstAdded = len(m.columns)
	for _, c := range side.columns {
		isAboutFile := c.role == roleUnit || c.role == roleUnitOf || c.role == roleVersion
		givesNothing := side.everyCell(c, c.changesNothing)
		if c.index == side.nameColumn().index || c.role == roleID || isAboutFile || givesNothing {
			continue
		}
		if err := m.mergeColumn(c); err != nil {
			return side.place(err)
		}
	}
	return nil
}

// changesNothing is true of an empty cell of a side table.
func (c column) changesNothing(cell string) bool {
	if c.key() == rolePriority {
		return lacksPriority(cell)
	}
	return absent(cell)
}

// mergeColumn fills the first column that is overridden, and empties the others. Without one it adds a column.
func (m *mapping) mergeColumn(from column) error {
	targets := m.overriddenBy(from)
	lacksValue := func(r row) bool { return r.sideRow == nil || from.changesNothing(r.sideRow.cell(from.index)) }
	if from.role == roleLevel && len(targets) == 1 && !sameHeader(from.header, targets[0].header) {
		if !slices.ContainsFunc(m.rows, lacksValue) { // Its header may name another scale.
			m.note("The side table's %q replaces %q for every task.", from.header, targets[0].header)
			m.columns[targets[0].index].role = roleUnused
			targets = nil
		} else if scaleWords.hasAny(wordsOf(from.header)) {
			return errorAt(m.side.headerLine, "%q may be another scale than the task file's %q; "+
				"head both alike, or give every task its level here", from.header, targets[0].header)
		}
	}
	if err := cmp.Or(m.refuseMove(from, targets), m.refuseUnclearPreemption(from, targets)); err != nil {
		return err
	}
	if len(targets) == 0 {
		if len(m.columns) == maxColumns {
			return errorAt(m.side.headerLine, "the two files have more than %d columns, which is the limit; "+
				"remove the unused ones", maxColumns)
		}
		targets = []column{m.addColumn(from)}
	}
	target := targets[0]
	if rival, isTaken := m.side.sourceOf[target.index]; isTaken {
		return errorAt(m.side.headerLine, "both %q and %q override %q; remove one",
			m.side.header[rival], from.header, target.header)
	}
	m.side.sourceOf[target.index] = from.index

	var changes []string
	for i := range m.rows {
		if r := &m.rows[i]; !lacksValue(*r) {
			changes = append(changes, m.overrideCell(r, from, targets))
		}
	}
	list := strings.Join(slices.Compact(changes), ", ")
	if target.index >= m.side.firstAdded {
		m.note("The side table %q adds %q for %s.", m.side.options.Name, from.header, list)
	} else {
		m.note("The side table's %q overrides %q for %s.", from.header, target.header, list)
	}
	return nil
}

func (m *mapping) addColumn(c column) column {
	c.index = len(m.columns)
	m.columns = append(m.columns, c)
	m.header = append(slices.Clip(m.header), c.header)
	for i := range m.rows {
		r := &m.rows[i]
		r.cells = slices.Clip(atMost(r.cells, c.index))
	}
	return c
}

// overrideCell returns the task's name, and the change if the task file has the column.
func (m *mapping) overrideCell(r *row, from column, targets []column) string {
	value := r.sideRow.cell(from.index)
	var before []string
	for _, c := range targets {
		before = append(before, r.cell(c.index))
		*r = r.withCell(c.index, "")
	}
	target := targets[0].index
	*r = r.withCell(target, value)
	r.fromSide = append(r.fromSide, target)
	if from.role.isBudget() && !from.role.isDegraded() {
		r.pairLength = r.sideRow.pairLength
	}
	name := quote(r.cell(m.nameColumn().index))
	if target >= m.side.firstAdded {
		return name
	}
	return fmt.Sprintf("%s (%.80s becomes %s)", name, plaintext.Names(before), quote(value))
}
