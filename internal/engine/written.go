package engine

import (
	"context"
	"fmt"
	"math/big"
	"slices"

	"mcsched/internal/analysis/demand"
	"mcsched/internal/engine/grid"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// This file keeps rounding and clamping from losing a set. What fails as prepared is
// tried again as written: docs/algorithms.md, "A second attempt".

// attempt is decide, with a second attempt if the set was changed to prepare it.
func (m *Method) attempt(meter *work.Meter, allowance int64, p model.Problem) model.Outcome {
	outcome := m.decide(meter, allowance, p)
	changed := p.Unclamped != nil || p.Unrounded != nil
	failed := outcome.Verdict == model.NotProven && outcome.Reason != model.Interrupted
	if !changed || !failed || m.Evidence != Theorem || !m.CanTake(p) {
		return outcome
	}
	if m.TriesPlainEDF && !p.Features().Has(model.KernelOverheads) {
		plain := meter.Decide(allowance, func() model.Outcome { return plainAsWritten(meter, p) })
		if plain.Verdict == model.Schedulable {
			plain.Algorithm = EDF.Name
			return plain
		}
	}
	if p.Unrounded == nil || p.AsPrinted || outcome.Reason == model.BudgetExhausted {
		return outcome
	}
	unrounded := p.Unrounded()
	if unrounded.Problem == nil {
		return outcome
	}
	exactly := *unrounded.Problem
	exactly.Effort = p.Effort
	exactly.Hurried = p.Hurried
	if proof, ok := inRoundedQuanta(unrounded, m.attempt(meter, allowance, exactly)); ok {
		return proof
	}
	return outcome
}

// plainAsWritten tests plain EDF at the largest budgets, which is exact for any deadlines.
func plainAsWritten(meter *work.Meter, p model.Problem) model.Outcome {
	var written model.Written
	if p.Unclamped != nil {
		written = model.LongDeadlines
	}
	if p.Unrounded != nil && p.Unrounded().LoadFits {
		outcome := model.Outcome{Verdict: model.Schedulable, Written: written | model.ExactTimes}
		for i := range p.Tasks {
			outcome.Virtuals = append(outcome.Virtuals, model.RealDeadline(i))
		}
		return outcome
	}
	if p.Unclamped == nil || !demand.AtLargest(p.Unclamped).Fits(meter) {
		return model.Failed(model.TestFailed, nil)
	}
	outcome := model.Proved(p.Unclamped)
	outcome.Written = written
	return outcome
}

// inRoundedQuanta converts a proof of the unrounded problem. Bounds on responses are rounded up.
// It reports false if that is no proof, or if some virtual deadline cannot be stated exactly.
func inRoundedQuanta(unrounded model.Unrounded, proof model.Outcome) (model.Outcome, bool) {
	if proof.Verdict != model.Schedulable {
		return proof, false
	}
	convert := func(t model.Time) (down, up model.Time) {
		quanta := new(big.Rat).Mul(big.NewRat(int64(t), 1), unrounded.Quantum)
		down = model.MaxHorizon
		if whole := new(big.Int).Quo(quanta.Num(), quanta.Denom()); whole.IsInt64() {
			down = min(down, model.Time(whole.Int64()))
		}
		if quanta.IsInt() {
			return down, down
		}
		return down, down + 1
	}

	proof.Written |= model.ExactTimes
	proof.BusyInterval, _ = convert(proof.BusyInterval)
	for i, virtual := range proof.Virtuals {
		down, up := convert(virtual)
		switch {
		case down == up:
			proof.Virtuals[i] = down
		case virtual == unrounded.Problem.AsWritten()[i].Deadline:
			proof.Virtuals[i] = model.RealDeadline(i)
		default:
			return proof, false
		}
	}
	for i, step := range proof.Steps {
		proof.Steps[i], _ = convert(step)
	}
	for i, response := range proof.Responses {
		_, proof.Responses[i].LO = convert(response.LO)
		_, proof.Responses[i].HI = convert(response.HI)
	}
	return proof, true
}

// writtenOnly says what the problem's virtual deadlines are proved without, if they fail as prepared.
// The allowance is small enough to need no context.
func writtenOnly(p model.Problem) model.Written {
	if p.Unclamped == nil && p.Unrounded == nil {
		return model.AsPrepared
	}
	meter := work.NewMeter(context.Background())
	prepared := WindowTest.decide(meter, alternativeAllowance, p)
	if prepared.Verdict == model.Schedulable || prepared.Reason == model.BudgetExhausted {
		return model.AsPrepared
	}
	return WindowTest.attempt(meter, alternativeAllowance, p).Written
}

func (m *Method) adapt(*grid.Grid) error { return nil }

// adapt deals with virtual deadlines that hold only as written. A tool that shows the set is given
// the values as written, and one that repeats the proof on the prepared set refuses.
func (t *Tool) adapt(g *grid.Grid) error {
	written := writtenOnly(g.Problem)
	switch {
	case written == model.AsPrepared:
		return nil
	case t.Shows:
		g.Relax()
		return nil
	case written&model.LongDeadlines != 0:
		long := slices.IndexFunc(g.Problem.Unclamped, func(t model.Task) bool { return t.Deadline > t.Period })
		return fmt.Errorf("%s cannot hold this verdict, which needs a deadline beyond the period, "+
			"such as that of %.60q; make the set pass with no deadline beyond its period", t.Name, g.Name(long))
	}
	return fmt.Errorf("%s cannot hold this verdict, which needs the exact times where they must be rounded; "+
		"lower a budget slightly, or write the times with fewer digits", t.Name)
}
