package collective

import "mcsched/internal/model"

// progress is the work that ECDF keeps between steps: no pair with a t2 below
// it fails.
type progress Time

// advance returns the least failing pair. Before it reports none it scans the
// cleared pairs afresh, so that no verdict rests on kept work.
func (p *progress) advance(s *scan, stride position) (pair, bool) {
	s.stride = stride
	failing, found := s.least(Time(*p))
	cleared := s.domain()
	if cleared.last = Time(*p) - 1; !found {
		if _, missed := s.earliestEnd(cleared); missed {
			failing, found = s.least(0)
		}
	}
	*p = progress(failing.end)
	return failing, found
}

// lowered moves back to the first pair that a step has made fail. Tightening
// raises a task's terms only where it has just entered case 1, or where Lemma 2
// applies to it and counts another job as due by t2.
func (p *progress) lowered(s *scan, stride position, before, after model.Task) {
	if *p == 0 {
		return
	}
	s.stride = stride
	all := s.domain()
	recheck := func(b box) {
		b.from, b.last = max(b.from, all.from), min(b.last, Time(*p)-1)
		if failing, found := s.earliestEnd(b); found {
			*p = progress(failing.end)
		}
	}
	raised := box{to: at(after.Gap()), first: after.Virtual, last: all.last}
	recheck(box{from: at(before.Gap()) + stride, to: raised.to, last: all.last})
	if s.repaired && after.Overrun() < after.BudgetLO {
		raised.to = at(after.Deadline) - stride
	}
	recheck(raised)
}
