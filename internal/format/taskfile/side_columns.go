package taskfile

import (
	"fmt"
	"slices"
)

// This file finds what a column of a side table overrides, and refuses what it may not.

// key returns the standard key that a column stands for, before the roles are settled, or "".
func (c column) key() role {
	switch {
	case c.role.givesPeriod():
		return rolePeriod
	case c.role.isMappable():
		return c.role
	case c.mayBeGeneral():
		if h := recognise(c.header); !h.isUnit && !h.isSymbol && !h.needsPartner {
			return h.role
		}
	}
	return ""
}

// overriddenBy returns the main table's columns that say what a column of the side table says.
func (m *mapping) overriddenBy(from column) []column {
	key := from.key()
	isBesideHI := m.has(roleBudgetHI) || m.side.has(roleBudgetHI)
	if key == roleBudgetLO && isBesideHI && !m.has(roleBudgetLO) {
		key = roleBudget // settleRoles reads that as the LO budget.
	}
	return slices.DeleteFunc(slices.Clone(m.columns[:m.side.firstAdded]), func(c column) bool {
		switch {
		case m.waived(c.header) || m.waived(from.header):
			return true
		case key == "" || key.isAboutPreemption(): // There the header's own words say what a yes means.
			return !sameHeader(c.header, from.header) || c.role == roleName
		}
		return c.key() != key || m.has(key) && !c.role.isMappable() && key != rolePeriod
	})
}

// refuseUnclearPreemption refuses a 1, whose meaning depends on the other cells of its column, and a
// value that would not replace what another column says of the task.
func (m *mapping) refuseUnclearPreemption(from column, targets []column) error {
	if !from.key().isAboutPreemption() || m.waived(from.header) {
		return nil
	}
	hasOne := func(c column) bool { return m.someCell(column{index: c.index}, isFlagOne) }
	if m.side.someCell(column{index: from.index}, isFlagOne) || slices.ContainsFunc(targets, hasOne) {
		return errorAt(m.side.headerLine, "column %q: across two files a 1 may mean yes, or be a time; "+
			"write true, or a time with its unit, in both", from.header)
	}
	for _, c := range m.columns[:m.side.firstAdded] {
		isRival := c.key().isAboutPreemption() && !m.waived(c.header) && !sameHeader(c.header, from.header)
		if isRival && !m.everyCell(c, absent) {
			return errorAt(m.side.headerLine, "%q cannot override the task file's %q, which may mean something else; "+
				"head both alike, or waive that one with ReadOptions.Ignore %[2]q", from.header, c.header)
		}
	}
	return nil
}

// refuseMove lets a side table pin the tasks of a model that are to be placed, and move no other.
// Nor may it move those of a table whose processors are unlike.
func (m *mapping) refuseMove(from column, targets []column) error {
	mayMove := !m.isModel && !m.bindsTasks()
	if mayMove || from.role != roleProcessor && from.role != roleResource || m.waived(from.header) {
		return nil
	}
	for _, r := range m.rows {
		if r.sideRow == nil || absent(r.sideRow.cell(from.index)) {
			continue
		}
		home := ""
		if len(targets) > 0 {
			home = r.cell(targets[0].index)
		}
		isPinned := from.role == roleProcessor && absent(home) && m.options.Placing
		switch {
		case m.processorIn(home) == m.processorIn(r.sideRow.cell(from.index)):
		case !m.isModel && from.role == roleProcessor:
			return errMovesOnUnlikeCores(r.sideRow.line, fmt.Sprintf("column %q would move a task", from.header))
		case m.isModel && !isPinned:
			return errorAt(r.sideRow.line, "column %q would move the tasks of a model, in which a budget and a "+
				"scheduler may belong to the processor; move them in the model, convert it to a table first, "+
				"or with PlaceOptions.Cores pin only those that it leaves free", from.header)
		}
	}
	return nil
}
