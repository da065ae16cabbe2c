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
func load(tasks model.Set) float64 {
	var largest float64
	var inLO, inHI Time
	for length := Time(1); length < 100_000; length++ {
		for _, task := range tasks {
			if length%task.Period != task.Deadline%task.Period {
				continue // No job is due.
			}
			inLO += task.BudgetLO
			if task.HI {
				inHI += task.BudgetHI
			}
		}
		largest = max(largest, float64(max(inLO, inHI))/float64(length))
	}
	return largest
}

func inOrder(low, middle, high Time) bool { return low <= middle && middle <= high }

func inPaperRanges(recipe Paper, task model.Task) bool {
	common := inOrder(recipe.MinPeriod, task.Period, recipe.MaxPeriod) &&
		inOrder(4*task.BudgetLO, task.Period, 50*task.BudgetLO) &&
		inOrder(task.BudgetHI, task.Deadline, task.Period)
	if !task.HI {
		return common
	}
	inUpperHalf := 2*task.Deadline >= task.Period+task.BudgetHI
	if recipe.Skewed && !inUpperHalf {
		return false
	}
	return common && inOrder(2*task.BudgetLO, task.BudgetHI, 4*task.BudgetLO)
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
			tooHigh := got > float64(recipe.Load)+1e-6
			tooLow := recipe.Band > 0 && got < float64(recipe.Load-recipe.Band-One/1000)
			if tooHigh || tooLow {
				t.Fatalf("%+v: %v has load %v", recipe, tasks, got)
			}
			if recipe.Tasks > 0 && len(tasks) != recipe.Tasks {
				t.Fatalf("%+v: %v has %d tasks", recipe, tasks, len(tasks))
			}
			for _, task := range tasks {
				if !inPaperRanges(recipe, task) {
					t.Fatalf("%+v: %v is out of range", recipe, task)
				}
			}
		}
	}
}

func TestUUniFastDistributions(t *testing.T) {
	const (
		sets        = 4000
		tasksPerSet = 30
		allTasks    = sets * tasksPerSet
		utilisation = 0.9 // of testsets.Industrial
		millisecond = 1e6
	)
	var decades [3]float64
	var aboveTenth float64
	for k := range sets {
		var sum float64
		for _, task := range testsets.Draw(t, testsets.Industrial(tasksPerSet), k) {
			share := float64(task.BudgetLO) / float64(task.Period)
			sum += share
			if share > utilisation/10 {
				aboveTenth++
			}
			decade := int(math.Log10(float64(task.Period) / millisecond))
			decades[decade]++
		}
		if math.Abs(sum-utilisation) > 1e-4 {
			t.Fatalf("set %d has utilisation %v", k, sum)
		}
	}

	for _, count := range decades {
		share := count / allTasks
		if math.Abs(share-1.0/3) > 0.005 {
			t.Errorf("a decade holds %v of the periods", share)
		}
	}
	// On the simplex, a share exceeds x with probability (1 − x)^(n−1).
	want := math.Pow(1-0.1, tasksPerSet-1)
	got := aboveTenth / allTasks
	if math.Abs(got-want) > 0.003 {
		t.Errorf("%v of the tasks take over a tenth, want %v", got, want)
	}
}

func TestEkbergYiMeetsItsTarget(t *testing.T) {
	recipe := EkbergYi{Utilisation: 700_000, HIShare: 500_000, MaxFactor: 4 * One, MaxBudget: 10, MaxPeriod: 200}
	for k := range 300 {
		var inLO, inHI float64
		for _, task := range testsets.Draw(t, recipe, k) {
			inLO += float64(task.BudgetLO) / float64(task.Period)
			if task.HI {
				inHI += float64(task.BudgetHI) / float64(task.Period)
			}
		}
		offTarget := math.Abs((inLO+inHI)/2-0.7) > 0.005+1e-9
		if offTarget || inHI == 0 || max(inLO, inHI) > 0.99 {
			t.Fatalf("set %d has utilisations %v and %v", k, inLO, inHI)
		}
	}
}

// Stored experiments draw their sets again, so these must never change.
func TestGoldenSets(t *testing.T) {
	var got strings.Builder
	for _, settings := range []Settings{
		{},
		{"band": "0.025", "deadlines": "skewed"},
		{"tasks": "4", "min_period": "10", "max_period": "30"},
		{"generator": "ekberg-yi"},
		{"generator": "uunifast", "tasks": "3", "unit": "ns", "min_factor": "1.2", "min_deadline": "0.5"},
		{"generator": "uunifast", "tasks": "3", "granularity": "10ms"},
		{"generator": "automotive", "tasks": "3"},
		{"cores": "2"},
		{"generator": "ekberg-yi", "cores": "2", "utilisation": "0.3"},
		{"generator": "uunifast", "cores": "2", "tasks": "4", "max_factor": "3"},
		{"generator": "automotive", "cores": "4", "tasks": "5"}, // Discarding mostly fails here.
	} {
		recipe, err := settings.Recipe()
		if err != nil {
			t.Fatal(err)
		}
		digest := sha256.New()
		for k := range 1000 {
			fmt.Fprint(digest, testsets.Draw(t, recipe, k))
		}
		first := testsets.Draw(t, recipe, 0)
		fmt.Fprintf(&got, "%v\n  set 0: %v\n  1000 sets: %.8x\n", settings, first, digest.Sum(nil))
	}

	want, err := os.ReadFile("testdata/golden.txt")
	if err != nil {
		t.Fatal(err)
	}
	if got.String() != string(want) {
		t.Errorf("got\n%s", &got)
	}
}
