package tighten

import (
	"testing"

	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
	"mcsched/internal/testsets"
)

func TestSkippingRepeatsLosesNoFailure(t *testing.T) {
	random := testsets.Random(1)
	var skipping, failures int
	for range testsets.Count(300) {
		period := 300 + Time(random.IntN(300))
		budget := 1 + Time(random.IntN(int(period)/4))
		tasks := append(testsets.SmallFitting(random, 3, 6), model.HI(period, period, budget, budget))
		if demand.InLO(tasks).Utilisation().Overloaded() {
			continue
		}
		p := model.Discrete(tasks)
		p.Step = 40
		s := Start(testsets.Meter(), p)
		skipping += len(repetitionOf(s.inLO.Streams).slow)
		for slow := len(tasks) - 1; s.Candidate(slow); s.Lower(slow) {
			if !checkFitsLO(t, s, period+50) {
				failures++
				break
			}
		}
	}
	if skipping == 0 || failures == 0 {
		t.Errorf("%d sets skip, and %d fail", skipping, failures)
	}
}
