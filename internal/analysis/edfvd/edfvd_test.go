package edfvd

import (
	"math/big"
	"slices"
	"testing"

	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/internal/truth/explore"
)

func TestVectors(t *testing.T) {
	tasks := model.Set{model.HI(4, 4, 1, 3), model.LO(2, 2, 1)}
	got := Analyze(testsets.Meter(), model.Continuous(tasks))
	if got.Test != byUtilisation || got.Factor != 0.5 || !slices.Equal(got.Virtuals, []model.Time{2, 2}) {
		t.Errorf("got %+v", got)
	}

	tasks = model.Set{model.HI(29, 29, 1, 12), model.LO(15, 15, 9)}
	factors := loadFactors(testsets.Meter(), tasks)
	if len(factors) != 1 || factors[0].Cmp(big.NewRat(23, 29)) != 0 {
		t.Errorf("got %v, want 23/29", factors)
	}

	tasks = model.Set{model.HI(2900, 2899, 100, 1200), model.LO(1500, 1500, 900)}
	got = Analyze(testsets.Meter(), model.Continuous(tasks))
	if got.Test != byLoad || got.Verdict != model.Schedulable || got.Factor == 1 {
		t.Errorf("got %+v", got)
	}
}

// The published tests are themselves checked here, with unrounded deadlines.
func TestUnroundedDeadlinesNeverMiss(t *testing.T) {
	const maxScale = 4 // A finer grid has too many states to explore.
	random := testsets.Random(1)
	counts := map[bool]int{}
	for k := range testsets.Count(200_000) {
		tasks := testsets.Small(random, 3, 12).Untightened()
		implicit := k%2 == 0
		if implicit {
			for i := range tasks {
				tasks[i].Deadline = tasks[i].Period
			}
			tasks = tasks.Untightened()
		}

		var factors []*big.Rat
		outcome := Analyze(testsets.Meter(), model.Discrete(tasks))
		if !implicit {
			factors = loadFactors(testsets.Meter(), tasks)
		} else if outcome.Factor != 1 { // The utilisation test needs plain EDF to fail.
			factors = utilisationFactors(tasks)
		}

		for _, x := range factors {
			scale := model.Time(x.Denom().Int64()) // It makes x·D whole.
			if scale > maxScale {
				continue
			}
			counts[implicit]++
			exact := scaled(model.Discrete(tasks.Scaled(scale)), x, roundDown)
			if explore.Explore(testsets.Meter(), exact, explore.MaxStates).Scenario != nil {
				t.Fatalf("%v misses with x = %v", tasks, x)
			}
		}
	}
	if len(counts) != 2 {
		t.Errorf("a test never passed: %v", counts)
	}
}

func TestAcceptsEveryImplicitSetUpToThreeQuarters(t *testing.T) {
	random := testsets.Random(2)
	var tightened int
	for range testsets.Count(50_000) {
		var inLO, inHI float64
		tasks := testsets.Small(random, 4, 30)
		for i, k := range tasks {
			tasks[i].Deadline = k.Period
			inLO += float64(k.BudgetLO) / float64(k.Period)
			if k.HI {
				tasks[i].BudgetHI = min(k.Period, 3*k.BudgetHI)
				inHI += float64(tasks[i].BudgetHI) / float64(k.Period)
			}
		}
		got := Analyze(testsets.Meter(), model.Continuous(tasks.Scaled(1000)))
		if max(inLO, inHI) <= 0.75 && got.Verdict != model.Schedulable {
			t.Fatalf("%v: got %+v", tasks, got)
		}
		if got.Factor > 0 && got.Factor < 1 {
			tightened++
		}
	}
	if tightened == 0 {
		t.Error("no set was tightened")
	}
}

func TestAcceptsOnlyWhatGraphXPShowsSafe(t *testing.T) {
	for _, peer := range testsets.Peers(t, "graph-xp.jsonl", "edfvd_exact") {
		got := Analyze(testsets.Meter(), model.Discrete(peer.Tasks))
		accepted := got.Test == byUtilisation && got.Verdict == model.Schedulable
		if accepted && !peer.Verdicts["edfvd_exact"] {
			t.Errorf("accepted %v", peer.Tasks)
		}
	}
}
