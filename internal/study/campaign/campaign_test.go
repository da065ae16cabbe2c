package campaign

import (
	"errors"
	"slices"
	"testing"

	"mcsched/internal/model"
	"mcsched/internal/testsets"
)

func TestNothingUnsafeIsAccepted(t *testing.T) {
	if testing.Short() {
		t.Skip("takes some seconds")
	}
	for continuous, sets := range map[bool]int{false: 150_000, true: 15_000} {
		config := Standard(sets, continuous)
		summary, err := Run(t.Context(), config)
		if err != nil {
			t.Fatal(err)
		}
		everyMethodAccepted := len(summary.Accepted) == len(config.Tests)+len(config.Searches)
		if summary.Err() != nil || !everyMethodAccepted {
			t.Errorf("continuous=%v:\n%v", continuous, summary)
		}
	}
}

func TestAWrongVerdictIsAFault(t *testing.T) {
	urgentFirst := model.Set{model.LO(4, 1, 1), model.LO(4, 4, 2)}
	under := func(priorities ...int) model.Outcome {
		return model.Outcome{Verdict: model.Schedulable, Priorities: priorities}
	}
	for _, c := range []struct {
		name       string
		continuous bool
		tasks      model.Set
		outcome    model.Outcome
		faults     int
	}{
		{name: "unsafe", tasks: testsets.OmittedJob, outcome: model.Proved(testsets.OmittedJob), faults: 1},
		{name: "safe on whole ticks", tasks: testsets.BetweenTicks, outcome: model.Proved(testsets.BetweenTicks)},
		{
			name: "a miss between ticks", continuous: true,
			tasks: testsets.BetweenTicks, outcome: model.Proved(testsets.BetweenTicks), faults: 1,
		},
		{name: "the right priorities", tasks: urgentFirst, outcome: under(0, 1)},
		{name: "the wrong priorities", tasks: urgentFirst, outcome: under(1, 0), faults: 1},
	} {
		j := newJudge(Config{Continuous: c.continuous})
		j.confirm("a method", c.tasks, c.outcome)
		if len(j.summary.Faults) != c.faults {
			t.Errorf("%s: the faults are %q, want %d", c.name, j.summary.Faults, c.faults)
		}
	}
}

func TestAKnownFaultIsNoSignOfPower(t *testing.T) {
	j := newJudge(Config{})
	if !j.visit(t.Context(), testsets.OmittedJob) || j.summary.PrintedWrong != 0 {
		t.Errorf("the fault that walks start from:\n%v", j.summary)
	}
	reordered := slices.Clone(testsets.OmittedJob)
	slices.Reverse(reordered)
	if !j.visit(t.Context(), reordered) || j.summary.PrintedWrong != 1 {
		t.Errorf("another fault:\n%v", j.summary)
	}
}

func TestAMissInALargeSetIsNamedAsTheFailure(t *testing.T) {
	if err := (LargeSummary{Faults: []string{"a set"}}).Err(); !errors.Is(err, errUnsound) {
		t.Errorf("got %v", err)
	}
}

func TestWorkersDoNotChangeTheSetsVisited(t *testing.T) {
	visited := func(workers int) []uint64 {
		summary, err := Run(t.Context(), Config{Sets: len(round) * walkLength, Seed: 1, Workers: workers})
		if err != nil {
			t.Fatal(err)
		}
		return summary.hashes
	}
	if !slices.Equal(visited(1), visited(3)) {
		t.Error("one worker and three visit different sets")
	}
}

func TestLargeSetsAtTheLimitSurviveTheDirectedSearch(t *testing.T) {
	const sets, seed, everyCore = 30, 1, 0
	summary, err := RunLarge(t.Context(), sets, seed, everyCore)
	if err != nil || len(summary.Faults) > 0 || summary.MissBeyond == 0 {
		t.Errorf("%v\n%v", err, summary)
	}
}
