// Package edits finds what differs between two task sets, by meaning and not by spelling:
// 1ms equals 1000us, an absent deadline equals the period, and the order of tasks is nothing.
package edits

import "mcsched/task"

// Absent is the place of a task in a set that lacks it.
const Absent = -1

// Value is one that differs, as text. It is empty where there is none.
type Value struct{ Key, Old, New string }

// Pair is a task, with its place in each set.
type Pair struct {
	Old, New int
	Renamed  bool
	// Values has all that a task gives, if one set lacks it.
	Values []Value
}

// Differs reports whether there is anything to tell of the task.
func (p Pair) Differs() bool {
	return p.Old == Absent || p.New == Absent || p.Renamed || p.Values != nil
}

// Edits lead from one set to another.
type Edits struct {
	// Pairs has every task of the new set in order, and then those that were removed.
	Pairs []Pair
	// Settings are the values of the set as a whole.
	Settings []Value
}

// Between takes two valid sets. It leaves their notes to [OnlyIn].
func Between(old, new task.Set) Edits {
	before, after := rowsOf(old), rowsOf(new)
	pairs := match(before, after)
	for k := range pairs {
		switch p := &pairs[k]; {
		case p.Old == Absent:
			p.Values = after[p.New].given(func(key, text string) Value { return Value{Key: key, New: text} })
		case p.New == Absent:
			p.Values = before[p.Old].given(func(key, text string) Value { return Value{Key: key, Old: text} })
		default:
			p.Values = before[p.Old].changesTo(after[p.New])
			p.Renamed = before[p.Old].isRenamedTo(after[p.New])
		}
	}
	return Edits{Pairs: pairs, Settings: changedSettings(old, new)}
}

// None reports whether the sets differ in nothing but spelling and order.
func (e Edits) None() bool {
	for _, p := range e.Pairs {
		if p.Differs() {
			return false
		}
	}
	return e.Settings == nil
}
