package hunt

import (
	"testing"

	"mcsched/internal/analysis/window"
	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/internal/truth/explore"
	"mcsched/internal/truth/sim"
)

func aimAt(t *testing.T, tasks model.Set, hint *model.Overload, allowance int64) bool {
	found := Aim(testsets.Meter(), Quarry{System: model.System{Tasks: tasks}}, 1, hint, allowance)
	if !found.Misses {
		return false
	}
	miss := sim.Replay(testsets.Meter(), tasks, found.Scenario).FirstMiss
	if !testsets.Legal(tasks, found.Scenario) || miss == nil || *miss != found.Job {
		t.Fatalf("%v: %+v does not replay", tasks, found)
	}
	return true
}

func TestAimFindsNearlyEveryMissAtAnyResolution(t *testing.T) {
	random := testsets.Random(1)
	var unsafe, caught, caughtIfFine int
	for range testsets.Count(4000) {
		tasks := testsets.SmallFitting(random, 5, 24)
		hint := window.Check(testsets.Meter(), model.Discrete(tasks)).Overload
		if hint == nil || explore.Explore(testsets.Meter(), tasks, explore.MaxStates).Scenario == nil {
			continue
		}
		unsafe++
		if aimAt(t, tasks, hint, 400_000) {
			caught++
		}
		if aimAt(t, model.System{Tasks: tasks}.Scaled(1_000_000).Tasks, nil, 400_000) {
			caughtIfFine++
		}
	}
	t.Logf("found %d of %d misses, and %d with fine times and no hint", caught, unsafe, caughtIfFine)
	if unsafe == 0 || min(caught, caughtIfFine)*100 < unsafe*99 {
		t.Error("too few")
	}
}

func TestAimFindsWhatTheLongSearchDoesInLargeSets(t *testing.T) {
	const allowance = 1_400_000
	var misses int
	for _, tasks := range testsets.DrawFitting(t, testsets.Industrial(24), 12) {
		tasks = tasks.Untightened()
		hint := window.Check(testsets.Meter(), model.Continuous(tasks)).Overload
		if hint == nil {
			continue
		}
		if aimAt(t, tasks, hint, allowance) {
			misses++
		} else if Search(testsets.Meter(), tasks, hint, 2*allowance).Misses {
			t.Errorf("%v: the miss is lost", tasks)
		}
	}
	if misses == 0 {
		t.Error("no set misses")
	}
}

// The twin of a rehearsal is the simulator.
func TestARehearsalSeesTheMissesThatTheSimulatorDoes(t *testing.T) {
	random := testsets.Random(2)
	var misses int
	for range testsets.Count(1000) {
		quarry := Quarry{System: model.System{Tasks: testsets.SmallFitting(random, 5, 24)}}
		a := newAimer(newTracker(testsets.Meter(), quarry, 1, nil, new(worstRun)))
		a.random, a.focus = random, anySwitch
		a.next.end = 1 + a.upTo(40)
		for range 4 {
			a.alter()
		}
		a.rehearsal.start(&a.next, false)
		seen := a.rehearsal.run(anySwitch, 0)
		if seen.misses {
			misses++
			a.play(a.planOf(&a.next, seen.switchAt), nil)
			if !a.found.Misses {
				t.Fatalf("%v in %+v: %+v is no miss", a.tasks, a.next, seen)
			}
			continue
		}
		if report, _ := a.play(a.planOf(&a.next, noOverrun), nil); report.FirstMiss != nil && seen.pressure == 0 {
			if report.FirstMiss.Deadline <= a.next.end {
				t.Fatalf("%v in %+v: %+v is not seen", a.tasks, a.next, report.FirstMiss)
			}
		}
	}
	if misses == 0 {
		t.Error("no pose misses")
	}
}
