// Package acceptance runs algorithms on drawn task sets, and counts what each accepts.
package acceptance

import (
	"context"
	"fmt"
	"slices"
	"time"

	"mcsched/internal/analysis/demand"
	"mcsched/internal/engine"
	"mcsched/internal/engine/grid"
	"mcsched/internal/model"
	"mcsched/internal/study/generate"
	"mcsched/internal/study/parts"
	"mcsched/task"
)

// fullWeight is the weight of a set with a LO utilisation of 1 for each core. Whole millionths
// add up to the same sum in any order.
const fullWeight = 1_000_000

// Source is the numbered sets of one point.
type Source struct {
	// Label names the point, as in "load = 0.9".
	Label  string
	Recipe generate.Recipe
	Seed   uint64
}

// Set returns set number k.
func (s Source) Set(k int64) (task.Set, error) {
	set, err := Draw(s.Recipe, s.Seed, uint64(k))
	if err != nil {
		return task.Set{}, s.place(k, err)
	}
	return set, nil
}

// Draw returns set number k of a recipe, as a user would have written it.
func Draw(recipe generate.Recipe, seed, k uint64) (task.Set, error) {
	system, err := recipe.System(seed, k)
	if err != nil {
		return task.Set{}, err
	}
	set := grid.SystemToSet(system, recipe.Unit)
	for i, priority := range recipe.Order.Priorities(system.Tasks) {
		set.Tasks[i].Priority = task.PriorityOf(priority)
		set.TopPriority = task.Smallest
	}
	return set, nil
}

// place adds to an error which set it is about.
func (s Source) place(k int64, err error) error {
	return fmt.Errorf("set %d at %s: %w", k, s.Label, err)
}

// Judges are the algorithms to compare, and the terms on which they all run.
type Judges struct {
	// Algorithms has at least one.
	Algorithms []Algorithm
	Discrete   bool
	Effort     int
}

// prepare returns a drawn set as the methods see it, with a tick of 1 in its unit.
// It is an error if any method does not cover the set: that is no rejection.
//
// One problem serves them all. Algorithms differ only in whether they read the HI
// budgets of LO tasks, and in a drawn set those equal the LO budgets. It has the
// set's priorities if any method judges them; [shownTo] hides them from the others.
func (j Judges) prepare(set task.Set, unit task.Unit) (model.Problem, error) {
	request := engine.Request{Discrete: j.Discrete, Tick: task.Of(1, unit), Effort: j.Effort}
	judgesPriorities := func(a Algorithm) bool { return a.Method.JudgesPriorities }
	first := max(0, slices.IndexFunc(j.Algorithms, judgesPriorities))
	g, err := engine.Prepare(set, request, j.Algorithms[first].Method)
	if err != nil {
		return model.Problem{}, err
	}
	for _, a := range j.Algorithms {
		if err := a.Method.Admit(shownTo(a.Method, g.Problem)); err != nil {
			return model.Problem{}, err
		}
	}
	return g.Problem, nil
}

func shownTo(method *engine.Method, p model.Problem) model.Problem {
	if !method.JudgesPriorities {
		p.Priorities = nil
	}
	return p
}

// entry is a set that is ready for the methods.
type entry struct {
	number  int64
	problem model.Problem
	weight  int64
}

// Judge runs every algorithm, alone, on every set of the piece. Each does all
// the sets in one stretch, so that the clock is seldom read.
func (j Judges) Judge(ctx context.Context, source Source, piece parts.Piece) (parts.Part, error) {
	entries, err := j.entries(ctx, source, piece)
	if err != nil {
		return parts.Part{}, err
	}

	var part parts.Part
	for i := range entries {
		tasks := entries[i].problem.Tasks
		part.Tasks += int64(len(tasks))
		part.HITasks += countHI(tasks)
		part.Weight += entries[i].weight
	}
	for _, a := range j.Algorithms {
		result, err := judgeBy(ctx, a, source, entries)
		if err != nil {
			return parts.Part{}, err
		}
		part.Algorithms = append(part.Algorithms, result)
	}
	return part, nil
}

// entries draws and prepares the sets of a piece.
func (j Judges) entries(ctx context.Context, source Source, piece parts.Piece) ([]entry, error) {
	entries := make([]entry, 0, piece.Count)
	for k := piece.First; k < piece.First+piece.Count; k++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		set, err := source.Set(k)
		if err != nil {
			return nil, err
		}
		problem, err := j.prepare(set, source.Recipe.Unit)
		if err != nil {
			return nil, source.place(k, err)
		}
		weight := weigh(problem.System()) / int64(max(1, source.Recipe.Cores))
		entries = append(entries, entry{number: k, problem: problem, weight: weight})
	}
	return entries, nil
}

func judgeBy(ctx context.Context, a Algorithm, source Source, entries []entry) (parts.Algorithm, error) {
	var result parts.Algorithm
	verdicts := make([]byte, len(entries))
	start := time.Now()
	for i := range entries {
		verdict, err := a.verdict(ctx, entries[i].problem, source.Recipe.Cores)
		if err != nil {
			return parts.Algorithm{}, source.place(entries[i].number, err)
		}
		verdicts[i] = verdict
		if err := ctx.Err(); err != nil { // The analysis may have been cut short.
			return parts.Algorithm{}, err
		}
		if verdicts[i] == parts.Accepted {
			result.Weight += entries[i].weight
		}
	}
	result.Nanoseconds = time.Since(start).Nanoseconds()
	result.Verdicts = string(verdicts)
	return result, nil
}

// weigh returns the LO utilisation in millionths, with the interrupts'. Each share is rounded up.
func weigh(s model.System) int64 {
	var weight int64
	for i := range s.Tasks {
		weight += int64(demand.Share(fullWeight, s.Tasks[i].BudgetLO, s.Tasks[i].Period))
	}
	for _, interrupt := range s.Interrupts {
		weight += int64(demand.Share(fullWeight, interrupt.Cost, interrupt.Period))
	}
	return weight
}

func countHI(tasks model.Set) int64 {
	var count int64
	for i := range tasks {
		if tasks[i].HI {
			count++
		}
	}
	return count
}
