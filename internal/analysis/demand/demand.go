// Package demand is the arithmetic that the analyses share: demand bounds,
// exact utilisation, horizons, and the skipping scans of QPA.
package demand

import (
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// Time is short for [model.Time].
type Time = model.Time

// Stream is a task as one mode sees it: one budget and one deadline.
type Stream struct {
	Period, Deadline, Budget Time
	// Kernel marks interference. An interval in which only that is due cannot fail.
	Kernel bool
}

// Jobs returns how many jobs can be both released and due within the length.
func (s *Stream) Jobs(length Time) Time {
	if length < s.Deadline {
		return 0 // Go's division truncates; the formula needs a floor.
	}
	return (length-s.Deadline)/s.Period + 1
}

// Demand returns the work of those jobs (Baruah, Mok and Rosier, RTSS 1990):
//
//	dbf(t) = max(0, ⌊(t−D)/T⌋ + 1) · C
func (s *Stream) Demand(length Time) Time { return s.Jobs(length) * s.Budget }

// Streams is a single-criticality task set. Unless a method says otherwise it
// needs a utilisation of at most 1, which rules out overflow.
type Streams []Stream

// InLO returns every task with CL and V: the set of Proposition 1.
func InLO(tasks model.Set) Streams {
	streams := make(Streams, len(tasks))
	for i, t := range tasks {
		streams[i] = Stream{t.Period, t.Virtual, t.BudgetLO, t.Kernel}
	}
	return streams
}

// InHI returns the HI tasks with CH and D. LO tasks keep their place, with no budget.
func InHI(tasks model.Set) Streams {
	streams := AtLargest(tasks)
	for i := range tasks {
		streams[i].Deadline = tasks[i].Deadline
		if !tasks[i].HI {
			streams[i].Budget = 0
		}
	}
	return streams
}

// AtLargest returns every task with its largest budget and V.
func AtLargest(tasks model.Set) Streams {
	streams := make(Streams, len(tasks))
	for i, t := range tasks {
		streams[i] = Stream{t.Period, t.Virtual, t.BudgetHI, t.Kernel}
	}
	return streams
}

// Demand returns the sum of the streams' demands.
func (s Streams) Demand(length Time) Time {
	var sum Time
	for i := range s {
		sum += s[i].Demand(length)
	}
	return sum
}

// Budgets returns the sum of the budgets.
func (s Streams) Budgets() Time {
	var sum Time
	for i := range s {
		sum += s[i].Budget
	}
	return sum
}

// Probe returns the probe of dbf(t) ≤ t. Where that holds, it holds down to
// dbf(t) (Zhang and Burns, IEEE Trans. Computers 58(9), 2009).
func (s Streams) Probe(meter *work.Meter) Probe {
	return func(t Time) Time {
		meter.Spend(len(s) + 1)
		return s.Demand(t) - 1
	}
}

// Overload describes the demand in an interval.
func (s Streams) Overload(mode model.Mode, length Time) *model.Overload {
	overload := &model.Overload{Mode: mode, Length: length, Shares: make([]Time, len(s))}
	for i := range s {
		overload.Shares[i] = s[i].Demand(length)
		overload.Demand += overload.Shares[i]
	}
	return overload
}

// ShortestDeadline returns the first length at which a job is due.
func (s Streams) ShortestDeadline() Time {
	shortest := model.MaxHorizon
	for i := range s {
		if s[i].Budget > 0 && !s[i].Kernel {
			shortest = min(shortest, s[i].Deadline)
		}
	}
	return shortest
}

func (s Streams) longestPeriod() Time {
	var longest Time
	for i := range s {
		longest = max(longest, s[i].Period)
	}
	return longest
}
