package margin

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

func TestLadderNumbersRoundValuesInOrder(t *testing.T) {
	rung := int64(0)
	for value := int64(1); value < 200_000; value++ {
		digits := value
		for digits >= 1000 && digits%10 == 0 {
			digits /= 10
		}
		if digits < 1000 {
			if rung++; threeDigits.value(rung) != value {
				t.Fatalf("rung %d is %d, want %d", rung, threeDigits.value(rung), value)
			}
		}
		if threeDigits.rung(value) != rung {
			t.Fatalf("%d is on rung %d, want %d", value, threeDigits.rung(value), rung)
		}
	}
}

func TestEveryFigureIsProved(t *testing.T) {
	var limits, changes int
	sets := append(testsets.PaperWorkload(t, testsets.Count(60)), testsets.DrawFitting(t, testsets.Industrial(8), testsets.Count(10))...)
	for k, tasks := range sets {
		set := grid.ToSet(tasks, task.Microsecond)
		verdict := func(algorithm string, change func(i int, k *task.Task)) mcsched.Verdict {
			changed := task.Set{Tasks: slices.Clone(set.Tasks)}
			for i := range changed.Tasks {
				change(i, &changed.Tasks[i])
			}
			result, err := mcsched.Analyze(t.Context(), changed, mcsched.Options{Algorithm: algorithm})
			if err != nil {
				t.Fatal(err)
			}
			return result.Verdict
		}
		atFactor := func(algorithm string, factor *big.Rat) mcsched.Verdict {
			return verdict(algorithm, func(_ int, k *task.Task) {
				k.BudgetLO, _ = exact.Multiply(k.BudgetLO, factor)
				k.BudgetHI, _ = exact.Multiply(k.BudgetHI, factor)
			})
		}
		r, err := Find(t.Context(), set, mcsched.Options{}, 0)
		if err != nil {
			t.Fatal(err)
		}
		beyond := new(big.Rat).Mul(r.AllBudgets.Rat(), big.NewRat(101, 100))
		if atFactor("auto", r.AllBudgets.Rat()) != mcsched.Schedulable || atFactor("auto", beyond) == mcsched.Schedulable ||
			atFactor("edf", r.All.EDF.Rat()) != mcsched.Schedulable || atFactor("amc-max", r.All.AMC.Rat()) != mcsched.Schedulable ||
			atFactor("auto", r.All.Limit.Rat()) != mcsched.Infeasible {
			t.Errorf("set %d, %v: %+v", k, tasks, r.All)
		}
		require := func(what any, at int, edit edit, value mcsched.Quantity) {
			if value.Given() && verdict("auto", func(i int, k *task.Task) {
				if i == at {
					edit(k, value.Time)
				}
			}) != mcsched.Schedulable {
				t.Errorf("set %d, %v: %+v is not proved", k, tasks, what)
			}
		}
		for i, l := range r.Limits {
			limits++
			require(l, i, setBudgetLO, l.BudgetLO.Value)
			require(l, i, setBudgetHI, l.BudgetHI.Value)
			require(l, i, setPeriod, l.Period.Value)
		}
		for _, c := range r.Changes {
			changes++
			edits := map[string]edit{"wcet": setBudgets, "wcet_lo": setBudgetLO, "wcet_hi": setBudgetHI, "deadline": setDeadline, "period": setPeriod, "remove": setBudgets}
			i := 0
			for set.TaskName(i) != c.Task {
				i++
			}
			require(c, i, edits[c.Key], mcsched.Quantity{Time: c.To.Or(task.Ticks(0))})
		}
		if r.Verdict == mcsched.Schedulable { // The robust deadlines, held, reach the whole margin.
			if held, _ := Find(t.Context(), r.Apply(set), mcsched.Options{}, 0); r.Robust && r.HI != nil && held.All.Held.Compare(r.AllBudgets.Time) < 0 {
				t.Errorf("set %d: held %v, tuned %v", k, held.All.Held, r.AllBudgets)
			}
		}
	}
	if limits == 0 || changes == 0 {
		t.Errorf("%d limits and %d changes", limits, changes)
	}
}

func TestKnownMargins(t *testing.T) {
	set := task.Set{Tasks: []task.Task{
		{Criticality: task.HI, Period: task.Ticks(100), BudgetLO: task.Ticks(20), BudgetHI: task.Ticks(20)},
		{Period: task.Ticks(100), BudgetLO: task.Ticks(30)},
	}}
	for _, model := range []mcsched.TimeModel{mcsched.Continuous, mcsched.Discrete} {
		r, err := Find(t.Context(), set, mcsched.Options{Time: model}, 0)
		if err != nil || r.AllBudgets.String() != "2" || r.HIBudgets.String() != "5" || r.Limits[1].BudgetLO.Value.String() != "80" || r.Limits[0].Period.Value.String() != "29" {
			t.Errorf("%s: %v, %v, %+v, %v", model, r.AllBudgets, r.HIBudgets, r.Limits, err)
		}
	}
}

func TestASetThatPassesAtEveryFactorEndsAtTheLargest(t *testing.T) {
	for _, budget := range []int64{0, 1} {
		set := task.Set{Tasks: []task.Task{{Criticality: task.LO, Period: task.Ticks(1e12), BudgetLO: task.Ticks(budget)}}}
		if r, err := Find(t.Context(), set, mcsched.Options{}, 1); err != nil || r.AllBudgets.Compare(task.Ticks(1e9)) != 0 {
			t.Errorf("budget %d: factor %v, %v", budget, r.AllBudgets, err)
		}
	}
}

func TestARemovalIsProvedWithTheOverheads(t *testing.T) {
	lo := func(name string, budget int64) task.Task {
		return task.Task{Name: name, Criticality: task.LO, Period: task.Ticks(100), BudgetLO: task.Ticks(budget)}
	}
	set := task.Set{Tasks: []task.Task{lo("a", 50), lo("b", 40), lo("c", 5)}}
	r, err := Find(t.Context(), set, mcsched.Options{Overheads: mcsched.Overheads{Release: task.Ticks(10)}}, 1)
	var removed []string
	for _, change := range r.Changes {
		if change.Key == "remove" {
			removed = append(removed, change.Task)
		}
	}
	if err != nil || !slices.Equal(removed, []string{"a", "b"}) {
		t.Errorf("removals %v, %v", removed, err)
	}
}
