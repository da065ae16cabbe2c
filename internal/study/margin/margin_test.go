package margin

import (
	"fmt"
	"slices"
	"testing"

	"mcsched/internal/engine"
	"mcsched/internal/engine/grid"
	"mcsched/internal/model"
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
			rung++
			if got := threeDigits.value(rung); got != value {
				t.Fatalf("rung %d is %d, want %d", rung, got, value)
			}
		}
		if got := threeDigits.rung(value); got != rung {
			t.Fatalf("%d is on rung %d, want %d", value, got, rung)
		}
	}
}

func TestBoundaryWorksFromEitherSide(t *testing.T) {
	for edge := range int64(20) {
		if got := boundary(0, 20, func(rung int64) bool { return rung <= edge }); got != edge {
			t.Errorf("upwards to %d: got %d", edge, got)
		}
		if got := boundary(19, -1, func(rung int64) bool { return rung >= edge }); got != edge {
			t.Errorf("downwards to %d: got %d", edge, got)
		}
	}
}

func find(t *testing.T, tasks model.Set, request engine.Request, passes bool) Found {
	t.Helper()
	study := New(grid.ToSet(tasks, task.Tick), request, task.Ticks(1))
	var found Found
	Plan{Surveys: []Survey{{Study: study, Passes: passes, Found: &found}}}.Run(t.Context(), 0)
	return found
}

func TestKnownMargins(t *testing.T) {
	for _, discrete := range []bool{false, true} {
		tasks := model.Set{model.HI(100, 100, 20, 20), model.LO(100, 100, 30)}
		found := find(t, tasks, engine.Request{Discrete: discrete}, true)
		got := fmt.Sprint(found.All.Retuned, found.HI.Retuned,
			found.Limits[1].BudgetLO.Value, found.Limits[0].Period.Value)
		if got != "2 5 80 29" {
			t.Errorf("discrete=%t: got %s", discrete, got)
		}
		obstacle := found.HI.Obstacle
		if obstacle.Cause != HIModeOverloaded || !slices.Equal(obstacle.Largest, []int{0}) {
			t.Errorf("discrete=%t: the HI budgets are bound by %+v", discrete, obstacle)
		}
	}
}

func TestASetThatPassesAtEveryFactorEndsAtTheLargest(t *testing.T) {
	for _, budget := range []model.Time{0, 1} {
		all := find(t, model.Set{model.LO(1e12, 1e12, budget)}, engine.Request{}, true).All
		if all.Retuned.Compare(task.Ticks(1e9)) != 0 || all.Obstacle.Cause != NoCause {
			t.Errorf("budget %d: got %+v", budget, all)
		}
	}
}

func TestARemovalIsProvedWithTheOverheads(t *testing.T) {
	tasks := model.Set{model.LO(100, 100, 50), model.LO(100, 100, 40), model.LO(100, 100, 5)}
	found := find(t, tasks, engine.Request{Overheads: task.Overheads{Release: task.Ticks(10)}}, false)
	var removed []int
	for _, change := range found.Changes {
		if change.Key == Remove {
			removed = append(removed, change.Task)
		}
	}
	if !slices.Equal(removed, []int{0, 1}) {
		t.Errorf("removals %v", removed)
	}
}

func TestNoFactorIsBlamedWhereNoneHelps(t *testing.T) {
	tasks := model.Set{model.HI(100, 100, 30, 40), model.LO(100, 100, 80)}
	found := find(t, tasks, engine.Request{}, false)
	if hi := found.HI; hi.Retuned.Positive() || hi.Infeasible.Given() || hi.Obstacle.Cause != LOModeOverloaded {
		t.Errorf("got %+v", hi)
	}
	if got := found.All.Infeasible.String(); got != "0.9091" {
		t.Errorf("all budgets are infeasible from %s", got)
	}
}

func TestOverheadsThatFillAModeAreNotBlamedOnTheSwitch(t *testing.T) {
	request := engine.Request{Overheads: task.Overheads{Release: task.Ticks(10)}}
	for want, tasks := range map[Cause]model.Set{
		LOModeNotProved: {model.LO(100, 100, 20), model.LO(100, 100, 30)},
		HIModeNotProved: {model.HI(100, 100, 5, 60)},
	} {
		if got := find(t, tasks, request, true).All.Obstacle; got.Cause != want || !got.Length.Given() {
			t.Errorf("%v: got %+v", tasks, got)
		}
	}
}

func TestALargerBudgetOfALOInterruptIsTheOneCut(t *testing.T) {
	n := task.Ticks
	set := task.Set{Tasks: []task.Task{
		{Interrupt: true, Period: n(10), BudgetLO: n(1), BudgetHI: n(9)},
		{Period: n(10), BudgetLO: n(2)},
	}}
	want := Change{Key: CutBudgetHI, From: n(9), To: n(8), Size: 0.1111}
	got := make([][]Change, len(set.Tasks))
	New(set, engine.Request{}, n(1)).changesInTurn(t.Context(), []int{0}, got)
	if !slices.Contains(got[0], want) {
		t.Errorf("got %v", got)
	}
}

// This is examples/controller.csv, with overheads at which a search with no more effort runs out.
func TestASmallRealSystemIsNotLostToHurry(t *testing.T) {
	system := model.System{
		Tasks: model.Set{
			model.HI(1000, 800, 120, 220).Late(20), model.HI(5000, 4000, 600, 1400).Late(100),
			model.HI(20_000, 18_000, 2000, 6000).Late(500), model.LO(4000, 4000, 500).Late(400),
			model.LO(10_000, 10_000, 2000), model.LO(25_000, 60_000, 4000),
		},
		Interrupts: []model.Interrupt{
			{Source: model.Source{Period: 250, Cost: 12}, Deadline: model.NoDeadline},
			{Source: model.Source{Period: 500, Cost: 20, Jitter: 100}, Deadline: model.NoDeadline},
		},
		Sections: []model.Section{{Task: 0, Resource: 1, Length: 30}, {Task: 5, Resource: 1, Length: 250}},
	}
	set := grid.SystemToSet(system, task.Tick)
	request := engine.Request{Overheads: task.Overheads{ContextSwitch: task.Ticks(10), Release: task.Ticks(5)}}
	asItIs := New(set, request, task.Ticks(1)).try(t.Context(), set)
	if !asItIs.passes() || !asItIs.passesAtAGlance() {
		t.Error("the set is not proved")
	}
}
