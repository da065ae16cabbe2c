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

// Scaled returns them with each multiplied by factor, and at most [MaxTime].
func (o Overheads) Scaled(factor Time) Overheads {
	for _, t := range []*Time{&o.ContextSwitch, &o.Release, &o.TimerLatency, &o.ModeSwitch, &o.NonPreemptive} {
		*t = min(*t, MaxTime/factor) * factor
	}
	return o
}

// Charged returns a problem that has no overheads yet with these charged to it.
// Budgets grow by what belongs to a job, and the rest is interference.
// docs/overheads.md proves that this is enough.
func (p Problem) Charged(o Overheads) Problem {
	p.Overheads = o
	if !o.Any() || len(p.Tasks)+len(p.Interrupts) == 0 {
		return p
	}
	p.Lenient = p.AsWritten()
	p.Interference = o.interference(p.System())
	p.Tasks = p.Tasks.grownBy(o.PerJob(p.System()))
	return p
}

// Uncharged undoes [Problem.Charged]. The set as written would not do, since it is rounded the unsafe way.
func (p Problem) Uncharged() Problem {
	if !p.Overheads.Any() {
		return p
	}
	p.Tasks = p.Tasks.grownBy(-p.Overheads.PerJob(p.System()))
	p.Overheads = Overheads{}
	p.Interference = nil
	return p
}

// WithoutOnce returns the kernel's interference less what comes once in an interval, and that.
// Every source keeps its place.
func (p Problem) WithoutOnce() (rest Interference, once Time) {
	rest = slices.Clone(p.Interference)
	at := slices.IndexFunc(rest, func(s Source) bool { return s.Period == Once && s.Jitter == 0 })
	if at >= 0 {
		once = min(rest[at].Cost, p.Overheads.once(p.System()))
		rest[at].Cost -= once
	}
	return rest, once
}

func (s Set) grownBy(extra Time) Set {
	s = slices.Clone(s)
	grow := func(budget Time) Time { return budget + extra }
	for i := range s {
		s[i].BudgetLO += extra
		s[i].BudgetHI += extra
		s[i].Middle = s[i].Middle.changed(grow, same)
		if s[i].DegradedBudget > 0 {
			s[i].DegradedBudget += extra
		}
	}
	return s
}

// PerJob is what [Problem.Charged] adds to each budget. Where a job can wait for
// a section, it also pays for the context switch that ends the wait.
func (o Overheads) PerJob(s System) Time {
	switches := Time(2)
	if s.Features().HasAny(Locks | NonPreemption | GivenBlocking) {
		switches++
	}
	return switches*o.ContextSwitch + o.pastBudget()
}

// pastBudget is the longest from the end of a job's budget to the kernel's answer. The
// job can enter a section just before the timer fires, so the two add up.
func (o Overheads) pastBudget() Time { return o.TimerLatency + o.NonPreemptive }

// interference returns each task's release interrupt, and what comes once in an interval.
// Sources with one period and one jitter are merged.
func (o Overheads) interference(s System) Interference {
	var sources Interference
	placeOf := map[Source]int{}
	add := func(source Source, cost Time) {
		place, known := placeOf[source]
		if !known {
			place = len(sources)
			placeOf[source] = place
			sources = append(sources, source)
		}
		sources[place].Cost = min(costCap, sources[place].Cost+cost)
	}
	for i := range s.Tasks {
		add(Source{Period: s.Tasks[i].Period, Jitter: s.Tasks[i].Jitter}, o.Release)
	}
	add(Source{Period: Once}, o.once(s))

	return slices.DeleteFunc(sources, func(s Source) bool { return s.Cost == 0 })
}

// once is what the kernel takes at most once in an interval.
func (o Overheads) once(s System) Time {
	turnAtTheStart := o.pastBudget() + o.ContextSwitch
	theSwitch := o.ModeSwitch + o.ContextSwitch
	heldUpAtTheSwitch := o.pastBudget()
	if !s.Features().HasAny(BeyondThePaper) { // Then each task has at most one interrupt waiting.
		var oneOfEach Time
		for range s.Tasks {
			oneOfEach = min(costCap, oneOfEach+o.Release)
		}
		heldUpAtTheSwitch = min(heldUpAtTheSwitch, oneOfEach)
	}

	// A section that is open at the interval's start, or at the switch, may end in a context switch.
	held := map[int]bool{}
	for _, section := range s.AllSections() {
		held[section.Resource] = true
	}
	unlock := o.ContextSwitch
	if s.Features().HasAny(ModeModel) { // Its job's budget may end in it after the switch too.
		unlock += o.pastBudget()
	}
	eachSwitch := heldUpAtTheSwitch + theSwitch + min(costCap, Time(len(held))*unlock)
	atTheStart := turnAtTheStart + min(costCap, Time(len(held))*unlock)
	return atTheStart + Time(s.Tasks.Modes()-1)*eachSwitch
}
