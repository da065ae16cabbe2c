package generate_test

import (
	"crypto/sha256"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"mcsched/internal/model"
	. "mcsched/internal/study/generate"
	"mcsched/internal/testsets"
)

// load visits every length far enough to tell loads a thousandth apart.
func load(tasks model.Set) (largest float64) {
	var inLO, inHI Time
	for t := Time(1); t < 100_000; t++ {
		for _, k := range tasks {
			if t%k.Period == k.Deadline%k.Period {
				inLO += k.BudgetLO
				if k.HI {
					inHI += k.BudgetHI
				}
			}
		}
		largest = max(largest, float64(max(inLO, inHI))/float64(t))
	}
	return largest
}

func TestPaperSetsFollowTheRecipe(t *testing.T) {
	for _, recipe := range []Paper{
		{Load: 650_000, HIShare: 500_000, MinPeriod: 5, MaxPeriod: 100},
		{Load: 975_000, Band: 25_000, HIShare: 700_000, Skewed: true, MinPeriod: 5, MaxPeriod: 100},
		{Load: 900_000, Band: 25_000, HIShare: 700_000, Skewed: true, Tasks: 4, MinPeriod: 10, MaxPeriod: 30},
	} {
		for k := range 100 {
			tasks := testsets.Draw(t, recipe, k)
			got := load(tasks) * float64(One)
			if got > float64(recipe.Load)+1e-6 || recipe.Band > 0 && got < float64(recipe.Load-recipe.Band)-1000 {
				t.Fatalf("%+v: %v has load %v", recipe, tasks, got)
			}
			for _, k := range tasks {
				ok := recipe.MinPeriod <= k.Period && k.Period <= recipe.MaxPeriod && k.Period <= 50*k.BudgetLO && 4*k.BudgetLO <= k.Period &&
					k.BudgetHI <= k.Deadline && k.Deadline <= k.Period && (recipe.Tasks == 0 || len(tasks) == recipe.Tasks)
				if k.HI {
					ok = ok && 2*k.BudgetLO <= k.BudgetHI && k.BudgetHI <= 4*k.BudgetLO && (!recipe.Skewed || 2*k.Deadline >= k.Period+k.BudgetHI)
				}
				if !ok {
					t.Fatalf("%+v: %v", recipe, tasks)
				}
			}
		}
	}
}

func TestUUniFastDistributions(t *testing.T) {
	const sets = 4000
	var decades [3]float64
	var aboveTenth float64
	for k := range sets {
		var sum float64
		for _, task := range testsets.Draw(t, testsets.Industrial(30), k) {
			u := float64(task.BudgetLO) / float64(task.Period)
			sum += u
			decades[int(math.Log10(float64(task.Period)/1e6))]++
			if u > 0.09 {
				aboveTenth++
			}
		}
		if math.Abs(sum-0.9) > 1e-4 {
			t.Fatalf("set %d has utilisation %v", k, sum)
		}
	}
	for _, count := range decades {
		if share := count / (30 * sets); math.Abs(share-1.0/3) > 0.005 {
			t.Errorf("a decade holds %v of the periods", share)
		}
	}
	// On the simplex, a share exceeds x with probability (1 − x)^(n−1).
	if got, want := aboveTenth/(30*sets), math.Pow(0.9, 29); math.Abs(got-want) > 0.003 {
		t.Errorf("%v of the tasks take over a tenth, want %v", got, want)
	}
}

func TestEkbergYiMeetsItsTarget(t *testing.T) {
	for k := range 300 {
		var inLO, inHI float64
		for _, task := range testsets.Draw(t, EkbergYi{Utilisation: 700_000, HIShare: 500_000, MaxFactor: 4 * One, MaxBudget: 10, MaxPeriod: 200}, k) {
			if inLO += float64(task.BudgetLO) / float64(task.Period); task.HI {
				inHI += float64(task.BudgetHI) / float64(task.Period)
			}
		}
		if math.Abs((inLO+inHI)/2-0.7) > 0.005+1e-9 || inHI == 0 || max(inLO, inHI) > 0.99 {
			t.Fatalf("set %d has utilisations %v and %v", k, inLO, inHI)
		}
	}
}

// Stored experiments draw their sets again, so these must never change.
func TestGoldenSets(t *testing.T) {
	var got strings.Builder
	for _, settings := range []Settings{
		{}, {"band": "0.025", "deadlines": "skewed"}, {"tasks": "4", "min_period": "10", "max_period": "30"}, {"generator": "ekberg-yi"},
		{"generator": "uunifast", "tasks": "3", "unit": "ns", "min_factor": "1.2", "min_deadline": "0.5"},
		{"generator": "uunifast", "tasks": "3", "granularity": "10ms"}, {"generator": "automotive", "tasks": "3"},
	} {
		recipe, err := settings.Recipe()
		if err != nil {
			t.Fatal(err)
		}
		digest := sha256.New()
		for k := range 1000 {
			fmt.Fprint(digest, testsets.Draw(t, recipe, k))
		}
		fmt.Fprintf(&got, "%v\n  set 0: %v\n  1000 sets: %.8x\n", settings, testsets.Draw(t, recipe, 0), digest.Sum(nil))
	}
	if want, _ := os.ReadFile("testdata/golden.txt"); got.String() != string(want) {
		t.Errorf("got\n%s", &got)
	}
}
