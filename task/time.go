package task

import (
	"cmp"
	"math/big"
	"math/bits"
	"strconv"
	"strings"
	"time"
)

// Time is an exact decimal length of time. The zero value means "not given",
// which differs from a time of zero.
type Time struct {
	// 1.2ms has digits 12, exponent -4 and unit Millisecond: the unit only says how it is written.

	digits   uint64 // the leading significant digits, at most heldDigits of them
	rest     string // any further ones
	exponent int32  // the value is digits.rest × 10^exponent seconds or ticks
	unit     Unit
	given    bool
	negative bool // no parser sets it; Validate refuses it
}

const (
	// heldDigits is as many as always fit in a uint64.
	heldDigits = 19
	// maxMagnitude keeps exact arithmetic on times small: one other than zero lies
	// between 10^-30 and 10^30 (docs/model.md, "Limits").
	maxMagnitude = 30
)

// Ticks returns a whole number of ticks.
func Ticks(count int64) Time { return Of(count, Tick) }

// Of returns a whole number of the given unit.
func Of(count int64, unit Unit) Time {
	t := Time{digits: uint64(count), unit: unit, given: true, negative: count < 0}
	if t.negative {
		t.digits = -t.digits
	}
	// Without zeros at the end of their digits, equal times in one unit are ==.
	for t.digits != 0 && t.digits%10 == 0 {
		t.digits /= 10
		t.exponent++
	}
	return t.Shift(unit.Exponent())
}

// FromDuration returns d as a Time in nanoseconds.
func FromDuration(d time.Duration) Time { return Of(int64(d), Nanosecond) }

// Given reports whether t holds a time at all.
func (t Time) Given() bool { return t.given }

// Positive reports whether t is given and above zero.
func (t Time) Positive() bool { return t.digits != 0 && !t.negative }

// Or returns t if it is given, and otherwise fallback.
func (t Time) Or(fallback Time) Time {
	if t.given {
		return t
	}
	return fallback
}

// Unit returns the unit that t is written in.
func (t Time) Unit() Unit { return t.unit }

// In returns t written in another unit. A tick is taken to be a second.
func (t Time) In(unit Unit) Time {
	t.unit = unit
	return t
}

// Shift returns t × 10^places.
func (t Time) Shift(places int) Time {
	if t.digits != 0 {
		t.exponent += int32(places)
	}
	return t
}

// Negated returns −t. A result's slack can be negative; no time of a task may be.
func (t Time) Negated() Time {
	t.negative = t.Positive()
	return t
}

// Decimal returns t as digits × 10^exponent seconds or ticks. If t has more
// than 19 significant digits the rest are cut off, and exact is false.
func (t Time) Decimal() (digits uint64, exponent int, exact bool) {
	return t.digits, int(t.exponent), t.rest == ""
}

// powersOfTen has all that fit in a uint64.
var powersOfTen = [heldDigits + 1]uint64{
	1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19,
}

// Rat returns the exact value in seconds or ticks.
func (t Time) Rat() *big.Rat {
	places := int(max(t.exponent, -t.exponent))
	if t.negative || t.rest != "" || places < 0 || places > heldDigits {
		value, _ := new(big.Rat).SetString(t.In(Tick).Number()) // Number is always valid.
		return value
	}
	digits, power := new(big.Int).SetUint64(t.digits), new(big.Int).SetUint64(powersOfTen[places])
	if t.exponent < 0 {
		return new(big.Rat).SetFrac(digits, power)
	}
	return new(big.Rat).SetInt(digits.Mul(digits, power))
}

// Compare returns -1, 0 or +1 as t is less than, equal to or greater than u.
func (t Time) Compare(u Time) int {
	if t.negative || u.negative || t.rest != "" || u.rest != "" {
		return t.Rat().Cmp(u.Rat())
	}
	places := int64(t.exponent) - int64(u.exponent)
	if places < 0 {
		return -compareShifted(u.digits, -places, t.digits)
	}
	return compareShifted(t.digits, places, u.digits)
}

// compareShifted compares a × 10^places with b, which is below 10^heldDigits.
func compareShifted(a uint64, places int64, b uint64) int {
	high, low := bits.Mul64(a, powersOfTen[min(places, heldDigits)])
	if high > 0 {
		return 1
	}
	return cmp.Compare(low, b)
}

// Number returns the exact decimal number of t's own unit, such as "1.2".
func (t Time) Number() string {
	if t.digits == 0 {
		return "0"
	}
	text := strconv.FormatUint(t.digits, 10)
	point := len(text) + int(t.exponent) - t.unit.Exponent() // digits before the point
	text += t.rest
	switch {
	case point <= 0:
		text = "0." + strings.Repeat("0", -point) + text
	case point < len(text):
		text = text[:point] + "." + text[point:]
	default:
		text += strings.Repeat("0", point-len(text))
	}
	if t.negative {
		return "-" + text
	}
	return text
}

// String returns the form that [ParseTime] reads, or "" if t is not given.
func (t Time) String() string {
	switch {
	case !t.given:
		return ""
	case t.unit == Tick:
		return t.Number()
	}
	return t.Number() + t.unit.String()
}

// MarshalText implements [encoding.TextMarshaler].
func (t Time) MarshalText() ([]byte, error) { return []byte(t.String()), nil }

// UnmarshalText implements [encoding.TextUnmarshaler].
func (t *Time) UnmarshalText(text []byte) error {
	if len(text) == 0 {
		*t = Time{}
		return nil
	}
	parsed, err := ParseTime(string(text))
	*t = parsed
	return err
}
