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
	// there is less to gain and it has less, down to one part in leastShare.
	wideGap    = 15
	leastShare = 4
	// Each glance gets one part in glanceShare of that. Most that pass need far less.
	glanceShare = 4
	// Until one part in cheapShare of it is spent, a bisection goes on to the last digit.
	cheapShare = 4
	// mostSamples may fail in a row, where they are so cheap that the allowance lasts.
	mostSamples = 30

	// inFull stands for a stance. It is all of analyze for as long as the work lasts, which begins by pressing.
	inFull = 0
)

// sampleDistances are how far above the best pass the samples are, in thousandths. 0 is the next rung.
var sampleDistances = []int64{4, 9, 2, 6, 0, 14, 3}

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
	reach.Retuned, reach.tuned, reach.Obstacle = a.ifFinished(a.good), a.best, a.obstacle()
}

// stances returns those that differ.
func (t trial) stances() []int {
	if t.grid == nil || t.grid.Problem.Features().Has(model.MoreLevels) { // That search has none.
		return []int{inFull}
	}
	var all []int
	for stance := range search.Stances() {
		all = append(all, 1+stance)
	}
	return toFront(slices.Insert(all, 1, inFull), search.Finest)
}

func toFront(stances []int, leader int) []int {
	others := slices.DeleteFunc(stances, func(other int) bool { return other == leader })
	return slices.Insert(others, 0, leader)
}

// worth returns the work that may be spent in all, for what is left to gain.
func (a *ascent) worth() int64 {
	wide := rungsAbove(a.good, wideGap)
	return max(a.allowance/leastShare, a.allowance/wide*min(wide, a.top-a.good))
}

func (a *ascent) spent() int64 { return a.meter.Spent() - a.start }

// closeIn asks the leading stance until it is close to a failure, and to the last digit if that is cheap.
func (a *ascent) closeIn(guess, stride int64) {
	found := bracket{a.good, a.top}
	isClose := func(b *bracket) bool {
		return a.isStopped(b) || b.isWithin(closely) && a.spent() > a.worth()/cheapShare
	}
	found.closeIn(guess, stride, func(rung int64) bool { return a.ask(rung, a.stances[0]) }, isClose)
}

// sample asks the stances in turn at rungs a little higher, and reports whether one has passed.
func (a *ascent) sample() bool {
	for k := 0; k < mostSamples && a.good+1 < a.top && a.spent() < a.worth() && a.ctx.Err() == nil; k++ {
		distance := rungsAbove(a.good, sampleDistances[k%len(sampleDistances)])
		if a.ask(a.good+min(distance, (a.top-a.good)/2), a.stances[(k+1)%len(a.stances)]) {
			return true
		}
	}
	return false
}

// ask reports whether a stance proves a rung above good.
func (a *ascent) ask(rung int64, stance int) bool {
	if slices.ContainsFunc(a.failures, func(f failedGlance) bool { return f.rung == rung && f.stance == stance }) {
		return false
	}
	t := a.at(rung)
	made := &attempt{t, rung, t.run(a.meter, engine.Auto, stance, a.worth()/glanceShare)}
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
		if nearest == nil || failure.rung < nearest.rung || failure.rung == nearest.rung && nearest.tellsNothing() {
			nearest = failure.attempt
		}
	}
	if nearest == nil || nearest.rung > a.top {
		return a.obstacleAt(a.top)
	}
	return a.describe(nearest)
}
