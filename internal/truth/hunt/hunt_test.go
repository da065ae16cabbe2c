package hunt

import (
	"testing"

	"mcsched/internal/analysis/collective"
	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/internal/truth/explore"
	"mcsched/internal/truth/sim"
)

func TestFindsMostMissesAndEachReplays(t *testing.T) {
	random := testsets.Random(1)
	var unsafe, caught int
	for range testsets.Count(10_000) {
		tasks := testsets.SmallFitting(random, 5, 24)
		hint := collective.CheckImproved(testsets.Meter(), model.Discrete(tasks)).Overload
		if hint == nil || explore.Explore(testsets.Meter(), tasks, explore.MaxStates).Scenario == nil {
			continue
		}
		unsafe++
		found := Search(testsets.Meter(), tasks, hint, 1e6)
		if found.Scenario == nil {
			continue
		}
		report := sim.Replay(testsets.Meter(), tasks, found.Scenario)
		if found.Misses {
			caught++
			report.Tightest = *report.FirstMiss
		}
		if !testsets.Legal(tasks, found.Scenario) || report.Tightest != found.Job {
			t.Fatalf("%v: %+v does not replay", tasks, found)
		}
	}
	t.Logf("found %d of %d misses", caught, unsafe)
	if unsafe == 0 || caught*100 < unsafe*95 {
		t.Error("too few")
	}
}
