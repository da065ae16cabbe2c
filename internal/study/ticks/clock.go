// Package ticks turns a set and its overheads into what the exported dispatcher runs:
// ticks of the target's timer, with the dispatcher's slack. docs/export.md has the rules.
package ticks

import (
	"math"
	"math/big"

	"mcsched/internal/exact"
	"mcsched/internal/overhead"
	"mcsched/task"
)

// Million is the whole, in parts per million.
const Million = 1_000_000

// Clock is the target's timer.
type Clock struct {
	// Hertz is 0 for a set without a unit, whose own ticks are the timer's.
	Hertz int64
	// TolerancePPM is how fast or slow it may run. It is below [Million].
	TolerancePPM int64
}

// Rounding is a way to count a time in whole ticks.
type Rounding func(task.Time) task.Time

// Down returns the fewest whole ticks that a time can last for. One that is not given stays so.
func (c Clock) Down(t task.Time) task.Time {
	down, _ := c.count(t, Million-c.TolerancePPM)
	return down
}

// Up returns the most ticks that a time can last for.
func (c Clock) Up(t task.Time) task.Time {
	_, up := c.count(t, Million+c.TolerancePPM)
	return up
}

// count is for a timer that runs at so many millionths of its frequency.
func (c Clock) count(t task.Time, speed int64) (down, up task.Time) {
	if !t.Given() {
		return t, t
	}
	tick := big.NewRat(1, max(1, c.Hertz))
	tick.Mul(tick, big.NewRat(Million, speed))
	fewest, most := exact.Count(t, tick)
	return toTicks(fewest), toTicks(most)
}

func toTicks(count *big.Int) task.Time {
	if !count.IsInt64() {
		return task.Ticks(math.MaxInt64) // It fits no timer.
	}
	return task.Ticks(count.Int64())
}

// Overheads returns the overheads rounded up.
func (c Clock) Overheads(o task.Overheads) task.Overheads {
	for _, field := range overhead.Fields(&o) {
		*field.Time = c.Up(*field.Time)
	}
	return o
}

// Set returns the set in ticks, with the slack added to every budget that is not zero.
// A virtual deadline has no safe direction, so the caller chooses one.
func (c Clock) Set(set task.Set, slack task.Time, virtuals Rounding) task.Set {
	converted := task.Set{Name: set.Name, Unused: set.Unused}
	for i, written := range set.Tasks {
		if written.Criticality == task.LO {
			written.BudgetHI = written.BudgetLO
		}
		deadline := c.Down(written.Deadline.Or(written.Period))
		converted.Tasks = append(converted.Tasks, task.Task{
			Name:            set.TaskName(i),
			Criticality:     written.Criticality,
			Period:          c.Down(written.Period),
			Deadline:        deadline,
			BudgetLO:        c.budget(written.BudgetLO, slack),
			BudgetHI:        c.budget(written.BudgetHI, slack),
			VirtualDeadline: exact.Min(virtuals(written.VirtualDeadline), deadline),
		})
	}
	return converted
}

func (c Clock) budget(written, slack task.Time) task.Time {
	if !written.Positive() {
		return c.Up(written)
	}
	return sum(c.Up(written), slack)
}

// sum adds counts of ticks. One that is not given is zero.
func sum(counts ...task.Time) task.Time {
	total := new(big.Rat)
	for _, count := range counts {
		total.Add(total, count.Rat())
	}
	return toTicks(total.Num())
}
