package fixedprio

import (
	"slices"
	"sort"

	"mcsched/internal/model"
)

// With a ledger a sum costs less than a sieve's pass. So the switches are halved, and each range
// is compared with the solved ones by a sum or two.

// suspect is a range that starts and ends with a switch to try.
type suspect struct {
	first, last Time
	// excess is how much more work it may have than the worst solved switch, whose u was then at.
	excess, at Time
}

// bisect examines the switches from 0 to last. The range with the most excess always goes next.
func (s *sifting) bisect(last Time) {
	var open suspects
	open.add(s.suspect(0, last))
	for len(open) > 0 && s.known != model.Unbounded {
		r := open[len(open)-1]
		open = open[:len(open)-1]
		if r.at != s.worst.u {
			open.add(s.suspect(r.first, r.last))
			continue
		}
		if s.clearedByAnother(r) {
			continue
		}
		if r.first == r.last {
			s.solve(r.first)
			continue
		}
		middle := r.first + (r.last-r.first)/2
		open.add(s.suspect(r.first, middle))
		open.add(s.suspect(middle+1, r.last))
	}
}

// sumsToSolve is about how many a switch takes, and so the most that are worth spending to clear it.
const sumsToSolve = 24

// clearedByAnother compares a range with the latest solved switch, and a single switch with the last few.
func (s *sifting) clearedByAnother(r suspect) bool {
	count := 1
	if r.first == r.last {
		count = sumsToSolve
	}
	for _, by := range slices.Backward(s.all[max(0, len(s.all)-count):]) {
		if by == s.worst {
			continue
		}
		if e := s.between(s.q, r.first, r.last); s.excess(&e, by) <= 0 {
			return true
		}
	}
	return false
}

// suspects have the next to examine last.
type suspects []suspect

// mostInOrder is how many are kept in order of their excess. Beyond it the
// search goes depth first, so that the list stays short.
const mostInOrder = 1024

// add leaves out a range that has no excess.
func (list *suspects) add(r suspect) {
	if r.excess <= 0 {
		return
	}
	at := len(*list)
	if at < mostInOrder {
		at = sort.Search(at, func(k int) bool { return (*list)[k].excess >= r.excess })
	}
	*list = slices.Insert(*list, at, r)
}

// suspect narrows and weighs a range that has a switch to try.
func (s *sifting) suspect(first, last Time) suspect {
	first, last = s.toTry(first, last)
	e := s.between(s.q, first, last)
	return suspect{first: first, last: last, excess: s.excess(&e, s.worst), at: s.worst.u}
}

// excess returns how much more work a range's equation has than a solved switch, at that one's u.
func (s *sifting) excess(e *equation, by solved) Time {
	if by.u < e.floor {
		return farthest
	}
	return e.before + s.jobsAbove(e, by.u) - by.work
}
