package model

import "slices"

// Scenario is a list of jobs, with enough about ties to fix their schedule.
type Scenario struct {
	// Scale is the number of the scenario's time units in one quantum.
	Scale Time
	// Bursts of one task are in order, and at least a period apart.
	Bursts []Burst
	// Requests are those of the interrupts, likewise. Their Task numbers the interrupt.
	Requests []Burst
	// TieOrder lists every task; of two jobs with equal deadlines the earlier
	// one's runs. Nil means input order.
	TieOrder []int
	// Ties are in order of time, and override TieOrder.
	Ties []Tie
	// HandlerOrder lists every interrupt; one preempts those after it. Nil means input order.
	HandlerOrder []int
	// Priorities, if not nil, say that the scheduler is AMC.
	Priorities []int
}

// Burst is Count equal jobs of a task, a period apart. A task's arrivals are at least
// a period apart, and its releases are in order.
type Burst struct {
	Task                      int
	Release, Execution, Count Time
	// Late is how long before its release a job arrived: at most the task's jitter.
	// An arrival may be before 0.
	Late Time
	// Holds are in order, and do not overlap. A non-preemptive job has none.
	Holds []Hold
}

// Hold is one section of a job. The job locks the resource when it has run for At and is run
// further, and unlocks it when it has run for Length more. That is within its execution.
type Hold struct {
	Resource   int
	At, Length Time
}

// stretched returns the bursts with every time multiplied by factor.
func stretched(bursts []Burst, factor Time) []Burst {
	bursts = slices.Clone(bursts)
	for i := range bursts {
		b := &bursts[i]
		b.Release *= factor
		b.Execution *= factor
		b.Late *= factor
		b.Holds = slices.Clone(b.Holds)
		for k := range b.Holds {
			b.Holds[k].At *= factor
			b.Holds[k].Length *= factor
		}
	}
	return bursts
}

// Tie says that a task wins every tie from an instant until the next Tie.
type Tie struct {
	At   Time
	Task int
}

// Stretched returns the scenario with every time multiplied by factor.
func (s Scenario) Stretched(factor Time) *Scenario {
	s.Bursts = stretched(s.Bursts, factor)
	s.Requests = stretched(s.Requests, factor)
	s.Ties = slices.Clone(s.Ties)
	for i := range s.Ties {
		s.Ties[i].At *= factor
	}
	return &s
}

// FromZero returns the scenario put off until no arrival is before 0.
func (s Scenario) FromZero() *Scenario {
	var delay Time
	for _, b := range slices.Concat(s.Bursts, s.Requests) {
		delay = max(delay, b.Late-b.Release)
	}
	s.Bursts = putOff(s.Bursts, delay)
	s.Requests = putOff(s.Requests, delay)
	s.Ties = slices.Clone(s.Ties)
	for i := range s.Ties {
		s.Ties[i].At += delay
	}
	return &s
}

func putOff(bursts []Burst, delay Time) []Burst {
	bursts = slices.Clone(bursts)
	for i := range bursts {
		bursts[i].Release += delay
	}
	return bursts
}

// Miss is a job that finished after its deadline, or was dropped after it.
type Miss struct {
	Task                      int
	Release, Deadline, Finish Time
	// Late is how long before its release the job arrived.
	Late Time
	// Interrupt says that Task numbers an interrupt, and that the job is a request.
	Interrupt bool
}
