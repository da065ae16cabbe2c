package margin

import (
	"context"
	"math/big"
	"os"
	"testing"

	"mcsched/internal/engine"
	"mcsched/internal/engine/grid"
	"mcsched/internal/format/taskfile"
	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/task"
)

func TestABracketClosesFromAnyGuess(t *testing.T) {
	for edge := range int64(40) {
		for guess := int64(-3); guess < 45; guess++ {
			for _, stride := range []int64{1, 7} {
				probes, found := 0, bracket{0, 40}
				holds := func(rung int64) bool {
					probes++
					return rung <= edge
				}
				found.closeIn(guess, stride, holds, func(*bracket) bool { return false })
				if found != (bracket{edge, edge + 1}) || guess == edge && stride == 1 && probes > 2 {
					t.Fatalf("edge %d, guess %d, stride %d: got %v in %d probes", edge, guess, stride, found, probes)
				}
			}
		}
	}
}

// studyOf also returns the verdict on the set as it is.
func studyOf(t *testing.T, set task.Set, request engine.Request) (s *Study, passes bool) {
	t.Helper()
	g, err := engine.Prepare(set, request, engine.Auto)
	if err != nil {
		t.Fatal(err)
	}
	s = New(set, request, g.Time(g.Problem.Tick))
	return s, s.try(t.Context(), s.set).passes()
}

// variedStudy is of a small set. Over the seeds they have every feature, both time models, and overheads.
func variedStudy(t *testing.T, seed int) (s *Study, passes bool) {
	random := testsets.Random(uint64(seed))
	request := engine.Request{Discrete: seed%2 == 0}
	if seed%7 == 0 {
		request.Overheads.Release = task.Ticks(1)
	}
	system := model.System{Tasks: testsets.Small(random, 5, 40)}
	switch seed % 5 {
	case 1:
		system = testsets.SmallSystem(random, testsets.SomeFeatures(random), 4, 30)
	case 2:
		system = testsets.SmallModeSystem(random, testsets.SomeModeFeatures(random), 3, 20)
	}
	return studyOf(t, grid.SystemToSet(system, task.Tick), request)
}

// checkProved makes each claim of a reach the slow way.
func checkProved(t *testing.T, s *Study, which budgets, reach *Reach) {
	t.Helper()
	amc := s.try(t.Context(), s.set).amc()
	for method, factor := range map[*engine.Method]task.Time{
		engine.Auto: reach.Retuned, engine.EDF: reach.EDF, amc: reach.AMC,
	} {
		if factor.Positive() && !s.by(t.Context(), which, method)(rungOf(factor)) {
			t.Errorf("%+v: %s does not prove %s", s.set.Tasks, method.Name, factor)
		}
	}
	if reach.Infeasible.Given() {
		p := s.atFactor(t.Context(), which, rungOf(reach.Infeasible)).grid.Problem
		if engine.Auto.Answer(t.Context(), p).Verdict != model.Infeasible {
			t.Errorf("%+v is not infeasible at %s", s.set.Tasks, reach.Infeasible)
		}
	}
}

func TestTheFactorsOfSmallSetsAreProvedAndTheNextIsNot(t *testing.T) {
	intervals := 0
	for k := range testsets.Count(40) {
		seed := 3 * k
		s, passes := variedStudy(t, seed)
		for _, which := range []budgets{allBudgets, hiBudgets} {
			reach := s.reach(t.Context(), which, passes)
			checkProved(t, s, which, reach)
			if reach.Partial || (rungOf(reach.Retuned) >= rungOfOne) != passes {
				t.Errorf("seed %d: got %+v for a set that passes: %t", seed, reach, passes)
			}

			exact := map[*engine.Method]task.Time{engine.EDF: reach.EDF, s.try(t.Context(), s.set).amc(): reach.AMC}
			if s.request.Discrete { // The complete search is then cheap.
				exact[engine.Auto] = reach.Retuned
			}
			for method, factor := range exact {
				if next := rungOf(factor) + 1; next <= topRung && s.by(t.Context(), which, method)(next) {
					t.Errorf("seed %d: %s proves more than %s", seed, method.Name, factor)
				}
			}
			if obstacle := reach.Obstacle; obstacle.Cause == SwitchNotProved && obstacle.Length.Positive() {
				intervals++
			}
		}
	}
	if intervals == 0 {
		t.Error("no switch was given an interval")
	}
}

func TestAMCOnTheUnplacedTasksIsAMCOnAll(t *testing.T) {
	for _, tasks := range testsets.DrawFitting(t, testsets.Industrial(30), testsets.Count(10)) {
		s, _ := studyOf(t, grid.ToSet(testsets.Coarsened(tasks, 100), task.Microsecond), engine.Request{Effort: 8})
		want := boundary(0, 2*rungOfOne, s.by(t.Context(), allBudgets, engine.AMCMax))
		if got := s.FactorBy(t.Context(), engine.AMCMax); rungOf(got) != want {
			t.Errorf("%v: got %s, want %s", tasks, got, factorAt(want))
		}
	}
}

func TestTheEstimatesAreRightForThePapersModel(t *testing.T) {
	for seed := range testsets.Count(100) {
		tasks := testsets.Small(testsets.Random(uint64(seed)), 5, 40)
		s := New(grid.ToSet(tasks, task.Tick), engine.Request{}, task.Ticks(1))
		for _, which := range []budgets{allBudgets, hiBudgets} {
			f := s.searchFor(t.Context(), which)
			want := boundary(0, topRung+1, func(rung int64) bool { return f.at(rung).isPlausible() })
			if got := f.estimate(eachMode); got != want || f.ceiling != want+1 {
				t.Errorf("%v: the estimate is %d and the ceiling %d, where %d fits", tasks, got, f.ceiling, want)
			}
		}
	}
}

// endingContext ends once it has been asked so many times.
type endingContext struct {
	context.Context
	answers int
}

func (c *endingContext) Err() error {
	if c.answers--; c.answers < 0 {
		return context.Canceled
	}
	return nil
}

func readStudy(t *testing.T, path string) (s *Study, passes bool) {
	t.Helper()
	table, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer table.Close()
	file, err := taskfile.ReadOne(table, task.ReadOptions{Name: path})
	if err != nil {
		t.Fatal(err)
	}
	return studyOf(t, file.Set, engine.Request{})
}

const drone = "../../../examples/drone.csv"

func TestAStoppedSearchGivesWhatItHasProved(t *testing.T) {
	s, passes := readStudy(t, drone)
	whole := s.reach(t.Context(), allBudgets, passes)
	partWay := 0
	for answers := 0; ; answers += 5 {
		reach := s.reach(&endingContext{t.Context(), answers}, allBudgets, passes)
		checkProved(t, s, allBudgets, reach)
		if !reach.Partial {
			break
		}
		if rungOf(reach.Retuned) > rungOfOne && reach.Retuned != whole.Retuned {
			partWay++
		}
		if reach.Retuned != whole.Retuned && reach.Obstacle.Cause != Stopped || !reach.Retuned.Positive() {
			t.Errorf("after %d answers: got %+v", answers, reach)
		}
	}
	if partWay == 0 {
		t.Error("no search was stopped part of the way")
	}
}

func TestTheRobustDeadlinesAreOnTheSetsOwnTick(t *testing.T) {
	s, passes := readStudy(t, drone)
	reach := s.reach(t.Context(), allBudgets, passes)
	for tuned := range s.RobustDeadlines(t.Context(), reach) {
		for _, virtual := range tuned.Outcome.Virtuals {
			if !new(big.Rat).Quo(tuned.Grid.Time(virtual).Rat(), s.tick.Rat()).IsInt() {
				t.Errorf("%s is no multiple of %s", tuned.Grid.Time(virtual), s.tick)
			}
		}
		p := s.atFactor(t.Context(), allBudgets, rungOf(reach.Retuned)).grid.Problem
		p = p.With(p.Tasks.WithVirtuals(tuned.Outcome.Virtuals))
		if engine.WindowTest.Alone(t.Context(), p).Verdict != model.Schedulable {
			t.Errorf("%v fail at %s", tuned.Outcome.Virtuals, reach.Retuned)
		}
		return
	}
	t.Error("there are none")
}

// Release 86990cc found these factors, with a hundred times the work.
func TestTheFactorsAreWithinHalfAPercentOfAPatientSearch(t *testing.T) {
	for name, patient := range map[string][2]string{
		"drone.csv": {"1.069", "1.075"}, "tight-50.csv": {"1.118", "1.285"}, "tight-200.csv": {"1.123", "1.272"},
	} {
		t.Run(name, func(t *testing.T) {
			path := drone
			switch {
			case name == "tight-200.csv" && testing.Short():
				t.Skip("takes a second")
			case name != "drone.csv":
				path = testsets.Shared(t, "slow/"+name)
			}
			s, passes := readStudy(t, path)
			for which, factor := range patient {
				reach := s.reach(t.Context(), budgets(which), passes)
				least := new(big.Rat).Mul(task.MustParseTime(factor).Rat(), big.NewRat(995, 1000))
				if reach.Retuned.Rat().Cmp(least) < 0 {
					t.Errorf("got %s for %s", reach.Retuned, factor)
				}
				if obstacle := reach.Obstacle; !obstacle.Length.Positive() || len(obstacle.Largest) == 0 {
					t.Errorf("%+v names no interval and tasks", obstacle)
				}
			}
		})
	}
}
