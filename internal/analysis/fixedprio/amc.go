package fixedprio

import "mcsched/internal/model"

// This file has a HI task's response when LO jobs are dropped at the switch: Theorem 2.
// A switch is known by k, the last whole instant before it, counted from the start of the busy period.

// switches is the search for the worst one.
type switches struct {
	trial
	normal staticRun
	// end is K: no switch after it or later needs examining.
	end Time
}

func (t *trial) acrossSwitch(normal staticRun) Time {
	s := switches{trial: *t, normal: normal, end: normal.busyPeriod}
	if s.end == model.Unbounded { // They repeat with the hyperperiod: Lemma 3.
		s.end = max(normal.response, t.hi[:len(t.hi)-1].longestReach()) + t.hyperperiod(normalWork)
	}

	if response, found := s.roughResponse(); found {
		return response
	}
	finish := s.finishOf(0, 0, t.arrival(0)+t.limit)
	switch {
	case finish == model.Unbounded:
		return finish
	case t.endsBusyPeriod(finish):
		return finish - t.arrival(0)
	case t.load(overrunWork) == overloaded:
		return model.Unbounded
	}
	anySwitch := s.between(0, 0, s.end-1)
	busyPeriod := t.busyPeriod(&anySwitch, max(finish, s.end))
	return t.worstJob(finish, t.jobsOf(overrunWork, busyPeriod, t.released(s.end)), s.finishOf)
}

// roughResponse tries one bound for all the switches, at the last instant that will do for the first job and
// ends the busy period. That spares most tasks the search for the worst switch.
func (s *switches) roughResponse() (response Time, found bool) {
	if !s.roughly {
		return 0, false
	}
	finish := min(s.arrival(0)+s.limit, s.arrival(1))
	all := s.between(0, 0, s.lastSwitch(0))
	return finish - s.arrival(0), s.endsBusyPeriod(finish) && s.fitsBy(&all, finish)
}

// lastSwitch returns the last k for job q: one before it would be past preemption with no switch.
func (s *switches) lastSwitch(q Time) Time {
	end := s.normal.first
	if q > 0 {
		e := s.normalJob(q)
		e.floor = s.normal.first + e.before
		end = s.pastPreemption(&e, s.end)
	}
	return min(end, s.end) - 1
}

// finishOf is a [finisher], for all the switches.
func (s *switches) finishOf(q, enough, limit Time) Time {
	last := s.lastSwitch(q)
	switch {
	case s.test == AMCRtb:
		e := s.between(q, 0, last)
		return s.finish(&e, enough, limit)
	case len(s.lo)+len(s.hi) > sieveFrom:
		return s.sift(q, last, enough, limit)
	}
	return s.worst(q, 0, last, enough, limit)
}

// between returns an equation that bounds job q for every k from first to last. A later switch lets more
// LO jobs in, and an earlier one lets more HI jobs overrun. So it takes last for those, and first for these.
func (s *switches) between(q, first, last Time) equation {
	s.meter.Spend(len(s.aboveLO))
	dropped := s.aboveLO.normal(last + 1)
	if s.ledger != nil {
		dropped += s.ledger.lo.sum(&s.ledger.workshop, last+1)
	}

	blocking := s.blockers.larger(s.task.Blocking, s.blockers.longest)
	blocking.length += s.task.Blocking // once in each mode

	return equation{
		phase:       switched,
		switchAfter: first,
		blocking:    blocking,
		before:      dropped + q*s.task.BudgetLO + s.ownOverruns(q, first),
		budget:      s.task.BudgetHI,
		floor:       last + 1,
	}
}

// ownOverruns returns what the jobs before job q can run beyond CL. Those that are sure to be done by k cannot.
func (s *switches) ownOverruns(q, k Time) Time {
	var done Time
	if sinceFirst := k - (s.arrival(0) + s.normal.response); sinceFirst >= 0 {
		done = sinceFirst/s.task.Period + 1
	}
	return (q - done) * s.task.Overrun()
}

// worst is a [finisher] for the switches from first to last. It halves the range only where the bound for all
// of it exceeds what is known.
func (s *switches) worst(q, first, last, known, limit Time) Time {
	earliest, latest := s.toTry(first, last)
	if earliest > latest { // There are none.
		return known
	}
	e := s.between(q, earliest, latest)
	if earliest == latest {
		return s.finish(&e, known, limit)
	}
	if s.finish(&e, known, known) == known {
		return known
	}

	middle := earliest + (latest-earliest)/2
	known = s.worst(q, middle+1, latest, known, limit)
	if known == model.Unbounded {
		return known
	}
	return s.worst(q, earliest, middle, known, limit)
}

// toTry narrows a range to the earliest and the latest instant in it that is 0 or a release of a LO task
// above. Between two such instants the bound can only fall. If there is none, earliest exceeds latest.
func (s *switches) toTry(first, last Time) (earliest, latest Time) {
	s.meter.Spend(len(s.aboveLO))
	earliest, latest = s.aboveLO.toTry(first, last)
	if s.ledger != nil {
		from, to := s.ledger.lo.toTry(&s.ledger.workshop, first, last)
		return min(earliest, from), max(latest, to)
	}
	return earliest, latest
}

// toTry is [switches.toTry] for some of the LO tasks.
func (list streams) toTry(first, last Time) (earliest, latest Time) {
	earliest = last + 1
	if first == 0 {
		earliest = 0
	}
	for i := range list {
		other := &list[i]
		if first > 0 {
			earliest = min(earliest, other.jobs(first)*other.period-other.jitter)
		}
		latest = max(latest, (other.jobs(last+1)-1)*other.period-other.jitter)
	}
	return earliest, latest
}

func (list streams) longestReach() (longest Time) {
	for i := range list {
		longest = max(longest, list[i].reach)
	}
	return longest
}
