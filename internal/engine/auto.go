package engine

import (
	"context"
	"slices"

	"mcsched/internal/analysis/demand"
	"mcsched/internal/analysis/general"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// auto is the default algorithm. Its outcome names the part that decided.
func auto(meter *work.Meter, p model.Problem) model.Outcome {
	if p.Glance > 0 {
		return autoAtAGlance(meter, p)
	}
	if overload, found := FindOverload(meter, p); found {
		return overload
	}
	if tasks := p.Tasks.Untightened(); fitsAtLargest(meter, p.With(tasks)) {
		outcome := provedWithoutSwitch(tasks)
		outcome.Algorithm = EDF.Name
		return outcome
	}
	outcome := searchWindow(meter, p)
	outcome.Algorithm = Window.Name
	if fitsOnlyWithoutSwitch(meter, p) {
		outcome.Detail = "Nothing need be dropped if the kernel has no switch at all, whose cost or blocking " +
			"is what does not fit. To prove and run that, give every task only its largest budget."
	}
	return outcome
}

// autoAtAGlance is auto for a problem with [model.Problem.Glance]. Every search starts with plain EDF.
func autoAtAGlance(meter *work.Meter, p model.Problem) model.Outcome {
	if !p.Features().Has(model.MoreLevels) {
		return searchWindow(meter, p)
	}
	// That search has no first attempts of its own, so a hurried one must be confirmed.
	p.Glance = 0
	hurried := p
	hurried.Hurried = true
	if outcome := searchWindow(meter, hurried); outcome.Verdict != model.Schedulable {
		return outcome
	}
	return searchWindow(meter, p)
}

// fitsOnlyWithoutSwitch is for a set that fails plain EDF. That allows for a switch, which can add
// its own cost, a second given blocking, or a section that a job lingers in.
func fitsOnlyWithoutSwitch(meter *work.Meter, p model.Problem) bool {
	features := p.Features()
	lingers := features.HasAny(model.DegradedService) && features.HasAny(model.Locks|model.NonPreemption)
	if p.Hurried || !lingers && !features.HasAny(model.KernelOverheads|model.GivenBlocking) {
		return false
	}
	overheads := p.Overheads
	overheads.ModeSwitch = 0
	p = p.Uncharged()
	p = p.With(p.Tasks.AtOneLevel()).Charged(overheads)
	fits := false
	meter.Within(alternativeAllowance, func() { fits = fitsAtLargest(meter, p) })
	return fits
}

// unlessPlain runs a method only if plain EDF does not prove the set as it is, with nothing tightened.
func unlessPlain(run func(*work.Meter, model.Problem) model.Outcome) func(*work.Meter, model.Problem) model.Outcome {
	return func(meter *work.Meter, p model.Problem) model.Outcome {
		if !isTightened(p) && fitsAtLargest(meter, p) {
			return provedWithoutSwitch(p.Tasks)
		}
		return run(meter, p)
	}
}

func isTightened(p model.Problem) bool {
	return slices.ContainsFunc(p.Tasks, func(t model.Task) bool { return t.Gap() > 0 })
}

// plainEDF reserves every task its largest budget, so that no switch matters.
func plainEDF(meter *work.Meter, p model.Problem) model.Outcome {
	tasks := p.Tasks.Untightened()
	if p.Glance > 0 && demand.AtLargest(tasks).Utilisation().Overloaded() { // Its first overloaded interval is far.
		return model.Failed(model.TestFailed, nil)
	}
	if witness, overloaded := overloadAtLargest(meter, p.With(tasks)); overloaded {
		return model.Failed(model.TestFailed, witness)
	}
	return provedWithoutSwitch(tasks)
}

func provedWithoutSwitch(tasks model.Set) model.Outcome {
	outcome := model.Proved(tasks)
	outcome.NoSwitch = true
	return outcome
}

// NeedsNoSwitch reports whether no deadline is tightened, and the set is proved for a kernel that never
// switches. Tools then run it so: as [model.Set.AtOneLevel] has it.
func NeedsNoSwitch(ctx context.Context, p model.Problem) bool {
	p.Priorities = nil
	return !isTightened(p) && EDF.Alone(ctx, p).NoSwitch
}

func overloadAtLargest(meter *work.Meter, p model.Problem) (witness *model.Overload, overloaded bool) {
	if isGeneral(p) {
		return general.FindOverload(meter, p, model.ModePlain)
	}
	return demand.AtLargest(p.Tasks).Under(p.Interference).FindOverload(meter, model.ModePlain)
}
