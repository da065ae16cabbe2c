package ocbp

import (
	"math/big"
	"reflect"
	"testing"

	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
	"mcsched/internal/testsets"
)

// oneByOne returns the jobs left when the first eligible task always gives up one.
func oneByOne(tasks model.Set, busy Time) (left []Time, ok bool) {
	for _, k := range tasks {
		left = append(left, busy/k.Period+1)
	}
	for i := 0; i < len(tasks); i++ {
		var sum Time
		for j, other := range tasks {
			if sum += left[j] * other.BudgetLO; tasks[i].HI {
				sum += left[j] * other.Overrun()
			}
		}
		if left[i] > 0 && sum <= (left[i]-1)*tasks[i].Period+tasks[i].Deadline {
			left[i], i = left[i]-1, -1
		}
	}
	return left, reflect.DeepEqual(left, make([]Time, len(tasks)))
}

func TestVectors(t *testing.T) {
	got := PLRS(testsets.Meter(), model.Discrete(model.Set{model.LO(4, 4, 1), model.HI(10, 10, 2, 6)}))
	if want := [][]int{{2, 5, 7, 8, 9, 10, 11, 12, 13}, {1, 3, 4, 6}}; got.BusyInterval != 35 || !reflect.DeepEqual(got.JobPriorities, want) {
		t.Errorf("got %+v, want %v", got, want)
	}
	tasks := model.Set{model.HI(15, 15, 8, 14), model.LO(80, 80, 9)}
	got = PLRS(testsets.Meter(), model.Discrete(tasks))
	jobs := newTable(tasks, []Time{221, 42})
	if jobs.assignAll(testsets.Meter()); got.Verdict != model.NotProven || got.BusyInterval != 3308 || !reflect.DeepEqual(jobs.left, []Time{215, 24}) {
		t.Errorf("got %+v, with %v left", got, jobs.left)
	}
	if stuck := newTable(tasks, []Time{24, 5}).assignAll(testsets.Meter()); stuck != nil {
		t.Errorf("with the shorter interval of LPA, %v are stuck", stuck)
	}
}

func TestMatchesOneJobAtATimeAndContainsTheLoadTest(t *testing.T) {
	random, one := testsets.Random(1), big.NewRat(1, 1)
	var byLoad, rejected int
	for range testsets.Count(20_000) {
		tasks := testsets.SmallFitting(random, 4, 20).Untightened()
		got := PLRS(testsets.Meter(), model.Discrete(tasks))
		lo, hi, _ := demand.Loads(testsets.Meter(), tasks)
		if lo.Cmp(one) == 0 || hi.Cmp(one) == 0 {
			continue
		}
		_, want := oneByOne(tasks, got.BusyInterval)
		loadTest := hi.Add(hi, lo.Mul(lo, lo)).Cmp(one) <= 0
		if want != (got.Verdict == model.Schedulable) || loadTest && !want {
			t.Fatalf("%v: got %+v", tasks, got)
		}
		if loadTest {
			byLoad++
		} else if !want {
			rejected++
		}
	}
	if byLoad == 0 || rejected == 0 {
		t.Error("the cases are one-sided")
	}
}

func TestAgreesWithPicard(t *testing.T) {
	for _, peer := range testsets.Peers(t, "picard-2017.jsonl", "plrs") {
		if got := PLRS(testsets.Meter(), model.Discrete(peer.Tasks)); (got.Verdict == model.Schedulable) != peer.Verdicts["plrs"] {
			t.Errorf("%v: got %+v", peer.Tasks, got)
		}
	}
}
