package grid

import (
	"fmt"

	"mcsched/internal/tasktimes"
	"mcsched/task"
)

// Request is all that a caller chooses, beside the task set. The library's
// options describe each field.
type Request struct {
	Discrete   bool
	Tick, Step task.Time
	Overheads  task.Overheads
	// Priorities, if not nil, name every task, highest priority first.
	Priorities []string
	// OwnPriorities takes those of the set's tasks, if Priorities is nil.
	OwnPriorities     bool
	AsPrinted         bool
	Effort, MaxStates int
	// ExtraTimes, such as a scenario's, must be held exactly too, or rounded if the set is.
	ExtraTimes []task.Time
}

// HasPriorities reports whether fixed priorities are asked for, in either way.
func (r Request) HasPriorities() bool { return r.Priorities != nil || r.OwnPriorities }

// Reading says which of a set's optional values are used.
type Reading struct {
	// Virtuals uses the given virtual deadlines. Otherwise every task starts from its real one.
	Virtuals bool
	// Estimates keeps the HI budgets of LO tasks, in [model.Problem.Estimates].
	Estimates bool
	// Priorities uses the set's own, unless the request has others.
	Priorities bool
}

// adopted returns the request with each of its times checked against the set.
func (r Request) adopted(set task.Set) (Request, error) {
	var err error
	if r.Tick, err = Adopt(set, "Options.Tick", r.Tick); err != nil {
		return r, err
	}
	if r.Step, err = Adopt(set, "Options.Step", r.Step); err != nil {
		return r, err
	}
	r.Overheads, err = AdoptOverheads(set, r.Overheads)
	return r, err
}

// Adopt checks an option's time against the set: it must be positive, and have a
// unit if the set has. A bare one gets the set's unit, if the set has only one.
func Adopt(set task.Set, option string, t task.Time) (task.Time, error) {
	if !t.Given() {
		return t, nil
	}
	if !t.Positive() {
		return t, fmt.Errorf("%s must be positive", option)
	}
	unit := set.Unit()
	switch {
	case (t.Unit() == task.Tick) == (unit == task.Tick):
		return t, nil
	case unit == task.Tick:
		return t, fmt.Errorf("%s %s has a unit but the tasks have none; "+
			"leave it out, or give theirs with ReadOptions.Unit", option, t)
	case !usesOnly(set, unit):
		return t, fmt.Errorf("%s %s needs a unit, since the tasks use several; add ns, us, ms or s", option, t)
	}
	return t.Shift(unit.Exponent()).In(unit), nil
}

func usesOnly(set task.Set, unit task.Unit) bool {
	for i := range set.Tasks {
		for _, t := range append(set.Tasks[i].Times(), tasktimes.Further(&set.Tasks[i])...) {
			if t.Positive() && t.Unit() != unit {
				return false
			}
		}
	}
	return true
}
