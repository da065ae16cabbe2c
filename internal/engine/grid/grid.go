// Package grid turns a task set with exact decimal times into whole numbers, and
// results back. It is the only place where input is rounded or clamped.
package grid

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"mcsched/internal/format/plaintext"
	"mcsched/internal/model"
	"mcsched/task"
)

// heldPlaces is log10 of [model.MaxTime].
const heldPlaces = 15

// Options are the times, other than the set's own, that the grid must hold.
type Options struct {
	Discrete bool
	// Tick and Step are optional.
	Tick, Step task.Time
	// Also must be held exactly, or rounded if the set is.
	Also      []task.Time
	Overheads Overheads
	// Estimates keeps the HI budgets of LO tasks, in [model.Problem.Estimates].
	Estimates bool
	// IgnoreVirtuals starts every task from its real deadline.
	IgnoreVirtuals bool
	// These go into the [model.Problem] as they are.
	AsPrinted         bool
	Effort, MaxStates int
}

// Grid is a task set in quanta.
type Grid struct {
	Set     task.Set
	Problem model.Problem
	// Plain is the tasks of Problem without overheads.
	Plain model.Set
	// Unit is the finest that the set uses.
	Unit task.Unit
	// Index gives the place in Set.Tasks of each task of Problem, which leaves
	// out those that do nothing.
	Index []int
	// Assumptions lists every rounding and clamp.
	Assumptions []string

	place  int        // a quantum is factor × 10^place seconds or ticks
	factor model.Time // the greatest common divisor
}

// New validates the set and lays it on a grid.
func New(set task.Set, options Options) (*Grid, error) {
	if err := set.Validate(); err != nil {
		return nil, err
	}
	g := &Grid{Set: set, Unit: set.Unit(), factor: 1}
	var err error
	if options.Tick, err = Adopt(set, "--tick", options.Tick); err != nil {
		return nil, err
	}
	if options.Step, err = Adopt(set, "--step", options.Step); err != nil {
		return nil, err
	}
	if options.Overheads, err = options.Overheads.Adopted(set); err != nil {
		return nil, err
	}
	for _, t := range options.Overheads.Fields() {
		options.Also = append(slices.Clip(options.Also), *t)
	}
	for _, t := range set.Tasks {
		if options.Estimates && t.Criticality == task.LO {
			options.Also = append(slices.Clip(options.Also), t.BudgetHI)
		}
	}
	if err := g.choosePlace(&options); err != nil {
		return nil, err
	}
	tick, _ := g.bounds(options.Tick)
	step, _ := g.bounds(options.Step)
	if step%tick != 0 {
		return nil, fmt.Errorf("--step %s is not a multiple of the tick, %s; change one of them", options.Step, options.Tick)
	}
	g.Problem = model.Problem{
		Tick: tick, Step: step, Continuous: !options.Discrete, Lenient: model.Set{},
		AsPrinted: options.AsPrinted, Effort: int64(options.Effort), MaxStates: options.MaxStates,
	}
	if err := g.addTasks(options); err != nil {
		return nil, err
	}
	g.reduce(options.Also)
	for k := 0; options.Estimates && k < len(g.Index); k++ {
		_, estimate := g.bounds(set.Tasks[g.Index[k]].BudgetHI)
		g.Problem.Estimates = append(g.Problem.Estimates, estimate)
	}
	g.Plain = g.Problem.Tasks
	if err := g.charge(options); err != nil {
		return nil, err
	}
	return g, nil
}

// Adopt checks a positive time from a flag against the set. A bare one gets the
// set's unit, if the set has only one.
func Adopt(set task.Set, flag string, t task.Time) (task.Time, error) {
	unit := set.Unit()
	switch {
	case !t.Given():
		return t, nil
	case !t.Positive():
		return t, fmt.Errorf("%s must be positive", flag)
	case (t.Unit() == task.Tick) == (unit == task.Tick):
		return t, nil
	case unit == task.Tick:
		return t, fmt.Errorf("%s %s has a unit but the tasks have none; leave it out, or give theirs with --unit", flag, t)
	}
	for i := range set.Tasks {
		for _, other := range set.Tasks[i].Times() {
			if other.Positive() && other.Unit() != unit {
				return t, fmt.Errorf("%s %s needs a unit, since the tasks use several; add ns, us, ms or s", flag, t)
			}
		}
	}
	return t.Shift(unit.Exponent()).In(unit), nil
}

// usedTimes returns the times of a task that bear on the analysis.
func usedTimes(t task.Task, options Options) []task.Time {
	if t.Criticality == task.LO {
		t.BudgetHI = task.Time{}
	}
	if options.IgnoreVirtuals {
		t.VirtualDeadline = task.Time{}
	}
	return t.Times()
}

// choosePlace picks the finest decimal place that is needed and can be held,
// and the tick if none is given.
func (g *Grid) choosePlace(options *Options) error {
	finest, largest := math.MaxInt, task.Ticks(0)
	include := func(times ...task.Time) {
		for _, t := range times {
			if _, exponent, _ := t.Decimal(); t.Positive() {
				finest = min(finest, exponent)
				if t.Compare(largest) > 0 {
					largest = t
				}
			}
		}
	}
	for _, t := range g.Set.Tasks {
		include(usedTimes(t, *options)...)
	}
	include(options.Also...)
	ordinary := 0
	if g.Unit != task.Tick {
		ordinary = task.Microsecond.Exponent()
	}
	ordinary = min(ordinary, finest)
	include(options.Step, options.Tick.Or(task.Ticks(1).Shift(ordinary)))

	digits, exponent, exact := largest.Decimal()
	if !exact {
		digits++
	}
	for power := uint64(1); power < digits; power *= 10 {
		exponent++
	}
	g.place = max(finest, exponent-heldPlaces)
	if g.place > finest && options.Discrete {
		return fmt.Errorf("%s is more than 1e%d times the finest decimal place in use, the limit in discrete time; "+
			"use a coarser --tick, fewer digits, or --time continuous", largest, heldPlaces)
	}
	options.Tick = options.Tick.Or(task.Ticks(1).Shift(max(ordinary, g.place)).In(g.Unit))
	for _, t := range []task.Time{options.Tick, options.Step} {
		if low, high := g.bounds(t); low != high {
			return fmt.Errorf("%s is too fine beside %s; use a multiple of %s", t, largest, g.Time(1))
		}
	}
	return nil
}

// bounds returns t in quanta, rounded down and up. It must be in the grid's range.
func (g *Grid) bounds(t task.Time) (low, high model.Time) {
	digits, exponent, exact := t.Decimal()
	for ; exponent > g.place && digits > 0; exponent-- {
		digits *= 10
	}
	for ; exponent < g.place && digits > 0; exponent++ {
		digits, exact = digits/10, exact && digits%10 == 0
	}
	low = model.Time(digits) / g.factor
	if exact && low*g.factor == model.Time(digits) {
		return low, low
	}
	return low, low + 1
}

// Quanta returns t in quanta, rounded down and up. It is an error if t exceeds
// [model.MaxHorizon].
func (g *Grid) Quanta(t task.Time) (low, high model.Time, err error) {
	if t.Compare(g.Time(model.MaxHorizon/g.factor)) > 0 {
		return 0, 0, fmt.Errorf("%s is too long to hold beside a resolution of %s; use a shorter time", t, g.Time(1))
	}
	low, high = g.bounds(t)
	return low, high, nil
}

func (g *Grid) addTasks(options Options) error {
	var clamped, idle []string
	for i, t := range g.Set.Tasks {
		if !t.BudgetLO.Positive() {
			idle = append(idle, g.Set.TaskName(i))
			continue
		}
		safe, lenient, err := g.convert(t, options)
		if err != nil {
			return &task.Error{Index: i, Name: g.Set.TaskName(i), Cause: err.Error()}
		}
		if safe.Deadline > safe.Period {
			safe.Deadline, safe.Virtual = safe.Period, min(safe.Virtual, safe.Period)
			clamped = append(clamped, g.Set.TaskName(i))
		}
		g.Index = append(g.Index, i)
		g.Problem.Tasks, g.Problem.Lenient = append(g.Problem.Tasks, safe), append(g.Problem.Lenient, lenient)
	}
	if len(idle) > 0 {
		g.assume("Every budget is zero for %s: such a task does nothing.", plaintext.Names(idle))
	}
	if len(clamped) > 0 {
		g.assume("The deadline is beyond the period for %s: it is analysed as equal to the period, "+
			"which is safe if the scheduler uses that deadline too.", plaintext.Names(clamped))
	}
	if g.Problem.Rounded {
		g.assume("Times are rounded to multiples of %s, the finest that can be held: budgets up, periods and deadlines down. "+
			"That is safe if the scheduler uses the rounded deadlines too.", g.Time(1))
	}
	return nil
}

func (g *Grid) assume(format string, arguments ...any) {
	g.Assumptions = append(g.Assumptions, fmt.Sprintf(format, arguments...))
}

func (g *Grid) convert(t task.Task, options Options) (safe, lenient model.Task, err error) {
	var low, high [5]model.Time
	times := usedTimes(t, options)
	times[1], times[3] = times[1].Or(t.Period), times[3].Or(t.BudgetLO)
	times[4] = times[4].Or(times[1])
	for i, value := range times {
		low[i], high[i] = g.bounds(value)
		g.Problem.Rounded = g.Problem.Rounded || low[i] != high[i]
		if options.Discrete && (low[i] != high[i] || low[i]%g.Problem.Tick != 0) {
			return safe, lenient, fmt.Errorf("%s is not a multiple of the tick, %s; use a finer --tick, or --time continuous", value, options.Tick)
		}
	}
	if low[4] != high[4] && times[4].Compare(times[1]) != 0 {
		return safe, lenient, fmt.Errorf("the virtual deadline %s has more digits than can be held, and neither way of rounding a priority is safe; "+
			"make it a multiple of %s, in the kernel too", times[4], g.Time(1))
	}
	if low[0] == 0 {
		return safe, lenient, errors.New("the period is too short to hold: the longest time may be at most 1e15 times as long; shorten that one")
	}
	isHI := t.Criticality == task.HI
	safe = model.Task{Period: low[0], Deadline: low[1], BudgetLO: high[2], BudgetHI: high[3], Virtual: low[4], HI: isHI}
	lenient = model.Task{Period: high[0], Deadline: high[1], BudgetLO: low[2], BudgetHI: low[3], Virtual: high[4], HI: isHI}
	return safe, lenient, nil
}

// reduce divides out the common factor, so that a set gets the same analysis in any unit.
func (g *Grid) reduce(also []task.Time) {
	p := &g.Problem
	factor := model.GCD(p.Tick, model.GCD(p.Tasks.CommonFactor(), p.Lenient.CommonFactor()))
	for _, t := range also {
		low, high := g.bounds(t)
		factor = model.GCD(low, model.GCD(high, factor))
	}
	if factor > 1 {
		p.Tasks, p.Lenient, p.Tick, p.Step = p.Tasks.Divided(factor), p.Lenient.Divided(factor), p.Tick/factor, p.Step/factor
		g.factor = factor
	}
}
