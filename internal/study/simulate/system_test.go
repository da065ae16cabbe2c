package simulate

import (
	"reflect"
	"slices"
	"testing"

	"mcsched/internal/engine"
	"mcsched/internal/engine/grid"
	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/internal/truth/sim"
	"mcsched/task"
)

func runOfSet(t *testing.T, set task.Set) *Run {
	t.Helper()
	run, err := New(prepare(t, set, engine.Request{}))
	must(t, err)
	return run
}

// burstsOf lists a source's jobs one by one.
func burstsOf(source sim.Source, tasks int) []model.Burst {
	var bursts []model.Burst
	for i := range tasks {
		for job := new(sim.Job); source.Next(i, job); {
			burst := model.Burst{Task: i, Release: job.Release, Execution: job.Execution, Count: 1}
			burst.Late, burst.Holds = job.Release-job.Arrival, slices.Clone(job.Holds)
			bursts = append(bursts, burst)
		}
	}
	return bursts
}

func TestPeriodicJobsTakeTheirJitterAndSectionsInTurn(t *testing.T) {
	run := runOfSet(t, grid.SystemToSet(model.System{
		Tasks:    model.Set{model.LO(10, 10, 6).Late(3)},
		Sections: []model.Section{{Resource: 1, Length: 2}},
	}, task.Tick))
	must(t, run.Periodic(task.Ticks(30), nil))
	holdAt := func(at model.Time) []model.Hold { return []model.Hold{{Resource: 1, At: at, Length: 2}} }
	want := []model.Burst{
		{Release: 3, Late: 3, Execution: 6, Count: 1, Holds: holdAt(0)},
		{Release: 10, Execution: 6, Count: 1, Holds: holdAt(2)},
		{Release: 23, Late: 3, Execution: 6, Count: 1, Holds: holdAt(4)},
	}
	if got := burstsOf(run.jobs().Jobs, 1); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestPeriodicJobsOfASystemAreLegal(t *testing.T) {
	random := testsets.Random(42)
	for range testsets.Count(500) {
		system := testsets.SmallSystem(random, testsets.SomeFeatures(random), 4, 12)
		run := runOfSet(t, grid.SystemToSet(system, task.Tick))
		must(t, run.Periodic(task.Ticks(60), nil))
		config := run.jobs()
		twins := burstsOf(config.Jobs.Twin(), len(run.Tasks))
		scenario := &model.Scenario{Scale: 1, Bursts: burstsOf(config.Jobs, len(run.Tasks))}
		scenario.Requests = burstsOf(config.Requests, len(run.Interrupts))

		hasRequests := len(scenario.Requests) >= len(system.Interrupts)
		if !testsets.LegalSystem(run.System, scenario) || !hasRequests || !reflect.DeepEqual(twins, scenario.Bursts) {
			t.Fatalf("%v cannot have %+v", system, scenario)
		}
	}
}

// The job is late only if the interrupt comes while it runs.
func TestAnInterruptFollowsItsOffset(t *testing.T) {
	set := grid.SystemToSet(model.System{
		Tasks:      model.Set{model.LO(10, 3, 3)},
		Interrupts: []model.Interrupt{{Source: model.Source{Period: 10, Cost: 1}, Deadline: model.NoDeadline}},
	}, task.Tick)
	for offset, misses := range map[int64]bool{2: true, 3: false} {
		set.Tasks[1].Offset = task.Ticks(offset)
		run := runOfSet(t, set)
		must(t, run.Periodic(noDuration, nil))
		report, err := run.Simulate(t.Context(), nil)
		must(t, err)
		if miss := report.FirstMiss; (miss != nil) != misses || misses && !run.HoldsWithOffsets(t.Context(), miss) {
			t.Errorf("at an offset of %d the miss is %+v", offset, miss)
		}

		script := run.NewScript()
		must(t, script.AddJobs(plainJobs(run.Names[0], task.Ticks(0), task.Ticks(3), 1)))
		must(t, script.AddJobs(plainJobs(run.Names[1], task.Ticks(1), task.Ticks(1), 1)))
		must(t, script.Choose())
		if run.HoldsWithOffsets(t.Context(), &model.Miss{Deadline: 3}) {
			t.Errorf("a request at 1 passes for one at %d", offset)
		}
	}
}

func TestInterruptsCountTowardsTheLimitOfJobs(t *testing.T) {
	run := runOfSet(t, grid.SystemToSet(model.System{
		Tasks:      model.Set{model.LO(1e12, 1e12, 1)},
		Interrupts: []model.Interrupt{{Source: model.Source{Period: 2, Cost: 3}, Deadline: model.NoDeadline}},
	}, task.Tick))
	wantRefusal(t, run.Periodic(task.Ticks(1e11), nil), "jobs are too many to simulate")
	wantRefusal(t, run.Random(task.Ticks(1e11), sim.Chances{}, 1), "jobs are too many to simulate")

	// The interrupt leaves no time, so the job ends after the last request.
	must(t, run.Periodic(task.Ticks(10), nil))
	report, err := run.Simulate(t.Context(), nil)
	must(t, err)
	if report.End != 16 {
		t.Errorf("the run ends at %d", report.End)
	}
}
