package taskfile

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"mcsched/internal/format/plaintext"
	"mcsched/task"
)

// assignRoles classifies the headers, then applies Options.Ignore and Options.Columns.
func (m *mapping) assignRoles() error {
	m.columns = make([]column, len(m.header))
	for i, header := range m.header {
		m.columns[i] = m.classifyAmongOthers(header)
		m.columns[i].index = i
		if m.waived(header) {
			m.columns[i].role = roleUnused
		}
	}

	chosen, err := m.chosenRoles()
	if err != nil {
		return err
	}
	for _, meaning := range chosen {
		for i := range m.columns {
			if replaces(meaning, m.columns[i].role) || m.columns[i].isNestedTwinOf(meaning) {
				m.columns[i].role = roleUnused
			}
		}
	}
	for index, meaning := range chosen {
		m.columns[index].role = meaning
		m.columns[index].subscripted = false
		if m.mayCountMinutes(m.columns[index]) {
			m.columns[index].measure = foreign("min")
		}
	}
	return nil
}

// counterparts pairs each word that may be a unit with the one that shows it to be none.
var counterparts = map[measure][2]string{inMinutes: {"min", "max"}, inHours: {"h", "l"}}

// classifyAmongOthers takes "WCET (min)" for a minimum, not for minutes, if there is a "WCET (max)".
func (m *mapping) classifyAmongOthers(header string) column {
	c := classify(header)
	if !c.measure.given() {
		return c
	}
	pair, isDoubtful := counterparts[c.measure]
	if !isDoubtful {
		return c
	}
	words := wordsOf(header)
	at := slices.Index(words, pair[0])
	if at < 0 {
		return c
	}
	words[at] = pair[1]
	isCounterpart := func(other string) bool { return squeeze(other) == strings.Join(words, "") }
	if c.role == roleArrival || slices.ContainsFunc(m.header, isCounterpart) {
		return classifyWithout(header, pair[0])
	}
	return c
}

// mayCountMinutes is true of a budget such as "exec_min" beside times in seconds, and no maximum.
func (m *mapping) mayCountMinutes(c column) bool {
	if !c.role.isBudget() || c.measure.given() || !strings.HasSuffix(squeeze(c.header), "min") {
		return false
	}
	isMaximum := func(other column) bool { return strings.Contains(squeeze(other.header), "max") }
	isInSeconds := func(other column) bool { return other.measure.unit == task.Second }
	return slices.ContainsFunc(m.columns, isInSeconds) && !slices.ContainsFunc(m.columns, isMaximum)
}

// isNestedTwinOf reports whether the column is a nested key, such as "timer.period",
// that resembles the one which the user has mapped.
func (c column) isNestedTwinOf(mapped role) bool {
	return c.role == roleLooksNeeded && strings.Contains(c.header, ".") && replaces(mapped, role(c.like))
}

// chosenRoles returns the roles that Options.Columns gives, by the index of the column.
func (m *mapping) chosenRoles() (map[int]role, error) {
	if len(m.options.Columns) == 0 {
		return nil, nil
	}
	chosen := map[int]role{}
	for _, key := range slices.Sorted(maps.Keys(m.options.Columns)) {
		if !role(key).isMappable() {
			return nil, fmt.Errorf("ReadOptions.Columns: %q is not a key; use one of %v", key, mappable)
		}
		header := m.options.Columns[key]
		index := slices.IndexFunc(m.header, func(other string) bool { return sameHeader(header, other) })
		if index < 0 {
			return nil, errorAt(m.headerLine, "ReadOptions.Columns: no column is headed %q; use one of %s",
				header, plaintext.Names(m.header))
		}
		if _, taken := chosen[index]; taken {
			return nil, fmt.Errorf("ReadOptions.Columns: %q is mapped twice; "+
				"for one budget at both levels use ReadOptions.Columns wcet=%[1]q", header)
		}
		chosen[index] = role(key)
		m.note("Column %q is read as %s, as asked.", m.header[index], key)
	}
	return chosen, nil
}

// isMappedHeader reports whether Options.Columns names a header. Its other entries may be for a side table.
func isMappedHeader(header string, options Options) bool {
	for _, named := range options.Columns {
		if sameHeader(named, header) {
			return true
		}
	}
	return false
}

// replaces reports whether mapping a column to one role retires the columns of another.
func replaces(mapped, other role) bool {
	switch mapped {
	case rolePeriod, roleFrequency:
		return other.givesPeriod() || other == roleAmbiguous
	case roleBudget:
		return other == mapped || other == roleBudgetLO || other == roleBudgetHI || other == roleRange
	case roleBudgetLO, roleBudgetHI:
		return other == mapped || other == roleRange
	}
	return other == mapped
}

// sameHeader ignores case, spacing and punctuation, unless there is nothing else.
func sameHeader(a, b string) bool {
	if a == b {
		return true
	}
	squeezed := squeeze(a)
	return squeezed != "" && squeezed == squeeze(b)
}

// squeeze keeps letters and digits, in lower case.
func squeeze(text string) string {
	if isLowerASCII(text) {
		return strings.ReplaceAll(text, "_", "") // The standard keys end here.
	}
	const dropped = -1
	return strings.Map(func(r rune) rune {
		if r == 'ᵢ' {
			return 'i'
		}
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return dropped
	}, width.Fold.String(text))
}

// isLowerASCII is true of a key such as "wcet_lo".
func isLowerASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r != '_' && (r < 'a' || r > 'z') })
}
