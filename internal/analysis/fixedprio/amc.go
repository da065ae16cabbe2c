package fixedprio

import (
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// AMCRtb is the simpler test of adaptive mixed criticality (Baruah, Burns and
// Davis, RTSS 2011), which drops LO jobs at the switch:
//
//	R* = CH + Σ_HI ⌈R*/T⌉·CH + Σ_LO ⌈RLO/T⌉·CL
//
// That is one bound for every switch before RLO. Without one by then, the job is done.
func AMCRtb(meter *work.Meter, p model.Problem) model.Outcome {
	return assign(meter, p, func(c candidate, responseLO Time) (Time, bool) {
		return c.switchedBetween(0, responseLO-1)
	})
}

// AMCMax is their tighter test, which takes the worst instant for the switch:
//
//	R* = max R^s   over s < RLO
func AMCMax(meter *work.Meter, p model.Problem) model.Outcome {
	return assign(meter, p, func(c candidate, responseLO Time) (Time, bool) {
		return c.worstSwitch(0, responseLO-1, 0)
	})
}

// switchedBetween bounds the response time for a switch at any s in [first, last]
// after the release. For one s it is their R^s, with M held at 0 or more:
//
//	M   = min(⌈(R − s + D)/T⌉, ⌈R/T⌉)
//	R^s = CH + Σ_LO (⌊s/T⌋ + 1)·CL + Σ_HI (⌈R/T⌉·CL + M·(CH − CL))
//
// M counts the jobs that can overrun; they write its first term as ⌈(R − s − (T − D))/T⌉ + 1.
// A later switch lets more LO jobs in, and an earlier one lets more HI jobs overrun.
// So the bound takes s = last in the first sum, and s = first in the second.
func (c *candidate) switchedBetween(first, last Time) (Time, bool) {
	fixed := c.task.BudgetHI
	for _, j := range c.above {
		other := &c.tasks[j]
		if !other.HI { // These terms sum to at most RLO, so they cannot overflow.
			fixed += releases(other, last+1) * other.BudgetLO
		}
	}

	start := min(fixed, c.task.Deadline)
	return c.solve(fixed, start, func(j int, response Time) Time {
		other := &c.tasks[j]
		if !other.HI {
			return 0 // It is counted in fixed.
		}
		jobs := releases(other, response)
		dueAfterSwitch := releases(other, max(0, response-first+other.Deadline))
		overrunning := min(jobs, dueAfterSwitch) // M
		return jobs*other.BudgetLO + overrunning*other.Overrun()
	})
}

// worstSwitch returns the larger of known and the largest R^s, over the switches in
// [first, last] that need trying. It halves the range only where the bound for all
// of it exceeds what is known.
func (c *candidate) worstSwitch(first, last, known Time) (Time, bool) {
	earliest, latest := c.switchesToTry(first, last)
	if earliest > latest { // There are none.
		return known, true
	}

	bound, ok := c.switchedBetween(earliest, latest)
	if earliest == latest { // For one switch the bound is R^s itself.
		return max(bound, known), ok
	}
	if ok && bound <= known {
		return known, true
	}

	middle := earliest + (latest-earliest)/2
	known, ok = c.worstSwitch(middle+1, latest, known)
	if !ok {
		return 0, false
	}
	return c.worstSwitch(earliest, middle, known)
}

// switchesToTry narrows [first, last] to the earliest and the latest instant in it that
// is 0 or a release of a LO task above. Between two such instants R^s can only fall as s
// grows. If there is none, earliest exceeds latest.
func (c *candidate) switchesToTry(first, last Time) (earliest, latest Time) {
	earliest = last + 1
	if first == 0 {
		earliest = 0
	}
	for _, j := range c.above {
		other := &c.tasks[j]
		if !other.HI {
			firstRelease := releases(other, first) * other.Period
			earliest = min(earliest, firstRelease)

			_, sinceLastRelease := other.Periods(last)
			latest = max(latest, last-sinceLastRelease)
		}
	}
	return earliest, latest
}
