package margin

import (
	"cmp"
	"slices"
)

// This file is the search that the LO service, its curve and the changes share: docs/margins.md, "Short searches".

const (
	// A glance that ran out of work is made again once it would get so many times as much.
	retryGain = 2
	// Until one part in spareShare of the purse is spent, a bisection goes on to the last digit.
	spareShare = 8
	// Once it is empty, the first bisection ends at so many times the closeness, and any later one at once.
	coarser = 2
	// firstGain is how far above the best pass another stance is asked, in units of the closeness.
	firstGain = 2
)

// pursuit looks for the highest rung at which a glance proves a changed set, for about a fixed amount of work.
type pursuit struct {
	*scout
	at func(rung int64) trial
	// The set is proved at good, or that stands for nowhere. It is taken to fail at top.
	good, top int64
	// closeness returns how many rungs above one are worth a failure. That is at least 1.
	closeness func(rung int64) int64
	purse     int64
	// round is 0, or a number whose multiples leave the set a coarser tick. More can be proved there.
	round int64

	// start is the work spent before it.
	start int64
	// setbacks are the failures above good, the lowest first. Of those at one rung, the last made is first.
	setbacks []setback
}

// setback is a glance that failed. If it ran out of work, cutOffAt is what it had.
type setback struct {
	failedGlance
	cutOffAt int64
}

// run starts from a guess that may be off by about a stride.
func (p *pursuit) run(guess, stride int64) {
	p.start = p.meter.Spent()
	p.closeIn(guess, stride, coarser)
	for p.hasOutgrownNearest() {
		guess, p.setbacks = p.setbacks[0].rung, p.setbacks[1:]
		p.closeIn(guess, guess-p.good, coarser)
	}
	for p.askAgain() {
		stride = firstGain * p.closeness(p.good)
		p.closeIn(p.good+stride, stride, p.top)
	}
}

func (p *pursuit) left() int64 { return p.purse - (p.meter.Spent() - p.start) }

// allowance is for the next glance of a bisection. Where the purse runs low, it is little more than a pass needs.
func (p *pursuit) allowance() int64 {
	return min(p.allowanceFrom(p.purse), max(p.left(), p.need+p.need/2, p.purse/briefShare))
}

// hasOutgrownNearest reports whether the nearest failure was for want of work, and would now get much more.
func (p *pursuit) hasOutgrownNearest() bool {
	if len(p.setbacks) == 0 || p.left() < 0 || p.ctx.Err() != nil {
		return false
	}
	had := p.setbacks[0].cutOffAt
	return had > 0 && p.allowance() >= retryGain*had
}

// closeIn bisects. Once the purse is empty, it ends within so many times the closeness of a failure.
func (p *pursuit) closeIn(guess, stride, times int64) {
	found, start := bracket{p.good, p.top}, p.good
	isDone := func(b *bracket) bool {
		gap, near := b.bad-b.good, p.closeness(b.good)
		switch {
		case p.ctx.Err() != nil, p.good > start && p.hasOutgrownNearest():
			return true
		case p.left() < 0:
			return gap <= times*near
		}
		return gap <= near && p.purse-p.left() > p.purse/spareShare
	}
	found.closeIn(guess, stride, p.leaderPasses, isDone)
}

// leaderPasses hands the lead to the second stance if it does not. Which does better changes from rung to rung.
func (p *pursuit) leaderPasses(rung int64) bool {
	passes := p.passes(rung, p.stances[0], p.allowance())
	if !passes && rung < p.top && p.takesTurns {
		p.stances = toFront(p.stances, p.stances[1])
	}
	return passes
}

// askAgain gives each stance more work: a little higher, at the next round rung, and at the very next.
// It reports whether one passes.
func (p *pursuit) askAgain() bool {
	gains := []int64{firstGain * p.closeness(p.good), 1}
	if p.round > 0 {
		gains = slices.Insert(gains, 1, p.round-p.good%p.round)
	}
	for _, gain := range gains {
		for _, stance := range p.stances {
			left := p.left()
			if p.good+1 >= p.top || left < max(p.need, p.purse/briefShare) || p.ctx.Err() != nil {
				return false
			}
			if p.passes(min(p.good+gain, p.top-1), stance, min(left, p.purse/longShare)) {
				return true
			}
		}
	}
	return false
}

// passes is for a rung above good. It does not repeat a glance that has failed with work to spare.
func (p *pursuit) passes(rung int64, stance int, allowance int64) bool {
	isRepeated := func(s setback) bool { return s.rung == rung && s.stance == stance && s.cutOffAt == 0 }
	if slices.ContainsFunc(p.setbacks, isRepeated) {
		return false
	}
	before := p.meter.Spent()
	made := p.ask(p.at(rung), stance, allowance)
	made.rung = rung
	if made.passed() {
		p.good = rung
		p.setbacks = slices.DeleteFunc(p.setbacks, func(s setback) bool { return s.rung <= rung })
		return true
	}

	failed := setback{failedGlance: failedGlance{made, stance}}
	if p.meter.Spent()-before >= allowance {
		failed.cutOffAt = allowance
	}
	if made.isCertain() {
		p.top = rung
	}
	p.setbacks = slices.Insert(p.setbacks, 0, failed)
	slices.SortStableFunc(p.setbacks, func(a, b setback) int { return cmp.Compare(a.rung, b.rung) })
	return false
}
