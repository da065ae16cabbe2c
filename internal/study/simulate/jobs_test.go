package simulate

import (
	"testing"

	"mcsched/internal/model"
	"mcsched/internal/truth/sim"
	"mcsched/task"
)

func TestPeriodicJobsAreReleasedBeforeTheDuration(t *testing.T) {
	run := pair(t)
	must(t, run.Periodic(task.Ticks(30), nil))
	wantJobs(t, run, 0, []job{{0, 1}, {10, 1}, {20, 1}})
	wantJobs(t, run, 1, []job{{0, 2}, {15, 2}})

	must(t, run.Periodic(task.Ticks(31), nil))
	wantJobs(t, run, 0, []job{{0, 1}, {10, 1}, {20, 1}, {30, 1}})
	wantJobs(t, run, 1, []job{{0, 2}, {15, 2}, {30, 2}})
}

func TestOverrunsTakeTheHIBudget(t *testing.T) {
	for _, c := range []struct {
		overruns []string
		want     []job
	}{
		{[]string{"hi"}, []job{{0, 3}, {10, 1}, {20, 1}, {30, 1}}},
		{[]string{"hi:1"}, []job{{0, 3}, {10, 1}, {20, 1}, {30, 1}}},
		{[]string{"hi:2", "hi:3"}, []job{{0, 1}, {10, 3}, {20, 3}, {30, 1}}},
		{[]string{"hi:4", "hi:2", "hi:4"}, []job{{0, 1}, {10, 3}, {20, 1}, {30, 3}}},
	} {
		run := pair(t)
		must(t, run.Periodic(task.Ticks(31), c.overruns))
		wantJobs(t, run, 0, c.want)
		wantJobs(t, run, 1, []job{{0, 2}, {15, 2}, {30, 2}})
	}
}

// The job of hi runs first, and switches at 1. That drops the job of lo, and HI mode lasts until 3.
func TestAnOverrunSwitchesTheMode(t *testing.T) {
	run := pair(t)
	must(t, run.Periodic(task.Ticks(30), []string{"hi"}))
	report, err := run.Simulate(t.Context(), nil)
	must(t, err)
	switchedOnce := report.Switches == 1 && report.FirstSwitch == 1 && report.TimeInHI == 2
	if !switchedOnce || report.Tasks[1].Dropped != 1 || report.FirstMiss != nil {
		t.Errorf("got %+v", report)
	}
}

func TestAWholeNameWinsOverANumber(t *testing.T) {
	run := runOf(t, model.Set{model.HI(10, 10, 1, 2), model.HI(10, 10, 1, 3)}, "a", "a:2")
	must(t, run.Periodic(task.Ticks(30), []string{"a:2", "a:2:3"}))
	wantJobs(t, run, 0, []job{{0, 1}, {10, 1}, {20, 1}})
	wantJobs(t, run, 1, []job{{0, 3}, {10, 1}, {20, 3}})
}

func TestRefusedOverruns(t *testing.T) {
	for choice, want := range map[string]string{
		"other":   `no task with a budget is named "other"`,
		"other:1": `no task with a budget is named "other"`,
		"lo":      "that task cannot overrun",
		"hi:0":    "counting jobs from 1",
		"hi:x":    "counting jobs from 1",
		"hi:4":    "that job is released after 30",
	} {
		err := pair(t).Periodic(task.Ticks(30), []string{choice})
		wantRefusal(t, err, "SimulateOptions.Overruns "+choice)
		wantRefusal(t, err, want)
	}
}

func TestDefaultDurations(t *testing.T) {
	periodic := func(run *Run) error { return run.Periodic(noDuration, nil) }
	overrunning := func(run *Run) error { return run.Periodic(noDuration, []string{"hi"}) }
	random := func(run *Run) error { return run.Random(noDuration, sim.Chances{}, 1) }

	for _, c := range []struct {
		name     string
		periods  [2]model.Time
		choose   func(*Run) error
		wantJobs [2]int
	}{
		{"a hyperperiod", [2]model.Time{10, 15}, periodic, [2]int{3, 2}},
		{"20 periods, with an overrun", [2]model.Time{10, 15}, overrunning, [2]int{30, 20}},
		{"20 periods, if the hyperperiod is longer", [2]model.Time{97, 101}, periodic, [2]int{21, 20}},
		{"400 periods, at random", [2]model.Time{10, 15}, random, [2]int{600, 400}},
		{"a million jobs", [2]model.Time{4, 1 << 30}, periodic, [2]int{1_000_000, 1}},
	} {
		run := runOf(t, model.Set{model.HI(c.periods[0], c.periods[0], 1, 2), model.LO(c.periods[1], 4, 1)}, "hi")
		must(t, c.choose(run))
		got := [2]int{len(jobsOf(run, 0)), len(jobsOf(run, 1))}
		if got != c.wantJobs {
			t.Errorf("%s: the tasks have %v jobs, want %v", c.name, got, c.wantJobs)
		}
	}
}

func TestRefusedDurations(t *testing.T) {
	for duration, want := range map[string]string{
		"1e11": "jobs are too many to simulate",
		"10ms": "SimulateOptions.Duration", // The tasks have no unit.
	} {
		wantRefusal(t, pair(t).Periodic(task.MustParseTime(duration), nil), want)
		wantRefusal(t, pair(t).Random(task.MustParseTime(duration), sim.Chances{}, 1), want)
	}
}

func TestWorstFindsASwitchOrElseIsPeriodic(t *testing.T) {
	t.Run("long", func(t *testing.T) { checkWorst(t, false) })
	t.Run("brief", func(t *testing.T) { checkWorst(t, true) })
}

func checkWorst(t *testing.T, brief bool) {
	run := pair(t)
	found, _, err := run.Worst(t.Context(), brief)
	must(t, err)
	report, err := run.Simulate(t.Context(), nil)
	must(t, err)
	if !found || report.Switches == 0 {
		t.Errorf("found is %v, with %d switches", found, report.Switches)
	}

	run = runOf(t, model.Set{model.LO(10, 10, 1), model.LO(15, 15, 2)})
	found, _, err = run.Worst(t.Context(), brief)
	must(t, err)
	if found {
		t.Error("found a switch without a HI task")
	}
	wantJobs(t, run, 1, []job{{0, 2}, {15, 2}})
}
