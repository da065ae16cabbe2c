package task

import (
	"fmt"
	"strconv"
)

// Priority is a fixed priority, as the user's kernel numbers it. The zero value means
// "not given", which differs from the priority 0.
type Priority struct {
	number int
	given  bool
}

// PriorityOf returns the priority with the given number.
func PriorityOf(number int) Priority { return Priority{number: number, given: true} }

// Given reports whether p holds a priority at all.
func (p Priority) Given() bool { return p.given }

// Number returns the priority's number, or 0 if none is given.
func (p Priority) Number() int { return p.number }

// String returns the number, or "" if none is given.
func (p Priority) String() string {
	if !p.given {
		return ""
	}
	return strconv.Itoa(p.number)
}

// MarshalText implements [encoding.TextMarshaler], in the form of [Priority.String].
func (p Priority) MarshalText() ([]byte, error) { return []byte(p.String()), nil }

// UnmarshalText implements [encoding.TextUnmarshaler].
func (p *Priority) UnmarshalText(text []byte) error {
	if len(text) == 0 {
		*p = Priority{}
		return nil
	}
	number, err := strconv.Atoi(string(text))
	if err != nil {
		return fmt.Errorf("invalid priority %.60q; give a whole number", text)
	}
	*p = PriorityOf(number)
	return nil
}

// TopPriority says which end of the priorities is the highest, since kernels disagree.
// The zero value says nothing, and priorities cannot then be judged.
type TopPriority string

const (
	// Smallest numbers run first, as in Zephyr and VxWorks.
	Smallest TopPriority = "smallest"
	// Largest numbers run first, as in POSIX, FreeRTOS and OSEK.
	Largest TopPriority = "largest"
)
