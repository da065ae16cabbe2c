package margin

import (
	"slices"

	"mcsched/internal/analysis/search"
	"mcsched/internal/engine"
	"mcsched/internal/model"
)

// This file finds the largest factor at which deadlines can be tuned: docs/margins.md, "How the factors are found".

const (
	// firstShortfall is how far below the top the first glance is, in thousandths.
	firstShortfall = 30
	// closely is how near to a failure the leading stance gets at any cost, in thousandths.
	closely = 4
	// wideGap is how far below the top, in thousandths, an ascent has all of its allowance. Nearer,
	// there is less to gain, and it has less by the square of the gap, down to one part in leastShare.
	wideGap    = 15
	leastShare = 4
	// A glance gets one part in glanceShare of that. A sample mostly gets less, since
	// most passes come early, and so a fresh start gains more than going on.
	glanceShare = 4
	sampleShare = 12
	// Until one part in cheapShare of the allowance is spent, an ascent goes on to the last digit.
	cheapShare = 8

	// Samples lie up to sampleSpan thousandths above the best pass. They hop over its parts,
	// whose number is prime so that each stance comes to each of them.
	sampleSpan = 13
	spanParts  = 13
	firstPart  = 3
	partsAHop  = 5
	// surestSamples are made even if that takes overdraft times the work. mostSamples may fail in a row.
	surestSamples = 2
	overdraft     = 2
	mostSamples   = 30

	// inFull stands for a stance. It is all of analyze, for as long as the work lasts.
	inFull = 0
)

// ascent raises a factor. A failure says little, since a stance may fail at one rung and pass at the next. So only
// a proof that no deadlines pass lowers the top.
type ascent struct {
	*factorSearch
	// The set is proved at good, unless that is 0. best is the pass there, if one was made.
	good int64
	best *attempt
	// top is taken to fail. limit is the lowest proof of infeasibility, if any.
	top   int64
	limit *attempt

	// start is the work spent before it.
	start int64
	// stances has each [model.Problem.Glance] to be asked, from the one that passed last.
	stances []int
	// failures are those above good.
	failures []failedGlance
}

type failedGlance struct {
	*attempt
	stance int
}

// run sets Retuned and what goes with it.
func (a *ascent) run(reach *Reach) {
	a.stances = a.asItIs.stances()
	a.start = a.meter.Spent()
	stride := rungsBelow(a.top, firstShortfall)
	a.closeIn(a.top-stride, stride)
	for a.sample() {
		stride = rungsAbove(a.good, closely)
		a.closeIn(a.good+stride, stride)
	}
	if a.study.request.Discrete && a.good > 0 {
		a.good = a.lastAlike(a.good, a.top)
	}
	reach.Retuned, reach.tuned, reach.Obstacle = a.ifFinished(a.good), a.best, a.obstacle()
}

// stances returns those that differ, the longer ones first.
func (t trial) stances() []int {
	if t.grid == nil || t.grid.Problem.Features().Has(model.MoreLevels) { // That search has none.
		return []int{inFull}
	}
	var all []int
	for stance := range search.Stances() {
		all = append(all, 1+stance)
	}
	all = append(all, inFull)
	for longer := search.Glances + 1; longer <= search.Finest; longer++ {
		all = toFront(all, longer)
	}
	return all
}

func toFront(stances []int, leader int) []int {
	others := slices.DeleteFunc(stances, func(other int) bool { return other == leader })
	return slices.Insert(others, 0, leader)
}

// worth returns the work that may be spent in all, for what is left to gain.
func (a *ascent) worth() int64 {
	wide := rungsAbove(a.good, wideGap)
	gap := min(wide, a.top-a.good)
	return max(a.allowance/leastShare, a.allowance/wide*gap/wide*gap)
}

func (a *ascent) spent() int64 { return a.meter.Spent() - a.start }

func (a *ascent) isCheap() bool { return a.spent() < a.allowance/cheapShare }

// closeIn asks the leading stance until it is close to a failure, and to the last digit if that is cheap.
func (a *ascent) closeIn(guess, stride int64) {
	found := bracket{a.good, a.top}
	isClose := func(b *bracket) bool { return a.isStopped(b) || b.isWithin(closely) && !a.isCheap() }
	found.closeIn(guess, stride, func(rung int64) bool { return a.ask(rung, a.stances[0], glanceShare) }, isClose)
}

// sample asks the stances in turn at rungs a little higher, and reports whether one has passed.
func (a *ascent) sample() bool {
	span := a.span()
	for k := 0; a.maySample(k); k++ {
		part := int64(firstPart+k*partsAHop) % spanParts
		share := int64(sampleShare)
		if k%len(a.stances) == 0 {
			share = glanceShare
		}
		rung := min(a.good+1+span*part/spanParts, a.top-1)
		if a.ask(rung, a.stances[(k+1)%len(a.stances)], share) {
			return true
		}
	}
	return false
}

// span returns over how many rungs the samples lie. They keep away from the top, where a pass is rare.
func (a *ascent) span() int64 {
	gap, span := a.top-a.good, rungsAbove(a.good, sampleSpan)
	if len(a.stances) == 1 { // It fails alike at rungs that are near.
		span = max(span, gap/4)
	}
	return min(span, gap*2/3)
}

// maySample is for when so many have failed.
func (a *ascent) maySample(failed int) bool {
	left := bracket{a.good, a.top}
	switch {
	case a.good+1 >= a.top || failed == mostSamples || a.ctx.Err() != nil:
		return false
	case left.isWithin(closely):
		return a.isCheap()
	case failed < surestSamples:
		return a.spent() < overdraft*a.worth()
	}
	return a.spent() < a.worth()
}

// ask reports whether a stance proves a rung above good, with one part in so many of the work.
func (a *ascent) ask(rung int64, stance int, share int64) bool {
	if slices.ContainsFunc(a.failures, func(f failedGlance) bool { return f.rung == rung && f.stance == stance }) {
		return false
	}
	t := a.at(rung)
	made := &attempt{t, rung, t.run(a.meter, engine.Auto, stance, a.worth()/share)}
	if !made.passed() {
		a.failures = append(a.failures, failedGlance{made, stance})
		if made.isCertain() {
			a.top = rung
		}
		return false
	}
	a.good, a.best = rung, made
	a.failures = slices.DeleteFunc(a.failures, func(f failedGlance) bool { return f.rung <= rung })
	a.stances = toFront(a.stances, stance)
	return true
}

// isCertain reports whether no search could do better than a failed one.
func (a *attempt) isCertain() bool {
	reason := a.outcome.Reason
	return a.grid == nil || a.outcome.Verdict == model.Infeasible ||
		reason == model.NoDeadlinesPass || reason == model.InterruptLate
}

// obstacle describes the nearest failure.
func (a *ascent) obstacle() Obstacle {
	switch {
	case a.ctx.Err() != nil:
		return Obstacle{Failure: Failure{Cause: Stopped}}
	case a.good == topRung:
		return Obstacle{}
	}
	nearest := a.limit
	for _, failure := range a.failures {
		if failure.rung <= a.good { // It has the same set, which another stance has proved.
			continue
		}
		if nearest == nil || failure.rung < nearest.rung || failure.rung == nearest.rung && nearest.tellsNothing() {
			nearest = failure.attempt
		}
	}
	if nearest == nil || nearest.rung > a.top {
		return a.obstacleAt(a.at(a.top), a.top)
	}
	return a.describe(nearest)
}
