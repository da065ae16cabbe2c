package fixedprio

import (
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// AMCRtb is the simpler test of adaptive mixed criticality (Baruah, Burns and
// Davis, RTSS 2011), which drops LO jobs at the switch:
//
//	R* = CH + Σ_HI ⌈R*/T⌉·CH + Σ_LO ⌈RLO/T⌉·CL
func AMCRtb(meter *work.Meter, p model.Problem) model.Outcome {
	return assign(meter, p, bothModes(func(l level, responseLO Time) (Time, bool) {
		return l.switchedBetween(0, responseLO-1)
	}))
}

// AMCMax is their tighter test, which takes the worst instant for the switch.
func AMCMax(meter *work.Meter, p model.Problem) model.Outcome {
	return assign(meter, p, bothModes(func(l level, responseLO Time) (Time, bool) {
		return l.worstSwitch(0, responseLO-1, 0)
	}))
}

// switchedBetween bounds the response time for a switch at any s in [first, last]
// after the release. For one s it is their R^s, with M held at 0 or more:
//
//	M   = min(⌈(R − s − (T − D))/T⌉ + 1, ⌈R/T⌉)
//	R^s = CH + Σ_LO (⌊s/T⌋ + 1)·CL + Σ_HI (M·CH + (⌈R/T⌉ − M)·CL)
func (l level) switchedBetween(first, last Time) (Time, bool) {
	own := l.task.BudgetHI
	for _, j := range l.above {
		if other := &l.tasks[j]; !other.HI { // This is at most the response time in LO mode.
			own += releases(other, last+1) * other.BudgetLO
		}
	}
	return l.solve(own, min(own, l.task.Deadline), func(j int, response Time) Time {
		other := &l.tasks[j]
		if !other.HI {
			return 0
		}
		jobs := releases(other, response)
		return jobs*other.BudgetLO + min(jobs, releases(other, max(0, response-first+other.Deadline)))*other.Overrun()
	})
}

// worstSwitch returns the larger of known and the largest R^s, where s is 0 or a
// release of a LO task above, in [first, last]. It halves the range only where
// the bound for all of it exceeds what is known.
func (l level) worstSwitch(first, last, known Time) (Time, bool) {
	earliest, latest := last+1, Time(0)
	if first == 0 {
		earliest = 0
	}
	for _, j := range l.above {
		if other := &l.tasks[j]; !other.HI {
			_, since := other.Periods(last)
			earliest, latest = min(earliest, releases(other, first)*other.Period), max(latest, last-since)
		}
	}
	if earliest > latest {
		return known, true
	}
	response, ok := l.switchedBetween(earliest, latest)
	if earliest == latest || ok && response <= known {
		return max(response, known), ok
	}
	middle := earliest + (latest-earliest)/2
	if known, ok = l.worstSwitch(middle+1, latest, known); !ok {
		return 0, false
	}
	return l.worstSwitch(earliest, middle, known)
}
