package task

import (
	"fmt"
	"strings"
)

// Unit is what a [Time] is counted in.
type Unit uint8

// The units. Tick is a bare number and does not mix with the others, which are
// in order of size.
const (
	Tick Unit = iota
	Nanosecond
	Microsecond
	Millisecond
	Second
)

// ParseUnit reads a unit's symbol or name, such as "ms", "µs" or "seconds".
func ParseUnit(text string) (Unit, error) {
	switch strings.ToLower(text) {
	case "tick", "ticks":
		return Tick, nil
	case "ns", "nsec", "nanosecond", "nanoseconds":
		return Nanosecond, nil
	case "us", "µs", "μs", "usec", "microsecond", "microseconds":
		return Microsecond, nil
	case "ms", "msec", "millisecond", "milliseconds":
		return Millisecond, nil
	case "s", "sec", "second", "seconds":
		return Second, nil
	}
	return 0, fmt.Errorf("unknown unit %.20q; use ns, us, ms or s", text)
}

// String returns "tick", "ns", "us", "ms" or "s".
func (u Unit) String() string {
	if u > Second {
		return fmt.Sprintf("Unit(%d)", uint8(u))
	}
	return [...]string{"tick", "ns", "us", "ms", "s"}[u]
}

// Exponent returns e such that the unit is 10^e seconds, and 0 for [Tick].
func (u Unit) Exponent() int {
	if u == Tick {
		return 0
	}
	const placesBetweenUnits = 3 // Each unit is 1000 of the one before.
	return placesBetweenUnits * (int(u) - int(Second))
}

// MarshalText implements [encoding.TextMarshaler].
func (u Unit) MarshalText() ([]byte, error) { return []byte(u.String()), nil }

// UnmarshalText implements [encoding.TextUnmarshaler].
func (u *Unit) UnmarshalText(text []byte) error {
	unit, err := ParseUnit(string(text))
	*u = unit
	return err
}
