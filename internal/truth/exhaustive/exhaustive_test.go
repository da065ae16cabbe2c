package exhaustive

import (
	"testing"

	"mcsched/internal/analysis/collective"
	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/internal/truth/explore"
	"mcsched/internal/work"
)

func TestSearchesMatchTryingEveryChoice(t *testing.T) {
	for name, c := range map[string]struct {
		search func(*work.Meter, model.Problem) model.Outcome
		passes func(model.Problem) bool
	}{
		"exact": {Exact, func(p model.Problem) bool {
			if p.Continuous {
				p.Tasks = p.Tasks.Scaled(2)
			}
			return explore.Explore(testsets.Meter(), p.Tasks, explore.MaxStates).Scenario == nil
		}},
		"simulation": {Simulation, func(p model.Problem) bool {
			_, misses := explore.Synchronous(testsets.Meter(), p.Tasks)
			return !misses
		}},
		"test": {collective.Exhaustive, func(p model.Problem) bool {
			return collective.CheckImproved(testsets.Meter(), p).Verdict == model.Schedulable
		}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			random := testsets.Random(1)
			counts := map[bool]int{}
			for k := range testsets.Count(6000) {
				p := model.Problem{Tasks: testsets.SmallFitting(random, 4, 14), Tick: 1, Continuous: k%3 == 0}
				if k%6 == 0 {
					p.Tick = 2
				}
				got := c.search(testsets.Meter(), p)
				found := got.Verdict != model.NotProven
				counts[found]++
				if found && !c.passes(p.With(p.Tasks.WithVirtuals(got.Virtuals))) {
					t.Fatalf("%+v: got %+v, which does not pass", p, got)
				}
				if !found && testsets.AnyChoice(p, c.passes) {
					t.Fatalf("%+v: got %+v, but some choice passes", p, got)
				}
			}
			if len(counts) != 2 {
				t.Errorf("the cases are one-sided: %v", counts)
			}
		})
	}
}
