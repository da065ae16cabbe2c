package general

import (
	"mcsched/internal/analysis/search"
	"mcsched/internal/model"
)

// Explain describes the worst violation as an interval from the window's start to the miss.
func (s *scan) Explain(v box) *model.Overload {
	if !s.glances {
		v = s.worst(v)
	}
	s.narrowThresholds(&v)
	t, start := v.Switch.Low, v.Start.High
	after := s.after(&v)
	total := s.total(&v)
	excess := min(s.excess(total, start), s.excess(after.after, t), s.excess(after.whole, v.Threshold.Low-v.Tardy))

	overload := &model.Overload{
		Mode:         model.ModeSwitch,
		Length:       start,
		Switch:       start - t,
		Demand:       start + excess,
		Shares:       make([]Time, len(s.tasks)),
		Interference: s.sharesAbove(start),
		Blocking:     total.value,
	}
	for i := range s.tasks {
		overload.Shares[i] = s.shares[i].total.value
		overload.Blocking -= overload.Shares[i]
	}
	return overload
}

// worst returns the violation that conditions (2) and (3) fail by most, or the
// worst that a small allowance finds.
func (s *scan) worst(v box) box {
	inHI := s.mode(model.ModeHI).workload
	s.meter.Within(search.ExplainAllowance(inHI.Terms()), func() {
		search.Farthest(0, inHI.Budgets(), func(excess Time) bool {
			s.leastExcess = excess
			worse, found := s.violation(v.Switch.Low)
			if found {
				v = worse
			}
			return found
		})
	})
	s.leastExcess = 0
	return v
}

// excess returns by how much a sum exceeds the supply, at the worse end of a length's cell.
func (s *system) excess(sum term, length Time) Time {
	return max(sum.value-s.supplied(length), sum.end-s.supplied(length+s.cell))
}

// supplied returns supply(length).
func (s *system) supplied(length Time) Time {
	surely := max(0, length-s.supply.Sources.Before(length))
	supplies := func(amount Time) bool {
		_, ok := s.supply.Within(amount, length)
		return ok
	}
	return search.Farthest(surely, length, supplies)
}

// sharesAbove divides what a length does not supply among the sources. Each has at most what it raises.
func (s *system) sharesAbove(length Time) []Time {
	var shares []Time
	taken := length - s.supplied(length)
	for _, source := range s.supply.Sources {
		share := min(taken, source.Requests(length-1)*source.Cost)
		shares = append(shares, share)
		taken -= share
	}
	return shares
}

// overloadInLO describes a failure of Premise 1. The first length that is overloaded may
// only make a tightened task tardy, and it is then no reason for the failure.
func (s *system) overloadInLO() *model.Overload {
	inLO := s.mode(model.ModeLO)
	if s.overdue && s.mostTardy > 0 {
		return inLO.overload(s.overdueIn)
	}
	witness, _ := inLO.findOverload()
	return witness
}
