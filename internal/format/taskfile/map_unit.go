package taskfile

import (
	"strings"
	"unicode"

	"mcsched/task"
)

// settleUnit decides the unit of bare numbers in columns that name none. It is the
// set's own unit, or else Options.Unit, or else the only unit that the headers name.
func (m *mapping) settleUnit() {
	if m.unit != task.Tick || !m.hasBareNumbers() {
		return
	}
	if m.options.Unit != task.Tick {
		m.unit = m.options.Unit
		m.note("Times without a unit are read in %s, as asked.", m.unit)
		return
	}
	if unit, ok := m.onlyUnitInHeaders(); ok {
		m.unit = unit
		m.note("Times without a unit are read in %s, the only unit that the headers name.", m.unit)
	}
}

// hasBareNumbers reports whether some time has a unit in neither its header nor its cell.
func (m *mapping) hasBareNumbers() bool {
	needsNoUnit := func(cell string) bool { return absent(cell) || endsInLetter(cell) }
	for _, c := range m.columns {
		if c.role.isTime() && c.unit == task.Tick && !m.everyCell(c, needsNoUnit) {
			return true
		}
	}
	return false
}

func endsInLetter(cell string) bool { return strings.TrimRightFunc(cell, unicode.IsLetter) != cell }

// onlyUnitInHeaders returns false if the headers of times name no unit, or several.
func (m *mapping) onlyUnitInHeaders() (task.Unit, bool) {
	named := task.Tick
	for _, c := range m.columns {
		if !c.role.isTime() || c.unit == task.Tick {
			continue
		}
		if named != task.Tick && named != c.unit {
			return task.Tick, false
		}
		named = c.unit
	}
	return named, named != task.Tick
}

// unitOf returns the unit of a bare number in a cell: that of its header, or else
// that of its row, or else the one that settleUnit decided.
func (m *mapping) unitOf(r row, c column) (task.Unit, error) {
	if c.unit != task.Tick {
		return c.unit, nil
	}
	cell := r.cell(m.find(roleUnit).index)
	if absent(cell) {
		return m.unit, nil
	}
	unit, err := task.ParseUnit(cell)
	if err != nil {
		return task.Tick, errorAt(r.line, "%v", err)
	}
	if unit == task.Tick {
		return m.unit, nil
	}
	return unit, nil
}
