package window

import (
	"slices"
	"testing"

	"mcsched/internal/analysis/search"
	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/internal/truth/hunt"
	"mcsched/internal/truth/sim"
)

// kinds is how many overheads there are.
const kinds = 5

// mix is the proportions of the overheads.
type mix [kinds]Time

func (m mix) times(n Time) model.Overheads {
	return model.Overheads{
		ContextSwitch: n * m[0],
		Release:       n * m[1],
		TimerLatency:  n * m[2],
		ModeSwitch:    n * m[3],
		NonPreemptive: n * m[4],
	}
}

// acceptsUnder takes a set that needs much work for one that is not accepted.
func acceptsUnder(tasks model.Set, overheads model.Overheads) bool {
	const allowance = 1e6
	p := model.Continuous(tasks).Charged(overheads)
	meter := testsets.Meter()
	outcome := meter.Decide(allowance, func() model.Outcome { return Check(meter, p) })
	return outcome.Verdict == model.Schedulable
}

// missesUnder looks for a miss in a random run, and then by the directed search.
func missesUnder(tasks model.Set, overheads model.Overheads, seed uint64) bool {
	kernel := sim.Kernel{Overheads: overheads}
	jobs := sim.Random(tasks, sim.Chances{Delay: 0.2, Early: 0.2, Overrun: 0.1}, seed, 20_000)
	if sim.Run(testsets.Meter(), sim.Config{Tasks: tasks, Jobs: jobs, Kernel: kernel}).FirstMiss != nil {
		return true
	}
	return hunt.SearchUnder(testsets.Meter(), tasks, kernel, nil, 200_000).Misses
}

// Each overhead is raised as far as the test allows, and the simulator takes it in full.
func TestOverheadsAtTheLimitCauseNoMiss(t *testing.T) {
	t.Parallel()
	random := testsets.Random(5)
	var caughtWithout [kinds + 1]int // for each overhead alone, and for a random mix
	for k := range testsets.Count(3000) {
		tasks := testsets.SmallFitting(random, 4, 12).Scaled(20)
		var shares mix
		for i := range shares {
			shares[i] = Time(random.IntN(3))
		}
		kind := k % len(caughtWithout)
		if kind < kinds {
			shares = mix{}
			shares[kind] = 1
		}

		accepted := func(n Time) bool { return acceptsUnder(tasks, shares.times(n)) }
		if !accepted(0) {
			continue
		}
		limit := search.Farthest(0, 250, accepted)
		if missesUnder(tasks, shares.times(limit), uint64(k)) {
			t.Fatalf("%v misses with %+v", tasks, shares.times(limit))
		}
		if missesUnder(tasks, shares.times(limit+2), uint64(k)) {
			caughtWithout[kind]++
		}
	}
	if slices.Contains(caughtWithout[:], 0) {
		t.Errorf("the simulations are too weak to show a miss just past some limit: %v", caughtWithout)
	}
}

// Inflating budgets would accept this: the relaxed task's interrupt delays the urgent job.
func TestALateJobsInterruptDelaysAnUrgentOne(t *testing.T) {
	tasks := model.Set{model.HI(100, 10, 8, 8), model.LO(100, 100, 5)}
	overheads := model.Overheads{Release: 2}
	scenario := &model.Scenario{Bursts: []model.Burst{
		{Task: 0, Execution: 8, Count: 1},
		{Task: 1, Release: 3, Execution: 5, Count: 1},
	}}
	config := sim.Scripted(tasks, scenario)
	config.Overheads = overheads
	miss := sim.Run(testsets.Meter(), config).FirstMiss
	if miss == nil || miss.Finish != 12 {
		t.Errorf("got %+v, want a miss that finishes at 12", miss)
	}
	if passes(model.Continuous(tasks).Charged(overheads)) {
		t.Error("the test accepts the set")
	}
}
