package window

import (
	"mcsched/internal/analysis/demand"
	"mcsched/internal/analysis/search"
	"mcsched/internal/model"
)

// Explain describes the worst violation, or for a glance the given one,
// as an interval from the window's start to the miss.
func (s *scan) Explain(v box) *model.Overload {
	if s.problem.Glance == 0 {
		v = s.worst(v)
	}
	s.narrowThresholds(&v)
	t := v.Switch.Low
	start := v.Start.High
	after := s.after(&v)
	excessInTotal := s.total(&v).Excess(start, s.cell > 0)
	excessAfter := min(after.total-t, after.whole-v.Threshold.Low)

	overload := &model.Overload{
		Mode:   model.ModeSwitch,
		Length: start,
		Switch: start - t,
		Demand: start + min(excessInTotal, excessAfter),
		Shares: make([]Time, len(s.tasks)),
	}
	var o opening
	o.setLongest(&v)
	for i := range s.tasks {
		if task := scannedOf(&s.tasks[i]); !task.HI {
			overload.Shares[i] = s.ran(&task, &o).Value
		}
	}
	for i, place := range s.index {
		overload.Shares[place] = s.totalOfHI(s.hi[i], &v, &o).Value
	}
	for _, source := range s.interference {
		overload.Interference = append(overload.Interference, s.totalOfSource(source, &v, &o).Value)
	}
	return overload
}

// worst returns the violation that conditions (2) and (3) fail by most, or the
// worst that a small allowance finds.
func (s *scan) worst(v box) box {
	largestExcess := demand.InHI(s.tasks).Under(s.interference).Budgets()
	s.meter.Within(search.ExplainAllowance(len(s.tasks)+len(s.interference)), func() {
		search.Farthest(0, largestExcess, func(excess Time) bool {
			s.leastExcess = excess
			worse, found := s.Violation(v.Switch.Low)
			if found {
				v = worse
			}
			return found
		})
	})
	s.leastExcess = 0
	return v
}
