package explore

import (
	"math/rand/v2"
	"slices"
	"testing"

	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/internal/truth/sim"
)

// mixes are each feature alone, and then 0 for a random mix.
var mixes = []model.Features{
	model.LongDeadlines, model.Jitter, model.Interrupts, model.Locks, model.NonPreemption, 0, 0, 0,
}

// drawSystem returns case k. A third have priorities, some of them equal, and some interrupts have a deadline.
func drawSystem(random *rand.Rand, k, maxTasks int, maxPeriod Time) (s model.System, priorities []int) {
	features := mixes[k%len(mixes)]
	if features == 0 {
		features = testsets.SomeFeatures(random) &^ model.GivenBlocking
	}
	s = testsets.SmallSystem(random, features, maxTasks, maxPeriod)
	for i := range s.Interrupts {
		if handler := &s.Interrupts[i]; random.IntN(3) == 0 {
			handler.Deadline = handler.Jitter + handler.Cost + Time(random.IntN(4))
		}
	}
	if k%3 == 0 {
		for _, task := range s.Tasks {
			priorities = append(priorities, 1+int(task.Deadline-task.Jitter)/3+random.IntN(2))
		}
	}
	return s, priorities
}

// systemMisses explores, and requires that a scenario is legal and replays to a miss.
func systemMisses(t *testing.T, memory *Memory, s model.System, priorities []int) bool {
	t.Helper()
	result := memory.System(testsets.Meter(), s, priorities, MaxStates)
	scenario := result.Scenario
	if scenario == nil {
		return false
	}
	if !testsets.LegalSystem(s, scenario) {
		t.Fatalf("%v: %+v is not legal", s, scenario)
	}
	if result.LateHandler != nil {
		s, scenario = withHandlerLast(s, scenario, *result.LateHandler)
	}
	report := sim.ReplaySystem(testsets.Meter(), s, scenario)
	if report.FirstMiss == nil && (result.LateHandler == nil || report.Interrupts[len(s.Interrupts)-1].Misses == 0) {
		t.Fatalf("%v: %+v does not replay to a miss", s, scenario)
	}
	return true
}

// withHandlerLast renumbers the interrupts, since the simulator runs the last behind all others.
func withHandlerLast(s model.System, scenario *model.Scenario, handler int) (model.System, *model.Scenario) {
	s.Interrupts = slices.Concat(s.Interrupts[handler+1:], s.Interrupts[:handler+1])
	for k := range scenario.Requests {
		request := &scenario.Requests[k]
		request.Task = (request.Task + len(s.Interrupts) - 1 - handler) % len(s.Interrupts)
	}
	return s, scenario
}

func TestSystemAgreesWithItsTwin(t *testing.T) {
	t.Parallel()
	random := testsets.Random(4)
	var memory Memory
	counts := map[bool]int{}
	for k := range testsets.Count(1000) {
		s, priorities := drawSystem(random, k, 3, 6)
		got := systemMisses(t, &memory, s, priorities)
		counts[got]++
		if got != exploreNaively(s, priorities, 0).late {
			t.Fatalf("%v, priorities %v: the explorer says %v", s, priorities, got)
		}
	}
	if min(counts[true], counts[false]) < testsets.Count(300) {
		t.Errorf("the cases are one-sided: %v", counts)
	}
}

func TestResponsesAgreeWithTheTwin(t *testing.T) {
	t.Parallel()
	random := testsets.Random(5)
	counts := map[bool]int{}
	for k := range testsets.Count(200) {
		s, priorities := drawSystem(random, k, 3, 6)
		got := Responses(testsets.Meter(), s, priorities, MaxStates)
		counts[got.Capped]++
		if got.Capped {
			continue
		}
		calm := exploreNaively(s.With(withoutOverruns(s.Tasks)), priorities, got.Cap)
		all := exploreNaively(s, priorities, got.Cap)
		want := make([]model.Response, len(s.Tasks))
		for i, task := range s.Tasks {
			want[i].LO = calm.worst[i]
			if task.HI {
				want[i].HI = all.worst[i]
			}
		}
		if all.late || !slices.Equal(got.Tasks, want) || !slices.Equal(got.Interrupts, all.worst[len(s.Tasks):]) {
			t.Fatalf("%v, priorities %v: got %+v, want %v and %v", s, priorities, got, want, all.worst)
		}
	}
	t.Log(counts)
}
