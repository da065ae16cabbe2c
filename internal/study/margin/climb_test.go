package margin

import (
	"testing"

	"mcsched/internal/engine"
	"mcsched/internal/engine/grid"
	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/task"
)

// The slow twin of a climb tries every value in turn, with the whole analysis.
func TestAClimbEndsWhereTryingEveryValueDoes(t *testing.T) {
	random := testsets.Random(16)
	moved := 0
	for range testsets.Count(300) {
		set := grid.ToSet(testsets.SmallFitting(random, 4, 30).Untightened(), task.Tick)
		s := New(set, engine.Request{Discrete: true}, task.Ticks(1))
		if !s.try(t.Context(), s.set).passes() {
			continue
		}
		own := set.Tasks[0]
		for _, c := range []struct {
			edit      edit
			good, bad int64
		}{
			{setBudgetIn(0), s.ticks(own.BudgetLO), s.ticks(own.Deadline) + 1},
			{setPeriod, s.ticks(own.Period), s.ticks(own.BudgetLO) - 1},
		} {
			k := s.knob(t.Context(), 0, c.edit)
			at, isPlausible := k.at, k.plausibility()
			for rung := c.good; rung != c.bad; rung += direction(c.good, c.bad) {
				if isPlausible(rung) != at(rung).isPlausible() {
					t.Fatalf("%v: the two looks differ at %d", set.Tasks, rung)
				}
			}
			want, outwards := c.good, direction(c.good, c.bad)
			for want+outwards != c.bad && at(want+outwards).passes() {
				want += outwards
			}
			from := bearing{shortBy: random.Float64()}
			got, beyond := k.climb(c.good, c.bad).run(&from)
			if !at(got).passes() || direction(want, got) == -outwards || beyond.Cause == NoCause {
				t.Fatalf("%v from %d: got %d (%v), want %d", set.Tasks, c.good, got, beyond, want)
			}
			if got != c.good {
				moved++
			}
		}
	}
	if moved == 0 {
		t.Error("no value moved")
	}
}

func TestAnalyzeConfirmsEveryLimitOfAnIndustrialSet(t *testing.T) {
	recipe := testsets.Industrial(14)
	checked := 0
	for _, tasks := range testsets.DrawFitting(t, recipe, 3+testsets.Count(9)) {
		s := New(grid.ToSet(tasks, task.Nanosecond), engine.Request{}, task.Of(1, task.Nanosecond))
		if !s.try(t.Context(), s.set).glance(0).passes {
			continue
		}
		all := make([]TaskLimits, len(tasks))
		for _, places := range s.alikeInTurn() {
			s.limitsInTurn(t.Context(), places, all)
		}
		for i, limits := range all {
			edits := []edit{setBudgetIn(0), setBudgetIn(1), setPeriod}
			for k, limit := range []Limit{limits.BudgetLO, limits.BudgetHI, limits.Period} {
				if limit.Value.Given() && !s.knob(t.Context(), i, edits[k]).with(limit.Value).passes() {
					t.Fatalf("%v: limit %d of task %d, %s, is not proved", tasks, k, i, limit.Value)
				}
				checked++
			}
		}
	}
	if checked == 0 {
		t.Error("no set passed")
	}
}

func TestNoSetThatPassesIsImplausible(t *testing.T) {
	random := testsets.Random(17)
	implausible := 0
	for range testsets.Count(2000) {
		features := testsets.SomeFeatures(random) | testsets.SomeModeFeatures(random)&^model.MoreLevels
		system := testsets.SmallModeSystem(random, features, 5, 20)
		changed := trial{t.Context(), &grid.Grid{Problem: model.Discrete(nil).WithSystem(system)}}
		if changed.isPlausible() {
			continue
		}
		implausible++
		if changed.passes() {
			t.Fatalf("%v passes", system)
		}
	}
	if implausible == 0 {
		t.Error("every set was plausible")
	}
}
