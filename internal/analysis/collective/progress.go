package collective

import "mcsched/internal/model"

// progress is what ECDF keeps between steps, so that a scan resumes where the last one failed.
type progress struct {
	continuous   bool
	whole, cells frontier
}

func newProgress(continuous bool) progress {
	return progress{
		continuous: continuous,
		whole:      frontier{stride: discreteStride},
		cells:      frontier{stride: continuousStride},
	}
}

// nextFailure returns the least failing pair of whole instants, or else of cells.
// It leaves the scan at the stride that it used last.
func (p *progress) nextFailure(s *scan) (pair, bool) {
	failing, found := p.whole.advance(s)
	if found || !p.continuous {
		return failing, found
	}
	return p.cells.advance(s)
}

// lowered takes account of a step, given its task before and after it.
func (p *progress) lowered(s *scan, before, after model.Task) {
	p.whole.retreat(s, &before, &after)
	p.cells.retreat(s, &before, &after)
}

// frontier says that at one stride, no pair with a t2 below end fails.
type frontier struct {
	stride position
	end    Time
}

// advance moves to the least failing pair, or back to 0 if there is none. Before it
// reports none it scans the cleared pairs afresh, so that no verdict rests on kept work.
func (f *frontier) advance(s *scan) (pair, bool) {
	s.stride = f.stride
	failing, found := s.least(f.end)
	if !found {
		cleared := s.domain().withEnds(0, f.end-1)
		if _, missed := s.earliestEnd(cleared); missed {
			failing, found = s.least(0)
		}
	}
	f.end = failing.end
	return failing, found
}

// retreat moves back to the first pair that a step has made fail. Tightening
// raises a task's terms in two places only.
func (f *frontier) retreat(s *scan, before, after *model.Task) {
	if f.end == 0 {
		return
	}
	s.stride = f.stride
	all := s.domain()

	// One is the lengths at which it has just entered case 1.
	entered := all
	entered.from = max(all.from, at(before.Gap())+f.stride)
	entered.to = at(after.Gap())
	f.recheck(s, entered)

	// The other is where Lemma 2 applies to it, and counts another job as due by t2.
	// That is in case 1, and under the repair at every t < D.
	byLemma2 := all
	byLemma2.first = after.Virtual
	byLemma2.to = at(after.Gap())
	if s.repairs(after) {
		byLemma2.to = at(after.Deadline) - f.stride
	}
	f.recheck(s, byLemma2)
}

// recheck moves back to the first failure among the cleared pairs of a box.
func (f *frontier) recheck(s *scan, b box) {
	b.last = min(b.last, f.end-1)
	if failing, found := s.earliestEnd(b); found {
		f.end = failing.end
	}
}
