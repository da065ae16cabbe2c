package window

import (
	"mcsched/internal/analysis/boxes"
	"mcsched/internal/analysis/search"
)

// This file completes [search.Negotiable].

func (s *scan) LateInLO(from, to Time) (length, excess Time, late bool) {
	inLO := s.inLO()
	failing, late := inLO.Probe(s.meter).Any(max(from, inLO.ShortestDeadline()), to)
	if !late {
		return 0, 0, false
	}
	length = inLO.LastDue(s.meter, failing)
	if inLO.Demand(length) <= length { // Interference has come since.
		length = failing
	}
	return length, inLO.Demand(length) - length, true
}

func (s *scan) ViolationWithin(low, high Time) (box, bool) {
	return boxes.FindLong(s, s.between(low, min(high, s.lengths.End)))
}

func (s *scan) Shortfall(v box) search.Shortfall {
	v = s.deepen(v, search.RoughSteps)
	after := s.after(&v)
	excess := min(after.total-v.Switch.Low, after.whole-v.Threshold.Low)
	return search.Shortfall{Excess: excess, DueWithin: v.DueWithin(), Carried: s.Carried(v)}
}
