package model

import "slices"

// Overheads are the most that the kernel takes, in quanta; docs/overheads.md defines them.
type Overheads struct {
	ContextSwitch, Release, TimerLatency, ModeSwitch, NonPreemptive Time
}

// costCap keeps a sum of costs from overflowing. It is beyond every period, so a
// source that reaches it overloads the processor, as the true sum would.
const costCap = 2 * MaxTime

// Any reports whether some overhead is not zero.
func (o Overheads) Any() bool { return o != Overheads{} }

// Charged returns a problem that has no overheads yet with these charged to it.
// Budgets grow by what belongs to a job, and the rest is interference.
// docs/overheads.md proves that this is enough.
func (p Problem) Charged(o Overheads) Problem {
	p.Overheads = o
	if !o.Any() || len(p.Tasks) == 0 {
		return p
	}
	p.Lenient = p.AsWritten()
	p.Tasks = slices.Clone(p.Tasks)
	perJob := o.PerJob()
	for i := range p.Tasks {
		p.Tasks[i].BudgetLO += perJob
		p.Tasks[i].BudgetHI += perJob
	}
	p.Interference = o.interference(p.Tasks)
	return p
}

// PerJob is what [Problem.Charged] adds to each budget.
func (o Overheads) PerJob() Time { return 2*o.ContextSwitch + o.pastBudget() }

// pastBudget is the longest from the end of a job's budget to the kernel's answer. The
// job can enter a section just before the timer fires, so the two add up.
func (o Overheads) pastBudget() Time { return o.TimerLatency + o.NonPreemptive }

// interference returns each task's release interrupt, and what comes once in an interval.
// Sources with one period are merged.
func (o Overheads) interference(tasks Set) Interference {
	var sources Interference
	placeOf := map[Time]int{}
	add := func(period, cost Time) {
		place, known := placeOf[period]
		if !known {
			place = len(sources)
			placeOf[period] = place
			sources = append(sources, Source{Period: period})
		}
		sources[place].Cost = min(costCap, sources[place].Cost+cost)
	}

	var oneOfEach Time
	for i := range tasks {
		add(tasks[i].Period, o.Release)
		oneOfEach = min(costCap, oneOfEach+o.Release)
	}
	turnAtTheStart := o.pastBudget() + o.ContextSwitch
	heldUpAtTheSwitch := min(o.pastBudget(), oneOfEach)
	theSwitch := o.ModeSwitch + o.ContextSwitch
	add(Once, turnAtTheStart+heldUpAtTheSwitch+theSwitch)

	return slices.DeleteFunc(sources, func(s Source) bool { return s.Cost == 0 })
}
