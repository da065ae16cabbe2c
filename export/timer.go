package export

import (
	"cmp"
	"fmt"
	"math"
	"math/big"

	"mcsched"
	"mcsched/internal/engine/grid"
	"mcsched/internal/exact"
	"mcsched/task"
)

// Timer is the target's counter, in whose ticks the table is written.
type Timer struct {
	// Hertz is its frequency. It is 0 for a set without a unit, whose own ticks are the timer's.
	Hertz int64
	// Bits is its width, from 8 to 64. The default is 32.
	Bits int
}

const (
	minBits     = 8
	maxBits     = 64
	defaultBits = 32
)

// Validate returns a fault in the timer that does not depend on a task set.
func (t Timer) Validate() error {
	if t.Bits != 0 && (t.Bits < minBits || t.Bits > maxBits) {
		return fmt.Errorf("Timer.Bits %d is out of range; use %d to %d", t.Bits, minBits, maxBits)
	}
	if t.Hertz < 0 {
		return fmt.Errorf("Timer.Hertz %d is out of range; use a positive frequency", t.Hertz)
	}
	return nil
}

func (t Timer) settled() (Timer, error) {
	t.Bits = cmp.Or(t.Bits, defaultBits)
	return t, t.Validate()
}

func (t Timer) unitMismatch() string {
	if t.Hertz == 0 {
		return "the tasks have a unit, so the timer needs a frequency; give Timer.Hertz"
	}
	return "Timer.Hertz is given but the tasks have no unit; " +
		"leave it out if they count timer ticks, or give ReadOptions.Unit"
}

// longestPeriod is a quarter of the counter's range, so that the dispatcher sees every wrap.
func (t Timer) longestPeriod() task.Time { return task.Ticks(1<<(t.Bits-2) - 1) }

func (t Timer) note() string {
	clock := "the file's own ticks"
	if t.Hertz > 0 {
		clock = fmt.Sprintf("ticks of a %d Hz timer", t.Hertz)
	}
	return "Times are in " + clock + ": budgets and overheads rounded up, periods and deadlines down. " +
		"Readings of the timer are taken as exact, and budgets must cover all that the dispatcher charges to a job."
}

type rounding bool

const (
	roundDown rounding = false
	roundUp   rounding = true
)

// ticks converts a time, if it is given.
func (t Timer) ticks(value task.Time, way rounding) task.Time {
	if !value.Given() {
		return value
	}
	count, up := exact.Count(value, big.NewRat(1, max(1, t.Hertz)))
	if way == roundUp {
		count = up
	}
	if !count.IsInt64() {
		return task.Ticks(math.MaxInt64) // It fits no timer.
	}
	return task.Ticks(count.Int64())
}

func (t Timer) convertOptions(set task.Set, options mcsched.Options) (mcsched.Options, error) {
	overheads, err := grid.AdoptOverheads(set, task.Overheads(options.Overheads))
	if err != nil {
		return options, err
	}
	for _, overhead := range grid.EachOverhead(&overheads) {
		*overhead = t.ticks(*overhead, roundUp)
	}
	options.Overheads = mcsched.Overheads(overheads)

	tick, err := grid.Adopt(set, "Options.Tick", options.Tick)
	if err != nil {
		return options, err
	}
	options.Tick = t.ticks(tick, roundUp).Or(task.Ticks(1))

	step, err := grid.Adopt(set, "Options.Step", options.Step)
	options.Step = t.ticks(step, roundUp)
	return options, err
}

func (t Timer) convertSet(set task.Set, virtuals rounding) (task.Set, error) {
	converted := task.Set{Name: set.Name}
	for i, written := range set.Tasks {
		written.Name = set.TaskName(i)
		inTicks := t.convertTask(written, virtuals)
		if cause := t.fault(written, inTicks); cause != "" {
			return set, &task.Error{Index: i, Name: written.Name, Cause: cause}
		}
		converted.Tasks = append(converted.Tasks, inTicks)
	}
	return converted, nil
}

func (t Timer) convertTask(written task.Task, virtuals rounding) task.Task {
	if written.Criticality == task.LO {
		written.BudgetHI = written.BudgetLO
	}
	deadline := t.ticks(written.Deadline.Or(written.Period), roundDown)
	return task.Task{
		Name:            written.Name,
		Criticality:     written.Criticality,
		Period:          t.ticks(written.Period, roundDown),
		Deadline:        deadline,
		BudgetLO:        t.ticks(written.BudgetLO, roundUp),
		BudgetHI:        t.ticks(written.BudgetHI, roundUp),
		VirtualDeadline: exact.Min(t.ticks(written.VirtualDeadline, virtuals), deadline),
	}
}

// fault says why the timer cannot count a task's period, or returns "".
func (t Timer) fault(written, inTicks task.Task) string {
	switch {
	case !inTicks.Period.Positive():
		return fmt.Sprintf("the period %s is shorter than a timer tick; use a faster Timer.Hertz", written.Period)
	case inTicks.Period.Compare(t.longestPeriod()) > 0:
		return fmt.Sprintf("the period is %s timer ticks, but a %d-bit timer allows %s, a quarter of its range; "+
			"use a slower Timer.Hertz or more Timer.Bits", inTicks.Period, t.Bits, t.longestPeriod())
	}
	return ""
}
