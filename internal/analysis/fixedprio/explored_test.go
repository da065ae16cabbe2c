package fixedprio

import (
	"slices"
	"testing"

	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/internal/truth/explore"
)

const (
	// exploredStates skips the few systems that would take most of the time.
	exploredStates = 5_000
	// explorable leaves out given blocking, which is an assumption.
	explorable = model.GeneralModel &^ model.GivenBlocking
)

// explored returns the worst responses under AMC on a grid that is scale times as fine, unless that is too costly.
func explored(memory *explore.Memory, p model.Problem, scale Time) (worst explore.WorstResponses, ok bool) {
	meter := testsets.Meter()
	stopped := meter.Within(1e9, func() {
		worst = memory.Responses(meter, p.System().Scaled(scale), p.Priorities, exploredStates)
	})
	return worst, stopped == ""
}

func requireMost(t *testing.T, count, of int) {
	t.Helper()
	if 2*count < of {
		t.Errorf("only %d of %d cases were compared", count, of)
	}
}

func TestNoExploredResponseExceedsItsBound(t *testing.T) {
	var memory explore.Memory
	compared, cases := 0, testsets.Count(1500)
	for seed := range cases {
		p := randomSystem(testsets.Random(uint64(seed)), explorable, 3, 7)
		scale := []Time{1, 1, 1, 2, 3}[seed%5]
		p.Continuous = scale > 1
		worst, ok := explored(&memory, p, scale)
		if !ok {
			continue
		}
		compared++
		for _, test := range []Test{AMCRtb, AMCMax} {
			for i, bound := range Responses(testsets.Meter(), p, test) {
				got := worst.Tasks[i]
				if ceilDiv(got.LO, scale) > bound.LO || ceilDiv(got.HI, scale) > bound.HI {
					t.Fatalf("test %d on %v under %v, scale %d: task %d takes %v, beyond %v",
						test, p.System(), p.Priorities, scale, i, got, bound)
				}
			}
		}
	}
	requireMost(t, compared, cases)
}

// In continuous time a section blocks for less than its length, so the explorer falls short by under a quantum.
func TestOneLevelIsExact(t *testing.T) {
	var memory explore.Memory
	compared, cases := 0, testsets.Count(1500)
	for seed := range cases {
		p := randomSystem(testsets.Random(uint64(seed)), explorable, 3, 7)
		for i := range p.Tasks {
			p.Tasks[i].BudgetHI = p.Tasks[i].BudgetLO
		}
		for k, section := range p.Sections {
			p.Sections[k].Length = min(section.Length, p.Tasks[section.Task].BudgetLO)
		}
		scale := []Time{1, 1, 1, 2, 3}[seed%5]
		p.Continuous = scale > 1
		worst, ok := explored(&memory, p, scale)
		if !ok || worst.Capped {
			continue
		}
		compared++
		want := slices.Clone(worst.Tasks)
		for i := range want {
			want[i] = model.Response{LO: ceilDiv(want[i].LO, scale), HI: ceilDiv(want[i].HI, scale)}
		}
		if got := Responses(testsets.Meter(), p, allTests[seed%len(allTests)]); !slices.Equal(got, want) {
			t.Fatalf("%v under %v, scale %d: got %v, want %v", p.System(), p.Priorities, scale, got, want)
		}
	}
	requireMost(t, compared, cases)
}

// tightened gives each task its response as its deadline, so that the set only just passes.
func tightened(p model.Problem) (model.Problem, bool) {
	p.Tasks = slices.Clone(p.Tasks)
	for i, response := range Responses(testsets.Meter(), p, AMCMax) {
		worst := max(response.LO, response.HI)
		if worst > 3*p.Tasks[i].Period {
			return p, false
		}
		p.Tasks[i].Deadline, p.Tasks[i].Virtual = worst, worst
	}
	return p, AMCMax.Check(testsets.Meter(), p).Verdict == model.Schedulable
}

func TestWhatJustPassesCannotMiss(t *testing.T) {
	var memory explore.Memory
	compared, cases := 0, testsets.Count(2000)
	for seed := range cases {
		p, passes := tightened(randomSystem(testsets.Random(uint64(seed)), model.GeneralModel, 3, 9))
		meter := testsets.Meter()
		meter.Within(1e9, func() {
			if passes && memory.MissesWhenBlocked(meter, p.System(), p.Priorities, exploredStates) {
				t.Fatalf("%v under %v misses", p.System(), p.Priorities)
			}
			if passes {
				compared++
			}
		})
	}
	requireMost(t, compared, cases)
}

func TestWhatJustPassesWithOverheadsCannotMiss(t *testing.T) {
	var memory explore.Memory
	compared, cases := 0, testsets.Count(300)
	for seed := 0; compared < cases; seed++ {
		random := testsets.Random(uint64(seed))
		p := randomSystem(random, 0, 3, 6)
		for i := range p.Tasks {
			p.Tasks[i].Period += 10
		}
		some := func() Time { return Time(random.IntN(3) / 2) }
		overheads := model.Overheads{
			ContextSwitch: some(), Release: some(), TimerLatency: some(), ModeSwitch: some(), NonPreemptive: some(),
		}
		p, passes := tightened(p.Charged(overheads))
		if !passes || p.Features().Has(model.LongDeadlines) {
			continue
		}
		compared++
		tasks := p.Uncharged().Tasks
		if memory.WithOverheads(testsets.Meter(), tasks, p.Priorities, overheads, explore.MaxStates) != nil {
			t.Fatalf("%v under %v misses with %+v", tasks, p.Priorities, overheads)
		}
	}
}
