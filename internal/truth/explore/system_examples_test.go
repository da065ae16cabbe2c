package explore

import (
	"slices"
	"testing"

	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/internal/work"
)

func TestResponsesOfAWorkedExample(t *testing.T) {
	// The second task's worst job is its fifth (Lehoczky, RTSS 1990), and it misses a deadline of 116.
	s := model.System{Tasks: model.Set{model.LO(70, 70, 26), model.LO(100, 116, 62)}}
	got := Responses(testsets.Meter(), s, []int{1, 2}, MaxStates)
	if want := []model.Response{{LO: 26}, {LO: 118}}; got.Capped || !slices.Equal(got.Tasks, want) {
		t.Errorf("got %+v, want %v", got, want)
	}
}

func TestResponsesOfAnOverloadedSetReachTheCap(t *testing.T) {
	s := model.System{Tasks: model.Set{model.HI(4, 4, 2, 3), model.LO(4, 4, 3)}}
	got := Responses(testsets.Meter(), s, []int{1, 2}, MaxStates)
	if want := []model.Response{{LO: 2, HI: 3}, {LO: got.Cap + 1}}; !got.Capped || !slices.Equal(got.Tasks, want) {
		t.Errorf("got %+v, want %v", got, want)
	}
	s.Interrupts = []model.Interrupt{{Source: model.Source{Period: 2, Cost: 3}, Deadline: model.NoDeadline}}
	if got := Responses(testsets.Meter(), s, nil, MaxStates); got.Interrupts[0] != got.Cap+1 {
		t.Errorf("with an interrupt that never catches up: got %+v", got)
	}
}

func TestBlockingCountsOnceInABusyStretch(t *testing.T) {
	urgent, often := model.HI(4, 4, 1, 2).Due(3), model.LO(2, 2, 1)
	for _, c := range []struct {
		tasks  model.Set
		misses bool
	}{
		{model.Set{urgent, often.Blocked(1)}, false}, // It misses only if each LO job is blocked anew.
		{model.Set{urgent, often.Blocked(2)}, true},
		{model.Set{urgent.Blocked(1), often.Blocked(1)}, true},
		{model.Set{model.HI(4, 4, 1, 2).Blocked(1)}, false},
		{model.Set{model.HI(4, 4, 1, 3).Blocked(1)}, true}, // It is blocked once in each mode.
		{model.Set{model.HI(4, 4, 3, 3).Blocked(1)}, false},
	} {
		s := model.System{Tasks: c.tasks}
		var memory Memory
		if memory.Misses(testsets.Meter(), s, nil, MaxStates) {
			t.Errorf("%v misses without the adversary", s)
		}
		if got := memory.MissesWhenBlocked(testsets.Meter(), s, nil, MaxStates); got != c.misses {
			t.Errorf("%v: got %v", s, got)
		}
	}
}

func TestAJobReleasedWhenItIsDueMisses(t *testing.T) {
	s := model.System{Tasks: model.Set{model.HI(5, 5, 1, 2), model.LO(9, 3, 1).Late(4)}}
	if !systemMisses(t, new(Memory), s, nil) {
		t.Errorf("%v is safe", s)
	}
}

func TestASystemStopsAtItsLimits(t *testing.T) {
	const maxStates = 100
	for name, tasks := range map[string]model.Set{
		"many states":        {model.HI(90, 90, 20, 30).Late(9), model.HI(80, 80, 20, 30)},
		"many in one tick":   {model.HI(1e7, 1e7, 2, 3).Late(1e7 - 2)},
		"a long time":        {model.LO(1e15, 1e15, 1).Late(1)},
		"too many bits":      slices.Repeat(model.Set{model.LO(900, 900, 9).Late(1)}, 20),
		"far too many tasks": slices.Repeat(model.Set{model.LO(1e5, 1e5, 1).Late(1)}, 10_000),
	} {
		meter := testsets.Meter()
		var memory Memory
		s := model.System{Tasks: tasks}
		stopped := meter.Within(work.Unlimited, func() { memory.Responses(meter, s, nil, maxStates) })
		if stopped != model.StateLimit || memory.store.count > maxStates+1 {
			t.Errorf("%s: stopped with %q at %d states", name, stopped, memory.store.count)
		}
	}
}

// Random systems seldom need these rules.
func TestRareRulesAgreeWithTheTwin(t *testing.T) {
	t.Parallel()
	lo, hi := model.LO, model.HI
	holds := func(task, resource int, length Time) model.Section {
		return model.Section{Task: task, Resource: resource, Length: length}
	}
	for name, c := range map[string]struct {
		tasks      model.Set
		sections   []model.Section
		priorities []int
	}{
		"only a job that can have waited keeps HI mode going": {
			model.Set{lo(9, 8, 2), hi(4, 4, 1, 3).Due(2), hi(8, 7, 1, 1).Due(1).Late(1)},
			[]model.Section{holds(0, 1, 2), holds(1, 2, 3)}, nil,
		},
		"a job lingers alone": {
			model.Set{lo(9, 6, 3), hi(9, 6, 3, 3).Due(1), hi(9, 6, 3, 5).Due(4)},
			[]model.Section{holds(0, 1, 2), holds(0, 2, 3), holds(1, 1, 3)}, nil,
		},
		"a job lingers at its ceiling": {
			model.Set{lo(9, 7, 2), hi(8, 6, 2, 2).Due(4), hi(7, 4, 3, 5)},
			[]model.Section{holds(0, 1, 2)}, []int{3, 3, 2},
		},
		"a LO user's priority stays in a ceiling": {
			model.Set{lo(5, 3, 1), hi(10, 7, 1, 3), hi(9, 7, 3, 5).Due(3)},
			[]model.Section{holds(0, 1, 1), holds(1, 1, 3)}, []int{1, 4, 2},
		},
		"a LO user's span does not": {
			model.Set{lo(5, 5, 2), hi(8, 8, 1, 1).Due(2), hi(10, 2, 1, 3)},
			[]model.Section{holds(0, 2, 2)}, nil,
		},
		"a later arrival is worse": {model.Set{lo(6, 3, 2), hi(9, 11, 3, 5).Due(2), hi(10, 9, 2, 3).Due(8)}, nil, nil},
	} {
		if !sameResponses(t, model.System{Tasks: c.tasks, Sections: c.sections}, c.priorities) {
			t.Errorf("%s: the twin did not get to the end", name)
		}
	}
}
