package taskfile

import (
	"slices"
	"strings"

	"mcsched/task"
)

var (
	// bareMin matches a header whose "min" does not follow "in".
	bareMin = pattern(`(?i)[(\[{<]\s*min\.?\s*[)\]}>]`)
	// cellWithMin matches a cell such as "10 min".
	cellWithMin = pattern(`(?i)\d\s*min\.?$`)
)

// settleMinutes refuses a period or a deadline whose "min" may mean "minimum".
// Read as minutes, it would be too long, and the set could pass wrongly.
func (m *mapping) settleMinutes() error {
	for i := range m.columns {
		c := &m.columns[i]
		if !c.role.isTime() || c.role.isBudget() {
			continue
		}
		if err := m.refuseMinAmongBare(*c); err != nil {
			return err
		}
		if !hasBareMin(*c) || !m.someCell(*c, isBare) || m.showsMinutes() {
			continue
		}
		if !m.isMappedAsBare(*c) {
			return errorAt(m.headerLine, `column %q: "min" may mean minutes or minimum; in its place write `+
				`"minutes", or else the numbers' unit, such as "ms"`, c.header)
		}
		c.measure = measure{}
		m.note(`In column %q, "min" is read as minimum, not as minutes.`, c.header)
	}
	return nil
}

func hasBareMin(c column) bool { return c.measure == inMinutes && bareMin().MatchString(c.header) }

// showsMinutes is true if another header spells out so long a unit, or if every time
// has the same one, so that it makes no difference.
func (m *mapping) showsMinutes() bool {
	isLong := func(c column) bool { return c.role.isTime() && c.measure.multiple > 1 && !hasBareMin(c) }
	isOther := func(c column) bool { return c.role.givesTime() && c.measure != inMinutes }
	return slices.ContainsFunc(m.columns, isLong) || !slices.ContainsFunc(m.columns, isOther)
}

// isMappedAsBare reports whether the user has mapped the column, and has either given
// the unit of bare numbers or has no other kind of number.
func (m *mapping) isMappedAsBare(c column) bool {
	hasUnit := func(other column) bool {
		isOwn := func(cell string) bool { return !absent(cell) && !isBare(cell) }
		return other.role.givesTime() && (other.measure.given() && !hasBareMin(other) || m.someCell(other, isOwn))
	}
	isMapped := sameHeader(m.options.Columns[string(c.role)], c.header)
	return isMapped && (m.options.Unit != task.Tick || !slices.ContainsFunc(m.columns, hasUnit))
}

// refuseMinAmongBare refuses "10 min" in a column whose other numbers have no unit of their own.
func (m *mapping) refuseMinAmongBare(c column) error {
	hasMin := func(r row) bool {
		cell := r.cell(c.index)
		return strings.ContainsAny(cell, "iI") && cellWithMin().MatchString(cell) // The first test is far cheaper.
	}
	at := slices.IndexFunc(m.rows, hasMin)
	if at < 0 || c.measure.given() || !m.someCell(c, isBare) {
		return nil
	}
	return errorAt(m.rows[at].line, `column %q: "min" in %.40q may mean minutes or minimum; `+
		`write "minutes", or remove it`, c.header, m.rows[at].cell(c.index))
}
