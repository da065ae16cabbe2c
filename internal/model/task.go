package model

import (
	"fmt"
	"slices"
)

// Task has 0 < BudgetLO ≤ BudgetHI and Virtual ≤ Deadline. A LO task's budgets
// are equal. A further field needs a [Features] bit, so that no method overlooks it.
type Task struct {
	Period, Deadline, Virtual Time
	BudgetLO, BudgetHI        Time
	// Jitter is the most from a job's arrival, where its deadlines count from, to its release.
	Jitter Time
	// Blocking is the user's own bound. It is an assumption, so no simulation shows it.
	Blocking Time
	HI       bool
	// NonPreemptive jobs hold the [Processor] from their start to their end.
	NonPreemptive bool
}

// LO returns a LO task.
func LO(period, deadline, budget Time) Task {
	return Task{Period: period, Deadline: deadline, Virtual: deadline, BudgetLO: budget, BudgetHI: budget}
}

// HI returns an untightened HI task.
func HI(period, deadline, budgetLO, budgetHI Time) Task {
	task := LO(period, deadline, budgetLO)
	task.BudgetHI = budgetHI
	task.HI = true
	return task
}

// Due returns the task with another virtual deadline.
func (t Task) Due(virtual Time) Task {
	t.Virtual = virtual
	return t
}

// Late returns the task with a jitter.
func (t Task) Late(jitter Time) Task {
	t.Jitter = jitter
	return t
}

// Blocked returns the task with a given blocking.
func (t Task) Blocked(blocking Time) Task {
	t.Blocking = blocking
	return t
}

// Unbroken returns the task with non-preemptive jobs.
func (t Task) Unbroken() Task {
	t.NonPreemptive = true
	return t
}

// Gap returns g, the amount by which the deadline is tightened.
func (t *Task) Gap() Time { return t.Deadline - t.Virtual }

// Overrun returns CH − CL.
func (t *Task) Overrun() Time { return t.BudgetHI - t.BudgetLO }

// Periods splits a length that is not negative into whole periods and the rest.
// It does not call split, so that the window test's hottest callers can be inlined.
func (t *Task) Periods(length Time) (whole, rest Time) {
	if length < t.Period {
		return 0, length
	}
	return length / t.Period, length % t.Period
}

// String returns the Go expression for the task.
func (t Task) String() string {
	text := fmt.Sprintf("LO(%d, %d, %d)", t.Period, t.Deadline, t.BudgetLO)
	if t.HI {
		text = fmt.Sprintf("HI(%d, %d, %d, %d)", t.Period, t.Deadline, t.BudgetLO, t.BudgetHI)
	}
	if t.Virtual != t.Deadline {
		text += fmt.Sprintf(".Due(%d)", t.Virtual)
	}
	if t.Jitter > 0 {
		text += fmt.Sprintf(".Late(%d)", t.Jitter)
	}
	if t.Blocking > 0 {
		text += fmt.Sprintf(".Blocked(%d)", t.Blocking)
	}
	if t.NonPreemptive {
		text += ".Unbroken()"
	}
	return text
}

func (t *Task) times() [7]*Time {
	return [...]*Time{&t.Period, &t.Deadline, &t.Virtual, &t.BudgetLO, &t.BudgetHI, &t.Jitter, &t.Blocking}
}

// Set is the tasks of one processor, in input order.
type Set []Task

// Virtuals returns each task's virtual deadline.
func (s Set) Virtuals() []Time {
	virtuals := make([]Time, len(s))
	for i := range s {
		virtuals[i] = s[i].Virtual
	}
	return virtuals
}

// WithVirtuals returns a copy with the given virtual deadlines.
func (s Set) WithVirtuals(virtuals []Time) Set {
	s = slices.Clone(s)
	for i := range s {
		s[i].Virtual = virtuals[i]
	}
	return s
}

// Untightened returns a copy in which every V is D.
func (s Set) Untightened() Set {
	s = slices.Clone(s)
	for i := range s {
		s[i].Virtual = s[i].Deadline
	}
	return s
}

// CutToPeriods returns a copy in which no deadline, real or virtual, is beyond its period.
func (s Set) CutToPeriods() Set {
	s = slices.Clone(s)
	for i := range s {
		s[i].Deadline = min(s[i].Deadline, s[i].Period)
		s[i].Virtual = min(s[i].Virtual, s[i].Period)
	}
	return s
}

// Scaled returns a copy with every time multiplied by factor.
func (s Set) Scaled(factor Time) Set {
	s = slices.Clone(s)
	for i := range s {
		for _, t := range s[i].times() {
			*t *= factor
		}
	}
	return s
}

// Divided returns a copy with every time divided by a common factor.
func (s Set) Divided(factor Time) Set {
	s = slices.Clone(s)
	for i := range s {
		for _, t := range s[i].times() {
			if *t != 0 { // Most tasks have no jitter or blocking, and a division is slow.
				*t /= factor
			}
		}
	}
	return s
}

// CommonFactor returns the greatest common divisor of all times, or 0 for no tasks.
func (s Set) CommonFactor() Time {
	var factor Time
	for i := range s {
		for _, t := range s[i].times() {
			if *t != 0 {
				factor = GCD(*t, factor)
			}
		}
		if factor == 1 {
			break
		}
	}
	return factor
}

// LongestPeriod returns the largest T.
func (s Set) LongestPeriod() Time {
	var longest Time
	for i := range s {
		longest = max(longest, s[i].Period)
	}
	return longest
}

// LongestDeadline returns the largest D.
func (s Set) LongestDeadline() Time {
	var longest Time
	for i := range s {
		longest = max(longest, s[i].Deadline)
	}
	return longest
}

// CountHI returns the number of HI tasks.
func (s Set) CountHI() int {
	count := 0
	for i := range s {
		if s[i].HI {
			count++
		}
	}
	return count
}
