package demand

import "mcsched/internal/model"

// Ramp is the value at one length of a sum of steps and of ramps of slope 1,
// all with whole breakpoints. A job that is running adds a ramp: as the length
// grows, so does what the job has run.
type Ramp struct {
	Value Time
	// Rising is how many terms grow between this length and the next.
	Rising Time
	// Risen is how far those have come. Going back over it, the sum falls at
	// least as fast as the length.
	Risen Time
}

// Ran returns what a task can run in the first part of an interval, of jobs
// released in it and virtually due within due ≥ part (Lemma 2 of the paper):
//
//	Σ over j ≥ 0 with j·T + V ≤ due of min(CL, max(0, part − j·T))
//
// Every job but the last is released a period before the part ends, so it is due and whole.
func Ran(task *model.Task, part, due Time) Ramp {
	jobs, rest := task.Periods(part)
	whole := jobs * task.BudgetLO
	switch {
	case part-rest+task.Virtual > due:
		return Ramp{Value: whole}
	case rest >= task.BudgetLO:
		return Ramp{Value: whole + task.BudgetLO}
	}
	return Ramp{Value: whole + rest, Rising: 1, Risen: rest}
}

// Served returns what a source of interference can run in an interval, of requests raised in it:
//
//	Σ over j ≥ 0 of min(C, max(0, length − j·T))
func Served(source model.Source, length Time) Ramp {
	requests, rest := source.Periods(length)
	whole := requests * source.Cost
	if rest >= source.Cost {
		return Ramp{Value: whole + source.Cost}
	}
	return Ramp{Value: whole + rest, Rising: 1, Risen: rest}
}

// Add adds another sum.
func (r *Ramp) Add(other Ramp) {
	r.Value += other.Value
	r.Rising += other.Rising
	r.Risen += other.Risen
}

// AtLeast returns the larger of one term and a constant.
func (r Ramp) AtLeast(floor Time) Ramp {
	if r.Value < floor {
		return Ramp{Value: floor}
	}
	r.Risen = min(r.Risen, r.Value-floor)
	return r
}

// Excess returns by how much the sum exceeds its length. In continuous time it
// is positive if the sum does so anywhere in [length, length+1), where several
// ramps can outgrow the length.
func (r Ramp) Excess(length Time, continuous bool) Time {
	if continuous && r.Rising > 1 {
		return r.Value + r.Rising - 1 - length
	}
	return r.Value - length
}

// Settled is the sum without its ramps. If the sum does not exceed this length,
// it exceeds none from Settled up to here.
func (r Ramp) Settled() Time { return r.Value - r.Risen }
