package taskfile

import (
	"fmt"
	"math/big"
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"mcsched/task"
)

// absent reports whether a cell says that there is no value.
func absent(cell string) bool {
	if len(cell) > 4 || cell != "" && cell[0] >= '0' && cell[0] <= '9' {
		return false
	}
	switch strings.ToLower(cell) {
	case "", "-1", "-1.0", "-", "--", "–", "—", "n/a", "na", "none", "null":
		return true
	}
	return false
}

// grouped matches a number whose marks could all group thousands.
var grouped = map[byte]*regexp.Regexp{
	',': regexp.MustCompile(`^[1-9]\d{0,2}(,\d{3})+(\.\d+)?\s*\pL*$`),
	'.': regexp.MustCompile(`^[1-9]\d{0,2}(\.\d{3})+(,\d+)?\s*\pL*$`),
}

// Thousands grouped by spaces or apostrophes have only one reading.
var (
	spaced     = regexp.MustCompile(`^[1-9]\d{0,2}([\pZ'’]\d{3})+([.,]\d+)?\s*\pL*$`)
	groupSpace = regexp.MustCompile(`[\pZ'’]`)
)

// settleDecimal decides the decimal mark, from the flag or from the first
// number that has only one reading.
func (m *mapping) settleDecimal() error {
	switch m.options.Decimal {
	case "comma", "point":
		m.decimalComma = m.options.Decimal == "comma"
		m.note("The decimal mark is a %s, as asked.", m.options.Decimal)
		return nil
	case "":
		if !m.commaMayBeDecimal {
			return nil
		}
	default:
		return fmt.Errorf("--decimal %q is unknown; use point or comma", m.options.Decimal)
	}
	var doubt error
	for _, r := range m.rows {
		for _, c := range m.columns {
			cell := r.cell(c.index)
			at := strings.IndexAny(cell, ".,")
			switch {
			case at < 0 || absent(cell) || !isTime(c.role) && c.role != roleFrequency:
			case !grouped[cell[at]].MatchString(cell):
				if m.decimalComma = cell[at] == ','; m.decimalComma {
					m.note("Commas in numbers are read as decimal marks.")
				}
				return nil
			case doubt == nil:
				doubt = doubtfulMark(r, c)
			}
		}
	}
	return doubt
}

func doubtfulMark(r row, c column) error {
	return errorAt(r.line, "column %q: the mark in %.40q may be decimal or may group thousands; "+
		"say which mark is decimal with --decimal point or --decimal comma", c.header, r.cell(c.index))
}

// number returns a cell with a decimal point and no grouping.
func (m *mapping) number(r row, c column) (string, error) {
	cell, group := width.Fold.String(r.cell(c.index)), byte(',')
	if len(cell) > 4 && spaced.MatchString(cell) {
		cell = groupSpace.ReplaceAllString(cell, "")
	}
	if m.decimalComma {
		group = '.'
	}
	if strings.IndexByte(cell, group) >= 0 {
		if m.options.Decimal == "" {
			return "", doubtfulMark(r, c)
		}
		if !grouped[group].MatchString(cell) {
			return "", errorAt(r.line, "column %q: invalid time %.40q with --decimal %s; correct one of them", c.header, cell, m.options.Decimal)
		}
		cell = strings.ReplaceAll(cell, string(group), "")
	}
	return strings.Replace(cell, ",", ".", 1), nil
}

// settleUnit decides the unit of bare numbers in columns that name none.
func (m *mapping) settleUnit() {
	var named task.Unit
	var bare bool
	for _, c := range m.columns {
		switch {
		case !isTime(c.role):
		case c.unit == task.Tick:
			bare = bare || !m.every(c, func(cell string) bool { return absent(cell) || endsInLetter(cell) })
		case named != task.Tick && named != c.unit:
			named = task.Second + 1 // several
		default:
			named = c.unit
		}
	}
	switch {
	case !bare || m.unit != task.Tick:
	case m.options.Unit != task.Tick:
		m.unit = m.options.Unit
		m.note("Times without a unit are read in %s, as asked.", m.unit)
	case named != task.Tick && named <= task.Second:
		m.unit = named
		m.note("Times without a unit are read in %s, the only unit that the headers name.", m.unit)
	}
}

func endsInLetter(cell string) bool { return strings.TrimRightFunc(cell, unicode.IsLetter) != cell }

// time reads a cell. An absent value, or column, gives a time that is not given.
func (m *mapping) time(r row, c column) (task.Time, error) {
	if absent(r.cell(c.index)) {
		return task.Time{}, nil
	}
	text, err := m.number(r, c)
	if err != nil {
		return task.Time{}, err
	}
	unit := c.unit
	if cell := r.cell(m.find(roleUnit).index); unit == task.Tick && !absent(cell) {
		if unit, err = task.ParseUnit(cell); err != nil {
			return task.Time{}, errorAt(r.line, "%v", err)
		}
	}
	if unit == task.Tick {
		unit = m.unit
	}
	var t task.Time
	if c.role == roleFrequency || c.role == rolePeriod && strings.HasSuffix(strings.ToLower(text), "hz") {
		t, err = invert(text, c)
	} else {
		t, err = task.ParseTimeIn(text, unit)
	}
	switch {
	case err == nil:
		return t, nil
	case c.role == rolePeriod && unicode.IsLetter([]rune(text)[0]):
		return t, errorAt(r.line, "column %q: the period is not numeric (invalid time %.40q); "+
			"correct it, or name the period's column with --map period=COLUMN", c.header, text)
	}
	return t, errorAt(r.line, "column %q: %v", c.header, err)
}

// invert returns the period of a frequency. One that does not end gets more
// digits than any analysis holds, so that it is rounded the safe way.
func invert(text string, c column) (task.Time, error) {
	number := strings.TrimRightFunc(text, unicode.IsLetter)
	power, named := hertzPowers[strings.ToLower(text[len(number):])]
	if number == text {
		power, named = c.hertz, c.inHertz
	}
	frequency, err := task.ParseTime(number)
	if err != nil || !frequency.Positive() || !named {
		return task.Time{}, fmt.Errorf("invalid frequency %.40q: write a positive number with Hz or kHz, in the cell or the header", text)
	}
	period := new(big.Rat).Inv(frequency.Shift(power).Rat())
	digits, exact := period.FloatPrec()
	if exact && digits <= 60 {
		return task.ParseTimeIn(period.FloatString(digits), task.Second)
	}
	_, exponent, _ := frequency.Shift(power).Decimal()
	places := max(0, exponent+len(strings.Trim(frequency.Number(), "0."))) + 20
	scaled := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(places)), nil)
	scaled.Quo(scaled.Mul(scaled, period.Num()), period.Denom())
	return task.ParseTimeIn(fmt.Sprintf("%s1e-%d", scaled, places+1), task.Second)
}
