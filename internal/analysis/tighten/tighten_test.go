package tighten

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/internal/testsets/seeded"
)

func TestMain(m *testing.M) { seeded.Main(m) }

func TestStartsFromTheRealDeadlines(t *testing.T) {
	tasks := model.Set{model.HI(10, 8, 2, 4).Due(3), model.HI(10, 2, 2, 2), model.LO(10, 9, 1)}
	s := Start(testsets.Meter(), model.Discrete(tasks))
	if got := s.Tasks.Virtuals(); !slices.Equal(got, []Time{8, 2, 9}) {
		t.Errorf("V = %v, want the real deadlines", got)
	}
	for i, want := range []bool{true, false, false} {
		if got := s.Candidate(i); got != want {
			t.Errorf("%v is a candidate: got %v, want %v", tasks[i], got, want)
		}
	}

	s.Lower(0)
	if tasks[0].Virtual != 3 {
		t.Error("the caller's tasks were changed")
	}
}

func TestStepsAreListedOnlyIfLongerThanATick(t *testing.T) {
	for _, test := range []struct {
		name                 string
		deadline, tick, step Time
		want                 []Time
	}{
		{name: "the longest fine deadline", deadline: 2000, tick: 1},
		{name: "the same on a longer tick", deadline: 20_000, tick: 10},
		{name: "just beyond it", deadline: 2001, tick: 1, want: []Time{7, 1}},
		{name: "rounded down to the tick", deadline: 20_010, tick: 10, want: []Time{70, 10}},
		{name: "a given step", deadline: 100, tick: 1, step: 5, want: []Time{5, 5}},
		{name: "a given step of one tick", deadline: 5000, tick: 1, step: 1},
	} {
		tasks := model.Set{model.HI(test.deadline, test.deadline, 1, 2), model.HI(50, 50, 1, 2)}
		s := Start(testsets.Meter(), model.Problem{Tasks: tasks, Tick: test.tick, Step: test.step})
		if got := s.Proved().Steps; !slices.Equal(got, test.want) {
			t.Errorf("%s: a proof lists %v, want %v", test.name, got, test.want)
		}
		if got := s.Failed(nil).Steps; !slices.Equal(got, test.want) {
			t.Errorf("%s: a failure lists %v, want %v", test.name, got, test.want)
		}
	}
}

func TestLowerStaysOnTheTickAndLeavesRoomForTheBudget(t *testing.T) {
	p := model.Problem{Tasks: model.Set{model.HI(50, 33, 7, 9)}, Tick: 5, Step: 10}
	s := Start(testsets.Meter(), p)
	var got []Time
	for s.Candidate(0) {
		s.Lower(0)
		got = append(got, s.Tasks[0].Virtual)
	}
	if want := []Time{25, 15, 10}; !slices.Equal(got, want) {
		t.Errorf("V takes the values %v, want %v", got, want)
	}
}

func TestUndoTakesBackOneStepAndRetiresItsTask(t *testing.T) {
	s := Start(testsets.Meter(), model.Discrete(model.Set{model.HI(10, 8, 1, 2), model.HI(10, 9, 1, 2)}))
	if s.Undo() {
		t.Error("undid a step before the first")
	}
	s.Lower(0)
	s.Lower(1)
	if !s.Undo() || s.Undo() {
		t.Error("want exactly one step undone")
	}
	if !s.Candidate(0) || s.Candidate(1) {
		t.Error("want only the second task retired")
	}

	got := s.Failed(nil)
	if got.Reason != model.SearchFailed || !slices.Equal(got.Virtuals, []Time{7, 9}) {
		t.Errorf("got %+v, want a failed search at V = (7, 9)", got)
	}
}

// demandLO counts the jobs that are virtually due by t.
func demandLO(tasks model.Set, t Time) Time {
	var sum Time
	for _, k := range tasks {
		for due := k.Virtual; due <= t; due += k.Period {
			sum += k.BudgetLO
		}
	}
	return sum
}

// firstFailure tests Proposition 1 at every length up to end.
func firstFailure(tasks model.Set, end Time) (Time, bool) {
	for t := range end + 1 {
		if demandLO(tasks, t) > t {
			return t, true
		}
	}
	return 0, false
}

// checkFitsLO compares FitsLO, and its account of a failure, with visiting every length.
func checkFitsLO(t rapid.TB, s *State, end Time) bool {
	first, fails := firstFailure(s.Tasks, end)
	failing, fits := s.FitsLO(end)
	if fits == fails {
		t.Fatalf("%v up to %d: got fits=%v", s.Tasks, end, fits)
	}
	if fits {
		return true
	}
	if failing > end || demandLO(s.Tasks, failing) <= failing {
		t.Fatalf("%v up to %d: %d is no failure", s.Tasks, end, failing)
	}
	got := s.OverloadLO(failing)
	if got.Mode != model.ModeLO || got.Length != first || got.Demand != demandLO(s.Tasks, first) {
		t.Fatalf("%v: got %+v, want the failure at %d", s.Tasks, got, first)
	}
	return false
}

func TestFitsLOMatchesEveryLengthAfterAnySteps(t *testing.T) {
	const maxPeriod = 30
	rapid.Check(t, func(t *rapid.T) {
		random := testsets.Random(rapid.Uint64().Draw(t, "set"))
		p := model.Continuous(testsets.SmallFitting(random, 5, maxPeriod))
		p.Tick = Time(rapid.IntRange(1, 3).Draw(t, "tick"))
		p.Step = p.Tick * Time(rapid.IntRange(0, 4).Draw(t, "ticks in a step"))
		s := Start(testsets.Meter(), p)

		// As in GREEDY, the end moves both ways, so a failure may show only some steps later.
		for range rapid.IntRange(1, 60).Draw(t, "rounds") {
			end := Time(random.IntN(4 * maxPeriod))
			if !checkFitsLO(t, s, end) {
				s.Undo()
				continue
			}
			if i := random.IntN(len(s.Tasks)); s.Candidate(i) {
				s.Lower(i)
			}
		}
	})
}
