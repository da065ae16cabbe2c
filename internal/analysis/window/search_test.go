package window

import (
	"slices"
	"testing"

	"mcsched/internal/analysis/collective"
	"mcsched/internal/analysis/demand"
	"mcsched/internal/analysis/ekbergyi"
	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/internal/truth/exhaustive"
)

// found searches, and requires that deadlines pass, lie on the tick, and are tightened only if need be.
func found(t *testing.T, p model.Problem) (model.Outcome, bool) {
	t.Helper()
	outcome := Search(testsets.Meter(), p)
	if outcome.Verdict != model.Schedulable {
		return outcome, false
	}
	tasks := p.Tasks.WithVirtuals(outcome.Virtuals)
	offTick := slices.ContainsFunc(tasks, func(k model.Task) bool { return k.Gap() != 0 && (!k.HI || k.Gap() < 0 || k.Virtual%p.Tick != 0) })
	if plain := tasks.Untightened(); offTick || !passes(p.With(tasks)) || !slices.Equal(tasks, plain) && passes(p.With(plain)) {
		t.Fatalf("%+v: got %v", p, tasks)
	}
	return outcome, true
}

func TestSearchMatchesTryingEveryChoice(t *testing.T) {
	t.Parallel()
	random := testsets.Random(1)
	var failures int
	for k := range testsets.Count(40_000) {
		p := model.Problem{Tasks: testsets.SmallFitting(random, 4, 16), Tick: 1, Continuous: k%2 == 0}
		switch {
		case k%40 < 2:
			p.Tasks = testsets.Draw(t, testsets.Hardest(4), k)
		case k%8 == 0:
			p.Tick = 3
		}
		if outcome, ok := found(t, p); !ok {
			if failures++; outcome.Reason != model.NoDeadlinesPass || outcome.Overload == nil || testsets.AnyChoice(p, passes) {
				t.Fatalf("%+v: got %+v", p, outcome)
			}
		}
	}
	if failures == 0 {
		t.Error("no search failed")
	}
}

func TestTighteningByLessThanTheCutsNeverPasses(t *testing.T) {
	t.Parallel()
	random := testsets.Random(2)
	var long int
	for k := range testsets.Count(100_000) {
		p := model.Problem{Tasks: testsets.SmallFitting(random, 6, 120), Tick: 1, Continuous: k%2 == 0}
		s := newScan(testsets.Meter(), p)
		violation, found := s.violation(0)
		if !found {
			continue
		}
		for _, cut := range s.cuts(violation) {
			p.Tasks[cut.Task].Virtual -= cut.By - 1
			long += int(min(1, cut.By-1))
		}
		if passes(p) {
			t.Fatalf("%+v passes", p)
		}
	}
	if long == 0 {
		t.Error("every cut was one tick")
	}
}

func TestLosesNothingThatThePublishedSearchesAccept(t *testing.T) {
	t.Parallel()
	sets := testsets.PaperWorkload(t, testsets.Count(3000))
	recipe := testsets.Industrial(16)
	recipe.MinPeriod, recipe.MaxPeriod = 100, 2000
	for k, tasks := range append(sets, testsets.DrawFitting(t, recipe, testsets.Count(40))...) {
		p := model.Problem{Tasks: tasks, Tick: 1, Continuous: k%2 == 0}
		_, ok := found(t, p)
		if !ok && (demand.AtLargest(tasks).Fits(testsets.Meter()) || ekbergyi.Greedy(testsets.Meter(), p).Verdict == model.Schedulable ||
			collective.ECDF(testsets.Meter(), p).Verdict == model.Schedulable) {
			t.Fatalf("lost %+v", p)
		}
		if p.Tasks = tasks.Scaled(1000); ok && p.Continuous {
			if _, ok := found(t, p); !ok {
				t.Fatalf("lost in a finer unit: %v", tasks)
			}
		}
	}
}

func TestFallsBackOnThePublishedSearches(t *testing.T) {
	s := newSearch(testsets.Meter(), model.Discrete(model.Set{model.LO(5, 4, 2), model.HI(7, 6, 1, 2), model.HI(6, 6, 2, 4)}))
	if !s.fallBack() || !slices.Equal(s.tasks.Virtuals(), []Time{4, 5, 2}) {
		t.Errorf("got %v, want GREEDY's deadlines", s.tasks)
	}
}

func TestAcceptsNearlyAllThatAnyDeadlinesCan(t *testing.T) {
	t.Parallel()
	var accepted, possible int
	for k := range testsets.Count(1000) {
		p := model.Discrete(testsets.Draw(t, testsets.Hardest(4), k))
		if _, ok := found(t, p); ok {
			accepted++
		}
		if exhaustive.Exact(testsets.Meter(), p).Verdict == model.Schedulable {
			possible++
		}
	}
	if accepted > possible || accepted*100 < possible*99 {
		t.Errorf("accepted %d of %d", accepted, possible)
	}
}
