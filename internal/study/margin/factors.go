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

	// backOff is the share of its rung by which a factor falls, if analyze does not confirm it.
	backOff = 100
	// closeness ends the coarse search once it fails one part in so many higher: half a percent.
	closeness = 200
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
}

func factorAt(rung int64) task.Time { return task.Ticks(fourDigits.value(rung)).Shift(-factorPlaces) }

func rungOf(factor task.Time) int64 {
	millionths, _ := exact.Count(factor, factorAt(1).Rat())
	return fourDigits.rung(millionths.Int64())
}

// atFactors returns the trial at each rung, with the deadlines to be tuned afresh.
func (s *Study) atFactors(ctx context.Context, scale scaling) func(rung int64) trial {
	return func(rung int64) trial { return s.try(ctx, scaled(s.set, scale, factorAt(rung))) }
}

func (s *Study) reach(ctx context.Context, scale scaling) *Reach {
	at := s.atFactors(ctx, scale)
	reach := new(Reach)

	limit := firstOverloaded(at)
	byEDF := largestBelow(limit, s.byEDF(ctx, scale))
	proved := max(largestProved(at, limit), byEDF)
	reach.EDF = factorAt(byEDF)

	limit = 1 + boundary(proved, limit, func(rung int64) bool { return !at(rung).infeasible() })
	if limit > 1 && at(limit).infeasible() { // At the first rung, the factor is not the cause.
		reach.Infeasible = factorAt(limit)
	}
	if byAMC := s.byAMC(ctx, scale); byAMC != nil {
		reach.AMC = factorAt(largestBelow(limit, byAMC))
	}
	if engine.GivesDeadlines(s.given) {
		held := largestBelow(limit, s.held(ctx, scale))
		reach.Held = factorAt(held)
		proved = max(proved, held) // The set's own deadlines are one choice of them.
	}
	reach.settle(at, proved, limit)
	return reach
}

// firstOverloaded returns a rung that bounds every other search. It is cheap to find.
func firstOverloaded(at func(rung int64) trial) int64 {
	return 1 + largestBelow(topRung+1, func(rung int64) bool { return at(rung).modesFit() })
}

// FactorBy returns the largest factor found for every budget at which a method proves the set,
// or 0. A test judges the set's own priorities or virtual deadlines. If ctx ends, it falls short.
func (s *Study) FactorBy(ctx context.Context, method *engine.Method) task.Time {
	if method == engine.Auto {
		return s.reach(ctx, s.scaleAll).Retuned
	}
	limit := firstOverloaded(s.atFactors(ctx, s.scaleAll))
	return factorAt(largestBelow(limit, s.asGiven(ctx, s.scaleAll, method)))
}

// settle takes a rung that is proved, and goes on below bad until the very next one
// fails, so that the obstacle is a real one.
func (r *Reach) settle(at func(rung int64) trial, proved, bad int64) {
	if proved < rungOfOne {
		bad = min(bad, rungOfOne)
	}
	r.Obstacle = Obstacle{}
	if proved < topRung {
		r.Obstacle = at(proved + 1).obstacle()
	}
	if r.Obstacle.Cause == NoCause && proved+1 < bad {
		likelyToFail := min(bad, max(proved+2, justAbove(proved)))
		r.settle(at, boundary(proved+1, likelyToFail, func(rung int64) bool { return at(rung).passes() }), bad)
		return
	}
	r.Retuned = factorAt(proved)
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
		bad := topRung + 1
		if hi.Infeasible.Given() {
			bad = rungOf(hi.Infeasible)
		}
		hi.settle(s.atFactors(ctx, s.scaleHI), rungOf(all.Retuned), bad)
	}
}

func (s *Study) carriesOver() bool {
	dropsAllAtOnce := s.set.Modes() == 2 && !slices.ContainsFunc(s.set.Tasks, runsOn)
	return dropsAllAtOnce && !s.HasOverheads() && !slices.ContainsFunc(s.set.Tasks, blocks)
}

// largestBelow returns a large rung below bad at which holds does, or 0. It keeps
// to the side of the factor 1 that the set as it is lies on.
func largestBelow(bad int64, holds func(rung int64) bool) int64 {
	if bad > rungOfOne && holds(rungOfOne) {
		if holds(bad - 1) {
			return bad - 1
		}
		return boundary(rungOfOne, bad-1, holds)
	}
	bad = min(bad, rungOfOne)
	if bad <= 1 || !holds(1) {
		return 0
	}
	return boundary(1, bad, holds)
}

// justAbove returns the rung that is one part in closeness higher.
func justAbove(rung int64) int64 {
	value := fourDigits.value(rung)
	return fourDigits.rung(value + max(1, value/closeness))
}

// largestProved returns a large rung below bad that analyze proves, or 0.
func largestProved(at func(rung int64) trial, bad int64) int64 {
	// Hurried searches find the place. At the factor 1 the answer must agree with analyze's.
	proved := largestBelow(bad, func(rung int64) bool {
		return rung == rungOfOne && at(rung).passes() || at(rung).quicklyPasses()
	})
	for proved > 0 && !at(proved).passes() {
		proved -= 1 + proved/backOff
	}

	// A patient search may get further. Go on until it fails just above.
	for proved > 0 {
		next := justAbove(proved)
		if next == proved || next >= bad || !at(next).passes() {
			break
		}
		proved = next
		middle := (proved + bad) / 2
		if middle == proved {
			continue
		}
		if at(middle).passes() {
			proved = middle
		} else {
			bad = middle
		}
	}
	return proved
}
