package taskfile

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"mcsched/internal/format/plaintext"
	"mcsched/task"
)

// mapping turns one table into a task set.
type mapping struct {
	*table
	options Options
	columns []column
	file    File

	unit         task.Unit // of bare numbers in columns that name none
	decimalComma bool
	// objections are refusals that need not stop the reading.
	objections []error
}

func (m *mapping) note(format string, arguments ...any) {
	m.file.Set.Notes = append(m.file.Set.Notes, fmt.Sprintf(format, arguments...))
}

// find returns the first column with the role, or one with index -1.
func (m *mapping) find(meaning role) column {
	for _, c := range m.columns {
		if c.role == meaning {
			return c
		}
	}
	return column{index: -1}
}

func (m *mapping) has(meaning role) bool { return m.find(meaning).index >= 0 }

func (m *mapping) waived(header string) bool {
	return slices.ContainsFunc(m.options.Ignore, func(name string) bool { return sameHeader(name, header) })
}

func sameHeader(a, b string) bool { return a == b || squeeze(a) != "" && squeeze(a) == squeeze(b) }

// assignRoles classifies the headers, then applies --map.
func (m *mapping) assignRoles() error {
	m.columns = make([]column, len(m.header))
	for i, header := range m.header {
		m.columns[i] = classify(header)
		if m.columns[i].index = i; m.waived(header) {
			m.columns[i].role = roleUnused
		}
	}
	chosen := map[role]int{}
	for _, key := range slices.Sorted(maps.Keys(m.options.Columns)) {
		header := m.options.Columns[key]
		if !slices.Contains(mappable, role(key)) {
			return fmt.Errorf("--map: %q is not a key; use one of %v", key, mappable)
		}
		index := slices.IndexFunc(m.header, func(other string) bool { return sameHeader(header, other) })
		if index < 0 {
			return errorAt(m.headerLine, "--map: no column is headed %q; use one of %s", header, plaintext.Names(m.header))
		}
		if slices.Contains(slices.Collect(maps.Values(chosen)), index) {
			return fmt.Errorf("--map: %q is mapped twice; for one budget at both levels use --map wcet=%[1]q", header)
		}
		chosen[role(key)] = index
		m.note("Column %q is read as %s, as asked.", m.header[index], key)
	}
	for i := range m.columns {
		for meaning := range chosen {
			if replaces(meaning, m.columns[i].role) {
				m.columns[i].role = roleUnused
			}
		}
	}
	for meaning, index := range chosen {
		m.columns[index].role = meaning
	}
	return nil
}

// replaces reports whether mapping a column to one role retires the columns of another.
func replaces(mapped, other role) bool {
	switch mapped {
	case rolePeriod, roleFrequency:
		return other == rolePeriod || other == roleArrival || other == roleFrequency || other == roleAmbiguous
	case roleBudget:
		return other == mapped || other == roleBudgetLO || other == roleBudgetHI || other == roleRange
	case roleBudgetLO, roleBudgetHI:
		return other == mapped || other == roleRange
	}
	return other == mapped
}

// settleRoles decides the roles that depend on other columns or on the values.
func (m *mapping) settleRoles() error {
	hasPeriod := m.has(rolePeriod) || m.has(roleArrival) || m.has(roleFrequency)
	for i := range m.columns {
		c := &m.columns[i]
		switch c.role {
		case roleLooksNeeded:
			return errorAt(m.headerLine, "%s", looksNeeded(*c))
		case roleID:
			if c.role = roleUnused; !m.has(roleName) {
				c.role = roleName
			}
		case roleAmbiguous:
			if !hasPeriod {
				return errorAt(m.headerLine, "column %q may be a priority or a period; if it is the period, use --map period=%[1]q", c.header)
			}
			c.role = roleUnused
		case roleResource:
			if c.role = roleOutside; m.options.Processor != "" && !m.has(roleProcessor) || m.every(*c, processorName.MatchString) {
				c.role = roleProcessor
			}
		case roleRange:
			if err := m.settleRange(c); err != nil {
				return err
			}
		}
	}
	if m.has(roleBudget) && m.has(roleBudgetHI) && !m.has(roleBudgetLO) {
		c := &m.columns[m.find(roleBudget).index]
		c.role = roleBudgetLO
		m.note("Column %q is read as the LO budget.", c.header)
	}
	if !hasPeriod {
		return errorAt(m.headerLine, "missing period: no column gives it; name one of %s with --map period=COLUMN", plaintext.Names(m.header))
	}
	if c := m.find(rolePeriod); c.index >= 0 && m.every(c, func(cell string) bool { return !absent(cell) && !strings.ContainsAny(cell, "0123456789") }) {
		m.objections = append(m.objections, errorAt(m.rows[0].line, "column %q: the period is not numeric, but holds text such as %.40q; "+
			"name the period's column with --map period=COLUMN", c.header, m.rows[0].cell(c.index)))
		m.columns[c.index].role = roleUnused
	}
	return m.refuseRivals()
}

var (
	processorName  = regexp.MustCompile(`(?i)^(core|cpu|proc|processor|pe|ecu)[ _-]?\d*$`)
	numberedBudget = regexp.MustCompile(`(?i)^[ce]_?\d$`)
)

func looksNeeded(c column) string {
	remedy := "correct it"
	if slices.Contains(mappable, role(c.like)) {
		remedy += fmt.Sprintf(", use --map %s=%q", c.like, c.header)
	}
	return fmt.Sprintf("%.60q is unknown but looks like %q; %s, or waive it with --ignore-column %[1]q", c.header, c.like, remedy)
}

func (m *mapping) every(c column, holds func(string) bool) bool {
	return !slices.ContainsFunc(m.rows, func(r row) bool { return !holds(r.cell(c.index)) })
}

// settleRange reads "WCET min" and "WCET max" as one budget if they agree.
func (m *mapping) settleRange(c *column) error {
	for i := range m.columns {
		other := &m.columns[i]
		if other.role != roleRange || other == c {
			continue
		}
		for _, r := range m.rows {
			if a, b := r.cell(c.index), r.cell(other.index); a != b || c.unit != other.unit {
				return errorAt(r.line, "%q and %q differ (%s and %s): that is a range of estimates, not LO and HI budgets; "+
					"choose with --map wcet=%[2]q, or --map wcet_lo=%[1]q --map wcet_hi=%[2]q", c.header, other.header, a, b)
			}
		}
		other.role, c.role = roleUnused, roleBudget
		m.note("%q and %q are equal, and are read as the one budget.", c.header, other.header)
		return nil
	}
	if !strings.Contains(squeeze(c.header), "max") {
		return errorAt(m.headerLine, "%q is the low end of a range; use --map wcet=COLUMN or --ignore-column %[1]q", c.header)
	}
	c.role = roleBudget
	return nil
}

// refuseRivals refuses two columns for one thing, and none for the budget.
func (m *mapping) refuseRivals() error {
	for _, c := range m.columns {
		first := m.find(c.role)
		if c.role == roleBudgetLO && m.has(roleBudget) {
			first = m.find(roleBudget)
		}
		if first.index != c.index && c.role != rolePeriod && slices.Contains(mappable, c.role) {
			return errorAt(m.headerLine, "both %q and %q give the %s; remove one, or choose with --map %[3]s=COLUMN", first.header, c.header, first.role)
		}
	}
	if !m.has(roleBudget) && !m.has(roleBudgetLO) && !m.has(roleBudgetHI) {
		if perLevel := slices.DeleteFunc(slices.Clone(m.header), func(h string) bool { return !numberedBudget.MatchString(h) }); len(perLevel) > 2 {
			return errorAt(m.headerLine, "%s look like budgets for %d levels, but the model has two; choose with --map wcet_lo=COLUMN --map wcet_hi=COLUMN",
				plaintext.Names(perLevel), len(perLevel))
		}
		return errorAt(m.headerLine, "missing budget: no column gives an execution time; name one of %s with --map wcet=COLUMN", plaintext.Names(m.header))
	}
	return nil
}

// listUnused notes every column and key that does not bear on the verdict.
func (m *mapping) listUnused() {
	var unused, waived []string
	list := func(header string) {
		if m.waived(header) {
			waived = append(waived, header)
		} else {
			unused = append(unused, header)
		}
	}
	for _, c := range m.columns {
		if c.role == roleVersion || c.role == roleArrival || c.role != roleProcessor && slices.Contains(mappable, c.role) {
			continue
		}
		if c.header == "" && m.every(c, func(cell string) bool { return cell == "" }) {
			continue
		}
		m.file.unused = append(m.file.unused, c)
		list(c.header)
	}
	for _, s := range m.file.settings {
		list(s.key)
	}
	if len(waived) > 0 {
		m.note("Waived, as asked, so the verdict takes no account of: %s.", plaintext.Names(waived))
	}
	if len(unused) > 0 {
		m.note("Not used: %s.", plaintext.Names(unused))
	}
}
