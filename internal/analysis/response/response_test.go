package response

import (
	"context"
	"slices"
	"testing"

	"mcsched/internal/analysis/stack"
	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/internal/truth/sim"
	"mcsched/internal/work"
)

func calmOf(bounds Bounds) []Time {
	var calm []Time
	for _, response := range bounds.Tasks {
		calm = append(calm, response.LO)
	}
	return calm
}

// The figures are MAST's, for its example edf_example.txt.
func TestMASTsExample(t *testing.T) {
	tasks := model.Set{
		model.LO(10, 10, 2), model.LO(20, 45, 5), model.LO(50, 50, 10), model.LO(5, 5, 1), model.LO(1000, 1000, 100),
	}
	got := calmOf(VirtualDeadlines(testsets.Meter(), model.Continuous(tasks)))
	if want := []Time{3, 22, 27, 1, 694}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestOverloadIsUnbounded(t *testing.T) {
	p := model.Continuous(model.Set{model.HI(4, 4, 1, 5), model.LO(4, 4, 2)})
	want := []model.Response{{LO: 3, HI: model.Unbounded}, {LO: 3}}
	if got := VirtualDeadlines(testsets.Meter(), p); !slices.Equal(got.Tasks, want) || got.Stopped != "" {
		t.Errorf("got %+v", got)
	}
	p.Tasks = model.Set{model.HI(4, 4, 1, 2), model.LO(1, 4, model.MaxTime).Late(model.MaxTime).Unbroken()}
	want = []model.Response{{LO: model.Unbounded, HI: model.Unbounded}, {LO: model.Unbounded}}
	if got := VirtualDeadlines(testsets.Meter(), p); !slices.Equal(got.Tasks, want) || got.Stopped != "" {
		t.Errorf("got %+v", got)
	}
}

func TestGivenBlockingComesOnceInEachMode(t *testing.T) {
	p := model.Continuous(model.Set{model.HI(20, 20, 2, 5).Blocked(3)})
	want := model.Response{LO: 5, HI: 11}
	for _, bound := range []func(*work.Meter, model.Problem) Bounds{VirtualDeadlines, PlainEDF} {
		if got := bound(testsets.Meter(), p).Tasks[0]; got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}

	// Two budgets that were rounded up to one still differ in the kernel.
	p.Lenient = model.Set{model.HI(20, 20, 4, 5).Blocked(3)}
	p.Tasks[0].BudgetLO = 5
	if got := VirtualDeadlines(testsets.Meter(), p).Tasks[0]; got != (model.Response{LO: 8, HI: 11}) {
		t.Errorf("rounded: got %+v", got)
	}
}

func TestARoundedBudgetMayHideTheOverrunInASection(t *testing.T) {
	s := locking(model.Set{model.HI(99, 9, 1, 1), model.HI(99, 20, 1, 2), model.LO(99, 50, 6)},
		[3]int{1, 1, 1}, [3]int{2, 1, 6})
	p := problemOf(s, true)
	atSwitch := func() Time { return stack.New(p).Sections[1].LeftAtSwitch }
	if got := atSwitch(); got != 0 {
		t.Errorf("no job that can overrun preempts the section, but %d is left", got)
	}
	p.Rounded = true
	if got := atSwitch(); got != 6 {
		t.Errorf("the first task may overrun, but %d is left", got)
	}
}

func TestInterruptsWaitForOneAnother(t *testing.T) {
	for _, c := range []struct {
		cost, jitter Time
		want         []Time
	}{
		{3, 4, []Time{4, 8}},
		{3, 7, []Time{8, 15}},
		{8, 0, []Time{10, 10}},
		{8, 1, []Time{model.Unbounded, model.Unbounded}},
		{9, 0, []Time{model.Unbounded, model.Unbounded}},
	} {
		p := model.Problem{Interrupts: []model.Interrupt{
			{Source: model.Source{Period: 5, Cost: 1}},
			{Source: model.Source{Period: 10, Cost: c.cost, Jitter: c.jitter}},
		}}
		if got := calmOf(Interrupts(testsets.Meter(), p)); !slices.Equal(got, c.want) {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}

func TestCostFollowsJobsAndNotTicks(t *testing.T) {
	const fine, mostFactor = 1_000_000_000_000, 100 // A bisection of that range has 40 steps, and two halves each.
	random := testsets.Random(5)
	for range testsets.Count(300) {
		s := testsets.SmallSystem(random, testsets.SomeFeatures(random), 4, 20)
		coarseMeter, fineMeter := testsets.Meter(), testsets.Meter()
		coarse := VirtualDeadlines(coarseMeter, problemOf(s, true))
		got := VirtualDeadlines(fineMeter, problemOf(s.Scaled(fine), true))
		for i, want := range coarse.Tasks {
			if got.Tasks[i].LO != fine*want.LO || got.Tasks[i].HI > fine*want.HI {
				t.Fatalf("%v: got %+v, and %+v in its own unit", s, got, coarse)
			}
		}
		if fineMeter.Spent() > mostFactor*coarseMeter.Spent() {
			t.Fatalf("%v: it spent %d, and %d in its own unit", s, fineMeter.Spent(), coarseMeter.Spent())
		}
	}
}

func TestBoundsStillHoldWhenTheWorkRunsOut(t *testing.T) {
	random := testsets.Random(6)
	for range testsets.Count(300) {
		p := problemOf(testsets.SmallSystem(random, testsets.SomeFeatures(random), 4, 12), true)
		meter := testsets.Meter()
		full := VirtualDeadlines(meter, p)
		var got Bounds
		meter.Within(random.Int64N(meter.Spent()/2), func() { got = VirtualDeadlines(meter, p) })
		for i, want := range full.Tasks {
			if bound := got.Tasks[i]; bound.LO < want.LO || bound.HI < want.HI || max(bound.LO, bound.HI) >= Unknown {
				t.Fatalf("%v: got %+v, and %+v in full", p.System(), got, full)
			}
		}
		if got.Stopped != model.BudgetExhausted {
			t.Fatalf("%v: it does not say that it stopped", p.System())
		}
	}
}

func TestTheCeilingsHoldWhereTheyAreNearlyReached(t *testing.T) {
	const long = 100_000
	burst := model.Interrupt{Source: model.Source{Period: 100, Cost: 9, Jitter: 99}}
	stacked := model.Set{
		model.HI(long, 2, 1, 2), model.HI(long, 3, 1, 1), model.LO(long, 4, 50),
		model.HI(long, 5, 1, 1), model.LO(long, 1000, 500),
	}
	stack := []model.Section{{Task: 1, Resource: 1}, {Task: 2, Resource: 1, Length: 50}}
	stack = append(stack, model.Section{Task: 3, Resource: 2}, model.Section{Task: 4, Resource: 2, Length: 500})
	for _, s := range []model.System{
		{Tasks: model.Set{model.LO(long, 1, 1)}, Interrupts: []model.Interrupt{burst}},
		{Tasks: stacked, Sections: stack},
	} {
		a := newAnalysis(testsets.Meter(), problemOf(s, true))
		for _, m := range []*mode{a.inLO(), a.inHI()} {
			ceiling, _ := m.ceiling()
			for _, span := range m.spans() {
				m.count(span)
				end := m.fit(m.with(m.blocked(span).sum()), 1, model.Unbounded)
				if end > max(0, span)+ceiling {
					t.Errorf("%v: the length %d ends at %d, beyond the ceiling %d", s, span, end, ceiling)
				}
			}
		}
	}
	late := model.Continuous(model.Set{model.LO(long, 1, 1).Late(20)})
	if got := VirtualDeadlines(testsets.Meter(), late).Tasks[0].LO; got != 21 {
		t.Errorf("a job that is released after its deadline takes %d", got)
	}
}

func TestWhatIsOutOfReachIsNotUnbounded(t *testing.T) {
	const odd, otherOdd = 99_999_999_999_973, 99_999_999_999_971
	full := model.Continuous(model.Set{model.LO(2*odd, 2*odd, odd), model.LO(2*otherOdd, otherOdd, otherOdd)})
	got := VirtualDeadlines(testsets.Meter(), full)
	if got.Stopped != model.HorizonOutOfReach || got.Tasks[0].LO < 2*odd || got.Tasks[0].LO > 3*odd {
		t.Errorf("got %+v", got)
	}

	starved := model.Continuous(model.Set{model.HI(model.MaxTime, model.MaxTime, 1, 2)})
	starved.Interrupts = []model.Interrupt{{Source: model.Source{Period: odd, Cost: odd - 1}}}
	got = VirtualDeadlines(testsets.Meter(), starved)
	if got.Stopped != model.HorizonOutOfReach || got.Tasks[0] != (model.Response{LO: Unknown, HI: Unknown}) {
		t.Errorf("got %+v", got)
	}

	ended, cancel := context.WithCancel(t.Context())
	cancel()
	got = VirtualDeadlines(work.NewMeter(ended), model.Continuous(model.Set{model.HI(9, 7, 2, 3)}))
	if got.Stopped != model.Interrupted || got.Tasks[0].HI < 3 || got.Tasks[0].HI >= Unknown {
		t.Errorf("got %+v", got)
	}
}

func TestNoSimulatedResponseExceedsItsBoundWithOverheads(t *testing.T) {
	const scale, runLength = 12, 20_000
	random := testsets.Random(7)
	overhead := func() Time { return Time(random.IntN(2)) }
	for round := range testsets.Count(300) {
		s := draw(random, 5, 20).Scaled(scale)
		overheads := model.Overheads{
			ContextSwitch: overhead(), Release: overhead(), TimerLatency: overhead(),
			ModeSwitch: 3 * overhead(), NonPreemptive: overhead(),
		}
		bounds := VirtualDeadlines(testsets.Meter(), problemOf(s, true).Charged(overheads))
		chances := sim.Chances{Delay: 0.2, Early: 0.1, Overrun: float64(round%2) / 3}
		run := sim.RandomSystem(s, chances, uint64(round), runLength)
		run.Overheads = overheads
		for i, seen := range sim.Run(testsets.Meter(), run).Tasks {
			bound := bounds.Tasks[i].LO
			if chances.Overrun > 0 {
				bound = max(bound, bounds.Tasks[i].HI)
			}
			if seen.WorstResponse > bound {
				t.Fatalf("%v with %+v: task %d took %d; got %+v", s, overheads, i, seen.WorstResponse, bounds)
			}
		}
	}
}

func benchmark(b *testing.B, s model.System) {
	for b.Loop() {
		VirtualDeadlines(testsets.Meter(), problemOf(s, true))
	}
}

func Benchmark100Tasks(b *testing.B) {
	benchmark(b, model.System{Tasks: testsets.Draw(b, testsets.Industrial(100), 0)})
}

func Benchmark100TasksOfARealSystem(b *testing.B) {
	benchmark(b, testsets.RealSystem.AddTo(testsets.Draw(b, testsets.Industrial(100), 0), 1, 0))
}

func Benchmark1000Tasks(b *testing.B) {
	benchmark(b, model.System{Tasks: testsets.Draw(b, testsets.Industrial(1000), 0)})
}
