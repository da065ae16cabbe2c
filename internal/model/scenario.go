package model

// Scenario is a list of jobs, with enough about ties to fix their schedule.
type Scenario struct {
	// Scale is the number of the scenario's time units in one quantum.
	Scale Time
	// Bursts of one task are in order, and at least a period apart.
	Bursts []Burst
	// TieOrder lists every task; of two jobs with equal deadlines the earlier
	// one's runs. Nil means input order.
	TieOrder []int
	// Ties are in order of time, and override TieOrder.
	Ties []Tie
	// Priorities, if not nil, say that the scheduler is AMC.
	Priorities []int
}

// Burst is Count equal jobs of a task, a period apart.
type Burst struct {
	Task                      int
	Release, Execution, Count Time
}

// Tie says that a task wins every tie from an instant until the next Tie.
type Tie struct {
	At   Time
	Task int
}

// Stretched returns the scenario with every time multiplied by factor.
func (s Scenario) Stretched(factor Time) *Scenario {
	stretched := &Scenario{Scale: s.Scale, TieOrder: s.TieOrder, Priorities: s.Priorities}
	for _, b := range s.Bursts {
		b.Release *= factor
		b.Execution *= factor
		stretched.Bursts = append(stretched.Bursts, b)
	}
	for _, tie := range s.Ties {
		tie.At *= factor
		stretched.Ties = append(stretched.Ties, tie)
	}
	return stretched
}

// Miss is a job that finished after its deadline, or was dropped after it.
type Miss struct {
	Task                      int
	Release, Deadline, Finish Time
}
