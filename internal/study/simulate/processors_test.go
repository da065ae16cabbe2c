package simulate

import (
	"reflect"
	"testing"

	"mcsched/internal/model"
	"mcsched/task"
)

// lone has one task.
func lone(t *testing.T, period, budget, offset string) *Run {
	t.Helper()
	only := task.Task{Period: task.MustParseTime(period), BudgetLO: task.MustParseTime(budget)}
	only.Offset = task.MustParseTime(offset)
	return runOfSet(t, task.Set{Tasks: []task.Task{only}})
}

func TestProcessorsShareTheLongestDurationThatAMillionJobsAllow(t *testing.T) {
	const fineHorizon = "5764607523034.23488" // 2^59 quanta of 1e-5
	vast := lone(t, "1e14", "1", "0")
	for name, c := range map[string]struct {
		runs             Runs
		periodic, random string
	}{
		"hyperperiods":    {Runs{pair(t), lone(t, "40.5", "1", "0")}, "40.5", "16200"},
		"an offset":       {Runs{pair(t), lone(t, "7", "1", "100")}, "107", "6000"},
		"a million jobs":  {Runs{lone(t, "2", "1", "0"), lone(t, "0.5", "0.1", "0"), vast}, "399999", "399999"},
		"a fine grid":     {Runs{vast, lone(t, "1e10", "1e-5", "0")}, fineHorizon, fineHorizon},
		"one with no job": {Runs{lone(t, "1000", "0", "0"), pair(t)}, "30", "6000"},
		"no job at all":   {Runs{lone(t, "9", "0", "0"), lone(t, "9", "0", "0")}, "", ""},
	} {
		periodic, random := c.runs.PeriodicDuration(make([][]string, len(c.runs))), c.runs.RandomDuration()
		if periodic.String() != c.periodic || random.String() != c.random {
			t.Errorf("%s: got %s and %s, want %s and %s", name, periodic, random, c.periodic, c.random)
		}
	}
}

func TestRunsThatChooseTheirOwnDurationsShareAMillionJobs(t *testing.T) {
	tasks := model.Set{model.LO(2, 2, 1), model.LO(1e12, 1e12, 1)}
	runs := Runs{runOf(t, tasks), runOf(t, tasks)}
	runs.ShareDefaultJobs()
	must(t, runs[0].Periodic(noDuration, nil))
	if jobs := runs[0].mostJobs; jobs < 499_000 || jobs > 501_000 {
		t.Errorf("one of two has %v jobs", jobs)
	}
}

func TestAnOverrunGoesToTheTaskThatTheWholeSetWouldRead(t *testing.T) {
	hi := model.Set{model.HI(10, 10, 1, 3)}
	runs := Runs{runOf(t, hi, "a"), runOf(t, hi, "a:2"), runOf(t, hi, "a@HI")}
	got, err := runs.SplitOverruns([]string{"a:2", "a:3", "a@HI", "a:2:1@HI", "a:1@HI"})
	must(t, err)
	if want := [][]string{{"a:3", "a:1@HI"}, {"a:2", "a:2:1@HI"}, {"a@HI"}}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
