package grid

import (
	"math"
	"math/big"
	"math/bits"
	"slices"

	"mcsched/internal/model"
	"mcsched/task"
)

// Time returns a number of quanta that is not negative, or a [model.RealDeadline], as a time in g.Unit.
func (g *Grid) Time(quanta model.Time) task.Time {
	if i, ok := quanta.RealDeadlineOf(); ok {
		t := &g.Set.Tasks[g.Index[i]]
		return t.Deadline.Or(t.Period).In(g.Unit)
	}
	return product(quanta, g.factor).Shift(g.place).In(g.Unit)
}

// product returns a·b exactly, as a bare number.
func product(a, b model.Time) task.Time {
	if high, low := bits.Mul64(uint64(a), uint64(b)); high == 0 && low <= math.MaxInt64 {
		return task.Ticks(int64(low))
	}
	// It has at most 38 digits, which the parser takes only with the point moved in.
	digits := new(big.Int).Mul(big.NewInt(int64(a)), big.NewInt(int64(b)))
	return task.MustParseTime(digits.String() + "e-20").Shift(20)
}

// Fraction is Time for quanta/scale, where scale divides 100.
func (g *Grid) Fraction(quanta, scale model.Time) task.Time {
	if scale == 1 {
		return g.Time(quanta)
	}
	hundredths := quanta * (100 / scale)
	return g.Time(hundredths).Shift(-2)
}

// Name returns the name of task i of the problem.
func (g *Grid) Name(i int) string { return g.Set.TaskName(g.Index[i]) }

// Ranked returns the names of the problem's tasks, highest priority first.
func (g *Grid) Ranked(priorities []int) []string {
	names := make([]string, len(g.Set.Tasks))
	for i, priority := range priorities {
		names[priority-1] = g.Name(i)
	}
	return slices.DeleteFunc(names, func(name string) bool { return name == "" })
}

// ToSet returns untightened tasks that count whole units as a task set.
func ToSet(tasks model.Set, unit task.Unit) task.Set {
	set := task.Set{Tasks: make([]task.Task, len(tasks))}
	for i, t := range tasks {
		set.Tasks[i] = task.Task{
			Period:   task.Of(int64(t.Period), unit),
			Deadline: task.Of(int64(t.Deadline), unit),
			BudgetLO: task.Of(int64(t.BudgetLO), unit),
			BudgetHI: task.Of(int64(t.BudgetHI), unit),
		}
		if t.HI {
			set.Tasks[i].Criticality = task.HI
		}
	}
	return set
}
