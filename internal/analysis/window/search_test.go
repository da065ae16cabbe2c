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
	for _, k := range tasks {
		wellTightened := k.HI && k.Gap() > 0 && k.Virtual%p.Tick == 0
		if k.Gap() != 0 && !wellTightened {
			t.Fatalf("%+v: %v may not have that deadline", p, k)
		}
	}
	if !passes(p.With(tasks)) {
		t.Fatalf("%+v: got %v, which fails", p, tasks)
	}
	plain := tasks.Untightened()
	if !slices.Equal(tasks, plain) && passes(p.With(plain)) {
		t.Fatalf("%+v: got %v, but no tightening is needed", p, tasks)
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
		outcome, ok := found(t, p)
		if ok {
			continue
		}
		failures++
		if outcome.Reason != model.NoDeadlinesPass || outcome.Overload == nil {
			t.Fatalf("%+v: got %+v", p, outcome)
		}
		if testsets.AnyChoice(p, passes) {
			t.Fatalf("%+v: the search lost deadlines that pass", p)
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
		violation, found := s.Violation(0)
		if !found {
			continue
		}
		for _, cut := range s.Cuts(violation) {
			p.Tasks[cut.Task].Virtual -= cut.By - 1
			if cut.By > 1 {
				long++
			}
		}
		if passes(p) {
			t.Fatalf("%+v passes", p)
		}
	}
	if long == 0 {
		t.Error("every cut was one tick")
	}
}

func publishedAccepts(p model.Problem) bool {
	return demand.AtLargest(p.Tasks).Fits(testsets.Meter()) ||
		ekbergyi.Greedy(testsets.Meter(), p).Verdict == model.Schedulable ||
		collective.ECDF(testsets.Meter(), p).Verdict == model.Schedulable
}

func TestLosesNothingThatThePublishedSearchesAccept(t *testing.T) {
	t.Parallel()
	sets := testsets.PaperWorkload(t, testsets.Count(3000))
	recipe := testsets.Industrial(16)
	recipe.MinPeriod, recipe.MaxPeriod = 100, 2000
	sets = append(sets, testsets.DrawFitting(t, recipe, testsets.Count(40))...)
	for k, tasks := range sets {
		p := model.Problem{Tasks: tasks, Tick: 1, Continuous: k%2 == 0}
		_, ok := found(t, p)
		if !ok && publishedAccepts(p) {
			t.Fatalf("lost %+v", p)
		}
		if ok && p.Continuous {
			p.Tasks = tasks.Scaled(1000)
			if _, ok := found(t, p); !ok {
				t.Fatalf("lost in a finer unit: %v", tasks)
			}
		}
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
