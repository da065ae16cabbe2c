package grid

import (
	"errors"
	"fmt"

	"mcsched/internal/format/plaintext"
	"mcsched/internal/model"
	"mcsched/task"
)

// taskTimes are the times of a task that bear on the analysis, with the defaults filled in.
// They point into the task, since a set is laid on a grid thousands of times for its margins.
type taskTimes struct {
	period, deadline, budgetLO, budgetHI, virtual *task.Time
}

func usedTimes(t *task.Task, reading Reading) taskTimes {
	deadline, budgetHI := &t.Period, &t.BudgetLO
	if t.Deadline.Given() {
		deadline = &t.Deadline
	}
	if t.Criticality == task.HI || t.Interrupt && t.BudgetHI.Compare(t.BudgetLO) > 0 {
		budgetHI = &t.BudgetHI
	}
	virtual := deadline
	switch {
	case !reading.Virtuals:
	case !t.Middle.Empty():
		virtual = &t.VirtualDeadlines()[0]
	case t.VirtualDeadline.Given():
		virtual = &t.VirtualDeadline
	}
	return taskTimes{period: &t.Period, deadline: deadline, budgetLO: &t.BudgetLO, budgetHI: budgetHI, virtual: virtual}
}

func (g *Grid) addTasks(request Request, reading Reading) error {
	p := &g.Problem
	p.Tasks = make(model.Set, 0, len(g.Set.Tasks))
	p.Lenient = make(model.Set, 0, len(g.Set.Tasks))
	g.Index = make([]int, 0, len(g.Set.Tasks))

	var idle []string
	resources := resourceNumbers{}
	for i := range g.Set.Tasks {
		t := &g.Set.Tasks[i]
		if !t.BudgetLO.Positive() {
			idle = append(idle, g.Set.TaskName(i))
			continue
		}
		safe, lenient, err := g.convert(t, request, reading)
		if err != nil {
			return &task.Error{Index: i, Name: g.Set.TaskName(i), Cause: err.Error()}
		}
		if t.Interrupt {
			g.addInterrupt(i, safe, lenient)
			continue
		}
		g.addSections(t, resources)
		p.Rounded = p.Rounded || safe != lenient
		p.Tasks = append(p.Tasks, safe)
		p.Lenient = append(p.Lenient, lenient)
		g.Index = append(g.Index, i)
	}

	p.Tasks.ForgetUnusedService()
	p.Lenient.ForgetUnusedService()
	if len(idle) > 0 {
		g.assume("Every budget is zero for %s: such a task does nothing.", plaintext.Names(idle))
	}
	g.noteGeneralModel()
	if p.Rounded {
		g.assume("Times are rounded to multiples of %s, the finest that can be held: budgets up, "+
			"periods and deadlines down. That is safe if the scheduler uses the rounded deadlines too. "+
			"If that fails, the exact times are tried where they can be.", g.Time(1))
	}
	return nil
}

// convert returns a task in quanta twice. The safe one is at least as hard to
// schedule as the task, and the lenient one at most as hard.
func (g *Grid) convert(t *task.Task, request Request, reading Reading) (safe, lenient model.Task, err error) {
	used := usedTimes(t, reading)
	if request.Discrete {
		values := []task.Time{*used.period, *used.deadline, *used.budgetLO, *used.budgetHI, *used.virtual}
		for _, value := range append(values, furtherTimes(t, reading)...) {
			if err := g.requireOnTick(value, request.Tick); err != nil {
				return safe, lenient, err
			}
		}
	}

	safe.HI = t.Criticality == task.HI
	lenient.HI = safe.HI
	safe.Period, lenient.Period = g.bounds(*used.period)
	safe.Deadline, lenient.Deadline = g.bounds(*used.deadline)
	safe.Virtual, lenient.Virtual = g.bounds(*used.virtual)
	lenient.BudgetLO, safe.BudgetLO = g.bounds(*used.budgetLO)
	lenient.BudgetHI, safe.BudgetHI = g.bounds(*used.budgetHI)
	if t.Jitter.Given() {
		lenient.Jitter, safe.Jitter = g.bounds(t.Jitter)
	}
	if t.Blocking.Given() {
		lenient.Blocking, safe.Blocking = g.bounds(t.Blocking)
	}
	safe.NonPreemptive = t.NonPreemptive
	lenient.NonPreemptive = t.NonPreemptive

	if safe.Virtual != lenient.Virtual && used.virtual.Compare(*used.deadline) != 0 {
		return safe, lenient, g.cannotRound(*used.virtual)
	}
	if safe.Period == 0 {
		return safe, lenient, errors.New("the period is too short to hold: " +
			"the longest time may be at most 1e15 times as long; shorten that one")
	}
	if !t.Interrupt {
		err = g.addModes(t, reading, &safe, &lenient)
	}
	return safe, lenient, err
}

func (g *Grid) cannotRound(virtual task.Time) error {
	return fmt.Errorf("the virtual deadline %s has more digits than can be held, "+
		"and neither way of rounding a priority is safe; make it a multiple of %s, in the kernel too",
		virtual, g.Time(1))
}

// requireOnTick is for discrete time, in which nothing is rounded.
func (g *Grid) requireOnTick(value, tick task.Time) error {
	if down, up := g.bounds(value); down != up || down%g.Problem.Tick != 0 {
		return fmt.Errorf("%s is not a multiple of the tick, %s; use a finer Options.Tick, or Options.Time continuous",
			value, tick)
	}
	return nil
}
