package infeasible

import (
	"slices"

	"mcsched/internal/model"
	"mcsched/internal/work"
)

// Overrun is one kind of switch, as a set with two levels and no degraded service sees it.
type Overrun struct {
	// From is the mode whose budgets jobs take, until those of level To and above take that mode's.
	From, To int
	// Slowed says that a task with a degraded period arrives at that period. Otherwise its degraded
	// service is not counted, and it arrives at its own.
	Slowed bool
}

// Overruns lists those worth trying, the shortest steps first.
func Overruns(tasks model.Set) []Overrun {
	var list []Overrun
	modes := tasks.Modes()
	for step := 1; step < modes; step++ {
		for from := range modes - step {
			o := Overrun{From: from, To: from + step}
			list = append(list, o)
			if slices.ContainsFunc(tasks, func(t model.Task) bool { return t.DegradedPeriod > 0 && t.Level() < o.To }) {
				o.Slowed = true
				list = append(list, o)
			}
		}
	}
	return list
}

// parts returns what any scheduler owes a task's jobs: as a HI task the work that must be done in any
// case, and as a LO task the work that must be done if there is no overrun. Either may have no budget.
func (o Overrun) parts(t *model.Task) (always, ifCalm model.Task) {
	calm := t.BudgetIn(o.From)
	if t.Level() >= o.To {
		return model.HI(t.Period, t.Deadline, calm, t.BudgetIn(o.To)), model.LO(t.Period, t.Deadline, 0)
	}
	period, degraded := t.Period, min(calm, t.DegradedBudget)
	switch {
	case t.DegradedPeriod == 0:
	case o.Slowed:
		period = t.DegradedPeriod
	case t.Level() < o.From:
		calm, degraded = 0, 0
	default:
		degraded = 0
	}
	return model.HI(period, t.Deadline, degraded, degraded), model.LO(period, t.Deadline, calm-degraded)
}

// twoLevels returns the tasks' parts, and the task of each. Those without a budget are left out.
func (o Overrun) twoLevels(tasks model.Set) (parts model.Set, owners []int) {
	parts, owners = make(model.Set, 0, len(tasks)), make([]int, 0, len(tasks))
	for i := range tasks {
		always, ifCalm := o.parts(&tasks[i])
		for _, part := range [...]model.Task{always, ifCalm} {
			if part.BudgetHI > 0 {
				part.Deadline = fromLatestRelease(&tasks[i])
				part.Virtual = part.Deadline
				parts, owners = append(parts, part), append(owners, i)
			}
		}
	}
	return parts, owners
}

// FindIn is [Find] for one behaviour of a system: every job is released as late as it may be
// and enters no section, and no interrupt is late.
func (o Overrun) FindIn(meter *work.Meter, s model.System, continuous bool) *model.Overload {
	parts, owners := o.twoLevels(s.Tasks)
	handlers, ok := handlersAsTasks(meter, s)
	if !ok {
		return nil
	}
	return o.inSystem(Find(meter, append(parts, handlers...), continuous), s, owners)
}

// inSystem turns a witness for the tasks' parts and then the interrupts into one for the system. It may be nil.
func (o Overrun) inSystem(witness *model.Overload, s model.System, owners []int) *model.Overload {
	if witness == nil {
		return nil
	}
	shares := make([]Time, len(s.Tasks))
	for k, i := range owners {
		shares[i] += witness.Shares[k]
	}
	if len(s.Interrupts) > 0 {
		witness.Interference = witness.Shares[len(owners):]
	}
	witness.Shares = shares
	witness.Level = levelOf(s.Tasks, o.To)
	witness.Forced.Below, witness.Forced.Slowed = o.From, o.Slowed
	return witness
}
