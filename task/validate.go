package task

import (
	"errors"
	"fmt"
)

// Error is a fault in one task of a set.
type Error struct {
	Index int // in Set.Tasks
	Name  string
	Cause string // with the remedy
}

func (e *Error) Error() string { return fmt.Sprintf("task %.60q: %s", e.Name, e.Cause) }

// Validate returns the first fault that keeps the set from being analysed. A
// fault in one task is an [*Error]. An overload is no fault: it gets a verdict.
func (s Set) Validate() error {
	if len(s.Tasks) == 0 {
		return errors.New("no tasks; give at least one")
	}
	if len(s.Tasks) > MaxTasks {
		return fmt.Errorf("more than %d tasks, which is the limit; split them by processor into several sets", MaxTasks)
	}

	setHasUnit := s.Unit() != Tick
	indexOfName := make(map[string]int, len(s.Tasks))
	for i := range s.Tasks {
		name := s.TaskName(i)
		if cause := s.Tasks[i].fault(setHasUnit); cause != "" {
			return &Error{Index: i, Name: name, Cause: cause}
		}
		if first, ok := indexOfName[name]; ok {
			cause := fmt.Sprintf("duplicate name, also that of task number %d; rename one of them", first+1)
			return &Error{Index: i, Name: name, Cause: cause}
		}
		indexOfName[name] = i
	}
	return s.generalFault()
}

// fault returns the cause of the task's first fault, or "".
func (t *Task) fault(setHasUnit bool) string {
	times := [...]Time{t.Period, t.Deadline, t.BudgetLO, t.BudgetHI, t.VirtualDeadline, t.Offset}
	if cause := firstTimeFault(times[:], setHasUnit); cause != "" {
		return cause
	}

	// The times together.
	deadline := t.Deadline.Or(t.Period)
	switch {
	case t.Criticality > HI:
		return "unknown criticality; use LO or HI"
	case !t.Period.Given():
		return "missing period; give the least time between two releases"
	case !t.Period.Positive():
		return "invalid time: the period is zero; give the least time between two releases"
	case !t.BudgetLO.Given():
		return "missing budget; give its execution time, wcet_lo"
	case t.Criticality == HI && !t.BudgetHI.Given():
		return "missing budget; a HI task needs wcet_hi, which may equal wcet_lo"
	case t.Criticality == HI && t.Middle.Empty() && t.BudgetHI.Compare(t.BudgetLO) < 0:
		return fmt.Sprintf("budgets reversed: wcet_hi %s is below wcet_lo %s; swap or correct them",
			t.BudgetHI, t.BudgetLO)
	case !t.BudgetLO.Positive() && t.BudgetHI.Positive():
		return fmt.Sprintf("wcet_lo is zero but wcet_hi is %s, so every job would overrun; "+
			"set wcet_lo to what a job normally needs, or to wcet_hi", t.BudgetHI)
	case !setHasUnit && t.Offset.unit != Tick && t.Offset.Positive():
		return fmt.Sprintf("the offset %s has a unit, but no other time has; remove it, or give theirs", t.Offset)
	case t.VirtualDeadline.Compare(deadline) > 0:
		return fmt.Sprintf("virtual deadline %s is beyond the deadline %s; lower it or leave it out",
			t.VirtualDeadline, deadline)
	}
	return t.generalFault(setHasUnit)
}

// firstTimeFault looks at each time by itself.
func firstTimeFault(times []Time, setHasUnit bool) string {
	for i := range times {
		switch value := &times[i]; {
		case value.negative:
			return fmt.Sprintf("invalid time %s; a time cannot be negative", *value)
		case value.unit > Second, !value.exponentInRange():
			return "invalid time; its unit is unknown or its size is out of range"
		case setHasUnit && value.unit == Tick && value.Positive():
			return fmt.Sprintf("unit missing on %s, though other times have one; add ns, us, ms or s", *value)
		}
	}
	return ""
}

// exponentInRange is true of every parsed time; [Time.Shift] can make it false. The
// exponent is that of the last digit held, so it may lie heldDigits below the least time.
func (t Time) exponentInRange() bool {
	return -maxMagnitude-heldDigits <= t.exponent && t.exponent <= maxMagnitude
}
