package search

import (
	"slices"
	"testing"

	"mcsched/internal/analysis/complete"
	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/internal/work"
)

// needle passes one choice of deadlines, and gives no clue to it. Its cuts lower only the first task.
type needle struct {
	meter   *work.Meter
	problem model.Problem
	passing []Time
}

func (n needle) FitsLO() bool                { return true }
func (n needle) PremiseLO() complete.Premise { return complete.Proposition1(n.meter, n.problem) }
func (n needle) PremisesHold() bool          { return true }
func (n needle) Confirm()                    {}
func (n needle) Length(int) Time             { return 0 }
func (n needle) Carried(int) []complete.Cut  { return n.Cuts(0) }
func (n needle) Cuts(int) []complete.Cut     { return []complete.Cut{{Task: 0, By: 1}} }
func (n needle) CutsSuffice() bool           { return false }
func (n needle) Explain(int) *model.Overload { return new(model.Overload) }

func (n needle) ViolationAt(t Time) (int, bool) { return n.Violation(t) }

func (n needle) Violation(Time) (int, bool) {
	n.meter.Spend(1000)
	return 0, !slices.Equal(n.problem.Tasks.Virtuals(), n.passing)
}

func theoryOf(passing ...Time) Theory[int] {
	return Theory[int]{
		FitsAtLargest: func(*work.Meter, model.Problem) bool { return false },
		CheckEachMode: func(*work.Meter, model.Problem) (model.Outcome, bool) { return model.Outcome{}, true },
		New:           func(meter *work.Meter, p model.Problem) Test[int] { return needle{meter, p, passing} },
	}
}

func twoTasks(deadline Time) model.Problem {
	return model.Discrete(model.Set{model.HI(deadline, deadline, 1, 2), model.HI(deadline, deadline, 1, 2)})
}

func TestWhereCutsDoNotSufficeOnlyTryingEveryChoiceShowsThatNonePasses(t *testing.T) {
	for _, c := range []struct {
		deadline Time
		passing  []Time
		verdict  model.Verdict
		reason   model.Reason
	}{
		{9, []Time{8, 3}, model.Schedulable, ""},
		{9, nil, model.NotProven, model.NoDeadlinesPass},
		{2001, []Time{8, 3}, model.NotProven, model.SearchFailed},
	} {
		got := theoryOf(c.passing...).Search(testsets.Meter(), twoTasks(c.deadline))
		if got.Verdict != c.verdict || got.Reason != c.reason {
			t.Errorf("%+v: got %+v", c, got)
		}
	}
}

func TestFallsBackOnOtherSearchesAndTestsWhatTheyFind(t *testing.T) {
	claims := func(virtuals ...Time) func(*work.Meter, model.Problem) model.Outcome {
		return func(_ *work.Meter, p model.Problem) model.Outcome {
			return model.Proved(p.Tasks.WithVirtuals(virtuals))
		}
	}
	theory := theoryOf(1999, 1234)
	if got := theory.Search(testsets.Meter(), twoTasks(2000)); got.Reason != model.BudgetExhausted {
		t.Fatalf("the search alone gives %+v", got)
	}
	theory.Fallbacks = append(theory.Fallbacks, claims(5, 5), claims(1999, 1234))
	got := theory.Search(testsets.Meter(), twoTasks(2000))
	if got.Verdict != model.Schedulable || !slices.Equal(got.Virtuals, []Time{1999, 1234}) {
		t.Errorf("got %+v", got)
	}
}
