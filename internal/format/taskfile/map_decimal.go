package taskfile

import (
	"fmt"
	"regexp"
	"strings"

	"golang.org/x/text/width"
)

// groupedBy matches, for each mark, a number in which it could group thousands.
var groupedBy = map[byte]func() *regexp.Regexp{
	',': pattern(`^[1-9]\d{0,2}(,\d{3})+(\.\d+)?[\s\pL%]*$`),
	'.': pattern(`^[1-9]\d{0,2}(\.\d{3})+(,\d+)?[\s\pL%]*$`),
}

// Thousands grouped by spaces or apostrophes have only one reading.
var (
	groupedBySpaces = pattern(`^[1-9]\d{0,2}([\pZ'’]\d{3})+([.,]\d+)?[\s\pL%]*$`)
	groupingSpace   = pattern(`[\pZ'’]`)
)

// shortestGrouped spares shorter cells the regular expression.
const shortestGrouped = len("1 000")

// settleDecimal decides the decimal mark (docs/input.md, "Numbers").
func (m *mapping) settleDecimal() error {
	switch m.options.Decimal {
	case "comma", "point":
		m.decimalComma = m.options.Decimal == "comma"
		m.note("The decimal mark is a %s, as asked.", m.options.Decimal)
		return nil
	case "":
		if m.commaMayBeDecimal {
			return m.inferDecimal()
		}
		return nil
	}
	return fmt.Errorf("ReadOptions.Decimal %q is unknown; use point or comma", m.options.Decimal)
}

// inferDecimal takes the mark from the first number that has only one reading.
// If every number with a mark has two, it refuses the first of them.
func (m *mapping) inferDecimal() error {
	var firstDoubt error
	for _, r := range m.rows {
		for _, c := range m.columns {
			for _, number := range r.timesIn(c) {
				at := strings.IndexAny(number, ".,")
				switch {
				case at < 0 || absent(number) || !c.role.givesTime():
				case !groupedBy[number[at]]().MatchString(number):
					m.adoptDecimal(number[at])
					return nil
				case firstDoubt == nil:
					firstDoubt = errDoubtfulMark(r, c)
				}
			}
		}
	}
	return firstDoubt
}

func (m *mapping) adoptDecimal(mark byte) {
	if mark == ',' {
		m.decimalComma = true
		m.note("Commas in numbers are read as decimal marks.")
	}
}

func errDoubtfulMark(r row, c column) error {
	return errorAt(r.line, "column %q: the mark in %.40q may be decimal or may group thousands; "+
		"say which mark is decimal with ReadOptions.Decimal point or ReadOptions.Decimal comma",
		c.header, r.cell(c.index))
}

// isDigitsAndLetters is true of most cells, such as "1500us". They have no mark to settle.
func isDigitsAndLetters(cell string) bool {
	for _, b := range []byte(cell) {
		if (b < '0' || b > '9') && (b < 'a' || b > 'z') {
			return false
		}
	}
	return true
}

// plainNumber returns a cell with a decimal point and no grouping: "1500.5 ms" for "1 500,5 ms".
func (m *mapping) plainNumber(r row, c column) (string, error) {
	cell := r.cell(c.index)
	if isDigitsAndLetters(cell) {
		return cell, nil
	}
	cell = width.Fold.String(cell) // Full-width digits become ASCII.
	if len(cell) >= shortestGrouped && groupedBySpaces().MatchString(cell) {
		cell = groupingSpace().ReplaceAllString(cell, "")
	}

	// The mark that is not decimal groups thousands, but only if the user has said which is which.
	groupMark := byte(',')
	if m.decimalComma {
		groupMark = '.'
	}
	if strings.IndexByte(cell, groupMark) >= 0 {
		if m.options.Decimal == "" {
			return "", errDoubtfulMark(r, c)
		}
		if !groupedBy[groupMark]().MatchString(cell) {
			return "", errorAt(r.line, "column %q: invalid time %.40q with ReadOptions.Decimal %s; "+
				"correct one of them", c.header, cell, m.options.Decimal)
		}
		cell = strings.ReplaceAll(cell, string(groupMark), "")
	}
	return strings.Replace(cell, ",", ".", 1), nil
}
