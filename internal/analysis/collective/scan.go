package collective

import (
	"mcsched/internal/analysis/demand"
	"mcsched/internal/analysis/ekbergyi"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// pair is the paper's (t1, t2), held as t = t2 − t1 and t2.
type pair struct {
	length position
	end    Time
}

// box is the pairs with a length in [from, to] and an end in [first, last].
type box struct {
	from, to    position
	first, last Time
}

// scan finds failing pairs by branch and bound: it shrinks a box from above
// with bounds that hold for all of it, then halves its lengths.
type scan struct {
	meter    *work.Meter
	tasks    model.Set     // read afresh by every search, so ECDF may change it
	hi       []*model.Task // the HI ones among them
	improved bool          // Theorem 2 rather than Theorem 1
	repaired bool
	stride   position // between positions: 1 in continuous time, 2 in discrete

	lead, length demand.Horizon // bounds on t1 and on t
}

// newScan needs Proposition 1 and UHI ≤ 1. Its horizons, derived in
// docs/collective.md, hold for any lower virtual deadlines too.
func newScan(meter *work.Meter, tasks model.Set, improved, repaired bool) *scan {
	s := &scan{meter: meter, tasks: tasks, improved: improved, repaired: repaired, stride: 2}
	for i := range tasks {
		if tasks[i].HI {
			s.hi = append(s.hi, &tasks[i])
		}
	}
	inLO, inHI := demand.InLO(tasks), demand.InHI(tasks)
	surplus := inLO.Budgets() + inHI.Budgets()
	s.lead = inLO.Horizon(inLO.Utilisation(), surplus)
	if improved {
		s.length = ekbergyi.Horizon(tasks, nil)
	} else {
		s.length = inHI.Horizon(inHI.Utilisation(), surplus)
	}
	return s
}

func (s *scan) continuous() bool { return s.stride == 1 }

// domain returns the box of all pairs. Corollary 1 gives its least length.
func (s *scan) domain() box {
	leastGap := model.MaxHorizon
	for _, task := range s.hi {
		leastGap = min(leastGap, task.Gap())
	}
	return box{from: at(leastGap) + s.stride, to: at(s.length.End), last: s.length.End + s.lead.End}
}

// confirm must be called before concluding that no pair fails.
func (s *scan) confirm() {
	s.length.Confirm(s.meter)
	if all := s.domain(); s.lead.Partial && s.narrowLengths(&all) {
		s.lead.Confirm(s.meter)
	}
}

// narrow shrinks the box without losing a failing pair, and reports whether
// anything is left. If one length is left, it fails at b.last.
func (s *scan) narrow(b *box) bool {
	b.first = max(b.first, b.from.floor())
	for b.first <= b.last && s.narrowLengths(b) {
		last, found := s.lastOverfull(box{b.from, b.to, b.first, min(b.last, b.to.ceil()+s.lead.End)})
		if !found || last == b.last {
			return found
		}
		b.last = last
	}
	return false
}

func (s *scan) narrowLengths(b *box) (left bool) {
	b.to = min(b.to, at(b.last+1)-s.stride)
	if !s.improved {
		return b.from <= b.to
	}
	b.to, left = s.lastCrowded(b.from, b.to, b.last)
	return left
}

func (s *scan) halves(b box) (lower, upper box) {
	lower, upper = b, b
	lower.to = b.from + (b.to-b.from)/2&^(s.stride-1)
	upper.from = lower.to + s.stride
	return lower, upper
}

// earliestEnd returns a failing pair of the box with the least t2.
func (s *scan) earliestEnd(b box) (best pair, found bool) {
	if !s.narrow(&b) {
		return pair{}, false
	}
	if b.from == b.to {
		return pair{b.from, s.bisect(b)}, true
	}
	lower, upper := s.halves(b)
	if best, found = s.earliestEnd(lower); found {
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
		early := b
		early.last = b.first + (b.last-b.first)/2
		if cleared := early.last; s.narrow(&early) {
			b.last = early.last
		} else {
			b.first = cleared + 1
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
	lower, upper := s.halves(b)
	if length, found := s.longest(upper); found {
		return length, true
	}
	return s.longest(lower)
}

// least returns the failing pair with the least t2, then the least t1, among
// those with t2 ≥ first. It looks at growing windows of t2.
func (s *scan) least(first Time) (pair, bool) {
	all := s.domain()
	if length, found := s.longest(box{all.from, all.to, first, first}); found {
		return pair{length, first}, true // After a step the same t2 mostly fails again.
	}
	for width := first / 8; first <= all.last; width = 4*min(width, all.last) + 3 {
		window := box{all.from, all.to, first, min(all.last, first+width)}
		if best, found := s.earliestEnd(window); found {
			best.length, _ = s.longest(box{best.length, all.to, best.end, best.end})
			return best, true
		}
		first = window.last + 1
	}
	return pair{}, false
}

// overshoot returns DEM: the left side of the theorem, less t2.
func (s *scan) overshoot(p pair) Time {
	excess := s.total(p.length, p.length, p.end).Excess(p.end, s.continuous())
	if !s.improved {
		return excess
	}
	after, _ := s.after(p.length, p.end)
	return min(after-p.length.floor(), excess)
}

func (s *scan) overload(p pair) *model.Overload {
	t1 := p.end - p.length.floor()
	overload := &model.Overload{
		Mode: model.ModeSwitch, Length: p.end, Switch: t1, Demand: p.end + s.overshoot(p),
		BetweenTicks: s.continuous(), Shares: make([]Time, len(s.tasks)),
	}
	after, _ := s.after(p.length, p.end)
	capped := s.improved && overload.Demand == t1+after
	for i := range s.tasks {
		task := &s.tasks[i]
		switch fresh, reach, from := carry(task, p.length); {
		case capped && task.HI: // min{t1, ·} is t1, so only the work after the switch tells.
			overload.Shares[i] = fresh * task.BudgetHI
			if reach > 0 && from <= p.end {
				overload.Shares[i] += task.Overrun() + min(reach, task.BudgetLO)
			}
		case !capped:
			overload.Shares[i] = s.share(task, p.length, p.length, p.end).Value
		}
	}
	return overload
}
