package campaign

import (
	"context"
	"fmt"
	"slices"

	"mcsched/internal/engine"
	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/internal/truth/explore"
	"mcsched/internal/work"
)

// searchEvery is how often a visit also runs the searches, which cost more than the tests.
const searchEvery = 8

// The explorer releases jobs on whole ticks. Scaling a set by one of these makes its grid finer.
const (
	wholeTicks Time = 1
	halves     Time = 2
	thirds     Time = 3
)

// judge runs the methods on the sets of one walk, and holds their verdicts against the explorer.
type judge struct {
	config  Config
	summary Summary
	unsafe  map[string]bool // whether each set explored can miss, by its key
}

func newJudge(config Config) *judge {
	return &judge{config: config, summary: newSummary(), unsafe: map[string]bool{}}
}

// visit judges every method on the set, and reports whether the set can miss.
func (j *judge) visit(ctx context.Context, tasks model.Set) bool {
	j.summary.countVisit(tasks)
	p := model.Problem{Tasks: tasks, Tick: 1, Continuous: j.config.Continuous}
	for _, test := range j.config.Tests {
		j.confirm("check "+test.Name, tasks, test.Alone(ctx, p))
	}
	if j.summary.Sets%searchEvery == 0 {
		for _, search := range j.config.Searches {
			j.confirm("analyze "+search.Name, tasks, search.Alone(ctx, p.With(tasks.Untightened())))
		}
	}

	if !j.canMiss(tasks) {
		return false
	}
	j.summary.Unsafe++
	p.AsPrinted = true
	if !isKnownFault(tasks) && engine.Theorem2.Alone(ctx, p).Reason == model.PrintedTestOnly {
		j.summary.PrintedWrong++
	}
	return true
}

// confirm explores what a method accepted, under the scheduler that the method chose.
func (j *judge) confirm(method string, tasks model.Set, outcome model.Outcome) {
	if outcome.Verdict != model.Schedulable {
		return
	}
	j.summary.Accepted[method]++

	if outcome.Priorities != nil {
		if j.canMissUnder(tasks, outcome.Priorities) {
			fault := fmt.Sprint(method, " accepts ", tasks, " with ", outcome.Priorities)
			j.summary.Faults = append(j.summary.Faults, fault)
		}
		return
	}
	tightened := tasks.WithVirtuals(outcome.Virtuals)
	if j.canMiss(tightened) {
		j.summary.Faults = append(j.summary.Faults, fmt.Sprint(method, " accepts ", tightened))
	}
}

func (j *judge) hasExplored(tasks model.Set) bool {
	_, explored := j.unsafe[key(tasks)]
	return explored
}

// canMiss is canMissUnder for EDF, and remembers its answers.
func (j *judge) canMiss(tasks model.Set) bool {
	if !j.hasExplored(tasks) {
		j.unsafe[key(tasks)] = j.canMissUnder(tasks, nil)
	}
	return j.unsafe[key(tasks)]
}

// canMissUnder explores whole ticks, and in continuous time halves and thirds too. The scheduler
// is AMC if there are priorities. An exploration that does not end is recorded, and fails the campaign.
func (j *judge) canMissUnder(tasks model.Set, priorities []int) bool {
	missesOn := func(scale Time) (misses bool) {
		meter := testsets.Meter()
		stopped := meter.Within(work.Unlimited, func() {
			misses = explore.Under(meter, tasks.Scaled(scale), priorities, j.config.stateLimit()).Scenario != nil
		})
		if stopped != "" {
			j.summary.Undecided = append(j.summary.Undecided, fmt.Sprintf("%v: %s", tasks.Scaled(scale), stopped))
		}
		return misses
	}
	return missesOn(wholeTicks) || j.config.Continuous && (missesOn(halves) || missesOn(thirds))
}

func isKnownFault(tasks model.Set) bool {
	return slices.ContainsFunc(testsets.Faults, func(fault model.Set) bool { return slices.Equal(fault, tasks) })
}

// key tells sets apart, if their times are below 128. The level takes the top bit of CH.
func key(tasks model.Set) string {
	const hiBit = 1 << 7
	var text []byte
	for _, t := range tasks {
		budgetAndLevel := byte(t.BudgetHI)
		if t.HI {
			budgetAndLevel |= hiBit
		}
		text = append(text, byte(t.Period), byte(t.Deadline), byte(t.Virtual), byte(t.BudgetLO), budgetAndLevel)
	}
	return string(text)
}
