package campaign

import (
	"context"
	"fmt"
	"slices"

	"mcsched/internal/analysis/window"
	"mcsched/internal/model"
	"mcsched/internal/study/generate"
	"mcsched/internal/testsets"
	"mcsched/internal/truth/hunt"
	"mcsched/internal/work"
	"mcsched/internal/work/batch"
)

const (
	minLargeTasks = 10
	maxLargeTasks = 50
	// drawsPerLargeSet keeps apart the runs of the generator's sets from which each is taken.
	drawsPerLargeSet = 1 << 20

	// These allowances trade the care spent on one set against the number of sets.
	largeAnalysisAllowance = 2_000_000
	largeHuntAllowance     = 3_000_000

	// A stretch multiplies every overrun, CH − CL, in steps of 1/unstretched.
	unstretched Time = 4096
	// maxStretch is taken to fail the test.
	maxStretch = 16 * unstretched
	// beyondPercent is the stretch at which the search shows its power, over the largest that passes.
	beyondPercent = 110
)

// largeMinPeriods, in nanoseconds, spread a set's periods over three decades, two or one.
var largeMinPeriods = [...]Time{1e6, 1e7, 1e8}

// LargeSummary is what RunLarge saw.
type LargeSummary struct {
	Sets int
	// MissBeyond counts the sets in which a miss was found once the overruns were
	// 10% beyond what the test accepts. It shows the power of the search.
	MissBeyond int
	Faults     []string
}

// Err says why the campaign has failed, or is nil.
func (s LargeSummary) Err() error {
	if len(s.Faults) > 0 {
		return errUnsound
	}
	return nil
}

func (s LargeSummary) String() string {
	return fmt.Sprintf("%d accepted sets; a miss was found in %d, and in %d once the overruns were 10%% larger\n%v\n",
		s.Sets, len(s.Faults), s.MissBeyond, s.Faults)
}

// RunLarge takes sets of 10 to 50 tasks in nanoseconds that the window search
// accepts, stretches their overruns as far as the test allows, and hunts for a miss.
func RunLarge(ctx context.Context, sets int, seed uint64, workers int) (LargeSummary, error) {
	huntOne := func(ctx context.Context, k uint64) LargeSummary { return huntLarge(ctx, seed, k) }
	var total LargeSummary
	collect := func(part LargeSummary) error {
		total.Sets += part.Sets
		total.MissBeyond += part.MissBeyond
		total.Faults = append(total.Faults, part.Faults...)
		return nil
	}
	err := batch.Map(ctx, workers, numbersBelow(sets), huntOne, collect)
	return total, err
}

// huntLarge judges set number k.
func huntLarge(ctx context.Context, seed, k uint64) LargeSummary {
	meter := work.NewMeter(ctx)
	accepted, ok := drawAccepted(ctx, meter, seed, k)
	if !ok {
		return LargeSummary{}
	}
	limit := largestStretch(meter, accepted)
	summary := LargeSummary{Sets: 1}

	beyond := stretched(accepted, limit*beyondPercent/100)
	hint := decide(meter, window.Check, beyond).Overload
	if hunt.Search(meter, beyond, hint, largeHuntAllowance).Misses {
		summary.MissBeyond = 1
	}

	// The set at the limit is tightest where the test fails a step later.
	atLimit := stretched(accepted, limit)
	hint = decide(meter, window.Check, stretched(accepted, limit+1)).Overload
	if hunt.Search(meter, atLimit, hint, largeHuntAllowance).Misses {
		summary.Faults = []string{fmt.Sprint(atLimit)}
	}
	return summary
}

// drawAccepted draws until the window search accepts a set, and returns it with its virtual deadlines.
func drawAccepted(ctx context.Context, meter *work.Meter, seed, k uint64) (model.Set, bool) {
	const sizes = maxLargeTasks - minLargeTasks + 1
	recipe := testsets.Industrial(minLargeTasks + int(k%sizes))
	recipe.MinFactor = generate.One
	recipe.MinPeriod = largeMinPeriods[k%uint64(len(largeMinPeriods))]

	for draw := k * drawsPerLargeSet; ; draw++ {
		tasks, err := recipe.Draw(seed, draw)
		if err != nil || ctx.Err() != nil {
			return nil, false
		}
		outcome := decide(meter, window.Search, tasks)
		if outcome.Verdict == model.Schedulable {
			return tasks.WithVirtuals(outcome.Virtuals), true
		}
	}
}

// largestStretch bisects for a stretch that passes the test, next to one that does not.
func largestStretch(meter *work.Meter, accepted model.Set) Time {
	passing, failing := unstretched, maxStretch
	for passing+1 < failing {
		middle := (passing + failing) / 2
		if decide(meter, window.Check, stretched(accepted, middle)).Verdict == model.Schedulable {
			passing = middle
		} else {
			failing = middle
		}
	}
	return passing
}

func stretched(tasks model.Set, stretch Time) model.Set {
	tasks = slices.Clone(tasks)
	for i := range tasks {
		t := &tasks[i]
		t.BudgetHI = t.BudgetLO + t.Overrun()*stretch/unstretched
	}
	return tasks
}

// decide runs an analysis in continuous time.
func decide(meter *work.Meter, analysis func(*work.Meter, model.Problem) model.Outcome, tasks model.Set) model.Outcome {
	return meter.Decide(largeAnalysisAllowance, func() model.Outcome {
		return analysis(meter, model.Continuous(tasks))
	})
}
