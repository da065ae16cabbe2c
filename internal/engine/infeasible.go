package engine

import (
	"context"

	"mcsched/internal/analysis/infeasible"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

const (
	// modeAllowance is for the exact test of one mode. Both together leave most of a method's allowance.
	modeAllowance = 150_000_000
	// switchAllowance is small: any witness will do, and those that exist are mostly found early.
	switchAllowance = 5_000_000
	// sectionAllowance is for all the sections in one mode. Each takes a short scan.
	sectionAllowance = 20_000_000
)

// byOverload stands for the algorithm in a verdict of infeasible.
const byOverload = "overload"

// modes are in the order in which they are looked at.
var modes = []struct {
	of       func(model.System) infeasible.Mode
	overload model.Reason
}{
	{infeasible.InLO, model.OverloadLO},
	{infeasible.InHI, model.OverloadHI},
}

func infeasibleOutcome(reason model.Reason, witness *model.Overload) model.Outcome {
	return model.Outcome{Verdict: model.Infeasible, Reason: reason, Algorithm: byOverload, Overload: witness}
}

// FindInfeasible looks for an overload in either mode, with a section, or across the switch. If there
// is one but it is not shown with the offsets, it is not found, and the outcome says so.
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
	system := p.CertainSystem()
	var witness *model.Overload
	if system.Features().HasAny(model.Locks | model.NonPreemption) {
		for _, mode := range modes {
			meter.Within(p.Allowance(sectionAllowance), func() {
				witness = mode.of(system).FindSection(meter, p.Continuous)
			})
			if witness != nil {
				return infeasibleOutcome(mode.overload, witness), true
			}
		}
	}
	meter.Within(p.Allowance(switchAllowance), func() {
		witness = infeasible.FindInSystem(meter, system, p.Continuous)
	})
	if witness == nil {
		return model.Outcome{}, false
	}
	return infeasibleOutcome(model.OverloadSwitch, witness), true
}

// FindOverload looks for a mode that no scheduler can serve even on its own, with the
// real deadlines and the values as written. It leaves the offsets and the sections out.
func FindOverload(meter *work.Meter, p model.Problem) (model.Outcome, bool) {
	if !infeasibility.covers(p) {
		return model.Outcome{}, false
	}
	system := p.CertainSystem()
	if outcome, found := overloadOfHandlers(meter, p, system); found {
		return outcome, true
	}
	for _, mode := range modes {
		var witness *model.Overload
		var found bool
		meter.Within(p.Allowance(modeAllowance), func() { witness, found = mode.of(system).FindOverload(meter) })
		if found {
			return infeasibleOutcome(mode.overload, witness), true
		}
	}
	return model.Outcome{}, false
}

// overloadOfHandlers looks for interrupts that fail with no task at all.
func overloadOfHandlers(meter *work.Meter, p model.Problem, system model.System) (model.Outcome, bool) {
	if len(system.Interrupts) == 0 {
		return model.Outcome{}, false
	}
	outcome := infeasibleOutcome(model.OverloadLO, nil)
	if infeasible.HandlersOverload(system) {
		outcome.Detail = "The interrupts alone need more than the whole processor."
		return outcome, true
	}
	meter.Within(p.Allowance(modeAllowance), func() { outcome.Overload = infeasible.FindLateHandlers(meter, system) })
	if outcome.Overload == nil {
		return model.Outcome{}, false
	}
	outcome.Detail = "The interrupts cannot meet their own deadlines, in any order."
	return outcome, true
}
