package mcsched_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"mcsched"
	"mcsched/task"
)

// firstProved tries every whole value from one on, up to twice that or down to 1.
func firstProved(t *testing.T, set task.Set, change mcsched.Change, from task.Time, step int64) (task.Time, bool) {
	t.Helper()
	start := from.Rat().Num().Int64()
	for to := start + step; 0 < to && to <= 2*start; to += step {
		change.To.Time = task.Ticks(to)
		if proves(t, changed(set, change), mcsched.Options{}) {
			return change.To.Time, true
		}
	}
	return task.Time{}, false
}

func TestWithSmallWholeNumbersEachChangeIsTheSmallest(t *testing.T) {
	random := rand.New(rand.NewPCG(16, 2))
	var count int
	for range 40 {
		set := smallWholeSet(random)
		m := margins(t, set)
		if m.Verdict == mcsched.Schedulable {
			continue
		}
		expect := func(i int, key string, from task.Time, step int64) {
			to, found := firstProved(t, set, mcsched.Change{Task: set.TaskName(i), Key: key}, from, step)
			if !found {
				return
			}
			count++
			isIt := func(c mcsched.Change) bool {
				return c.Task == set.TaskName(i) && c.Key == key && c.To.Compare(to) == 0
			}
			if !slices.ContainsFunc(m.Changes, isIt) {
				t.Errorf("%v: task %d has no %s of %s in %+v", set.Tasks, i, key, to, m.Changes)
			}
		}
		for i, own := range set.Tasks {
			expect(i, "period", own.Period, +1)
			if own.Criticality == task.LO {
				expect(i, "wcet_lo", own.BudgetLO, -1)
			}
		}
	}
	if count == 0 {
		t.Error("no set has a change")
	}
}
