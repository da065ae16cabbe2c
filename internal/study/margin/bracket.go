package margin

// strideGrowth is how many times as long each stride from a guess is as the one before.
const strideGrowth = 3

// bracket is two rungs of the factors. Something holds at good, unless that is 0, and is taken not to at bad.
type bracket struct{ good, bad int64 }

// aroundOne returns the part below bad that is on the same side of the factor 1 as the set as it is.
// It is closed at 0 if not even the least factor holds.
func aroundOne(bad int64, holds proof) bracket {
	if bad > rungOfOne && holds(rungOfOne) {
		return bracket{rungOfOne, bad}
	}
	bad = min(bad, rungOfOne)
	if bad <= 1 || !holds(1) {
		return bracket{0, 1}
	}
	return bracket{1, bad}
}

// closeIn narrows the bracket until its ends are neighbours, or it is done. It takes growing strides
// from a guess until it has both passed and failed, and then bisects. A right guess costs two probes.
func (b *bracket) closeIn(guess, stride int64, holds proof, done func(*bracket) bool) {
	hasPassed, hasFailed := false, false
	for next := guess; b.good+1 < b.bad && !done(b); stride = min(stride*strideGrowth, topRung) {
		next = min(max(next, b.good+1), b.bad-1)
		if holds(next) {
			b.good, hasPassed = next, true
			next = min(next+stride, b.middle())
		} else {
			b.bad, hasFailed = next, true
			next = max(next-stride, b.middle())
		}
		if hasPassed && hasFailed {
			next = b.middle()
		}
	}
}

func (b *bracket) middle() int64 { return (b.good + b.bad) / 2 }

// isWithin reports whether bad is at most so many thousandths above good.
func (b *bracket) isWithin(thousandths int64) bool {
	return b.bad-b.good <= rungsAbove(b.good, thousandths)
}

// rungsAbove returns how many it takes to raise a rung's factor by up to so many thousandths. That is at least 1.
func rungsAbove(rung, thousandths int64) int64 { return max(1, moved(rung, thousandths)-rung) }

// rungsBelow is rungsAbove for lowering it.
func rungsBelow(rung, thousandths int64) int64 { return max(1, rung-moved(rung, -thousandths)) }

func moved(rung, thousandths int64) int64 {
	value := fourDigits.value(rung)
	return fourDigits.rung(value + value*thousandths/1000)
}

// largestBelow returns a large rung below bad at which holds does, or 0. It expects one just below.
func largestBelow(bad int64, holds func(rung int64) bool) int64 {
	found := aroundOne(bad, holds)
	found.closeIn(found.bad-1, 1, holds, func(*bracket) bool { return false })
	return found.good
}
