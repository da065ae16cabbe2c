package certificate

// Mode is plain EDF on tasks with one budget and one deadline each, under interference.
type Mode struct {
	tasks        []sporadic
	interference []Interference
}

// Scan is a condition that must hold at every length: a [Mode] or a [Premise].
type Scan interface {
	// Lengths returns those that need a check.
	Lengths() Span
	// Demand is the work that must fit in a length.
	Demand(t int64) int64
	// LowerByDemand returns the longest length still to be shown, if the condition holds at t.
	LowerByDemand(t, at int64) (next int64, ok bool)
	// Terms is how many terms that adds.
	Terms() int
}

// sporadic is a task as one mode sees it.
type sporadic struct {
	period, deadline, budget int64
}

// InLO is the set of Proposition 1: every row, with CL and V.
func (w *Workload) InLO() Mode {
	m := Mode{interference: w.Interference}
	for _, r := range w.Rows {
		m.tasks = append(m.tasks, sporadic{period: r.T, deadline: r.V, budget: r.CL})
	}
	return m
}

// InHI is the set whose demand is base: the HI rows, with CH and D.
func (w *Workload) InHI() Mode {
	m := Mode{interference: w.Interference}
	for _, r := range w.Rows {
		if r.HI {
			m.tasks = append(m.tasks, sporadic{period: r.T, deadline: r.D, budget: r.CH})
		}
	}
	return m
}

// AtLargest is every row, with CH and V.
func (w *Workload) AtLargest() Mode {
	m := Mode{interference: w.Interference}
	for _, r := range w.Rows {
		m.tasks = append(m.tasks, sporadic{period: r.T, deadline: r.V, budget: r.CH})
	}
	return m
}

// Terms is how many terms [Mode.Demand] adds.
func (m Mode) Terms() int { return len(m.tasks) + len(m.interference) }

// Demand is the work that must be done in an interval of length t:
//
//	Σ over tasks of n(t − deadline)·budget  +  Σ over interference of n(t)·Cost
//
// Interference runs as it arrives, so all of it counts.
func (m Mode) Demand(t int64) int64 {
	sum := m.due(t)
	for _, in := range m.interference {
		sum = add(sum, in.within(t))
	}
	return sum
}

// due is the tasks' part of the demand.
func (m Mode) due(t int64) int64 {
	var sum int64
	for _, s := range m.tasks {
		jobs := multiplesUpTo(t-s.deadline, s.period)
		sum = add(sum, mul(jobs, s.budget))
	}
	return sum
}

// Lengths returns the lengths at which Demand(t) ≤ t must be shown: from the earliest deadline
// to the horizon. In a shorter interval no job is due, so none can miss.
//
// The horizon needs no settling time. A failure at H + y implies one at y, if a job is due by y.
// If none is, only interference has arrived since H, and no more than y of it. So H itself fails.
func (m Mode) Lengths() Span {
	earliest := int64(limit) // With no task, the span is empty.
	for _, s := range m.tasks {
		earliest = min(earliest, s.deadline)
	}
	return Span{Low: earliest, High: m.horizon(0, 0)}
}

// LowerByDemand is the rule "demand". It requires
//
//	Demand(t) ≤ t
//
// and returns Demand(t) − 1, the longest length that is still to be shown.
//
// Demand never falls as t grows. So at every length from Demand(t) to t it is at most Demand(t),
// and fits. It rises only at whole lengths, so continuous time needs nothing more.
func (m Mode) LowerByDemand(t, at int64) (next int64, ok bool) {
	demand := m.Demand(t)
	return demand - 1, demand <= t && at == 0
}

// replay shows that demand fits at every length. The name is that of the list of steps.
func replay(m Scan, name string, steps []Step) {
	left := m.Lengths()
	for k, step := range steps {
		number := k + 1
		for range step.applications() {
			t := left.High
			next, fits := m.LowerByDemand(t, step.At)
			if step.Rule != RuleDemand || left.empty() || !fits {
				refuse("step %d of %s does not follow: a demand of %d in %d quanta",
					number, name, m.Demand(t), t)
			}
			left.High = next
		}
		if left.High > step.To {
			refuse("step %d of %s does not get as far as it claims", number, name)
		}
	}
	require(left.empty(), "the steps of %s end before every length is cleared", name)
}
