// Package grid turns a task set with exact decimal times into whole numbers, and
// results back. It is the only place where input is rounded or clamped.
// Its one caller is engine.Prepare.
package grid

import (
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
	// out those that do nothing.
	Index []int
	// Assumptions lists every rounding and clamp.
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
	request, err := request.adopted(set)
	if err != nil {
		return nil, err
	}
	g := &Grid{Set: set, Overheads: request.Overheads, Unit: set.Unit(), factor: 1}
	others := otherTimes(set, request, reading)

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
	if request.Priorities != nil {
		g.Problem.Priorities, err = g.ranks(request.Priorities)
	}
	return g, err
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
	}
	return nil
}

// reduce divides out the common factor, so that a set gets the same analysis in any unit.
func (g *Grid) reduce(others []task.Time) {
	p := &g.Problem
	if p.Tick == 1 {
		return // The factor divides the tick.
	}
	factor := model.GCD(p.Tick, model.GCD(p.Tasks.CommonFactor(), p.Lenient.CommonFactor()))
	for _, t := range others {
		down, up := g.bounds(t)
		factor = model.GCD(down, model.GCD(up, factor))
	}
	if factor == 1 {
		return
	}
	g.factor = factor
	p.Tasks = p.Tasks.Divided(factor)
	p.Lenient = p.Lenient.Divided(factor)
	p.Unclamped = p.Unclamped.Divided(factor) // A deadline that was rounded down may be so again.
	p.Tick /= factor
	p.Step /= factor
}

func (g *Grid) addEstimates() {
	for _, i := range g.Index {
		_, estimate := g.bounds(g.Set.Tasks[i].BudgetHI)
		g.Problem.Estimates = append(g.Problem.Estimates, estimate)
	}
}

// ranks turns every task's name, highest priority first, into the priorities of the problem's tasks.
func (g *Grid) ranks(names []string) ([]int, error) {
	rankOf := make(map[string]int, len(names))
	for k, name := range names {
		rankOf[name] = k + 1
	}
	tooMany := len(rankOf) < len(names) || len(names) > len(g.Set.Tasks)
	priorities := make([]int, len(g.Index))
	for i := range priorities {
		priorities[i] = rankOf[g.Name(i)]
		if priorities[i] == 0 || tooMany {
			return nil, fmt.Errorf("the priorities must name each task once, highest first; "+
				"check %q and the others", g.Name(i))
		}
	}
	return priorities, nil
}

func (g *Grid) assume(format string, arguments ...any) {
	g.Assumptions = append(g.Assumptions, fmt.Sprintf(format, arguments...))
}
