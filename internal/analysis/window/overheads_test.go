package window

import (
	"slices"
	"testing"

	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/internal/truth/hunt"
	"mcsched/internal/truth/sim"
)

// Each overhead is raised as far as the test allows, and the simulator takes it in full.
func TestOverheadsAtTheLimitCauseNoMiss(t *testing.T) {
	t.Parallel()
	random := testsets.Random(5)
	var caughtWithout [6]int
	for k := range testsets.Count(3000) {
		tasks := testsets.SmallFitting(random, 4, 12).Scaled(20)
		var shares [5]Time
		for i := range shares {
			shares[i] = Time(random.IntN(3))
		}
		if k%6 < 5 {
			shares = [5]Time{}
			shares[k%6] = 1
		}
		overheads := func(n Time) model.Overheads {
			return model.Overheads{ContextSwitch: n * shares[0], Release: n * shares[1], TimerLatency: n * shares[2], ModeSwitch: n * shares[3], NonPreemptive: n * shares[4]}
		}
		accepts := func(n Time) bool {
			meter := testsets.Meter()
			return meter.Decide(1e6, func() model.Outcome { return Check(meter, model.Continuous(tasks).Charged(overheads(n))) }).Verdict == model.Schedulable
		}
		if !accepts(0) {
			continue
		}
		misses := func(n Time) bool {
			kernel := sim.Kernel{Overheads: overheads(n)}
			jobs := sim.Random(tasks, sim.Chances{Delay: 0.2, Early: 0.2, Overrun: 0.1}, uint64(k), 20_000)
			return sim.Run(testsets.Meter(), sim.Config{Tasks: tasks, Jobs: jobs, Kernel: kernel}).FirstMiss != nil ||
				hunt.SearchUnder(testsets.Meter(), tasks, kernel, nil, 200_000).Misses
		}
		limit := farthest(0, 250, accepts)
		if misses(limit) {
			t.Fatalf("%v misses with %+v", tasks, overheads(limit))
		}
		if misses(limit + 2) {
			caughtWithout[k%6]++
		}
	}
	if slices.Contains(caughtWithout[:], 0) {
		t.Errorf("the simulations are too weak to show a miss just past some limit: %v", caughtWithout)
	}
}

// Inflating budgets would accept this: the relaxed task's interrupt delays the urgent job.
func TestALateJobsInterruptDelaysAnUrgentOne(t *testing.T) {
	tasks, overheads := model.Set{model.HI(100, 10, 8, 8), model.LO(100, 100, 5)}, model.Overheads{Release: 2}
	scenario := &model.Scenario{Bursts: []model.Burst{{Task: 0, Execution: 8, Count: 1}, {Task: 1, Release: 3, Execution: 5, Count: 1}}}
	config := sim.Scripted(tasks, scenario)
	config.Overheads = overheads
	if miss := sim.Run(testsets.Meter(), config).FirstMiss; miss == nil || miss.Finish != 12 || passes(model.Continuous(tasks).Charged(overheads)) {
		t.Errorf("got %+v", miss)
	}
}
