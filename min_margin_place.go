package mcsched

import (
	"context"
	"fmt"

	"mcsched/internal/study/margin"
	"mcsched/task"
)

// placeForMinMargin takes the result of [Place] without a required margin. If that placement
// falls short of it, the set is placed anew with its budgets multiplied, perhaps on more cores.
func placeForMinMargin(ctx context.Context, set task.Set, options Options, how PlaceOptions, plain Result) Result {
	best := plain
	judged := options.judgeMinMargin(ctx, plain.Verdict, func(factor task.Time) *MinMargin {
		if first, isProved := analyzePlaced(ctx, plain.withPlacement(set), options, plain.Tick); isProved {
			best = first
			best.Placement = plain.Placement
			if len(best.Processors) > 1 || best.Algorithm == plain.Algorithm {
				best.Message = plain.Message
			}
		}
		if best.MinMargin != nil && best.MinMargin.Held {
			return best.MinMargin
		}
		if again, isMet := placeAtFactor(ctx, set, options, how, plain); isMet {
			best = again
		}
		if best.MinMargin == nil {
			return shortMargin(factor, Quantity{}, "")
		}
		return best.MinMargin
	})
	best.MinMargin = judged
	return best
}

// analyzePlaced falls back on the tick that the placement was proved on, which may be finer than a core's own.
func analyzePlaced(ctx context.Context, placed task.Set, options Options, tick Quantity) (Result, bool) {
	for _, options.Tick = range []task.Time{options.Tick, tick.Time} {
		if result, err := Analyze(ctx, placed, options); err == nil && result.Verdict == Schedulable {
			return result, true
		}
	}
	return Result{}, false
}

func placeAtFactor(
	ctx context.Context, set task.Set, options Options, how PlaceOptions, plain Result,
) (result Result, isMet bool) {
	factor, _ := options.requiredFactor()
	options = options.For(set)
	if options.Time == Discrete {
		options.Tick = plain.Tick.Time
	}
	scaled := margin.New(set, options.request(), plain.Tick.Time).Scaled(factor)
	unrequired := options
	unrequired.MinMargin, unrequired.Responses = "", false
	found, err := Place(ctx, scaled, unrequired, how)
	if err != nil || found.Verdict != Schedulable {
		return Result{}, false
	}
	result, isProved := analyzePlaced(ctx, found.withPlacement(set), options, found.Tick)
	if !isProved || !result.MinMargin.Met {
		return Result{}, false
	}

	// What is known of fewer cores is about the set as it is.
	placement := *plain.Placement
	placement.Fewest = placement.Fewest && placement.Cores == found.Placement.Cores
	placement.Cores = found.Placement.Cores
	result.Placement = &placement
	result.Message = fmt.Sprintf("The tasks are placed for the required margin, on %d identical cores, "+
		"and each is schedulable.", len(result.Processors))
	if len(result.Processors) == 1 {
		result.Message = "The tasks are placed for the required margin, on one core."
	}
	if plain.Placement.Cores < placement.Cores {
		result.Message += fmt.Sprintf(" Without that margin, %d would do.", plain.Placement.Cores)
	}
	return result, true
}
