package general

import (
	"mcsched/internal/analysis/boxes"
	"mcsched/internal/analysis/search"
	"mcsched/internal/model"
)

// This file completes [search.Negotiable].

// LateInLO allows for no tardiness.
func (s *scan) LateInLO(from, to Time) (length, excess Time, late bool) {
	s.settled = nil
	s.refresh()
	inLO := s.mode(model.ModeLO)
	failing, late := inLO.probe().Any(max(from, inLO.firstDue()), to)
	if !late {
		return 0, 0, false
	}
	length = inLO.workload.LastDue(s.meter, failing)
	return length, max(1, inLO.jobs(length)+inLO.blocking(length)-s.supplied(length)), true
}

// ViolationWithin finds none while LO mode fails, since the conditions rest on that premise.
func (s *scan) ViolationWithin(low, high Time) (box, bool) {
	if !s.settle() {
		return box{}, false
	}
	return boxes.FindLong(s.conditions, s.between(low, min(high, s.lengths.End)))
}

func (s *scan) Shortfall(v box) search.Shortfall {
	v = s.deepen(v, search.RoughSteps)
	excess := s.after(&v).after.end - s.supplied(v.Switch.Low+s.cell)
	return search.Shortfall{Excess: excess, DueWithin: v.DueWithin(), Carried: s.Carried(v)}
}
