// Package engine stands between a task set and the analyses. [Prepare] turns the
// set into the problem that methods see. The tables in methods.go list the methods.
// The rest is the rules that every verdict obeys.
package engine

import (
	"slices"

	"mcsched/internal/engine/grid"
	"mcsched/internal/model"
	"mcsched/task"
)

// Request is short for [grid.Request].
type Request = grid.Request

// Consumer is what a problem is prepared for: a [Method] or a [Tool].
type Consumer interface {
	// reading says which of a set's optional values it uses.
	reading() grid.Reading
	// admit refuses a problem that it does not cover.
	admit(model.Problem) error
	// adapt deals with deadlines beyond the period, and with a set that holds only as written.
	adapt(*grid.Grid) error
}

// Prepare is the one way from a task set to a problem. It validates, rounds and
// charges the overheads, and notes what it changed. It then refuses, with a
// [*Refusal], any feature that the consumer does not declare.
func Prepare(set task.Set, request Request, consumer Consumer) (*grid.Grid, error) {
	g, err := admitted(set, request, consumer)
	if err != nil {
		return nil, err
	}
	if err := consumer.adapt(g); err != nil {
		return nil, err
	}
	return g, nil
}

func admitted(set task.Set, request Request, consumer Consumer) (*grid.Grid, error) {
	reading := consumer.reading()
	request.OwnPriorities = request.OwnPriorities || reading.Priorities
	if request.HasPriorities() {
		reading.Virtuals = false // Priorities take their place.
	}
	g, err := grid.New(set, request, reading)
	if err != nil {
		return nil, err
	}
	if err := consumer.admit(g.Problem); err != nil {
		return nil, err
	}
	return g, nil
}

// GivesDeadlines reports whether the set has any virtual deadline. Commands that
// need deadlines use the set's if it has, and otherwise search.
func GivesDeadlines(set task.Set) bool {
	for i := range set.Tasks {
		t := &set.Tasks[i]
		if t.VirtualDeadline.Given() || !t.Middle.Empty() && *t != t.WithVirtualDeadlines() {
			return true
		}
	}
	return false
}

// StatingDeadlines returns a set that [GivesDeadlines], so that they are judged and not searched for. If the
// set gives none, one task gets its deadline as its virtual one, which is what an absent one means.
func StatingDeadlines(set task.Set) task.Set {
	if GivesDeadlines(set) || len(set.Tasks) == 0 {
		return set
	}
	set.Tasks = slices.Clone(set.Tasks)
	first := &set.Tasks[0]
	first.VirtualDeadline = first.Deadline.Or(first.Period)
	return set
}

// WithoutDeadlines returns a copy of the set that has no virtual deadlines.
func WithoutDeadlines(set task.Set) task.Set {
	set.Tasks = slices.Clone(set.Tasks)
	for i := range set.Tasks {
		set.Tasks[i] = set.Tasks[i].WithVirtualDeadlines()
	}
	return set
}
