package engine

import (
	"context"

	"mcsched/internal/analysis/demand"
	"mcsched/internal/analysis/infeasible"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

const (
	// modeAllowance is for the exact test of one mode. Both together leave most of a method's allowance.
	modeAllowance = 150_000_000
	// switchAllowance is small: any witness will do, and those that exist are mostly found early.
	switchAllowance = 5_000_000
)

// byOverload stands for the algorithm in a verdict of infeasible.
const byOverload = "overload"

func infeasibleOutcome(reason model.Reason, witness *model.Overload) model.Outcome {
	return model.Outcome{Verdict: model.Infeasible, Reason: reason, Algorithm: byOverload, Overload: witness}
}

// FindInfeasible looks for an overload in either mode, or across the switch. If there is one but
// it is not shown with the offsets, it is not found, and the outcome says so.
func FindInfeasible(ctx context.Context, p model.Problem) (model.Outcome, bool) {
	outcome, _ := findInfeasibleIfSporadic(ctx, p)
	outcome = withOffsets(work.NewMeter(ctx), p, outcome)
	return outcome, outcome.Verdict == model.Infeasible
}

// findInfeasibleIfSporadic leaves the offsets out, as every proof does. So it says why there
// is no proof, but its outcome is no verdict.
func findInfeasibleIfSporadic(ctx context.Context, p model.Problem) (model.Outcome, bool) {
	if !infeasibility.covers(p) {
		return model.Outcome{}, false
	}
	meter := work.NewMeter(ctx)
	if outcome, found := FindOverload(meter, p); found {
		return outcome, true
	}
	var witness *model.Overload
	meter.Within(p.Allowance(switchAllowance), func() {
		witness = infeasible.Find(meter, p.AsWritten(), p.Continuous)
	})
	if witness == nil {
		return model.Outcome{}, false
	}
	return infeasibleOutcome(model.OverloadSwitch, witness), true
}

// FindOverload looks for a mode that no scheduler can serve even on its own,
// with the real deadlines and the values as written. It leaves the offsets out.
func FindOverload(meter *work.Meter, p model.Problem) (model.Outcome, bool) {
	if !infeasibility.covers(p) {
		return model.Outcome{}, false
	}
	overloaded := func(workload demand.Workload, mode model.Mode) (witness *model.Overload, found bool) {
		meter.Within(p.Allowance(modeAllowance), func() {
			witness, found = workload.FindOverload(meter, mode)
		})
		return witness, found
	}
	tasks := p.AsWritten().Untightened()
	if witness, found := overloaded(demand.InLO(tasks), model.ModeLO); found {
		return infeasibleOutcome(model.OverloadLO, witness), true
	}
	if witness, found := overloaded(demand.InHI(tasks), model.ModeHI); found {
		return infeasibleOutcome(model.OverloadHI, witness), true
	}
	return model.Outcome{}, false
}
