package collective

import (
	"mcsched/internal/analysis/demand"
	"mcsched/internal/analysis/ekbergyi"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// A box is shrunk from above, but the least failure is wanted. So least scans
// stretches of t2 that grow. These numbers change only its speed.
const (
	// The first stretch is its start over firstDivisor, since searches resume near a failure.
	firstDivisor = 8
	// growth is how many times as many instants each further stretch holds.
	growth = 4
)

// scan finds failing pairs by branch and bound: it shrinks a box from above
// with bounds that hold for all of it, then halves its lengths.
// See docs/collective.md, "Deciding it without visiting ticks".
type scan struct {
	meter *work.Meter
	work  stepWork

	tasks model.Set     // read afresh by every look, so a search may change it
	hi    []*model.Task // the HI ones among them

	theorem  theorem
	repaired bool
	stride   position // discreteStride, until the caller turns to the cells

	lead   demand.Horizon // bounds t1
	length demand.Horizon // bounds t
}

// stepWork is what each sum of a scan spends.
type stepWork struct{ after, total int }

// workOf counts about a unit for each division.
func workOf(tasks, hi int) stepWork {
	const perCall = 1
	return stepWork{
		after: hi + perCall,
		total: 2*tasks + perCall,
	}
}

// newScan needs Proposition 1 and UHI ≤ 1. Its horizons (docs/collective.md,
// "Horizons") hold for any lower virtual deadlines too.
func newScan(meter *work.Meter, p model.Problem, by theorem) *scan {
	s := &scan{
		meter:    meter,
		tasks:    p.Tasks,
		theorem:  by,
		repaired: !p.AsPrinted,
		stride:   discreteStride,
	}
	for i := range s.tasks {
		if s.tasks[i].HI {
			s.hi = append(s.hi, &s.tasks[i])
		}
	}
	s.work = workOf(len(s.tasks), len(s.hi))

	// Every failure has (1 − ULO)·t1 + (1 − UHI)·t < K, the sum of both modes' budgets.
	inLO, inHI := demand.InLO(s.tasks), demand.InHI(s.tasks)
	budgets := inLO.Budgets() + inHI.Budgets()
	s.lead = inLO.Horizon(inLO.Utilisation(), budgets)
	if by == theorem2 {
		s.length = ekbergyi.Horizon(s.tasks, nil) // Where (a) holds, Proposition 2 fails.
	} else {
		s.length = inHI.Horizon(inHI.Utilisation(), budgets)
	}
	return s
}

// continuous reports whether the scan visits the cells between whole lengths.
func (s *scan) continuous() bool { return s.stride == continuousStride }

// domain returns the box of all pairs. By Corollary 1, t exceeds the least gap.
func (s *scan) domain() box {
	leastGap := model.MaxHorizon
	for _, task := range s.hi {
		leastGap = min(leastGap, task.Gap())
	}
	return box{
		from: at(leastGap) + s.stride,
		to:   at(s.length.End),
		last: s.length.End + s.lead.End,
	}
}

// confirm must be called before concluding that no pair fails.
// It stops the analysis if a horizon that matters was out of reach.
func (s *scan) confirm() {
	s.length.Confirm(s.meter)
	if !s.lead.Partial {
		return
	}
	// No t1 matters if no length is left.
	all := s.domain()
	if s.narrowLengths(&all) {
		s.lead.Confirm(s.meter)
	}
}

// narrow shrinks the box without losing a failing pair, and reports whether
// anything is left. If one length is left, it fails at b.last.
func (s *scan) narrow(b *box) bool {
	b.first = max(b.first, b.from.floor()) // t ≤ t2
	for b.first <= b.last {
		if !s.narrowLengths(b) {
			return false
		}
		withinLead := min(b.last, b.to.ceil()+s.lead.End)
		last, found := s.lastOverfull(b.withEnds(b.first, withinLead))
		if !found {
			return false
		}
		if last == b.last {
			return true
		}
		b.last = last // Fewer jobs may be carried, so (a) is worth another look.
	}
	return false
}

// narrowLengths lowers b.to by t ≤ t2 and by condition (a), and reports whether a length is left.
func (s *scan) narrowLengths(b *box) bool {
	b.to = min(b.to, at(b.last+1)-s.stride)
	if s.theorem == theorem1 {
		return b.from <= b.to
	}
	longest, found := s.lastCrowded(b.from, b.to, b.last)
	b.to = longest
	return found
}

// least returns the failing pair with the least t2, then the least t1, among
// those with t2 ≥ first.
func (s *scan) least(first Time) (pair, bool) {
	all := s.domain()
	// After a step of a search, the same t2 mostly fails again.
	if length, found := s.longest(all.withEnds(first, first)); found {
		return pair{length: length, end: first}, true
	}

	width := first / firstDivisor
	for first <= all.last {
		stretch := all.withEnds(first, min(all.last, first+width))
		if failing, found := s.earliestEnd(stretch); found {
			sameEnd := box{from: failing.length, to: all.to, first: failing.end, last: failing.end}
			failing.length, _ = s.longest(sameEnd)
			return failing, true
		}
		first = stretch.last + 1
		width = growth*(min(width, all.last)+1) - 1
	}
	return pair{}, false
}

// earliestEnd returns a failing pair of the box with the least t2.
func (s *scan) earliestEnd(b box) (pair, bool) {
	if !s.narrow(&b) {
		return pair{}, false
	}
	if b.from == b.to {
		return pair{length: b.from, end: s.bisect(b)}, true
	}

	lower, upper := b.halves(s.stride)
	best, found := s.earliestEnd(lower)
	if found {
		upper.last = best.end - 1
	}
	if better, ok := s.earliestEnd(upper); ok {
		return better, true
	}
	return best, found
}

// bisect returns the least failing t2 of a narrowed box with one length.
func (s *scan) bisect(b box) Time {
	for b.first < b.last {
		middle := b.first + (b.last-b.first)/2
		early := b.withEnds(b.first, middle)
		if s.narrow(&early) {
			b.last = early.last
		} else {
			b.first = middle + 1
		}
	}
	return b.last
}

// longest returns the longest failing length of a box with one t2.
func (s *scan) longest(b box) (position, bool) {
	if !s.narrow(&b) {
		return 0, false
	}
	if b.from == b.to {
		return b.from, true
	}

	lower, upper := b.halves(s.stride)
	if length, found := s.longest(upper); found {
		return length, true
	}
	return s.longest(lower)
}
