package mcsched_test

import (
	"math/big"
	"slices"
	"testing"

	"mcsched"
	"mcsched/internal/engine/grid"
	"mcsched/internal/exact"
	"mcsched/internal/testsets"
	"mcsched/task"
)

// changed returns the set with a change made to the named task, as docs/margins.md describes it.
func changed(set task.Set, name, key string, value task.Time) task.Set {
	set.Tasks = slices.Clone(set.Tasks)
	for i := range set.Tasks {
		t := &set.Tasks[i]
		if set.TaskName(i) != name {
			continue
		}
		switch key {
		case "remove":
			t.BudgetLO, t.BudgetHI = task.Ticks(0), task.Ticks(0)
		case "wcet":
			t.BudgetLO, t.BudgetHI = value, value
		case "wcet_lo":
			t.BudgetLO, t.BudgetHI = value, exact.Max(t.BudgetHI, value)
		case "wcet_hi":
			t.BudgetHI = value
		case "deadline":
			t.Deadline = value
		case "period":
			t.Period, t.Deadline = value, exact.Min(t.Deadline, value)
		}
	}
	return set
}

func scaled(set task.Set, factor *big.Rat) task.Set {
	set.Tasks = slices.Clone(set.Tasks)
	for i := range set.Tasks {
		t := &set.Tasks[i]
		t.BudgetLO, _ = exact.Multiply(t.BudgetLO, factor)
		t.BudgetHI, _ = exact.Multiply(t.BudgetHI, factor)
	}
	return set
}

func margins(t *testing.T, set task.Set) mcsched.Margins {
	t.Helper()
	m, err := mcsched.Margin(t.Context(), set, mcsched.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestEveryMarginIsProved(t *testing.T) {
	sets := slices.Concat(
		testsets.PaperWorkload(t, testsets.Count(60)),
		testsets.DrawFitting(t, testsets.Industrial(8), testsets.Count(10)),
	)
	var limits, changes int
	for _, tasks := range sets {
		set := grid.ToSet(tasks, task.Microsecond)
		m := margins(t, set)
		checkFactors(t, set, m.All)

		requireProved := func(name, key string, value mcsched.Quantity) {
			if !value.Given() && key != "remove" {
				return
			}
			if analyze(t, changed(set, name, key, value.Time), mcsched.Options{}).Verdict != mcsched.Schedulable {
				t.Errorf("%v: %s of %s is not proved at %s", tasks, key, name, value)
			}
		}
		for _, l := range m.Limits {
			requireProved(l.Name, "wcet_lo", l.BudgetLO.Value)
			requireProved(l.Name, "wcet_hi", l.BudgetHI.Value)
			requireProved(l.Name, "period", l.Period.Value)
		}
		for _, c := range m.Changes {
			requireProved(c.Task, c.Key, c.To)
		}
		limits += len(m.Limits)
		changes += len(m.Changes)

		if m.Robust && m.HI != nil { // The robust deadlines, held, reach the whole margin.
			if held := margins(t, m.Apply(set)).All.Held; held.Compare(m.AllBudgets.Time) < 0 {
				t.Errorf("%v: held %v, tuned %v", tasks, held, m.AllBudgets)
			}
		}
	}
	if limits == 0 || changes == 0 {
		t.Errorf("%d limits and %d changes", limits, changes)
	}
}

func checkFactors(t *testing.T, set task.Set, all mcsched.Factors) {
	verdict := func(algorithm string, factor *big.Rat) mcsched.Verdict {
		return analyze(t, scaled(set, factor), mcsched.Options{Algorithm: algorithm}).Verdict
	}
	for algorithm, factor := range map[string]mcsched.Quantity{"auto": all.Proved, "edf": all.EDF, "amc-max": all.AMC} {
		if verdict(algorithm, factor.Rat()) != mcsched.Schedulable {
			t.Errorf("%+v: %s does not prove the factor %s", set, algorithm, factor)
		}
	}
	onePercentMore := new(big.Rat).Mul(all.Proved.Rat(), big.NewRat(101, 100))
	if verdict("auto", onePercentMore) == mcsched.Schedulable ||
		verdict("auto", all.Limit.Rat()) != mcsched.Infeasible {
		t.Errorf("%+v: %+v falls short", set, all)
	}
}
