package explore

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/internal/work"
)

func kernelRun(tasks model.Set, priorities []int, o model.Overheads) *Run {
	return WithOverheads(testsets.Meter(), tasks, priorities, o, MaxStates)
}

// randomOverheads leaves half of them at 0.
func randomOverheads(random *rand.Rand) model.Overheads {
	draw := func() Time { return []Time{0, 0, 0, 1, 1, 2}[random.IntN(6)] }
	return model.Overheads{
		ContextSwitch: draw(), Release: draw(), TimerLatency: draw(), ModeSwitch: draw(), NonPreemptive: draw(),
	}
}

// relaxed returns the set with one task's period, or its period and deadlines, a tick longer.
func relaxed(random *rand.Rand, tasks model.Set) model.Set {
	tasks = slices.Clone(tasks)
	t := &tasks[random.IntN(len(tasks))]
	if t.Deadline == t.Period || random.IntN(4) == 0 {
		t.Period++
	}
	t.Deadline++
	if !t.HI || random.IntN(2) == 0 {
		t.Virtual++
	}
	return tasks
}

// Each set is relaxed until it is safe, and both sides of that boundary are compared.
func TestKernelMatchesTheNaiveOne(t *testing.T) {
	t.Parallel()
	const longestPeriod = 16 // The naive kernel is too slow beyond it.
	random := testsets.Random(11)
	var safe, unsafe int
	for k := range testsets.Count(300) {
		tasks, o := testsets.Small(random, naiveKernelTasks, 5), randomOverheads(random)
		var priorities []int
		if k%5 == 0 {
			priorities = []int{2, 1, 3}[:len(tasks)]
		}
		compare := func(tasks model.Set, misses bool) {
			if naiveKernelMisses(tasks, priorities, o) != misses {
				t.Fatalf("%v with %+v and %v: misses is %v, but not in the naive kernel", tasks, o, priorities, misses)
			}
		}

		var last model.Set
		for tasks.LongestPeriod() <= longestPeriod && kernelRun(tasks, priorities, o) != nil {
			last, tasks = tasks, relaxed(random, tasks)
		}
		if last != nil {
			compare(last, true)
			unsafe++
		}
		if tasks.LongestPeriod() <= longestPeriod {
			compare(tasks, false)
			safe++
		}
	}
	if safe == 0 || unsafe == 0 {
		t.Errorf("%d sets were safe and %d unsafe", safe, unsafe)
	}
}

func TestKernelWithoutOverheadsMatchesTheExplorer(t *testing.T) {
	t.Parallel()
	random := testsets.Random(12)
	sets := slices.Clone(testsets.Faults)
	for range testsets.Count(8000) {
		sets = append(sets, testsets.SmallFitting(random, 4, 12))
	}
	for _, tasks := range sets {
		want := Explore(testsets.Meter(), tasks, MaxStates).Scenario != nil
		if got := kernelRun(tasks, nil, model.Overheads{}) != nil; got != want {
			t.Errorf("%v: misses is %v, want %v", tasks, got, want)
		}
	}
}

// Each case is the least deadline that a job can keep, worked out by hand.
func TestKernelWorstResponses(t *testing.T) {
	hi := func(deadline Time) model.Task { return model.HI(40, deadline, 2, 3) }
	lo := func(deadline Time) model.Task { return model.LO(40, deadline, 2) }
	relaxedLO := model.Set{model.LO(40, 40, 1)}
	for _, c := range []struct {
		name     string
		task     func(deadline Time) model.Task
		others   model.Set
		o        model.Overheads
		response Time
	}{
		{"a job is complete before its last context switch", lo, nil, model.Overheads{ContextSwitch: 1}, 1 + 2},
		{"a LO job past its budget has no deadline", lo, nil, model.Overheads{TimerLatency: 3}, 2},
		{"an idle section", lo, nil, model.Overheads{NonPreemptive: 3}, 3 + 2},
		{"both interrupts", lo, relaxedLO, model.Overheads{Release: 2}, 2 + 2 + 2},
		{"the handler and the switch", hi, nil, model.Overheads{TimerLatency: 2, ModeSwitch: 4}, 2 + 4 + 3},
		{
			"a section, the handler, and a context switch on each side of the interrupt", lo, relaxedLO,
			model.Overheads{NonPreemptive: 3, TimerLatency: 2, ContextSwitch: 1}, 3 + 2 + 1 + 1 + 2,
		},
	} {
		misses := func(deadline Time) bool {
			return kernelRun(append(model.Set{c.task(deadline)}, c.others...), nil, c.o) != nil
		}
		if misses(c.response) || !misses(c.response-1) {
			t.Errorf("%s: the worst response is not %d", c.name, c.response)
		}
	}
}

// If a handler could run straight after the change to its job, those of both LO jobs could come
// before the HI job, which would then take 2 + 2 for them, 2 for its own, and 2 to run.
func TestAHandlerWaitsUntilItsJobIsChosen(t *testing.T) {
	tasks := func(deadline Time) model.Set {
		return model.Set{model.HI(40, deadline, 1, 2), model.LO(40, 30, 1), model.LO(60, 60, 1)}
	}
	o := model.Overheads{TimerLatency: 2}
	if kernelRun(tasks(6), nil, o) != nil || kernelRun(tasks(5), nil, o) == nil {
		t.Error("the worst response is not 6")
	}
}

func TestARunReachesItsMiss(t *testing.T) {
	random := testsets.Random(13)
	for range testsets.Count(2000) {
		tasks, o := testsets.SmallFitting(random, 3, 12), randomOverheads(random)
		run := kernelRun(tasks, nil, o)
		if run == nil {
			continue
		}
		limits := map[Act]Time{
			IdlesMasked: o.NonPreemptive, RunsMasked: o.NonPreemptive, Runs: tasks.LongestPeriod() + o.TimerLatency,
			Interrupt: o.Release, ContextSwitch: o.ContextSwitch, ModeSwitch: o.ModeSwitch + o.ContextSwitch,
			TimerHandler: o.TimerLatency, StopsJob: o.TimerLatency, SwitchesMode: o.TimerLatency,
		}
		earliest := make([]Time, len(tasks))
		for _, s := range run.Stretches {
			if s.To-s.From > limits[s.Act] || s.Act == Interrupt && s.Event < earliest[s.Task] {
				t.Fatalf("%v with %+v: %+v is not legal in %+v", tasks, o, s, run)
			}
			if s.Act == Interrupt {
				earliest[s.Task] = s.Event + tasks[s.Task].Period
			}
		}
		if run.Event < 0 || run.Deadline > run.end() {
			t.Fatalf("%v with %+v: %+v ends before its miss", tasks, o, run)
		}
	}
}

func TestAMemoryKeepsNothingOfAnEarlierSearch(t *testing.T) {
	random := testsets.Random(14)
	var memory Memory
	for range testsets.Count(1000) {
		tasks, o := testsets.SmallFitting(random, 3, 15), randomOverheads(random)
		got := memory.WithOverheads(testsets.Meter(), tasks, nil, o, MaxStates)
		if want := kernelRun(tasks, nil, o); !reflect.DeepEqual(got, want) {
			t.Fatalf("%v with %+v:\n got %v\nwant %v", tasks, o, got, want)
		}
	}
}

func TestALongRunIsToldFromNearItsEnd(t *testing.T) {
	run := kernelRun(model.Set{model.LO(4, 4, 1), model.LO(100, 100, 70)}, nil, model.Overheads{Release: 1})
	story := run.String()
	if !strings.Contains(story, "other steps") || strings.Count(story, ";") != toldStretches {
		t.Errorf("got %q", story)
	}
}

func TestKernelStopsAtItsLimits(t *testing.T) {
	small := model.Set{model.LO(20, 20, 2), model.HI(30, 30, 2, 4)}
	for name, c := range map[string]struct {
		tasks   model.Set
		section Time
		limit   int
	}{
		"states":      {small, 1, 5},
		"tasks":       {slices.Repeat(small, maxKernelTasks), 1, MaxStates},
		"a period":    {model.Set{model.LO(1<<40, 9, 1)}, 1, MaxStates},
		"an overhead": {small, 1 << 40, MaxStates},
		"bits":        {slices.Repeat(model.Set{model.LO(1<<25, 1<<25, 1)}, maxKernelTasks), 1, MaxStates},
	} {
		meter := testsets.Meter()
		stopped := meter.Within(work.Unlimited, func() {
			WithOverheads(meter, c.tasks, nil, model.Overheads{NonPreemptive: c.section}, c.limit)
		})
		if stopped != model.StateLimit {
			t.Errorf("%s: stopped with %q", name, stopped)
		}
	}
}
