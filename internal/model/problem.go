package model

import "cmp"

// Problem is a question put to an algorithm or a test.
type Problem struct {
	// Tasks is the set to prove schedulable: rounded the safe way, with D ≤ T.
	Tasks Set
	// Lenient is the set to prove infeasible: rounded the other way, with its
	// deadlines as written. A budget may be zero. Nil means Tasks.
	Lenient Set
	// Rounded says that neither set has exactly the values written.
	Rounded bool
	// Tick is what tightened deadlines are multiples of: 1 in discrete time.
	Tick Time
	// Continuous admits releases and completions between whole instants.
	Continuous bool
	// AsPrinted leaves out the repair of Theorems 1 and 2.
	AsPrinted bool
	// Step is what ECDF and GREEDY lower a deadline by; 0 lets them choose.
	Step Time
	// Overheads have been charged to Tasks, but not to Lenient.
	Overheads Overheads
	// Estimates, if not nil, are what each LO task may run for by a HI task's reckoning.
	Estimates []Time
	// Priorities, if not nil, make the exact test explore AMC in place of EDF.
	Priorities []int
	// Effort multiplies every work budget; 0 means 1.
	Effort int64
	// Hurried divides every work budget by 32, and leaves out what only a patient search does.
	Hurried bool
	// MaxStates limits an exploration; 0 means [DefaultStates].
	MaxStates int
}

// DefaultStates is as many as fit in about 1 GB.
const DefaultStates = 10_000_000

// StateLimit returns the most states that an exploration may hold.
func (p Problem) StateLimit() int { return cmp.Or(p.MaxStates, DefaultStates) }

// Discrete returns the problem of scheduling tasks in discrete time.
func Discrete(tasks Set) Problem { return Problem{Tasks: tasks, Tick: 1} }

// Continuous returns the problem of scheduling tasks in continuous time.
func Continuous(tasks Set) Problem { return Problem{Tasks: tasks, Tick: 1, Continuous: true} }

// With returns the same question about other tasks.
func (p Problem) With(tasks Set) Problem {
	p.Tasks, p.Lenient = tasks, nil
	return p
}

// AsWritten returns the set that a claim of infeasibility must hold for.
func (p Problem) AsWritten() Set {
	if p.Lenient != nil {
		return p.Lenient
	}
	return p.Tasks
}

// Allowance scales a default amount of work by the effort asked for.
func (p Problem) Allowance(standard int64) int64 {
	if p.Hurried {
		standard /= 32
	}
	return standard * max(1, p.Effort)
}

// CeilToTick returns the least multiple of the tick that is at least t ≥ 0.
func (p Problem) CeilToTick(t Time) Time { return (t + p.Tick - 1) / p.Tick * p.Tick }

// FloorToTick returns the greatest multiple of the tick that is at most t ≥ 0.
func (p Problem) FloorToTick(t Time) Time { return t / p.Tick * p.Tick }
