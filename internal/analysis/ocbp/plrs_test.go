package ocbp

import (
	"math/big"
	"reflect"
	"slices"
	"testing"

	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
	"mcsched/internal/testsets"
)

// oneByOne is the slow twin of assignAll. It reports whether every job gets a priority
// when the first eligible task always gives up one.
func oneByOne(tasks model.Set, busy Time) bool {
	left := make([]Time, len(tasks))
	for i, task := range tasks {
		left[i] = busy/task.Period + 1
	}
	for slices.Max(left) > 0 {
		i, ok := firstEligible(tasks, left)
		if !ok {
			return false
		}
		left[i]--
	}
	return true
}

// firstEligible finds a task whose last job is due no sooner than all jobs left can finish.
func firstEligible(tasks model.Set, left []Time) (int, bool) {
	for i, task := range tasks {
		var sum Time
		for j, other := range tasks {
			sum += left[j] * other.BudgetLO
			if task.HI {
				sum += left[j] * other.Overrun()
			}
		}
		lastDeadline := (left[i]-1)*task.Period + task.Deadline
		if left[i] > 0 && sum <= lastDeadline {
			return i, true
		}
	}
	return 0, false
}

func TestPrioritiesOfASetThatPasses(t *testing.T) {
	tasks := model.Set{model.LO(4, 4, 1), model.HI(10, 10, 2, 6)}
	got := PLRS(testsets.Meter(), model.Discrete(tasks))
	want := [][]int{{2, 5, 7, 8, 9, 10, 11, 12, 13}, {1, 3, 4, 6}}
	if got.BusyInterval != 35 || !reflect.DeepEqual(got.JobPriorities, want) {
		t.Errorf("got %+v, want %v", got, want)
	}
}

func TestJobsLeftInASetThatFails(t *testing.T) {
	tasks := model.Set{model.HI(15, 15, 8, 14), model.LO(80, 80, 9)}
	got := PLRS(testsets.Meter(), model.Discrete(tasks))
	if got.Verdict != model.NotProven || got.BusyInterval != 3308 {
		t.Errorf("got %+v", got)
	}

	jobs := newPool(tasks, []Time{221, 42}) // those of that interval
	jobs.assignAll(testsets.Meter())
	if want := []Time{215, 24}; !slices.Equal(jobs.left, want) {
		t.Errorf("got %v left, want %v", jobs.left, want)
	}

	if stuck := newPool(tasks, []Time{24, 5}).assignAll(testsets.Meter()); stuck != nil {
		t.Errorf("with the shorter interval of LPA, %v are stuck", stuck)
	}
}

// The load test accepts if loadLO² + loadHI ≤ 1.
func TestMatchesOneJobAtATimeAndContainsTheLoadTest(t *testing.T) {
	random := testsets.Random(1)
	one := big.NewRat(1, 1)
	var byLoad, rejected int
	for range testsets.Count(20_000) {
		tasks := testsets.SmallFitting(random, 4, 20).Untightened()
		got := PLRS(testsets.Meter(), model.Discrete(tasks))
		lo, hi, _ := demand.Loads(testsets.Meter(), tasks)
		if lo.Cmp(one) == 0 || hi.Cmp(one) == 0 {
			continue
		}

		want := oneByOne(tasks, got.BusyInterval)
		if want != (got.Verdict == model.Schedulable) {
			t.Fatalf("%v: got %+v", tasks, got)
		}
		if !want {
			rejected++
		}

		sum := new(big.Rat).Mul(lo, lo)
		sum.Add(sum, hi)
		if sum.Cmp(one) <= 0 {
			byLoad++
			if !want {
				t.Fatalf("%v passes the load test: got %+v", tasks, got)
			}
		}
	}
	if byLoad == 0 || rejected == 0 {
		t.Error("the cases are one-sided")
	}
}

func TestAgreesWithPicard(t *testing.T) {
	for _, peer := range testsets.Peers(t, "picard-2017.jsonl", "plrs") {
		got := PLRS(testsets.Meter(), model.Discrete(peer.Tasks))
		if (got.Verdict == model.Schedulable) != peer.Verdicts["plrs"] {
			t.Errorf("%v: got %+v", peer.Tasks, got)
		}
	}
}
