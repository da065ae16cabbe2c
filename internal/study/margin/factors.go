package margin

import (
	"context"
	"slices"

	"mcsched/internal/engine"
	"mcsched/internal/exact"
	"mcsched/task"
)

const (
	// Factors are counted in millionths, up to a billion.
	factorPlaces = 6
	factorOne    = 1_000_000
	maxFactor    = 1e15
)

// The rungs of the factor 1, and of the largest. Rung 0 is the factor 0, which stands for none.
var (
	rungOfOne = fourDigits.rung(factorOne)
	topRung   = fourDigits.rung(maxFactor)
)

// Reach says how far some budgets may be scaled. A factor of 0 says that none was
// proved, and one that is not given that it does not apply.
type Reach struct {
	// Retuned is with the best virtual deadlines found, and Held with the set's own.
	Retuned, Held task.Time
	// Infeasible is a factor at which the set is so. It is not given if every factor is one.
	Infeasible task.Time
	EDF, AMC   task.Time
	// Obstacle is what fails just beyond Retuned.
	Obstacle Obstacle
	// Partial says that the context ended first. Each figure is still proved, but may fall short or be absent.
	Partial bool

	// tuned is the pass at Retuned, unless that rests on the set's own deadlines, or on its verdict as it is.
	tuned *attempt
}

func factorAt(rung int64) task.Time { return task.Ticks(fourDigits.value(rung)).Shift(-factorPlaces) }

func rungOf(factor task.Time) int64 {
	millionths, _ := exact.Count(factor, factorAt(1).Rat())
	return fourDigits.rung(millionths.Int64())
}

// budgets says which a factor is on.
type budgets uint8

const (
	allBudgets budgets = iota
	hiBudgets
)

func (s *Study) scaling(which budgets) scaling {
	if which == hiBudgets {
		return s.scaleHI
	}
	return s.scaleAll
}

// reach takes the verdict of analyze on the set as it is. If ctx ends, it returns what it has.
func (s *Study) reach(ctx context.Context, which budgets, passes bool) *Reach {
	f := s.searchFor(ctx, which)
	reach := f.retune(passes)
	if amc := f.asItIs.amc(); amc != nil {
		reach.AMC = f.ifFinished(f.largestBy(amc))
	}
	reach.Partial = ctx.Err() != nil
	return reach
}

// retune finds all of a [Reach] but AMC. Each figure on the way narrows the search for the next.
func (f *factorSearch) retune(passes bool) *Reach {
	reach := new(Reach)
	a := ascent{factorSearch: f}
	if passes {
		a.good = rungOfOne
	}

	byEDF := f.largestBy(engine.EDF)
	reach.EDF = f.ifFinished(byEDF)
	if byEDF > a.good {
		a.good, a.best = byEDF, f.byEDF
	}
	if engine.GivesDeadlines(f.study.given) {
		held := f.largestBy(engine.WindowTest)
		reach.Held = f.ifFinished(held)
		if held > a.good { // The set's own deadlines are one choice of them.
			a.good, a.best = held, nil
		}
	}

	a.top, a.limit = f.firstInfeasible(a.good)
	if a.limit != nil && a.top > 1 { // At the first rung, the factor is not the cause.
		reach.Infeasible = factorAt(a.top)
	}
	if !passes && a.good < rungOfOne {
		a.top = min(a.top, rungOfOne)
	}
	a.run(reach)
	return reach
}

// ifFinished returns the factor at a rung. The factor 0 is not given if the search was stopped.
func (f *factorSearch) ifFinished(rung int64) task.Time {
	if rung == 0 && f.ctx.Err() != nil {
		return task.Time{}
	}
	return factorAt(rung)
}

// FactorBy returns the largest factor found for every budget at which a method proves the set, or 0. A test
// judges the set's own priorities or virtual deadlines. If ctx ends, it falls short.
func (s *Study) FactorBy(ctx context.Context, method *engine.Method) task.Time {
	if method == engine.Auto {
		return s.RetunedFactor(ctx, s.try(ctx, s.set).passes())
	}
	return factorAt(s.searchFor(ctx, allBudgets).largestBy(method))
}

// RetunedFactor is FactorBy for the default algorithm, where its verdict on the set as it is is known.
func (s *Study) RetunedFactor(ctx context.Context, passes bool) task.Time {
	return s.searchFor(ctx, allBudgets).retune(passes).Retuned
}

// carryOver raises the factors on the HI budgets to those on all budgets, which the
// test alone may fall short of. docs/margins.md proves that for factors of at least 1,
// on a kernel that costs nothing, for jobs that never wait for a less urgent one, and
// for one switch that drops every LO job.
func (s *Study) carryOver(ctx context.Context, all, hi *Reach) {
	if !s.carriesOver() {
		return
	}
	carries := func(from, to task.Time) bool { return from.Compare(task.Ticks(1)) >= 0 && from.Compare(to) > 0 }
	if carries(all.Held, hi.Held) {
		hi.Held = all.Held
	}
	if carries(all.Retuned, hi.Retuned) {
		a := ascent{factorSearch: s.searchFor(ctx, hiBudgets), good: rungOf(all.Retuned)}
		a.top, a.limit = a.firstInfeasible(a.good)
		a.run(hi)
		hi.Partial = hi.Partial || ctx.Err() != nil
	}
}

func (s *Study) carriesOver() bool {
	dropsAllAtOnce := s.set.Modes() == 2 && !slices.ContainsFunc(s.set.Tasks, runsOn)
	return dropsAllAtOnce && !s.HasOverheads() && !slices.ContainsFunc(s.set.Tasks, blocks)
}
