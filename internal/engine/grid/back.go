package grid

import (
	"fmt"
	"math"
	"math/big"
	"math/bits"
	"slices"

	"mcsched/internal/model"
	"mcsched/task"
)

// Time returns a number of quanta that is not negative as a time in g.Unit.
func (g *Grid) Time(quanta model.Time) task.Time {
	t := task.Ticks(int64(quanta * g.factor))
	if high, low := bits.Mul64(uint64(quanta), uint64(g.factor)); high != 0 || low > math.MaxInt64 {
		product := new(big.Int).Mul(big.NewInt(int64(quanta)), big.NewInt(int64(g.factor)))
		t = task.MustParseTime(product.String() + "e-20").Shift(20) // at most 34 digits, so in range
	}
	return t.Shift(g.place).In(g.Unit)
}

// Fraction is Time for quanta/scale, where scale divides 100.
func (g *Grid) Fraction(quanta, scale model.Time) task.Time {
	if scale == 1 {
		return g.Time(quanta)
	}
	return g.Time(quanta * (100 / scale)).Shift(-2)
}

// Name returns the name of task i of the problem.
func (g *Grid) Name(i int) string {
	if i >= len(g.Index) {
		return "(kernel)"
	}
	return g.Set.TaskName(g.Index[i])
}

// Priorities turns every task's name, highest priority first, into the ranks of
// the problem's tasks.
func (g *Grid) Priorities(names []string) ([]int, error) {
	ranks := make(map[string]int, len(names))
	for i, name := range names {
		ranks[name] = i + 1
	}
	priorities := make([]int, len(g.Index))
	for i := range priorities {
		if priorities[i] = ranks[g.Name(i)]; priorities[i] == 0 || len(ranks) != len(names) || len(names) > len(g.Set.Tasks) {
			return nil, fmt.Errorf("the priorities must name each task once, highest first; check %q and the others", g.Name(i))
		}
	}
	return priorities, nil
}

// Ranked undoes Priorities.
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
		of := func(count model.Time) task.Time { return task.Of(int64(count), unit) }
		set.Tasks[i] = task.Task{Period: of(t.Period), Deadline: of(t.Deadline), BudgetLO: of(t.BudgetLO), BudgetHI: of(t.BudgetHI)}
		if t.HI {
			set.Tasks[i].Criticality = task.HI
		}
	}
	return set
}
