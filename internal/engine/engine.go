package engine

import (
	"context"

	"mcsched/internal/analysis/demand"
	"mcsched/internal/analysis/infeasible"
	"mcsched/internal/analysis/window"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// Work budgets at effort 1.
const (
	methodBudget      = 1_000_000_000
	plainBudget       = 150_000_000 // for one exact EDF test inside a larger job
	switchBudget      = 5_000_000
	alternativeBudget = 20_000_000
	slowFactor        = 10
)

// Alone runs the method and nothing else, except that a pass of a printed
// theorem must be confirmed by a sound test.
func (m Method) Alone(ctx context.Context, p model.Problem) model.Outcome {
	meter, budget := work.NewMeter(ctx), p.Allowance(methodBudget)
	if m.Slow {
		budget *= slowFactor
	}
	outcome := meter.Decide(budget, func() model.Outcome { return m.Run(meter, p) })
	if outcome.Algorithm == "" {
		outcome.Algorithm = m.Name
	}
	if p.AsPrinted && outcome.Verdict == model.Schedulable && !confirmed(meter, p.With(p.Tasks.WithVirtuals(outcome.Virtuals))) {
		outcome.Verdict, outcome.Reason = model.NotProven, model.PrintedTestOnly
	}
	return outcome
}

func confirmed(meter *work.Meter, p model.Problem) bool {
	p.AsPrinted = false
	outcome := meter.Decide(p.Allowance(methodBudget), func() model.Outcome { return window.Check(meter, p) })
	return outcome.Verdict == model.Schedulable
}

// Answer is Alone, followed by a look for a proof that nothing could succeed.
func (m Method) Answer(ctx context.Context, p model.Problem) model.Outcome {
	outcome := m.Alone(ctx, p)
	if outcome.Verdict == model.NotProven && outcome.Reason != model.PrintedTestOnly {
		if witness, found := FindInfeasible(ctx, p); found {
			return witness
		}
	}
	return outcome
}

// FindInfeasible looks for an overload in either mode, or across the switch.
func FindInfeasible(ctx context.Context, p model.Problem) (outcome model.Outcome, found bool) {
	meter := work.NewMeter(ctx)
	if outcome, found = FindOverload(meter, p); found {
		return outcome, true
	}
	outcome = model.Outcome{}
	meter.Within(p.Allowance(switchBudget), func() {
		if witness := infeasible.Find(meter, p.AsWritten(), p.Continuous); witness != nil {
			outcome, found = model.Outcome{Verdict: model.Infeasible, Reason: model.OverloadSwitch, Algorithm: "overload", Overload: witness}, true
		}
	})
	return outcome, found
}

// Alternatives names, for each kind of scheduler, the strongest algorithm if it
// succeeds within a small budget where this one failed.
func (m Method) Alternatives(ctx context.Context, p model.Problem) (names []string) {
	p.AsPrinted, p.Step, p.Effort = false, 0, 0
	for _, name := range []string{"window", "amc-max", "plrs"} {
		other, _ := Algorithms.Find(name)
		if meter := work.NewMeter(ctx); name != m.Name && (other.Overheads || p.Overheads == model.Overheads{}) && (name != "window" || m.Name != "auto") &&
			meter.Decide(alternativeBudget, func() model.Outcome { return other.Run(meter, p) }).Verdict == model.Schedulable {
			names = append(names, name)
		}
	}
	return names
}

// Judge is Answer for a test. A failure is followed by a search for a real miss.
func (m Method) Judge(ctx context.Context, p model.Problem) model.Outcome {
	outcome := m.Answer(ctx, p)
	if outcome.Verdict == model.NotProven && outcome.Reason != model.PrintedTestOnly {
		return refute(work.NewMeter(ctx), p, outcome)
	}
	return outcome
}

// FindOverload looks for a mode that no scheduler can serve even on its own,
// with the real deadlines and the values as written.
func FindOverload(meter *work.Meter, p model.Problem) (outcome model.Outcome, found bool) {
	tasks := p.AsWritten().Untightened()
	look := func(streams demand.Streams, mode model.Mode, reason model.Reason) bool {
		meter.Within(p.Allowance(plainBudget), func() {
			outcome = model.Outcome{Verdict: model.Infeasible, Reason: reason, Algorithm: "overload"}
			outcome.Overload, found = streams.FindOverload(meter, mode)
		})
		return found
	}
	found = look(demand.InLO(tasks), model.ModeLO, model.OverloadLO) || look(demand.InHI(tasks), model.ModeHI, model.OverloadHI)
	return outcome, found
}

// plainEDF reserves every task its largest budget, so that no switch matters.
func plainEDF(meter *work.Meter, p model.Problem) model.Outcome {
	tasks := p.Tasks.Untightened()
	if witness, overloaded := demand.AtLargest(tasks).FindOverload(meter, model.ModePlain); overloaded {
		return model.Failed(model.TestFailed, witness)
	}
	return model.Proved(tasks)
}

func auto(meter *work.Meter, p model.Problem) (outcome model.Outcome) {
	if overload, found := FindOverload(meter, p); found {
		return overload
	}
	if tasks := p.Tasks.Untightened(); window.FitsAtLargest(meter, p.With(tasks)) {
		outcome = model.Proved(tasks)
		outcome.Algorithm = "edf"
		return outcome
	}
	outcome = window.Search(meter, p)
	outcome.Algorithm = "window"
	return outcome
}
