package taskfile

import (
	"fmt"
	"slices"

	"mcsched/task"
)

// maxStatements is one for each column. Each takes a pass over the table.
const maxStatements = maxColumns

// proseKeys hold remarks, beside the tasks.
var proseKeys = setOf("comment comments description note notes remark remarks title")

// readRemarks applies the units that titles and comments give. They bear only on bare numbers.
func (m *mapping) readRemarks() error {
	remarks := m.withinReach(m.allRemarks())
	m.doubtRemarks(remarks)
	hasBare := func(c column) bool { return c.role.givesTime() && m.someCell(c, isBare) }
	if len(remarks)+len(m.units.keyed) == 0 || !slices.ContainsFunc(m.columns, hasBare) {
		return nil
	}

	m.units.roleOfHeader = map[string]role{}
	for _, c := range m.columns {
		if key := squeeze(c.header); key != "" && !everyTime[key] && c.role != roleName {
			m.units.roleOfHeader[key] = c.role
		}
	}
	m.addGeneralSubjects()
	all := slices.Clone(m.units.keyed)
	for _, remark := range remarks {
		all = append(all, m.statementsIn(remark)...)
	}
	all = slices.DeleteFunc(all, statement.isAboutNoTime)
	if at := slices.IndexFunc(all, func(s statement) bool { return s.unclear }); at >= 0 {
		return m.refuseUnclear(all[at])
	}
	if len(all) > maxStatements {
		return m.refuseUnclear(all[maxStatements])
	}
	m.units.remarked = map[int]measure{}
	for _, s := range all {
		if err := m.applyToColumns(s); err != nil {
			return err
		}
	}
	for _, s := range all {
		if err := m.applyToAll(s); err != nil {
			return err
		}
	}
	return nil
}

// allRemarks returns the titles, the comments, and the prose beside the tasks.
func (m *mapping) allRemarks() []string {
	remarks := slices.Clone(m.remarks)
	for _, s := range m.file.settings {
		if s.isProse() && !m.waived(s.key) {
			remarks = append(remarks, s.value)
		}
	}
	return remarks
}

// maxRemarkBytes is some fifty pages. Reading remarks takes about a second for each megabyte.
const maxRemarkBytes = 128 << 10

// withinReach returns the remarks that are read. The verdict says if some are not.
func (m *mapping) withinReach(remarks []string) []string {
	var read []string
	room := maxRemarkBytes
	for _, remark := range remarks {
		if len(remark) <= room {
			read = append(read, remark)
			room -= len(remark)
		}
	}
	if len(read) < len(remarks) {
		m.doubt("remarks too long to read")
		m.note("Warning: titles and comments beyond %d KiB are not searched for units or delays.", maxRemarkBytes>>10)
	}
	return read
}

// isOutdated reports whether a remark would scale the numbers again, once they are written as converted.
func (m *mapping) isOutdated(remark string) bool {
	scales := func(s statement) bool {
		isCount := s.counts.kind == shareOfPeriod || s.counts.kind == countOfCycles
		return isCount && s.counts.power != 0 && m.units.seen[s.counts.kind].happens && !s.isAboutNoTime()
	}
	hasCounts := m.units.seen[shareOfPeriod].happens || m.units.seen[countOfCycles].happens
	wasRead := m.units.roleOfHeader != nil && len(remark) <= maxRemarkBytes
	return hasCounts && wasRead && slices.ContainsFunc(m.statementsIn(remark), scales)
}

func (s statement) isAboutNoTime() bool {
	isTime := func(subject role) bool { return subject.givesTime() || subject == roleOffset }
	if len(s.subjects) == 0 {
		return s.counts.kind == rateInHertz
	}
	return !slices.ContainsFunc(s.subjects, isTime)
}

// refuseUnclear lets a remark pass only if every time has its unit from elsewhere.
func (m *mapping) refuseUnclear(s statement) error {
	if !slices.ContainsFunc(m.columns, m.lacksUnit) || m.has(roleUnit) {
		return nil
	}
	return errorAt(m.headerLine, "the title or comment %.80q speaks of units in a way that is not understood; "+
		"put each column's unit in its header, as in \"period (ms)\", or remove the remark", s.remark)
}

// applyToColumns gives a statement's unit to the columns that it names.
func (m *mapping) applyToColumns(s statement) error {
	for i := range m.columns {
		c := &m.columns[i]
		isNamed := slices.ContainsFunc(s.subjects, func(subject role) bool { return covers(subject, c.role) })
		if !isNamed || !c.role.givesTime() && c.role != roleOffset || !m.someCell(*c, isBare) {
			continue
		}
		switch known := m.measureOfColumn(c); {
		case !known.given():
			m.units.remarked[c.index] = s.counts
			m.note("Column %q is read in %s, as %s says.", c.header, s.counts.symbol, s.source())
		case known != s.counts && c.role != roleOffset:
			return errUnitsDisagree(m.headerLine, c, known, s.quoted(), s.counts)
		}
	}
	return nil
}

// applyToAll makes the unit of a statement that names no column the fallback.
func (m *mapping) applyToAll(s statement) error {
	if len(s.subjects) > 0 {
		return nil
	}
	isNeeded := slices.ContainsFunc(m.columns, m.lacksUnit)
	isHedged := hedges.hasAny(wordsOf(s.remark))
	for i := range m.columns {
		c := &m.columns[i]
		isOther := c.role.isTime() && c.measure.kind == s.counts.kind && c.measure != s.counts
		if isOther && !m.units.remarked[c.index].given() && (s.firm || isNeeded && !isHedged) {
			return errUnitsDisagree(m.headerLine, c, c.measure, s.quoted(), s.counts)
		}
	}
	if !isNeeded {
		return nil
	}

	others := []measure{m.units.fallback, measureOfUnit(m.unit)}
	if s.counts.kind == lengthOfTime { // Options.Unit can give a count its length.
		others = append(others, measureOfUnit(m.options.Unit))
	}
	for _, other := range others {
		if other.given() && other != s.counts {
			return errorAt(m.headerLine, "units disagree: %s says %s, but another remark, the set's unit or "+
				"ReadOptions.Unit says %s; correct or remove one of them", s.quoted(), s.counts.symbol, other.symbol)
		}
	}
	if !m.units.fallback.given() && (s.counts != inTicks || m.options.Unit != task.Tick) {
		m.note("Times without a unit are read in %s, as %s says.", s.counts.symbol, s.source())
	}
	m.units.fallback = s.counts
	return nil
}

func (s statement) quoted() string {
	if s.key != "" {
		return s.source()
	}
	return fmt.Sprintf("the title or comment %.80q", s.remark)
}

func (s statement) source() string {
	if s.key != "" {
		return fmt.Sprintf("the key %.80q", s.key)
	}
	return "a title or comment"
}

// refuseUnitsInNotes refuses a row's note, such as "WCET in ms", if that number would be read otherwise.
func (m *mapping) refuseUnitsInNotes() error {
	for _, notes := range m.columns {
		isStandard := notes.header == string(notes.role)
		if isStandard || !proseKeys[squeeze(notes.header)] || m.waived(notes.header) {
			continue
		}
		for _, r := range m.rows {
			for _, s := range m.statementsIn(m.proseOf(notes, r.cell(notes.index))) {
				if c, found := m.contradicted(r, s); found {
					return errorAt(r.line, "units disagree: column %q says that %q is in %s; "+
						"write the unit in the cell, or waive the note with ReadOptions.Ignore %[1]q",
						notes.header, c.header, s.counts.symbol)
				}
			}
		}
	}
	return nil
}

// contradicted returns a column that a statement names, and whose number in the row has another unit.
func (m *mapping) contradicted(r row, s statement) (column, bool) {
	for _, c := range m.columns {
		isNamed := slices.ContainsFunc(s.subjects, func(subject role) bool { return covers(subject, c.role) })
		if !isNamed || !c.role.isTime() || !isBare(r.cell(c.index)) {
			continue
		}
		if counts, err := m.measureOf(r, &c, measure{}); err == nil && counts != s.counts {
			return c, true
		}
	}
	return column{}, false
}
