package campaign

import (
	"errors"
	"reflect"
	"slices"
	"testing"

	"mcsched/internal/model"
	"mcsched/internal/testsets"
)

func TestNothingUnsafeIsAcceptedWithOverheads(t *testing.T) {
	if testing.Short() {
		t.Skip("takes some seconds")
	}
	const methods = 4 // the test, and three searches
	for continuous, sets := range map[bool]int{false: 3000, true: 200} {
		summary, err := RunOverheads(t.Context(), Config{Sets: sets, Seed: 1, Continuous: continuous}, nil)
		sound := len(summary.Faults) == 0 && len(summary.Undecided) == 0
		powerful := summary.Err() == nil || continuous // That slice is too thin to reach every weaker charging.
		if err != nil || !sound || !powerful || summary.Sets() < sets || len(summary.Accepted) != methods {
			t.Errorf("continuous=%v: %v, %v\n%v", continuous, err, summary.Err(), summary)
		}
	}
}

func TestAnAcceptedSetThatMissesWithOverheadsFailsTheCampaign(t *testing.T) {
	walk := edgeWalk{overheads: model.Overheads{TimerLatency: 1, NonPreemptive: 1}}
	walk.explore(t.Context(), Config{}, model.Set{model.LO(7, 7, 1), model.LO(5, 5, 2)})
	summary := newOverheadSummary()
	summary.add(walk)
	if !errors.Is(summary.Err(), errUnsound) {
		t.Errorf("got %v\n%v", summary.Err(), summary)
	}
}

func TestAnExplorationThatIsCutShortFailsTheCampaign(t *testing.T) {
	config := Config{Sets: 5, Seed: 1, MaxStates: 3}
	plain, err := Run(t.Context(), config)
	if err != nil || !errors.Is(plain.Err(), errUndecided) {
		t.Errorf("without overheads: %v, %v", err, plain.Err())
	}
	charged, err := RunOverheads(t.Context(), config, nil)
	if err != nil || !errors.Is(charged.Err(), errUndecided) {
		t.Errorf("with overheads: %v, %v", err, charged.Err())
	}
}

// A weaker charging must differ from the product's by its cut alone.
func TestFullChargesAreTheProducts(t *testing.T) {
	random := testsets.Random(3)
	for range 200 {
		p, o := model.Discrete(testsets.Small(random, 4, 20)), randomOverheads(random)
		got, want := fullCharges(o, len(p.Tasks)).chargedTo(p, o), p.Charged(o)
		length := between(random, 0, 100)
		if !slices.Equal(got.Tasks, want.Tasks) || got.Interference.Raised(length) != want.Interference.Raised(length) {
			t.Fatalf("with %+v: got %+v, want %+v", o, got, want)
		}
	}
}

func TestWorkersDoNotChangeTheSummaryWithOverheads(t *testing.T) {
	run := func(workers int) *OverheadSummary {
		summary, err := RunOverheads(t.Context(), Config{Sets: 250, Seed: 1, Workers: workers}, nil)
		if err != nil {
			t.Fatal(err)
		}
		return summary
	}
	if !reflect.DeepEqual(run(1), run(3)) {
		t.Error("one worker and three differ")
	}
}
