package taskfile

import (
	"fmt"
	"math/big"
	"strings"
	"unicode"
	"unicode/utf8"

	"mcsched/task"
)

// readTime reads a cell. An absent value, or column, gives a time that is not given.
func (m *mapping) readTime(r row, c column) (task.Time, error) {
	if absent(r.cell(c.index)) {
		return task.Time{}, nil
	}
	text, err := m.plainNumber(r, c)
	if err != nil {
		return task.Time{}, err
	}
	unit, err := m.unitOf(r, c)
	if err != nil {
		return task.Time{}, err
	}

	var value task.Time
	if isFrequency(text, c) {
		value, err = periodOfFrequency(text, c)
	} else {
		value, err = task.ParseTimeIn(text, unit)
	}
	if err != nil {
		return task.Time{}, errInCell(r, c, text, err)
	}
	return value, nil
}

func errInCell(r row, c column, text string, cause error) error {
	first, _ := utf8.DecodeRuneInString(text)
	if c.role == rolePeriod && unicode.IsLetter(first) {
		return errorAt(r.line, "column %q: the period is not numeric (invalid time %.40q); "+
			"correct it, or name the period's column with ReadOptions.Columns period=COLUMN", c.header, text)
	}
	return errorAt(r.line, "column %q: %v", c.header, cause)
}

// isFrequency is true of a cell such as "400 Hz" among the periods too.
func isFrequency(text string, c column) bool {
	if c.role == rolePeriod {
		return strings.HasSuffix(strings.ToLower(text), "hz")
	}
	return c.role == roleFrequency
}

// periodOfFrequency reads a frequency whose unit is in its cell, or else in its header.
func periodOfFrequency(text string, c column) (task.Time, error) {
	number := strings.TrimRightFunc(text, unicode.IsLetter)
	unit := text[len(number):]

	power, inHertz := c.hertzPower, c.inHertz
	if unit != "" {
		power, inHertz = hertzPowers[strings.ToLower(unit)]
	}
	frequency, err := task.ParseTime(number) // It reads any exact decimal number.
	if err != nil || !frequency.Positive() || !inHertz {
		return task.Time{}, fmt.Errorf("invalid frequency %.40q: "+
			"write a positive number with Hz or kHz, in the cell or the header", text)
	}
	return invert(frequency, power)
}

const (
	// maxExactPlaces keeps an exact period within the text that task.ParseTime reads.
	maxExactPlaces = 60
	// inexactDigits is more than any analysis holds, which is 15 (docs/model.md, "Ticks and rounding").
	inexactDigits = 20
)

// invert returns the period of frequency × 10^power Hz. One that does not end is cut
// after more digits than any analysis holds, so that it is rounded the safe way.
func invert(frequency task.Time, power int) (task.Time, error) {
	hertz := frequency.Shift(power)
	period := new(big.Rat).Inv(hertz.Rat())
	exactPlaces, ends := period.FloatPrec()
	if ends && exactPlaces <= maxExactPlaces {
		return task.ParseTimeIn(period.FloatString(exactPlaces), task.Second)
	}

	// The period has at most as many zeros after its point as the frequency has digits before it.
	_, exponent, _ := hertz.Decimal()
	significant := strings.Trim(frequency.Number(), "0.")
	leadingZeros := max(0, exponent+len(significant))
	places := leadingZeros + inexactDigits

	// digits = ⌊period × 10^places⌋
	digits := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(places)), nil)
	digits.Mul(digits, period.Num())
	digits.Quo(digits, period.Denom())

	// A last 1 keeps digits that end in zeros from passing for a short, exact time.
	return task.ParseTimeIn(fmt.Sprintf("%s1e-%d", digits, places+1), task.Second)
}
