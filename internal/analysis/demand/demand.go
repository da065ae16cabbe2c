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

// Workload is what the processor must serve in one mode. Unless a method says
// otherwise it needs a utilisation of at most 1, which rules out overflow.
type Workload struct {
	// Streams has one for each task, in the tasks' order.
	Streams []Stream
	// Interference runs above them. An interval in which no job is due cannot fail.
	Interference model.Interference

	// divisors, if not nil, has one for each stream's period.
	divisors []Divisor
	sums     int
}

// InLO returns every task with CL and V: the workload of Proposition 1.
func InLO(tasks model.Set) Workload {
	streams := make([]Stream, len(tasks))
	for i := range tasks {
		task := &tasks[i]
		streams[i] = Stream{Period: task.Period, Deadline: task.Virtual, Budget: task.BudgetLO}
	}
	return Workload{Streams: streams}
}

// InHI returns the HI tasks with CH and D. LO tasks keep their place, with no budget.
func InHI(tasks model.Set) Workload {
	streams := make([]Stream, len(tasks))
	for i := range tasks {
		task := &tasks[i]
		streams[i] = Stream{Period: task.Period, Deadline: task.Deadline}
		if task.HI {
			streams[i].Budget = task.BudgetHI
		}
	}
	return Workload{Streams: streams}
}

// InMode returns every task as it runs in a mode. One that is dropped keeps its place, with no budget.
func InMode(tasks model.Set, mode int) Workload {
	streams := make([]Stream, len(tasks))
	for i := range tasks {
		task := &tasks[i]
		streams[i] = Stream{Period: task.PeriodIn(mode), Deadline: task.DeadlineIn(mode), Budget: task.BudgetIn(mode)}
	}
	return Workload{Streams: streams}
}

// AtLargest returns every task with its largest budget and V.
func AtLargest(tasks model.Set) Workload {
	streams := make([]Stream, len(tasks))
	for i := range tasks {
		task := &tasks[i]
		streams[i] = Stream{Period: task.Period, Deadline: task.Virtual, Budget: task.BudgetHI}
	}
	return Workload{Streams: streams}
}

// Under returns the workload with interference above it.
func (w Workload) Under(interference model.Interference) Workload {
	w.Interference = interference
	return w
}

// WithDivisors returns the workload ready for many sums. Its periods must not change from then on.
func (w Workload) WithDivisors() Workload {
	if w.divisors == nil {
		w.divisors = make([]Divisor, len(w.Streams))
		for i := range w.Streams {
			w.divisors[i] = DivisorOf(w.Streams[i].Period)
		}
	}
	return w
}

// CountSum gives the workload its divisors, once it has been summed so often that they would have paid.
func (w *Workload) CountSum() {
	const worthDivisors = 8
	if w.sums++; w.sums == worthDivisors {
		*w = w.WithDivisors()
	}
}

// Terms returns the number of terms in a sum over the workload.
func (w Workload) Terms() int { return len(w.Streams) + len(w.Interference) }

// sumWork is the work of one such sum: a unit for each term, and one for the loop around it.
func (w Workload) sumWork() int { return w.Terms() + 1 }

// rate returns how often term i comes, and how much it takes. Utilisations and
// busy periods need no more, so for them streams and interference are alike.
func (w *Workload) rate(i int) (period, amount Time) {
	if i < len(w.Streams) {
		return w.Streams[i].Period, w.Streams[i].Budget
	}
	source := &w.Interference[i-len(w.Streams)]
	return source.Period, source.Cost
}

// LastDue returns the least length with the same jobs due in it as the given one.
func (w Workload) LastDue(meter *work.Meter, length Time) Time {
	meter.Spend(len(w.Streams))
	var last Time
	for i := range w.Streams {
		if stream := &w.Streams[i]; stream.Deadline <= length {
			last = max(last, length-(length-stream.Deadline)%stream.Period)
		}
	}
	return last
}

// Demand returns the work that must be done within an interval: Σ dbf(t) + I(t).
func (w Workload) Demand(length Time) Time { return w.Interference.Raised(length) + w.Due(length) }

// Due returns Σ dbf(t), without the interference.
func (w *Workload) Due(length Time) (sum Time) {
	streams, divisors := w.Streams, w.divisors
	if len(divisors) != len(streams) {
		for i := range streams {
			sum += streams[i].Demand(length)
		}
		return sum
	}
	for i := range streams {
		sum += divisors[i].Count(length-streams[i].Deadline) * streams[i].Budget
	}
	return sum
}

// Probe returns the probe of Demand(t) ≤ t. Where that holds, it holds down to
// Demand(t) (Zhang and Burns, IEEE Trans. Computers 58(9), 2009).
func (w Workload) Probe(meter *work.Meter) Probe {
	cost := w.sumWork()
	return func(t Time) Time {
		meter.Spend(cost)
		w.CountSum()
		return w.Interference.Raised(t) + w.Due(t) - 1
	}
}

// Overload describes the demand in an interval.
func (w Workload) Overload(mode model.Mode, length Time) *model.Overload {
	overload := &model.Overload{Mode: mode, Length: length, Demand: w.Demand(length)}
	overload.Shares = make([]Time, len(w.Streams))
	for i := range w.Streams {
		overload.Shares[i] = w.Streams[i].Demand(length)
	}
	for _, source := range w.Interference {
		overload.Interference = append(overload.Interference, source.Requests(length)*source.Cost)
	}
	return overload
}

// Budgets returns the work of one job of each stream, and one request of each source.
func (w Workload) Budgets() Time {
	var sum Time
	for i := range w.Terms() {
		_, amount := w.rate(i)
		sum += amount
	}
	return sum
}

// ShortestDeadline returns the first length at which a job is due.
func (w Workload) ShortestDeadline() Time {
	shortest := model.MaxHorizon
	for i := range w.Streams {
		if stream := &w.Streams[i]; stream.Budget > 0 {
			shortest = min(shortest, stream.Deadline)
		}
	}
	return shortest
}

// LongestPeriod returns the longest period of a stream or a source.
func (w Workload) LongestPeriod() Time {
	var longest Time
	for i := range w.Terms() {
		period, _ := w.rate(i)
		longest = max(longest, period)
	}
	return longest
}
