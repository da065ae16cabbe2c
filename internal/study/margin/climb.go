package margin

import (
	"math"

	"mcsched/internal/analysis/search"
)

// A probe that fails costs several that pass. So a climb starts where its neighbour ended, and stops when it is close.
const (
	// firstStride is the first step from the guess, in units of the closeness. Each later one is twice as long.
	firstStride = 2
	// looser divides the closeness once a pass has taken much work. The search then limits the climb, not the set.
	looser = 2
	// shortStrides below its guess, a climb has fallen short.
	shortStrides = 3
	// trustedClimbs is how many do without another stance, after one has not helped.
	trustedClimbs = 2
)

// climb looks for the farthest value at which a glance proves the changed set.
type climb struct {
	at          func(rung int64) trial
	isPlausible func(rung int64) bool
	ladder      ladder
	// The set passes at good, and is taken to fail at bad. That may lie on either side.
	good, bad int64
	// closeness ends the climb within one part in so many of a failure, unless failures are cheap.
	closeness int64

	// far is the last rung that is plausible, and beyond is why the set failed at bad.
	far    int64
	beyond Failure
}

// bearing is what one climb tells the next, if they are alike.
type bearing struct {
	// shortBy is the share of the way to the last plausible value that was not proved.
	shortBy float64
	// stance is the one that got furthest. The last other to be asked was so many after it.
	stance, other int
	// trusted counts the climbs that may still do without asking.
	trusted int
}

// run returns a rung that is proved, or good, and why the nearest probe beyond it failed.
// It starts from a bearing, and leaves its own there.
func (c climb) run(from *bearing) (rung int64, beyond Failure) {
	start := c.good
	c.far = boundary(c.good, c.bad, c.isPlausible)
	c.bad = c.far + c.outwards()
	if c.far != start {
		guess := c.guess(from.shortBy)
		c.ascend(guess, from.stance, false)
		c.askOtherStances(guess, from)
		from.shortBy = (c.rate(c.far) - c.rate(c.good)) / (c.rate(c.far) - c.rate(start))
	}
	// A glance does not tell what a section does to a mode, nor which of several switches fails.
	if beyond := c.at(c.bad); c.good == c.far || beyond.isGeneral() {
		c.beyond = beyond.modeFailure()
	}
	return c.good, c.beyond
}

// ascend probes from a rung on. It takes growing strides until it has both passed and failed, and then bisects.
func (c *climb) ascend(next int64, stance int, hasPassed bool) {
	closeness, hasFailed, failedHard := c.closeness, false, false
	for stride := int64(firstStride); !c.isAtEnd() && !(failedHard && c.isWithin(closeness)); stride *= 2 {
		next = min(max(next, min(c.good, c.bad)+1), max(c.good, c.bad)-1)
		seen := c.at(next).glance(stance)
		if seen.passes {
			c.good, hasPassed = next, true
			next = c.outFrom(next, stride)
			closeness = c.closeness
			if seen.wasHard {
				closeness /= looser
			}
			if seen.wasBarely && !hasFailed && c.good != c.far { // That spares a failure, which costs most.
				c.bad, c.beyond = c.good+c.outwards(), Failure{Cause: SwitchNotProved}
			}
		} else {
			c.bad, c.beyond = next, seen.Failure
			hasFailed, failedHard = true, failedHard || seen.wasHard
			next = c.outFrom(next, -stride)
		}
		middle := (c.good + c.bad) / 2
		if hasFailed && (hasPassed || direction(next, middle) == c.outwards()) {
			next = middle
		}
	}
}

// askOtherStances tries one where the last failed, now and then, or all if the climb fell short of its guess.
// If one passes, the climb goes on with it.
func (c *climb) askOtherStances(guess int64, from *bearing) {
	for failures := 0; c.beyond.Cause == SwitchNotProved && c.good != c.far && failures < search.Glances-1; {
		fellShort := direction(c.outFrom(guess, -shortStrides), c.good) != c.outwards()
		if !fellShort && failures > 0 {
			return
		}
		if !fellShort && from.trusted > 0 {
			from.trusted--
			return
		}
		from.other = from.other%(search.Glances-1) + 1
		stance := (from.stance + from.other) % search.Glances
		if !c.at(c.bad).glance(stance).passes {
			failures++
			from.trusted = trustedClimbs
			continue
		}
		from.stance, from.trusted = stance, 0
		c.good, c.bad = c.bad, c.far+c.outwards()
		c.ascend(c.outFrom(c.good, firstStride), stance, true)
	}
}

func (c *climb) outwards() int64 { return direction(c.good, c.bad) }

// rate grows outwards. So a longer budget and a shorter period measure alike, as work for each unit of time.
func (c *climb) rate(rung int64) float64 {
	value := float64(c.ladder.value(rung))
	if c.outwards() < 0 {
		return 1 / max(1, value)
	}
	return value
}

// guess returns the rung that falls short of the far one by a share of the way.
func (c *climb) guess(shortBy float64) int64 {
	short := float64(shortBy * (c.rate(c.far) - c.rate(c.good))) // The conversion keeps it from being fused.
	rate := c.rate(c.far) - short
	if c.outwards() < 0 {
		rate = 1 / rate
	}
	return c.ladder.rung(int64(math.Round(rate)))
}

// outFrom returns the rung that is so many times the closeness further out, or in if that is negative.
func (c *climb) outFrom(rung, strides int64) int64 {
	value := c.ladder.value(rung)
	strides = min(max(strides, -c.closeness), c.closeness)
	return c.ladder.rung(max(0, value+c.outwards()*strides*max(1, value/c.closeness)))
}

func (c *climb) isAtEnd() bool { return c.good+c.outwards() == c.bad }

func (c *climb) isWithin(closeness int64) bool {
	low, high := min(c.good, c.bad), max(c.good, c.bad)
	return c.ladder.value(high)-c.ladder.value(low) <= c.ladder.value(low)/closeness
}
