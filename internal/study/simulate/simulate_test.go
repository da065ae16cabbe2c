package simulate

import (
	"context"
	"slices"
	"strings"
	"testing"

	"mcsched/internal/engine"
	"mcsched/internal/engine/grid"
	"mcsched/internal/model"
	"mcsched/internal/truth/sim"
	"mcsched/task"
)

// noDuration asks for the default.
var noDuration task.Time

// namedSet has a quantum of 1, so that its times are the same in a run.
func namedSet(tasks model.Set, names ...string) task.Set {
	set := grid.ToSet(tasks, task.Tick)
	for i, name := range names {
		set.Tasks[i].Name = name
	}
	return set
}

func prepare(t *testing.T, set task.Set, request engine.Request) *grid.Grid {
	t.Helper()
	g, err := engine.Prepare(set, request, engine.Simulator)
	must(t, err)
	return g
}

func runOf(t *testing.T, tasks model.Set, names ...string) *Run {
	t.Helper()
	run, err := New(prepare(t, namedSet(tasks, names...), engine.Request{}))
	must(t, err)
	return run
}

// pair has a hyperperiod of 30.
func pair(t *testing.T) *Run {
	t.Helper()
	return runOf(t, model.Set{model.HI(10, 10, 1, 3), model.LO(15, 15, 2)}, "hi", "lo")
}

type job struct{ release, execution model.Time }

// jobsOf lists the jobs that were chosen for task i.
func jobsOf(run *Run, i int) []job {
	var jobs []job
	source := run.jobs().Jobs
	for {
		var next sim.Job
		if !source.Next(i, &next) {
			return jobs
		}
		jobs = append(jobs, job{next.Release, next.Execution})
	}
}

func wantJobs(t *testing.T, run *Run, i int, want []job) {
	t.Helper()
	if got := jobsOf(run, i); !slices.Equal(got, want) {
		t.Errorf("%s has the jobs %v, want %v", run.Names[i], got, want)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantRefusal(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want an error with %q", err, want)
	}
}

func TestARunRepeatsItsEvents(t *testing.T) {
	run := pair(t)
	must(t, run.Random(task.Ticks(500), sim.Chances{Delay: 0.5, Early: 0.5, Overrun: 0.5}, 1))
	events := func() []sim.Event {
		var all []sim.Event
		_, err := run.Simulate(t.Context(), func(e sim.Event) { all = append(all, e) })
		must(t, err)
		return all
	}
	first := events()
	if len(first) == 0 || !slices.Equal(first, events()) {
		t.Error("the second run differs, or there were no events")
	}
}

func TestAStoppedRunIsAnError(t *testing.T) {
	run := pair(t)
	must(t, run.Periodic(task.Ticks(10_000_000), nil))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := run.Simulate(ctx, nil)
	wantRefusal(t, err, "stopped before its end")
}
