package partition

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"mcsched/internal/engine"
	"mcsched/internal/model"
	"mcsched/internal/testsets"
)

var baselines = []*Strategy{firstFit, worstFit, cuUDP}

func algorithmNamed(t *testing.T, name string) *engine.Method {
	t.Helper()
	method, err := engine.Algorithms.Find(name)
	if err != nil {
		t.Fatal(err)
	}
	return method
}

// This is the example of docs/algorithms.md, in another order.
func TestTheBaselinesOnTheWorkedExample(t *testing.T) {
	a, b, d := model.HI(100, 100, 10, 60), model.HI(100, 100, 45, 50), model.HI(100, 100, 10, 25)
	c, e := model.LO(100, 100, 40), model.LO(100, 100, 20)
	q := Question{Problem: model.Continuous(model.Set{e, d, c, b, a}), Cores: 2, Test: algorithmNamed(t, "edf-vd")}
	for strategy, want := range map[*Strategy][]int{
		firstFit: {1, 0, 0, 1, 0},
		worstFit: {0, 0, 1, 1, 0},
		cuUDP:    {0, 1, 0, 1, 0},
	} {
		if got := strategy.Place(t.Context(), q); !slices.Equal(got.CoreOf, want) {
			t.Errorf("%s gives %v (%s), want %v", strategy.Name, got.CoreOf, got.Reason, want)
		}
	}
}

func TestTheBaselinesOrderExactly(t *testing.T) {
	const long = 1e15
	for _, c := range []struct {
		tasks model.Set
		want  []int
	}{
		// The first two differ by 1e-30, so the second goes first.
		{model.Set{model.LO(long-1, long-1, long-2), model.LO(long, long, long-1)}, []int{1, 0}},
		// Both cores have 8/10 before the last. In floating point, 0.7 + 0.1 is less than 0.8.
		{
			model.Set{model.LO(10, 10, 8), model.LO(10, 10, 7), model.LO(10, 10, 1), model.LO(20, 20, 1)},
			[]int{0, 1, 1, 0},
		},
	} {
		q := Question{Problem: model.Continuous(c.tasks), Cores: 2, Test: engine.EDF}
		if got := worstFit.Place(t.Context(), q); !slices.Equal(got.CoreOf, c.want) {
			t.Errorf("%v: got %v (%s), want %v", c.tasks, got.CoreOf, got.Reason, c.want)
		}
	}
}

// slowSums returns the utilisation of some items at their own levels, and what their HI tasks add at the switch.
func slowSums(p model.Problem, items []int) (own, overrun *big.Rat, anyHI bool) {
	own, overrun = new(big.Rat), new(big.Rat)
	part := p.Only(items)
	for _, task := range part.Tasks {
		own.Add(own, big.NewRat(int64(task.BudgetHI), int64(task.Period)))
		overrun.Add(overrun, big.NewRat(int64(task.BudgetHI-task.BudgetLO), int64(task.Period)))
		anyHI = anyHI || task.HI
	}
	for _, interrupt := range part.Interrupts {
		own.Add(own, big.NewRat(int64(interrupt.Cost), int64(interrupt.Period)))
	}
	return own, overrun, anyHI
}

// slowBaseline remembers nothing: it adds up every core and runs the test afresh. It returns nil for a failure.
func slowBaseline(t *testing.T, strategy *Strategy, q Question) []int {
	cores := make([][]int, q.Cores)
	passes := func(items []int) bool {
		return len(items) == 0 || q.Test.Alone(t.Context(), q.Problem.Only(items)).Verdict == model.Schedulable
	}
	var free [][]int
	for _, g := range groupsOf(q) {
		if g.pin == Free {
			free = append(free, g.items)
			continue
		}
		if !passes(g.items) {
			return nil
		}
		cores[g.pin] = g.items
	}
	slices.SortStableFunc(free, func(a, b []int) int {
		first, _, _ := slowSums(q.Problem, a)
		second, _, _ := slowSums(q.Problem, b)
		return second.Cmp(first)
	})

	for _, items := range free {
		_, _, anyHI := slowSums(q.Problem, items)
		joined := func(core int) []int { return slices.Sorted(slices.Values(slices.Concat(cores[core], items))) }
		best, least := -1, new(big.Rat)
		for core := range cores {
			own, overrun, _ := slowSums(q.Problem, cores[core])
			key := new(big.Rat)
			switch {
			case strategy == worstFit:
				key = own
			case strategy == cuUDP && anyHI:
				key = overrun
			}
			if (best < 0 || key.Cmp(least) < 0) && passes(joined(core)) {
				best, least = core, key
			}
		}
		if best < 0 {
			return nil
		}
		cores[best] = joined(best)
	}

	coreOf := make([]int, q.Problem.Items())
	for core, items := range cores {
		for _, item := range items {
			coreOf[item] = core
		}
	}
	return coreOf
}

// baselineQuestion has short periods, so that ties are common. It has at most one pin.
func baselineQuestion(random *rand.Rand, test *engine.Method) Question {
	const maxPeriod = 20
	features := testsets.SomeFeatures(random) & test.Covers
	system := testsets.SystemOfSize(random, features, 2+random.IntN(3), maxPeriod)
	cores := 2 + random.IntN(3)
	for range cores - 1 {
		system.Tasks = append(system.Tasks, testsets.Small(random, 4, maxPeriod)...)
	}
	q := Question{Problem: model.Continuous(nil).WithSystem(system), Cores: cores, Test: test}
	if random.IntN(2) == 0 {
		q.Pins = slices.Repeat([]int{Free}, q.Problem.Items())
		q.Pins[random.IntN(len(q.Pins))] = random.IntN(cores)
	}
	return q
}

func TestTheBaselinesMatchTheirSlowTwins(t *testing.T) {
	random := testsets.Random(15)
	var placed, failed, differing int
	for _, name := range []string{"auto", "ecdf", "edf-vd", "amc-max", "edf"} {
		for range testsets.Count(60) {
			q := baselineQuestion(random, algorithmNamed(t, name))
			var first []int
			for _, strategy := range baselines {
				got, want := strategy.Place(t.Context(), q), slowBaseline(t, strategy, q)
				if !slices.Equal(got.CoreOf, want) || want == nil && got.Reason != model.NoPartitionFound {
					t.Fatalf("%s/%s on %d cores, pins %v: got %v (%s), want %v for %+v",
						strategy.Name, name, q.Cores, q.Pins, got.CoreOf, got.Reason, want, q.Problem.System())
				}
				switch {
				case want == nil:
					failed++
				case strategy == firstFit:
					first = want
					placed++
				case !slices.Equal(first, want):
					differing++
				}
			}
		}
	}
	if min(placed, failed, differing) == 0 {
		t.Errorf("the cases are too alike: %d placed, %d failed, %d differ from first-fit", placed, failed, differing)
	}
}

func TestTheBaselinesKeepPinsAndResources(t *testing.T) {
	light := model.HI(100, 100, 5, 10)
	system := model.System{
		Tasks:    model.Set{light, light, light, light},
		Sections: []model.Section{{Task: 0, Resource: 1, Length: 1}, {Task: 3, Resource: 1, Length: 1}},
	}
	q := Question{
		Problem: model.Continuous(nil).WithSystem(system),
		Cores:   3,
		Test:    engine.Auto,
		Pins:    []int{Free, 1, Free, 2},
	}
	for _, strategy := range baselines {
		if got := strategy.Place(t.Context(), q); !slices.Equal(got.CoreOf, []int{2, 1, 0, 2}) {
			t.Errorf("%s gives %v (%s)", strategy.Name, got.CoreOf, got.Reason)
		}
	}
}
