// Package testsets supplies task sets to the tests and benchmarks of other packages.
package testsets

import (
	"context"
	"math/rand/v2"
	"testing"

	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
	"mcsched/internal/study/generate"
	"mcsched/internal/work"
)

// Time is short for [model.Time].
type Time = model.Time

// Counterexamples on which the paper's Theorem 2 holds as printed, yet a HI job can miss.
var (
	// OmittedJob misses even on whole ticks.
	OmittedJob = model.Set{model.HI(4, 3, 1, 2).Due(1), model.HI(8, 8, 1, 2), model.HI(7, 5, 1, 1).Due(4), model.LO(5, 5, 2)}
	// PrintedSearch has the deadlines that Algorithm 1 returns as printed.
	PrintedSearch = model.Set{model.HI(8, 6, 2, 3).Due(2), model.HI(14, 10, 2, 3).Due(8), model.HI(16, 16, 2, 4), model.LO(10, 10, 4)}
	// BetweenTicks misses only if jobs arrive between ticks.
	BetweenTicks = model.Set{model.HI(6, 3, 1, 2).Due(2), model.LO(2, 1, 1), model.HI(4, 4, 1, 1)}
)

// Faults are sets that some plausible test gets wrong.
var Faults = []model.Set{
	OmittedJob, PrintedSearch, BetweenTicks,
	{model.HI(9, 1, 1, 1), model.LO(9, 7, 2), model.LO(4, 2, 1), model.HI(5, 5, 1, 3)},
}

// Meter returns a meter without a limit.
func Meter() *work.Meter { return work.NewMeter(context.Background()) }

// Count returns full, or a tenth of it under -short.
func Count(full int) int {
	if testing.Short() {
		return full / 10
	}
	return full
}

// Random returns a seeded source.
func Random(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0x6d63)) }

// Small returns 2 to maxTasks tasks with random virtual deadlines, and with CH
// often equal or close to CL. Neither utilisation exceeds 1.
func Small(random *rand.Rand, maxTasks int, maxPeriod Time) model.Set {
	between := func(low, high Time) Time { return low + Time(random.Int64N(int64(high-low+1))) }
	for {
		tasks := make(model.Set, between(2, Time(maxTasks)))
		for i := range tasks {
			period := between(2, maxPeriod)
			budget := between(1, max(1, 3*period/2/Time(len(tasks))))
			deadline := max(between(budget, period), between(budget, period))
			tasks[i] = model.LO(period, deadline, budget)
			if random.IntN(3) > 0 {
				budgetHI := between(budget, min(deadline, budget*between(1, 3)+1))
				tasks[i] = model.HI(period, deadline, budget, budgetHI).Due(max(between(budget, deadline), between(budget, deadline)))
			}
		}
		if !demand.InLO(tasks).Utilisation().Overloaded() && !demand.InHI(tasks).Utilisation().Overloaded() {
			return tasks
		}
	}
}

// SmallFitting is [Small] for sets in which neither mode is overloaded on its own.
func SmallFitting(random *rand.Rand, maxTasks int, maxPeriod Time) model.Set {
	for {
		if tasks := Small(random, maxTasks, maxPeriod); ModesFit(tasks) {
			return tasks
		}
	}
}

// ModesFit reports whether EDF schedules each mode on its own.
func ModesFit(tasks model.Set) (fit bool) {
	meter := Meter()
	meter.Within(1e8, func() { fit = demand.InLO(tasks).Fits(meter) && demand.InHI(tasks).Fits(meter) })
	return fit
}

// PaperWorkload returns sets of the paper's generator with a band of 0.025, over
// loads from 0.8 to 0.975, both shares of HI tasks and both ranges of deadlines.
func PaperWorkload(tb testing.TB, count int) []model.Set {
	loads := []generate.Ratio{800_000, 850_000, 900_000, 950_000, 975_000}
	sets := make([]model.Set, count)
	for k := range sets {
		sets[k] = Draw(tb, generate.Paper{
			Load: loads[k%5], Band: 25_000, HIShare: 500_000 + 200_000*generate.Ratio(k%2), Skewed: k/2%2 == 1,
			MinPeriod: 5, MaxPeriod: 100,
		}, k)
	}
	return sets
}

// Industrial returns the recipe for large sets in nanoseconds: periods from 1 ms
// to 1 s, LO utilisation 0.9, half the tasks HI with CH from 1.2 to 2.8 times CL,
// and deadlines in the upper half.
func Industrial(tasks int) generate.UUniFast {
	return generate.UUniFast{
		Tasks: tasks, Utilisation: 900_000, HIShare: 500_000, MinFactor: 1_200_000, MaxFactor: 2_800_000,
		MinDeadline: 500_000, MinPeriod: 1e6, MaxPeriod: 1e9,
	}
}

// Draw returns set number k of the recipe.
func Draw(tb testing.TB, recipe generate.Drawer, k int) model.Set {
	tasks, err := recipe.Draw(1, uint64(k))
	if err != nil {
		tb.Fatal(err)
	}
	return tasks
}

// DrawFitting returns the recipe's first sets in which neither mode is overloaded.
func DrawFitting(tb testing.TB, recipe generate.Drawer, count int) (sets []model.Set) {
	for k := 0; len(sets) < count; k++ {
		if tasks := Draw(tb, recipe, k); ModesFit(tasks) {
			sets = append(sets, tasks)
		}
	}
	return sets
}

// Coarsened returns the set in a unit factor times as long, with budgets rounded
// down but kept positive, and other times rounded up.
func Coarsened(tasks model.Set, factor Time) model.Set {
	coarse := tasks.Divided(factor)
	for i := range coarse {
		t := &coarse[i]
		t.Period, t.Deadline, t.Virtual = t.Period+1, t.Deadline+1, t.Virtual+1
		t.BudgetLO, t.BudgetHI = max(1, t.BudgetLO), max(1, t.BudgetHI)
	}
	return coarse
}

// Legal reports whether the tasks can have the scenario's jobs.
func Legal(tasks model.Set, scenario *model.Scenario) bool {
	tasks = tasks.Scaled(scenario.Scale)
	earliest := make([]Time, len(tasks))
	for _, b := range scenario.Bursts {
		if b.Release < earliest[b.Task] || b.Count < 1 || b.Execution < 1 || b.Execution > tasks[b.Task].BudgetHI {
			return false
		}
		earliest[b.Task] = b.Release + b.Count*tasks[b.Task].Period
	}
	return true
}

// AnyChoice reports whether some virtual deadlines on the tick pass, by trying them all.
func AnyChoice(p model.Problem, passes func(model.Problem) bool) bool {
	p.Tasks = p.Tasks.Untightened()
	var choose func(i int) bool
	choose = func(i int) bool {
		if i == len(p.Tasks) {
			return passes(p)
		}
		task := &p.Tasks[i]
		for task.Virtual = task.Deadline; task.Virtual > 0; task.Virtual = p.FloorToTick(task.Virtual - 1) {
			if found := choose(i + 1); found || !task.HI {
				return found
			}
		}
		return false
	}
	return choose(0)
}

// Hardest returns the recipe of the paper's hardest small sets.
func Hardest(tasks int) generate.Paper {
	return generate.Paper{Load: 975_000, Band: 25_000, HIShare: 700_000, Skewed: true, Tasks: tasks, MinPeriod: 10, MaxPeriod: 30}
}
