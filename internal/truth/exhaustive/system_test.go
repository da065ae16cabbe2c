package exhaustive

import (
	"testing"

	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/internal/truth/explore"
)

func TestExactMatchesTryingEveryChoiceOnRealSystems(t *testing.T) {
	t.Parallel()
	random := testsets.Random(2)
	var memory explore.Memory
	passes := func(p model.Problem) bool {
		system := p.System()
		if p.Continuous {
			system = system.Scaled(continuousScale)
		}
		return !memory.Misses(testsets.Meter(), system, nil, explore.MaxStates)
	}

	type kind struct{ locks, found bool }
	counts := map[kind]int{}
	for k := range testsets.Count(1500) {
		features := testsets.SomeFeatures(random) &^ model.GivenBlocking
		p := model.Problem{Tick: 1 + Time(k%2), Continuous: k%64 == 0}
		p = p.WithSystem(testsets.SmallSystem(random, features, 3, 7))
		if passes(p.With(p.Tasks.Untightened())) {
			continue
		}
		got := Exact(testsets.Meter(), p)
		found := got.Verdict != model.NotProven
		counts[kind{features.Has(model.Locks), found}]++
		if found && !passes(p.With(p.Tasks.WithVirtuals(got.Virtuals))) {
			t.Fatalf("%v: got %+v, which does not pass", p.System(), got)
		}
		if !found && testsets.AnyChoice(p, passes) {
			t.Fatalf("%v: got %+v, but some choice passes", p.System(), got)
		}
	}
	if len(counts) != 4 && !testing.Short() {
		t.Errorf("the cases are one-sided: %v", counts)
	}
}
