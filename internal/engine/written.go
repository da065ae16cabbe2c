package engine

import (
	"context"
	"fmt"
	"math/big"
	"slices"

	"mcsched/internal/engine/grid"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// This file keeps rounding from losing a set. What fails as prepared is
// tried again as written: docs/algorithms.md, "A second attempt".

// attempt is decide, with a second attempt if the set was rounded.
func (m *Method) attempt(meter *work.Meter, allowance int64, p model.Problem) model.Outcome {
	outcome := m.decide(meter, allowance, p)
	failed := outcome.Verdict == model.NotProven && outcome.Reason != model.Interrupted
	if p.Unrounded == nil || !failed || m.Evidence != Theorem || !m.CanTake(p) {
		return outcome
	}
	if m.TriesPlainEDF && !p.Features().Has(model.KernelOverheads) && p.Unrounded().LoadFits {
		return provedByLoad(p)
	}
	if p.AsPrinted || outcome.Reason == model.BudgetExhausted {
		return outcome
	}
	unrounded := p.Unrounded()
	if unrounded.Problem == nil {
		return outcome
	}
	exactly := *unrounded.Problem
	exactly.Effort = p.Effort
	exactly.Hurried = p.Hurried
	exactly.Glance = p.Glance
	if proof, ok := inRoundedQuanta(unrounded, m.attempt(meter, allowance, exactly)); ok {
		return proof
	}
	return outcome
}

// provedByLoad is the outcome for a set whose exact utilisation is all that plain EDF asks about.
func provedByLoad(p model.Problem) model.Outcome {
	outcome := model.Outcome{Verdict: model.Schedulable, Algorithm: EDF.Name, Written: model.ExactTimes}
	for _, i := range p.Tasks.Owners() {
		outcome.Virtuals = append(outcome.Virtuals, model.RealDeadline(i))
	}
	outcome.NoSwitch = true
	return outcome
}

// inRoundedQuanta converts a proof of the unrounded problem. Bounds on responses are rounded up.
// It reports false if that is no proof, or if some virtual deadline cannot be stated exactly.
func inRoundedQuanta(unrounded model.Unrounded, proof model.Outcome) (model.Outcome, bool) {
	if proof.Verdict != model.Schedulable {
		return proof, false
	}
	convert := func(t model.Time) (down, up model.Time) { return toRoundedQuanta(unrounded, t) }

	proof.Written |= model.ExactTimes
	proof.BusyInterval, _ = convert(proof.BusyInterval)
	tasks := unrounded.Problem.AsWritten()
	owners := tasks.Owners()
	for k, virtual := range proof.Virtuals {
		down, up := convert(virtual)
		switch {
		case down == up:
			proof.Virtuals[k] = down
		case virtual == tasks[owners[k]].Deadline:
			proof.Virtuals[k] = model.RealDeadline(owners[k])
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

// toRoundedQuanta converts a time of the unrounded problem, up to [model.MaxHorizon].
func toRoundedQuanta(unrounded model.Unrounded, t model.Time) (down, up model.Time) {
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

// withExactTimes returns the unrounded problem, with the virtual deadlines that [inRoundedQuanta] gave, if any.
func withExactTimes(p model.Problem, unrounded model.Unrounded, virtuals []model.Time) model.Problem {
	exactly := *unrounded.Problem
	exactly.Effort = p.Effort
	exact := exactly.Tasks.Untightened().Virtuals()
	for k, virtual := range virtuals {
		if _, isReal := virtual.RealDeadlineOf(); !isReal {
			quanta := new(big.Rat).Quo(big.NewRat(int64(virtual), 1), unrounded.Quantum) // It came from there.
			exact[k] = model.Time(quanta.Num().Int64())
		}
	}
	exactly.Tasks = exactly.Tasks.WithVirtuals(exact)
	return exactly
}

// glanceAt judges the problem's virtual deadlines. The allowance is small enough to need no context.
func glanceAt(p model.Problem) model.Outcome {
	return WindowTest.attempt(work.NewMeter(context.Background()), alternativeAllowance, p)
}

// needsExactTimes reports whether the virtual deadlines fail as rounded, and hold as written.
func needsExactTimes(p model.Problem) bool {
	return p.Unrounded != nil && glanceAt(p).Written == model.ExactTimes
}

// needsLongDeadlines reports whether they hold as written, and fail when cut to the periods.
func needsLongDeadlines(p model.Problem) bool {
	if !p.Features().Has(model.LongDeadlines) || glanceAt(p).Verdict != model.Schedulable {
		return false
	}
	cut := p.CutToPeriods()
	cut.Unrounded = nil
	outcome := glanceAt(cut)
	return outcome.Verdict != model.Schedulable && outcome.Reason != model.BudgetExhausted
}

func (m *Method) adapt(g *grid.Grid) error {
	if !m.Covers.Has(model.LongDeadlines) || m.cutsForKernel(g.Problem) {
		g.CutToPeriods()
	}
	return nil
}

// adapt deals with virtual deadlines that hold only as written. A tool that shows the set is given
// the values as written, and one that repeats the proof on the prepared set refuses.
func (t *Tool) adapt(g *grid.Grid) error {
	if !t.Covers.Has(model.LongDeadlines) {
		if needsLongDeadlines(g.Problem) {
			long := slices.IndexFunc(g.Problem.Tasks, func(t model.Task) bool { return t.Deadline > t.Period })
			return fmt.Errorf("%s cannot hold this verdict, which needs a deadline beyond the period, "+
				"such as that of %.60q; make the set pass with no deadline beyond its period", t.Name, g.Name(long))
		}
		g.CutToPeriods()
	}
	switch {
	case !needsExactTimes(g.Problem):
		return nil
	case t.Shows:
		g.Relax()
		return nil
	}
	return fmt.Errorf("%s cannot hold this verdict, which needs the exact times where they must be rounded; "+
		"lower a budget slightly, or write the times with fewer digits", t.Name)
}
