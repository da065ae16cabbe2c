package mcsched_test

import (
	"bytes"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"mcsched"
	"mcsched/internal/engine/grid"
	"mcsched/internal/exact"
	"mcsched/internal/testsets"
	"mcsched/task"
)

var overloadedSets = []string{"px4-fcs", "avionics-gap", "ardupilot-rover", "ardupilot-plane"}

// searchesOfRealSets are the default, and the two published searches.
var searchesOfRealSets = []string{"auto", "ecdf", "greedy"}

func realSets(tb testing.TB) []task.Set {
	paths, _ := filepath.Glob(filepath.Join(testsets.Shared(tb, "real"), "*.csv"))
	if len(paths) == 0 {
		tb.Fatal("no real sets")
	}
	var sets []task.Set
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			tb.Fatal(err)
		}
		set, err := mcsched.Read(bytes.NewReader(data), mcsched.ReadOptions{Name: path})
		if err != nil {
			tb.Fatal(err)
		}
		set.Name = strings.TrimSuffix(filepath.Base(path), ".csv")
		sets = append(sets, set)
	}
	return sets
}

func analyze(tb testing.TB, set task.Set, options mcsched.Options) mcsched.Result {
	tb.Helper()
	result, err := mcsched.Analyze(tb.Context(), set, options)
	if err != nil {
		tb.Fatal(err)
	}
	return result
}

// stretched grows the HI budgets by 2% at a time until plain EDF fails.
func stretched(tb testing.TB, set task.Set) task.Set {
	for percent := int64(100); ; percent += 2 {
		grown := withHIBudgetsTimes(set, big.NewRat(percent, 100))
		if analyze(tb, grown, mcsched.Options{Algorithm: "edf"}).Verdict != mcsched.Schedulable {
			return grown
		}
	}
}

func withHIBudgetsTimes(set task.Set, factor *big.Rat) task.Set {
	set.Tasks = slices.Clone(set.Tasks)
	for i, t := range set.Tasks {
		if t.Criticality == task.HI {
			set.Tasks[i].BudgetHI, _ = exact.Multiply(t.BudgetHI, factor)
		}
	}
	return set
}

func TestRealSets(t *testing.T) {
	for _, set := range realSets(t) {
		want := mcsched.Schedulable
		if slices.Contains(overloadedSets, set.Name) {
			want = mcsched.Infeasible
		}
		got := analyze(t, set, mcsched.Options{})
		if got.Verdict != want {
			t.Errorf("%s: %s: %s", set.Name, got.Verdict, got.Message)
		}

		harder := stretched(t, set)
		for _, algorithm := range searchesOfRealSets {
			checkSearchEndsAndIsConfirmed(t, set, algorithm)
			checkSearchEndsAndIsConfirmed(t, harder, algorithm)
		}
	}
}

func checkSearchEndsAndIsConfirmed(t *testing.T, set task.Set, algorithm string) {
	t.Helper()
	found := analyze(t, set, mcsched.Options{Algorithm: algorithm})
	if found.Reason == "budget-exhausted" {
		t.Errorf("%s: %s used up its allowance", set.Name, algorithm)
	}
	if found.Verdict != mcsched.Schedulable {
		return
	}
	checked, err := mcsched.Check(t.Context(), found.Apply(set), mcsched.Options{})
	if checked.Verdict != mcsched.Schedulable {
		t.Errorf("%s: check does not confirm %s: %s %v", set.Name, algorithm, checked.Message, err)
	}
}

func BenchmarkRealSetsStretched(b *testing.B) {
	sets := realSets(b)
	for i := range sets {
		sets[i] = stretched(b, sets[i])
	}
	for _, algorithm := range searchesOfRealSets {
		b.Run(algorithm, func(b *testing.B) {
			for b.Loop() { // all of the sets
				for _, set := range sets {
					analyze(b, set, mcsched.Options{Algorithm: algorithm})
				}
			}
		})
	}
}

func TestEveryAlgorithmAnswersInNanoseconds(t *testing.T) {
	for _, set := range realSets(t) {
		// One budget with finer places keeps the quantum from being coarse.
		set.Tasks[0].BudgetLO, _ = exact.Multiply(set.Tasks[0].BudgetLO, big.NewRat(999, 1000))
		comparison, err := mcsched.Compare(t.Context(), set, mcsched.Options{Tick: task.Of(1, task.Nanosecond)})
		if err != nil || comparison.Verdict == mcsched.NotProven {
			t.Fatalf("%s: %v, %v", set.Name, comparison.Verdict, err)
		}
		for _, r := range comparison.Results {
			if r.Reason == "budget-exhausted" || r.Reason == "horizon-out-of-reach" {
				t.Errorf("%s: %s: %s", set.Name, r.Algorithm, r.Message)
			}
		}
	}
}

func BenchmarkCompareFiftyTasks(b *testing.B) {
	var sets []task.Set
	for _, tasks := range testsets.DrawFitting(b, testsets.Industrial(50), 20) {
		sets = append(sets, grid.ToSet(tasks, task.Nanosecond))
	}
	var slowest time.Duration
	for k := 0; b.Loop(); k++ {
		start := time.Now()
		if _, err := mcsched.Compare(b.Context(), sets[k%len(sets)], mcsched.Options{}); err != nil {
			b.Fatal(err)
		}
		slowest = max(slowest, time.Since(start))
	}
	b.ReportMetric(slowest.Seconds(), "slowest-s")
}
