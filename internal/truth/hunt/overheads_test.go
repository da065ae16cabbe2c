package hunt

import (
	"testing"

	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/internal/truth/explore"
	"mcsched/internal/truth/sim"
)

const overheadsAllowance = 200_000

func findsAMissUnder(tasks model.Set, o model.Overheads) bool {
	return SearchUnder(testsets.Meter(), tasks, sim.Kernel{Overheads: o}, nil, overheadsAllowance).Misses
}

// Every run of the simulator is one of the kernel, so it may miss only where the explorer does.
func TestAMissWithOverheadsIsOneOfTheKernel(t *testing.T) {
	random := testsets.Random(21)
	var safe, unsafe, found int
	for k := range testsets.Count(2000) {
		tasks := testsets.SmallFitting(random, 3, 20)
		draw := func() Time { return []Time{0, 0, 0, 0, 1, 2}[random.IntN(6)] }
		o := model.Overheads{
			ContextSwitch: draw(), Release: draw(), TimerLatency: draw(), ModeSwitch: draw(), NonPreemptive: draw(),
		}
		jobs := sim.Random(tasks, sim.Chances{Delay: 0.3, Early: 0.2, Overrun: 0.3}, uint64(k), 2000)
		atRandom := sim.Run(testsets.Meter(), sim.Config{Tasks: tasks, Jobs: jobs, Kernel: sim.Kernel{Overheads: o}})
		hunted := findsAMissUnder(tasks, o)

		if explore.WithOverheads(testsets.Meter(), tasks, nil, o, explore.MaxStates) == nil {
			safe++
			if hunted || atRandom.FirstMiss != nil {
				t.Fatalf("%v with %+v misses in the simulator alone", tasks, o)
			}
			continue
		}
		unsafe++
		if hunted {
			found++
		}
	}
	t.Logf("%d sets are safe; a miss was found in %d of the other %d", safe, found, unsafe)
	if safe == 0 || found < unsafe*9/10 {
		t.Error("that is too few")
	}
}

// Each set is safe if no section runs past a budget.
func TestFindsAMissThatNeedsASectionPastABudget(t *testing.T) {
	for name, c := range map[string]struct {
		tasks model.Set
		o     model.Overheads
	}{
		"a LO job runs on":     {model.Set{model.LO(50, 12, 4), model.LO(50, 12, 4), model.LO(50, 17, 4)}, section(3)},
		"and then its handler": {model.Set{model.LO(50, 50, 9), model.LO(50, 8, 4)}, withLatency(section(3), 2)},
		"a late switch": {
			model.Set{model.HI(50, 50, 2, 9).Due(3), model.HI(50, 15, 1, 6), model.LO(50, 50, 9)}, section(5),
		},
	} {
		if !findsAMissUnder(c.tasks, c.o) {
			t.Errorf("%s: no miss was found", name)
		}
	}
}

func section(length Time) model.Overheads { return model.Overheads{NonPreemptive: length} }

func withLatency(o model.Overheads, latency Time) model.Overheads {
	o.TimerLatency = latency
	return o
}

func TestTheWorstScenarioMissesAgainOnItsOwn(t *testing.T) {
	random := testsets.Random(22)
	kernel := sim.Kernel{Overheads: model.Overheads{ContextSwitch: 1, TimerLatency: 2, NonPreemptive: 3}}
	for range testsets.Count(500) {
		tasks := testsets.SmallFitting(random, 4, 12).Scaled(10)
		found := SearchUnder(testsets.Meter(), tasks, kernel, nil, overheadsAllowance)
		if !found.Misses {
			continue
		}
		config := sim.Scripted(tasks, found.Scenario)
		config.Kernel = kernel
		if miss := sim.Run(testsets.Meter(), config).FirstMiss; miss == nil || *miss != found.Job {
			t.Fatalf("%v: the replay has %+v, want %+v", tasks, miss, found.Job)
		}
	}
}
