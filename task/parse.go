package task

import (
	"errors"
	"fmt"
	"strings"
)

const (
	// maxTextBytes bounds the digits of a time, and so the cost of arithmetic on it.
	maxTextBytes = 100
	// exponentCap is out of range whatever digits stand before it, and far from overflow.
	exponentCap = 10 * maxTextBytes
)

var (
	errMalformed  = errors.New("write a decimal number and perhaps a unit, such as 1.5ms")
	errNegative   = errors.New("a time cannot be negative")
	errTooLong    = fmt.Errorf("write it in at most %d characters", maxTextBytes)
	errOutOfRange = fmt.Errorf("out of range; keep times between 1e-%d and 1e%[1]d", maxMagnitude)
)

// ParseTime reads a decimal number with an optional exponent and an optional
// unit, such as "1.2ms", "10e-6 s" or "08". A bare number counts ticks.
func ParseTime(text string) (Time, error) { return ParseTimeIn(text, Tick) }

// ParseTimeIn is [ParseTime] with the unit that a bare number is counted in.
func ParseTimeIn(text string, unit Unit) (Time, error) {
	t, err := parseTime(strings.TrimSpace(text), unit)
	if err != nil {
		return Time{}, fmt.Errorf("invalid time %.40q: %v", text, err)
	}
	return t, nil
}

// MustParseTime is [ParseTime] for constants: it panics on an error.
func MustParseTime(text string) Time {
	t, err := ParseTime(text)
	if err != nil {
		panic(err)
	}
	return t
}

// parseTime cuts "12.50e-3 ms" into whole "12", fraction "50", exponent -3 and a unit.
func parseTime(text string, unit Unit) (Time, error) {
	if len(text) > maxTextBytes {
		return Time{}, errTooLong
	}
	if strings.HasPrefix(text, "-") {
		return Time{}, errNegative
	}

	whole, rest := cutDigits(strings.TrimPrefix(text, "+"))
	fraction := ""
	if afterPoint, ok := strings.CutPrefix(rest, "."); ok {
		fraction, rest = cutDigits(afterPoint)
	}
	if whole == "" && fraction == "" {
		return Time{}, errMalformed
	}
	exponent, rest := cutExponent(rest)

	suffix := strings.TrimSpace(rest)
	if suffix != "" {
		if strings.ContainsAny(suffix, "0123456789.,") {
			return Time{}, errMalformed
		}
		ownUnit, err := ParseUnit(suffix)
		if err != nil {
			return Time{}, err
		}
		unit = ownUnit
	}
	return fromDigits(whole+fraction, exponent-len(fraction), unit)
}

// fromDigits returns digits × 10^exponent of the unit.
func fromDigits(digits string, exponent int, unit Unit) (Time, error) {
	t := Time{unit: unit, given: true}
	digits = strings.TrimLeft(digits, "0")
	significant := strings.TrimRight(digits, "0")
	if significant == "" {
		return t, nil
	}

	// The value is 0.digits × 10^magnitude seconds or ticks.
	magnitude := len(digits) + exponent + unit.Exponent()
	if magnitude > maxMagnitude || magnitude <= -maxMagnitude {
		return Time{}, errOutOfRange
	}

	held := min(len(significant), heldDigits)
	for _, digit := range []byte(significant[:held]) {
		t.digits = 10*t.digits + uint64(digit-'0')
	}
	t.rest = significant[held:]
	t.exponent = int32(magnitude - held)
	return t, nil
}

func cutDigits(text string) (digits, rest string) {
	n := 0
	for n < len(text) && '0' <= text[n] && text[n] <= '9' {
		n++
	}
	return text[:n], text[n:]
}

// cutExponent reads a leading "e-6", if there is one. A vast exponent is cut down to
// one that is still out of range.
func cutExponent(text string) (exponent int, rest string) {
	if len(text) < len("e0") {
		return 0, text
	}
	if text[0] != 'e' && text[0] != 'E' {
		return 0, text
	}
	rest = text[1:]
	negative := rest[0] == '-'
	if negative || rest[0] == '+' {
		rest = rest[1:]
	}
	digits, rest := cutDigits(rest)
	if digits == "" {
		return 0, text
	}

	for _, digit := range []byte(digits) {
		exponent = min(10*exponent+int(digit-'0'), exponentCap)
	}
	if negative {
		return -exponent, rest
	}
	return exponent, rest
}
