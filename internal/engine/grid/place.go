package grid

import (
	"fmt"
	"math"

	"mcsched/internal/model"
	"mcsched/task"
)

// heldPlaces is log10 of [model.MaxTime]: how many digits of the longest time are held.
const heldPlaces = 15

// extent is the finest decimal place and the longest among some times.
type extent struct {
	finestPlace int
	longest     task.Time
}

func (e *extent) include(times ...task.Time) {
	for i := range times {
		e.includeOne(&times[i])
	}
}

func (e *extent) includeOne(t *task.Time) {
	if !t.Positive() {
		return
	}
	_, place, _ := t.Decimal()
	e.finestPlace = min(e.finestPlace, place)
	if t.Compare(e.longest) > 0 {
		e.longest = *t
	}
}

// magnitude returns the least n for which the longest time is at most 10^n.
func (e *extent) magnitude() int {
	digits, exponent, exact := e.longest.Decimal()
	if !exact {
		digits++
	}
	for power := uint64(1); power < digits; power *= 10 {
		exponent++
	}
	return exponent
}

func powerOfTen(place int) task.Time { return task.Ticks(1).Shift(place) }

// choosePlace picks the finest decimal place that is needed and can be held.
// It returns the tick: the one requested, or else the default.
func (g *Grid) choosePlace(request Request, reading Reading, others []task.Time) (task.Time, error) {
	times := extent{finestPlace: math.MaxInt}
	for i := range g.Set.Tasks {
		used := usedTimes(&g.Set.Tasks[i], reading)
		for _, t := range [...]*task.Time{used.period, used.deadline, used.budgetLO, used.budgetHI, used.virtual} {
			times.includeOne(t)
		}
		times.include(furtherTimes(&g.Set.Tasks[i], reading)...)
	}
	times.include(others...)

	tickPlace := min(0, times.finestPlace)
	if g.Unit != task.Tick {
		tickPlace = min(task.Microsecond.Exponent(), times.finestPlace)
	}
	times.include(request.Step, request.Tick.Or(powerOfTen(tickPlace)))

	g.place = max(times.finestPlace, times.magnitude()-heldPlaces)
	if g.place > times.finestPlace && request.Discrete {
		return task.Time{}, fmt.Errorf("%s is more than 1e%d times the finest decimal place in use, "+
			"the limit in discrete time; use a coarser Options.Tick, fewer digits, or Options.Time continuous",
			times.longest, heldPlaces)
	}

	tick := request.Tick.Or(powerOfTen(max(tickPlace, g.place)).In(g.Unit))
	for _, t := range []task.Time{tick, request.Step} {
		if down, up := g.bounds(t); down != up {
			return tick, fmt.Errorf("%s is too fine beside %s; use a multiple of %s", t, times.longest, g.Time(1))
		}
	}
	return tick, nil
}

// DiscreteTick returns the default tick of a valid set in discrete time, whatever processors it names.
// It is not given if the set cannot be held.
func DiscreteTick(set task.Set, request Request) task.Time {
	request, err := request.adopted(set)
	if err != nil {
		return task.Time{}
	}
	g := &Grid{Set: set, Unit: set.Unit(), factor: 1}
	reading := Reading{Virtuals: true}
	request.Discrete = false // A range that is too wide for the whole may suit each processor.
	tick, _ := g.choosePlace(request, reading, otherTimes(set, request, reading))
	return tick
}

// bounds returns t in quanta, rounded down and up. It must be in the grid's range.
func (g *Grid) bounds(t task.Time) (down, up model.Time) {
	digits, exponent, exact := t.Decimal()
	for ; exponent > g.place && digits > 0; exponent-- {
		digits *= 10
	}
	for ; exponent < g.place && digits > 0; exponent++ {
		exact = exact && digits%10 == 0
		digits /= 10
	}
	down = model.Time(digits)
	if g.factor > 1 { // It seldom is, and a division is slow.
		down /= g.factor
	}
	if exact && down*g.factor == model.Time(digits) {
		return down, down
	}
	return down, down + 1
}

// Horizon returns the longest time that [Grid.Quanta] takes.
func (g *Grid) Horizon() task.Time { return g.Time(model.MaxHorizon / g.factor) }

// Quanta returns t in quanta, rounded down and up. It is an error if t exceeds
// [model.MaxHorizon].
func (g *Grid) Quanta(t task.Time) (down, up model.Time, err error) {
	if t.Compare(g.Horizon()) > 0 {
		return 0, 0, fmt.Errorf("%s is too long to hold beside a resolution of %s; use a shorter time", t, g.Time(1))
	}
	down, up = g.bounds(t)
	return down, up, nil
}
