package fixedprio

import "mcsched/internal/model"

// This file has what the two searches for many tasks share: that of sieve.go, and that of bisect.go.

// sifting is the search for the worst switch for job q.
type sifting struct {
	switches        // A copy, which keeps a small set's search off the heap.
	q, known, limit Time
	// latest is the switch that was solved last, and worst the one with the largest u.
	latest, worst solved
	// all has each one, in that order.
	all []solved
}

// solved is a switch's solution u, and the part of its left side there that depends on the switch.
// Another switch with no more work at u ends the job no later.
type solved struct{ u, work Time }

// sift is a [finisher] for the switches from 0 to last.
func (s *switches) sift(q, last, enough, limit Time) Time {
	search := sifting{switches: *s, q: q, known: enough, limit: limit}
	if enough == 0 {
		search.solve(s.firstGuess(last))
	} else {
		all := s.between(q, 0, last)
		if s.fitsBy(&all, enough) {
			return enough
		}
		search.worst = solved{u: enough, work: enough - all.blocking.length - all.budget - s.raised(enough)}
	}
	switch {
	case search.known == model.Unbounded:
	case s.ledger != nil:
		search.bisect(last)
	default:
		search.among(s.toTry(0, last))
	}
	return search.known
}

// firstGuess returns a switch up to last that is likely to be among the worst.
func (s *switches) firstGuess(last Time) Time {
	if s.ledger == nil {
		return 0
	}
	_, latest := s.toTry(0, min(s.ledger.worstSwitch, last))
	return latest
}

func (s *sifting) solve(k Time) {
	e := s.between(s.q, k, k)
	u := s.pastPreemption(&e, s.limit)
	s.known = max(s.known, s.finishFrom(&e, u, s.limit))
	if s.known == model.Unbounded {
		return
	}
	s.latest = solved{u: u, work: e.before + s.jobsAbove(&e, u)}
	s.all = append(s.all, s.latest)
	if u <= s.worst.u {
		return
	}
	s.worst = s.latest
	if s.ledger != nil {
		s.ledger.worstSwitch = k
	}
}
