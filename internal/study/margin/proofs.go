package margin

import (
	"context"
	"slices"

	"mcsched/internal/engine"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// This file says what each figure claims, so that it can be searched for on one processor and confirmed on another.

// proof reports whether a changed set is proved at a rung of the factors, or at so many thousandths of the service.
type proof func(rung int64) bool

// atFactor returns the trial at a rung, with the deadlines to be tuned afresh.
func (s *Study) atFactor(ctx context.Context, which budgets, rung int64) trial {
	return s.try(ctx, scaled(s.set, s.scaling(which), factorAt(rung)))
}

// asGivenAt leaves the set its own virtual deadlines, for a test to judge.
func (s *Study) asGivenAt(ctx context.Context, which budgets, rung int64, method *engine.Method) trial {
	return s.tryWith(ctx, scaled(s.given, s.scaling(which), factorAt(rung)), method)
}

// by returns nil for no method.
func (s *Study) by(ctx context.Context, which budgets, method *engine.Method) proof {
	if method == nil {
		return nil
	}
	return func(rung int64) bool { return s.asGivenAt(ctx, which, rung, method).passesBy(method) }
}

// retuned is by analyze, or by the set's own deadlines, which are one choice of them.
func (s *Study) retuned(ctx context.Context, which budgets) proof {
	held := s.by(ctx, which, engine.WindowTest)
	return func(rung int64) bool {
		return s.atFactor(ctx, which, rung).passes() || engine.GivesDeadlines(s.given) && held(rung)
	}
}

// orCarriedOver adds the argument of [Study.carryOver] to a proof for the HI budgets.
func (s *Study) orCarriedOver(hi, all proof) proof {
	return func(rung int64) bool { return hi(rung) || rung >= rungOfOne && s.carriesOver() && all(rung) }
}

// keepsShare is at the full rate, and also with any degraded periods left in.
func (s *Study) keepsShare(ctx context.Context) proof {
	full, hasPeriods := atFullRate(s.set), slices.ContainsFunc(s.set.Tasks, hasDegradedPeriod)
	return func(thousandths int64) bool {
		if hasPeriods && !s.try(ctx, s.withShare(s.set, thousandths)).passes() {
			return false
		}
		return s.try(ctx, s.withShare(full, thousandths)).passes()
	}
}

func (s *Study) keepsShareAsGiven(ctx context.Context) proof {
	full := atFullRate(s.given)
	return func(thousandths int64) bool {
		t := s.tryWith(ctx, s.withShare(full, thousandths), engine.WindowTest)
		return t.run(work.NewMeter(ctx), engine.WindowTest, 1, work.Unlimited).Verdict == model.Schedulable
	}
}
