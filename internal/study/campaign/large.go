package campaign

import (
	"context"
	"fmt"
	"slices"

	"mcsched/internal/analysis/window"
	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/internal/truth/hunt"
	"mcsched/internal/work"
	"mcsched/internal/work/batch"
)

const (
	largeHuntBudget = 3_000_000
	// Overruns are stretched in steps of 1/stretchSteps.
	stretchSteps = 4096
)

// LargeSummary is what RunLarge saw.
type LargeSummary struct {
	Sets int
	// MissBeyond counts the sets in which a miss was found once the overruns were
	// 10% beyond what the test accepts. It shows the power of the search.
	MissBeyond int
	Faults     []string
}

func (s LargeSummary) String() string {
	return fmt.Sprintf("%d accepted sets; a miss was found in %d, and in %d once the overruns were 10%% larger\n%v\n",
		s.Sets, len(s.Faults), s.MissBeyond, s.Faults)
}

// RunLarge takes sets of 10 to 50 tasks in nanoseconds that the window search
// accepts, stretches their overruns as far as the test allows, and hunts for a miss.
func RunLarge(ctx context.Context, sets int, seed uint64, workers int) (total LargeSummary, err error) {
	err = batch.Map(ctx, workers, func(yield func(uint64) bool) {
		for k := 0; k < sets && yield(uint64(k)); k++ {
		}
	}, func(ctx context.Context, k uint64) LargeSummary { return huntLarge(ctx, seed, k) }, func(s LargeSummary) error {
		total.Sets, total.MissBeyond, total.Faults = total.Sets+s.Sets, total.MissBeyond+s.MissBeyond, append(total.Faults, s.Faults...)
		return nil
	})
	return total, err
}

func huntLarge(ctx context.Context, seed, k uint64) (summary LargeSummary) {
	meter := work.NewMeter(ctx)
	run := func(analysis func(*work.Meter, model.Problem) model.Outcome, tasks model.Set) model.Outcome {
		return meter.Decide(2e6, func() model.Outcome { return analysis(meter, model.Continuous(tasks)) })
	}
	recipe := testsets.Industrial(10 + int(k%41))
	recipe.MinFactor, recipe.MinPeriod = 1_000_000, []Time{1e6, 1e7, 1e8}[k%3]
	var accepted model.Set
	for draw := k << 20; accepted == nil; draw++ {
		tasks, err := recipe.Draw(seed, draw)
		if err != nil || ctx.Err() != nil {
			return summary
		}
		if outcome := run(window.Search, tasks); outcome.Verdict == model.Schedulable {
			accepted = tasks.WithVirtuals(outcome.Virtuals)
		}
	}
	stretched := func(steps Time) model.Set {
		tasks := slices.Clone(accepted)
		for i := range tasks {
			tasks[i].BudgetHI = tasks[i].BudgetLO + tasks[i].Overrun()*steps/stretchSteps
		}
		return tasks
	}
	passing, failing := Time(stretchSteps), Time(16*stretchSteps)
	for passing+1 < failing {
		if middle := (passing + failing) / 2; run(window.Check, stretched(middle)).Verdict == model.Schedulable {
			passing = middle
		} else {
			failing = middle
		}
	}
	beyond := stretched(passing * 110 / 100)
	hint := run(window.Check, beyond).Overload
	if summary.Sets = 1; hunt.Search(meter, beyond, hint, largeHuntBudget).Misses {
		summary.MissBeyond = 1
	}
	if hint = run(window.Check, stretched(failing)).Overload; hunt.Search(meter, stretched(passing), hint, largeHuntBudget).Misses {
		summary.Faults = []string{fmt.Sprint(stretched(passing))}
	}
	return summary
}
