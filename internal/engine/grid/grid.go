// Package grid turns a task set with exact decimal times into whole numbers, and
// results back. It is the only place where input is rounded.
// Its one caller is engine.Prepare.
package grid

import (
	"errors"
	"fmt"
	"slices"

	"mcsched/internal/model"
	"mcsched/internal/overhead"
	"mcsched/task"
)

// Grid is a task set in quanta.
type Grid struct {
	Set     task.Set
	Problem model.Problem
	// Uncharged is the tasks of Problem without overheads.
	Uncharged model.Set
	// Overheads are those requested, each with its unit.
	Overheads task.Overheads
	// Unit is the finest that the set uses.
	Unit task.Unit
	// Index gives the place in Set.Tasks of each task of Problem, which leaves
	// out interrupts and those that do nothing. InterruptIndex does the same for its interrupts.
	Index, InterruptIndex []int
	// Resources names each resource by its number. It is nil if none has a name.
	Resources []string
	// Assumptions lists every rounding, cut deadline and given blocking.
	Assumptions []string

	// A quantum is factor × 10^place seconds, or as many of the set's bare numbers.
	place  int
	factor model.Time
}

// New validates the set and lays it on a grid.
func New(set task.Set, request Request, reading Reading) (*Grid, error) {
	if err := set.Validate(); err != nil {
		return nil, err
	}
	processors := set.Processors()
	if len(processors) > 1 {
		return nil, errors.New("the tasks name several processors, and this is for one; " +
			"take each in turn, with ReadOptions.Processor")
	}
	request, err := request.adopted(set)
	if err != nil {
		return nil, err
	}
	g := &Grid{Set: set, Overheads: request.Overheads, Unit: set.Unit(), factor: 1}
	others := otherTimes(set, request, reading)
	if processors != nil && slices.ContainsFunc(set.Tasks, func(t task.Task) bool { return t.Processor == "" }) {
		g.assume("The tasks that name no processor are taken to be on %.60q too; --cores places them.", processors[0])
	}

	// First count in the finest decimal place.
	tickGiven := request.Tick.Given()
	if request.Tick, err = g.choosePlace(request, reading, others); err != nil {
		return nil, err
	}
	if err := g.startProblem(request); err != nil {
		return nil, err
	}
	if err := g.addTasks(request, reading); err != nil {
		return nil, err
	}

	// Then count in the largest quantum, and add what is measured in it.
	g.reduce(others)
	g.Uncharged = g.Problem.Tasks
	if reading.Estimates {
		g.addEstimates()
	}
	if err := g.charge(request); err != nil {
		return nil, err
	}
	g.addOffsets()
	if g.Problem.Rounded {
		g.addUnrounded(request, reading, tickGiven)
	}
	return g, g.addPriorities(request)
}

// otherTimes returns the times that the grid must hold, beside the tasks' own and the tick.
func otherTimes(set task.Set, request Request, reading Reading) []task.Time {
	times := slices.Clone(request.ExtraTimes)
	for _, field := range overhead.Fields(&request.Overheads) {
		if field.Time.Given() {
			times = append(times, *field.Time)
		}
	}
	for i := range set.Tasks {
		if t := &set.Tasks[i]; reading.Estimates && t.Criticality == task.LO {
			times = append(times, t.BudgetHI)
		}
	}
	return times
}

func (g *Grid) startProblem(request Request) error {
	tick, _ := g.bounds(request.Tick)
	step, _ := g.bounds(request.Step)
	if step%tick != 0 {
		return fmt.Errorf("Options.Step %s is not a multiple of the tick, %s; change one of them",
			request.Step, request.Tick)
	}
	g.Problem = model.Problem{
		Tick:       tick,
		Step:       step,
		Continuous: !request.Discrete,
		AsPrinted:  request.AsPrinted,
		Effort:     int64(request.Effort),
		MaxStates:  request.MaxStates,

		SectionsAssumed: g.Set.SectionsAssumed,
	}
	return nil
}

// reduce divides out the common factor, so that a set gets the same analysis in any unit.
func (g *Grid) reduce(others []task.Time) {
	p := &g.Problem
	if p.Tick == 1 {
		return // The factor divides the tick.
	}
	factor := model.GCD(p.Tick, model.GCD(p.System().CommonFactor(), p.SystemAsWritten().CommonFactor()))
	for _, t := range others {
		down, up := g.bounds(t)
		factor = model.GCD(down, model.GCD(up, factor))
	}
	if factor == 1 {
		return
	}
	g.factor = factor
	lenient := p.SystemAsWritten().Divided(factor)
	*p = p.WithSystem(p.System().Divided(factor))
	p.Lenient = lenient.Tasks
	p.LenientInterrupts = lenient.Interrupts
	p.Tick /= factor
	p.Step /= factor
}

func (g *Grid) addEstimates() {
	for _, i := range g.Index {
		_, estimate := g.bounds(g.Set.Tasks[i].BudgetHI)
		g.Problem.Estimates = append(g.Problem.Estimates, estimate)
	}
}

func (g *Grid) assume(format string, arguments ...any) {
	g.Assumptions = append(g.Assumptions, fmt.Sprintf(format, arguments...))
}
