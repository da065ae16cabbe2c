package grid

import (
	"slices"

	"mcsched/internal/format/plaintext"
	"mcsched/internal/model"
	"mcsched/task"
)

// This file adds what a set has beyond the paper's model: docs/model.md, "Real systems".

// addInterrupt takes the task at a place in the set, as it was converted.
func (g *Grid) addInterrupt(place int, safe, lenient model.Task) {
	asInterrupt := func(t model.Task) model.Interrupt {
		source := model.Source{Period: t.Period, Cost: t.BudgetHI, Jitter: t.Jitter}
		if !g.Set.Tasks[place].Deadline.Given() {
			return model.Interrupt{Source: source, Deadline: model.NoDeadline}
		}
		return model.Interrupt{Source: source, Deadline: t.Deadline}
	}
	p := &g.Problem
	p.Rounded = p.Rounded || asInterrupt(safe) != asInterrupt(lenient)
	p.Interrupts = append(p.Interrupts, asInterrupt(safe))
	p.LenientInterrupts = append(p.LenientInterrupts, asInterrupt(lenient))
	g.InterruptIndex = append(g.InterruptIndex, place)
	first := &g.Set.Tasks[g.InterruptIndex[0]]
	p.HandlersRanked = p.HandlersRanked || g.Set.Tasks[place].Priority != first.Priority
}

// resourceNumbers numbers the named resources in the order in which they appear.
type resourceNumbers map[string]int

// addSections adds those of the task that comes next in the problem: the longest on each resource.
func (g *Grid) addSections(t *task.Task, numbers resourceNumbers) {
	p := &g.Problem
	first := len(p.Sections)
	add := func(resource int, length task.Time) {
		down, up := g.bounds(length)
		p.Rounded = p.Rounded || down != up
		own := p.Sections[first:]
		if at := slices.IndexFunc(own, func(s model.Section) bool { return s.Resource == resource }); at >= 0 {
			own[at].Length = max(own[at].Length, up)
			return
		}
		p.Sections = append(p.Sections, model.Section{Task: len(p.Tasks), Resource: resource, Length: up})
	}

	if t.NonPreemptiveStretch.Positive() && !t.NonPreemptive {
		add(model.Processor, t.NonPreemptiveStretch)
	}
	for section := range t.Sections.All() {
		if g.Resources == nil {
			g.Resources = []string{model.Processor: ""}
		}
		if numbers[section.Resource] == 0 {
			numbers[section.Resource] = len(g.Resources)
			g.Resources = append(g.Resources, section.Resource)
		}
		add(numbers[section.Resource], section.Length)
	}
}

// noteGeneralModel states what is taken for granted about those values.
func (g *Grid) noteGeneralModel() {
	var blocked, twoBudgets []string
	for i := range g.Problem.Tasks {
		if g.Problem.Tasks[i].Blocking > 0 {
			blocked = append(blocked, g.Name(i))
		}
	}
	for i, place := range g.InterruptIndex {
		if t := &g.Set.Tasks[place]; t.BudgetHI.Compare(t.BudgetLO) > 0 {
			twoBudgets = append(twoBudgets, g.InterruptName(i))
		}
	}
	if blocked != nil {
		g.assume("The blocking given for %s is an assumption. It bounds all blocking in the busy stretch of jobs "+
			"that are at least as urgent as one of that task's, before its release too, once in each mode. "+
			"A bound for each job alone is not enough.", plaintext.Names(blocked))
	}
	if g.Problem.Rounded && g.Resources != nil {
		g.assume("Under EDF the locking rule must take its spans from the rounded deadlines and jitters.")
	}
	if g.Problem.HandlersRanked {
		g.assume("The interrupts' priorities are not used, since their controller may count them the other way, " +
			"or not nest them. They run above every task, in any order among themselves.")
	}
	if twoBudgets != nil {
		g.assume("An interrupt causes no switch, so wcet_hi counts in both modes for %s.", plaintext.Names(twoBudgets))
	}
}

// CutToPeriods cuts each deadline that is beyond its period, for a consumer that covers no such deadline.
func (g *Grid) CutToPeriods() {
	var cut []string
	for i := range g.Problem.Tasks {
		if t := &g.Problem.Tasks[i]; t.Deadline > t.Period {
			cut = append(cut, g.Name(i))
		}
	}
	if cut == nil {
		return
	}
	g.Problem = g.Problem.CutToPeriods()
	g.Uncharged = g.Uncharged.CutToPeriods()
	g.assume("The deadline is beyond the period for %s, which this method does not cover: it is analysed as "+
		"equal to the period, which is safe if the scheduler uses that deadline too.", plaintext.Names(cut))
}
