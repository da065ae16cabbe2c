package mcsched_test

import (
	"bytes"
	"math/big"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"mcsched"
	"mcsched/internal/engine/grid"
	"mcsched/internal/exact"
	"mcsched/internal/testsets"
	"mcsched/task"
)

// changed returns the set with a change made to the named task, as docs/margins.md describes it.
func changed(set task.Set, change mcsched.Change) task.Set {
	set.Tasks = slices.Clone(set.Tasks)
	value := change.To.Time
	for i := range set.Tasks {
		t := &set.Tasks[i]
		if set.TaskName(i) != change.Task {
			continue
		}
		budgets := t.Budgets()
		wasWhole := t.DegradedBudget.Positive() && t.DegradedBudget.Compare(budgets[t.Level()]) == 0
		setBudget := func(mode int) {
			for other := range budgets {
				if other <= mode {
					budgets[other] = exact.Min(budgets[other], value)
				}
				if other >= mode {
					budgets[other] = exact.Max(budgets[other], value)
				}
			}
			*t = t.WithBudgets(budgets[0], budgets[1:]...)
			if own := budgets[t.Level()]; wasWhole || t.DegradedBudget.Compare(own) > 0 {
				t.DegradedBudget = own
			}
		}
		switch change.Key {
		case "remove":
			*t = task.Task{Name: t.Name, Processor: t.Processor, Period: t.Period, BudgetLO: task.Ticks(0)}
		case "wcet":
			setBudget(0)
			setBudget(t.Level())
		case "wcet_lo":
			setBudget(0)
		case "wcet_middle":
			for mode := range t.Level() {
				if set.LevelName(mode) == change.Mode {
					setBudget(mode)
				}
			}
		case "wcet_hi":
			setBudget(t.Level())
		case "wcet_degraded":
			t.DegradedBudget = value
		case "period_degraded":
			t.DegradedPeriod = value
		case "deadline":
			t.Deadline = value
		case "period":
			if t.Deadline.Compare(t.Period) <= 0 {
				t.Deadline = exact.Min(t.Deadline, value)
			}
			if t.DegradedPeriod.Given() && (t.DegradedPeriod == t.Period || t.DegradedPeriod.Compare(value) < 0) {
				t.DegradedPeriod = value
			}
			t.Period = value
		case "jitter":
			t.Jitter = value
		case "blocking":
			t.Blocking = value
		case "non_preemptive":
			t.NonPreemptive, t.NonPreemptiveStretch = false, value
		}
		budget := t.BudgetLO
		if t.Criticality == task.HI {
			budget = t.BudgetHI
		}
		t.NonPreemptiveStretch = exact.Min(t.NonPreemptiveStretch, budget)
		t.Sections = eachSection(t.Sections, func(s task.Section) task.Time {
			if s.Resource == change.Resource {
				return value
			}
			return exact.Min(s.Length, budget)
		})
	}
	return set
}

func eachSection(sections task.Sections, length func(task.Section) task.Time) task.Sections {
	list := slices.Collect(sections.All())
	for k := range list {
		list[k].Length = length(list[k])
	}
	return task.SectionsOf(list...)
}

func scaled(set task.Set, factor *big.Rat) task.Set {
	times := func(t task.Time) task.Time {
		product, _ := exact.Multiply(t, factor)
		return product
	}
	set.Tasks = slices.Clone(set.Tasks)
	for i := range set.Tasks {
		t := &set.Tasks[i]
		for _, value := range []*task.Time{&t.Blocking, &t.NonPreemptiveStretch} {
			*value = times(*value)
		}
		if t.DegradedBudget.Given() {
			t.DegradedBudget = times(t.DegradedBudget)
		}
		budgets := t.Budgets()
		for mode := range budgets {
			budgets[mode] = times(budgets[mode])
		}
		*t = t.WithBudgets(budgets[0], budgets[1:]...)
		t.Sections = eachSection(t.Sections, func(s task.Section) task.Time { return times(s.Length) })
	}
	return set
}

// figures lists every limit and every change, each as a change.
func figures(m mcsched.Margins) []mcsched.Change {
	list := slices.Clone(m.Changes)
	for _, l := range m.Limits {
		for key, limit := range map[string]mcsched.Limit{
			"wcet_lo": l.BudgetLO, "wcet_hi": l.BudgetHI, "period": l.Period,
			"jitter": l.Jitter, "non_preemptive": l.NonPreemptiveStretch, "blocking": l.Blocking,
			"wcet_degraded": l.DegradedBudget, "period_degraded": l.DegradedPeriod,
		} {
			if limit.Value.Given() {
				list = append(list, mcsched.Change{Task: l.Name, Key: key, To: limit.Value})
			}
		}
	}
	for _, l := range m.MiddleLimits {
		list = append(list, mcsched.Change{Task: l.Task, Key: "wcet_middle", Mode: l.Mode, To: l.Budget.Value})
	}
	for _, l := range m.SectionLimits {
		list = append(list, mcsched.Change{Task: l.Task, Key: "sections", Resource: l.Resource, To: l.Length.Value})
	}
	return list
}

func requireProved(t *testing.T, set task.Set, change mcsched.Change) {
	t.Helper()
	if analyze(t, changed(set, change), mcsched.Options{}).Verdict != mcsched.Schedulable {
		t.Errorf("%v: %+v is not proved", set.Tasks, change)
	}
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

		for _, figure := range figures(m) {
			requireProved(t, set, figure)
		}
		limits += len(m.Limits)
		changes += len(m.Changes)

		if m.Robust && m.HI != nil { // The robust deadlines, held, reach the whole margin.
			again := margins(t, m.Apply(set))
			if held := again.All.Held; held.Compare(m.AllBudgets.Time) < 0 {
				t.Errorf("%v: held %v, tuned %v", tasks, held, m.AllBudgets)
			}
			checkOrder(t, again)
		}
	}
	if limits == 0 || changes == 0 {
		t.Errorf("%d limits and %d changes", limits, changes)
	}
}

// checkOrder is for a set that passes with its own deadlines.
func checkOrder(t *testing.T, m mcsched.Margins) {
	t.Helper()
	for _, pair := range [][2]mcsched.Quantity{
		{m.All.Held, m.All.Proved}, {m.HI.Held, m.HI.Proved},
		{m.All.Held, m.HI.Held}, {m.All.Proved, m.HI.Proved},
		{m.All.Proved, m.All.Limit}, {m.HI.Proved, m.HI.Limit},
	} {
		if pair[0].Compare(pair[1].Time) > 0 {
			t.Errorf("%s exceeds %s in %+v and %+v", pair[0], pair[1], m.All, m.HI)
		}
	}
}

func TestTheDronesFactorsAreInOrder(t *testing.T) {
	table, err := os.ReadFile("examples/drone.csv")
	if err != nil {
		t.Fatal(err)
	}
	set, err := mcsched.Read(bytes.NewReader(table), mcsched.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	checkOrder(t, margins(t, margins(t, set).Apply(set)))
}

// The explorer confirms the rule by which a factor on all budgets holds for the HI budgets alone.
func TestDeadlinesThatHoldStillHoldWithSmallerLOBudgets(t *testing.T) {
	options := mcsched.Options{Time: mcsched.Discrete, Tick: task.Ticks(1), Test: "exact"}
	random := rand.New(rand.NewPCG(1, 2))
	between := func(low, high int64) int64 { return low + random.Int64N(high-low+1) }
	confirmed := 0
	for range testsets.Count(3000) {
		var large, small task.Set
		for i := range 3 {
			period := between(4, 12)
			budget := between(1, period/2)
			next := task.Task{Period: task.Ticks(period), BudgetLO: task.Ticks(budget)}
			if i > 0 {
				next.Criticality = task.HI
				next.BudgetHI = task.Ticks(between(budget, budget+2))
				next.VirtualDeadline = task.Ticks(between(budget, period))
			}
			large.Tasks = append(large.Tasks, next)
			next.BudgetLO = task.Ticks(between(1, budget))
			small.Tasks = append(small.Tasks, next)
		}
		if result, _ := mcsched.Check(t.Context(), large, options); result.Verdict != mcsched.Schedulable {
			continue
		}
		confirmed++
		if result, err := mcsched.Check(t.Context(), small, options); result.Verdict != mcsched.Schedulable {
			t.Errorf("%v holds, but not %v: %v", large.Tasks, small.Tasks, err)
		}
	}
	if confirmed == 0 {
		t.Error("no set passed")
	}
}

func TestMarginsUseTheOverheadsThatTheSetRecords(t *testing.T) {
	set := setOfRows(t, "a,LO,10ms,,2ms,\nb,LO,10ms,,2ms,\n")
	set.ProvedWith.Overheads.Release = task.MustParseTime("1ms")
	m := margins(t, set)
	notes := strings.Join(m.Assumptions, " ")
	const withoutOverheads = "2.5"
	if m.AllBudgets.Compare(task.MustParseTime(withoutOverheads)) >= 0 ||
		!strings.Contains(notes, "no factor is a change of speed") {
		t.Errorf("got %s: %s", m.AllBudgets, notes)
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
