package margin

import (
	"context"
	"slices"

	"mcsched/internal/engine"
)

// This file says what each figure claims, so that it can be searched for on one processor and confirmed on another.

// proof reports whether a changed set is proved at a rung of the factors, or at so many thousandths of the service.
type proof func(rung int64) bool

func (s *Study) byEDF(ctx context.Context, scale scaling) proof {
	at := s.atFactors(ctx, scale)
	return func(rung int64) bool { return at(rung).quicklyPassesBy(engine.EDF) }
}

// byAMC returns nil if the set as it is cannot be analysed.
func (s *Study) byAMC(ctx context.Context, scale scaling) proof {
	unchanged := s.try(ctx, s.set).grid
	if unchanged == nil {
		return nil
	}
	amc, _ := engine.AMCFor(unchanged.Problem)
	at := s.atFactors(ctx, scale)
	return func(rung int64) bool { return at(rung).quicklyPassesBy(amc) }
}

// asGiven leaves the set its own virtual deadlines, for a test to judge.
func (s *Study) asGiven(ctx context.Context, scale scaling, method *engine.Method) proof {
	return func(rung int64) bool {
		return s.tryWith(ctx, scaled(s.given, scale, factorAt(rung)), method).passesBy(method)
	}
}

func (s *Study) held(ctx context.Context, scale scaling) proof {
	return s.asGiven(ctx, scale, engine.WindowTest)
}

// retuned is by analyze, or by the set's own deadlines, which are one choice of them.
func (s *Study) retuned(ctx context.Context, scale scaling) proof {
	at, held := s.atFactors(ctx, scale), s.held(ctx, scale)
	return func(rung int64) bool { return at(rung).passes() || engine.GivesDeadlines(s.given) && held(rung) }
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
		return s.tryWith(ctx, s.withShare(full, thousandths), engine.WindowTest).passesBy(engine.WindowTest)
	}
}
