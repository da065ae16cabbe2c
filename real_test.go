package mcsched_test

import (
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

func realSets(tb testing.TB) (sets []task.Set) {
	paths, _ := filepath.Glob(filepath.Join(testsets.Shared(tb, "real"), "*.csv"))
	if len(paths) == 0 {
		tb.Fatal("no real sets")
	}
	for _, path := range paths {
		data, _ := os.ReadFile(path)
		set, err := mcsched.Read(strings.NewReader(string(data)), mcsched.ReadOptions{Name: path})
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
	grown := set
	for percent := int64(102); analyze(tb, grown, mcsched.Options{Algorithm: "edf"}).Verdict == mcsched.Schedulable; percent += 2 {
		grown.Tasks = slices.Clone(set.Tasks)
		for i, t := range set.Tasks {
			if t.Criticality == task.HI {
				grown.Tasks[i].BudgetHI, _ = exact.Multiply(t.BudgetHI, big.NewRat(percent, 100))
			}
		}
	}
	return grown
}

func TestRealSets(t *testing.T) {
	for _, set := range realSets(t) {
		want := mcsched.Schedulable
		if slices.Contains(overloadedSets, set.Name) {
			want = mcsched.Infeasible
		}
		if got := analyze(t, set, mcsched.Options{}); got.Verdict != want {
			t.Errorf("%s: %s: %s", set.Name, got.Verdict, got.Message)
		}
		for _, set := range []task.Set{set, stretched(t, set)} {
			for _, algorithm := range []string{"auto", "ecdf", "greedy"} {
				got := analyze(t, set, mcsched.Options{Algorithm: algorithm})
				if got.Reason == "budget-exhausted" {
					t.Errorf("%s: %s ran out of budget", set.Name, algorithm)
				}
				if checked, err := mcsched.Check(t.Context(), got.Apply(set), mcsched.Options{}); got.Verdict == mcsched.Schedulable && checked.Verdict != got.Verdict {
					t.Errorf("%s: check does not confirm %s: %s %v", set.Name, algorithm, checked.Message, err)
				}
			}
		}
	}
}

func BenchmarkRealSetsStretched(b *testing.B) {
	sets := realSets(b)
	for i := range sets {
		sets[i] = stretched(b, sets[i])
	}
	for _, algorithm := range []string{"auto", "ecdf", "greedy"} {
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
