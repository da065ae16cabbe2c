package engine

import (
	"context"

	"mcsched/internal/model"
	"mcsched/internal/work"
)

// A brief allowance grows with the square of the number of tasks, as the work of the default algorithm does.
const (
	briefPerPair = 800
	// leastBrief is about a millisecond, and mostBrief about a tenth of a second.
	leastBrief = 250_000
	mostBrief  = 20_000_000
)

// Briefly is [Method.Alone] with little work. What it proves, Alone proves too.
func (m *Method) Briefly(ctx context.Context, p model.Problem) model.Outcome {
	n := int64(len(p.Tasks))
	allowance := min(max(leastBrief, briefPerPair*n*n), mostBrief)
	return m.within(work.NewMeter(ctx), p.Allowance(allowance), p)
}

// UnlessInfeasible returns a proof of infeasibility, or else what run does, which is a way to run the method.
// The search for that proof takes longest where there is none, so a set that the default proves is spared most of it.
func (m *Method) UnlessInfeasible(
	ctx context.Context, p model.Problem, run func(context.Context, model.Problem) model.Outcome,
) model.Outcome {
	runsFirst := m == Window && !isPlainlyInfeasible(ctx, p)
	var outcome model.Outcome
	if runsFirst {
		outcome = run(ctx, p)
	}
	if outcome.Verdict == model.Schedulable {
		return outcome
	}
	if infeasible, found := FindInfeasible(ctx, p); found {
		return infeasible
	}
	if runsFirst {
		return outcome
	}
	return run(ctx, p)
}
