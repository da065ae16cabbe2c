package mcsched_test

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"mcsched"
	"mcsched/internal/engine/grid"
	"mcsched/internal/exact"
	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/task"
)

func belowTop(set task.Set) (places []int) {
	for i, t := range set.Tasks {
		if !t.Interrupt && t.Level() < set.Modes()-1 {
			places = append(places, i)
		}
	}
	return places
}

// withShare writes the share of each budget as wcet_degraded, as a user would.
func withShare(set task.Set, share *big.Rat) task.Set {
	set.Tasks = slices.Clone(set.Tasks)
	for _, i := range belowTop(set) {
		t := &set.Tasks[i]
		t.DegradedBudget, _ = exact.Multiply(t.Budgets()[t.Level()], share)
	}
	return set
}

func atFullRate(set task.Set) task.Set {
	set.Tasks = slices.Clone(set.Tasks)
	for i := range set.Tasks {
		set.Tasks[i].DegradedPeriod = task.Time{}
	}
	return set
}

// checkService confirms all that the margins say about the LO service.
func checkService(t *testing.T, set task.Set, m mcsched.Margins) {
	t.Helper()
	passes := func(set task.Set) bool { return proves(t, set, mcsched.Options{}) }
	if m.Service == nil {
		if m.LOService.Given() || passes(withShare(set, new(big.Rat))) {
			t.Errorf("%v has no service, and the share %s", set.Tasks, m.LOService)
		}
		return
	}
	share := m.LOService.Rat()
	if !passes(withShare(set, share)) || !passes(withShare(atFullRate(set), share)) {
		t.Errorf("%v is not proved at the share %s", set.Tasks, m.LOService)
	}
	if m.NoSwitch && m.LOService.Compare(task.Ticks(1)) != 0 {
		t.Errorf("%v needs no switch, but has the share %s", set.Tasks, m.LOService)
	}

	kept, others := m.Service.Kept, m.Service.NotKept
	if kept == nil && m.Verdict != mcsched.Schedulable {
		return
	}
	if !keeps(t, set, mcsched.Options{}, kept...) || len(kept)+len(others) != len(belowTop(set)) {
		t.Errorf("%v cannot keep %q, beside %q", set.Tasks, kept, others)
	}
}

func keeps(t *testing.T, set task.Set, options mcsched.Options, names ...string) bool {
	t.Helper()
	keeping, err := set.Keep(names...)
	return err == nil && proves(t, keeping, options)
}

func TestTheLOServiceIsProvedAndCloseToWhatAnalyzeProves(t *testing.T) {
	var partial, someKept int
	for _, tasks := range testsets.PaperWorkload(t, 20) {
		set := grid.ToSet(tasks, task.Microsecond)
		m := margins(t, set)
		checkService(t, set, m)
		if !m.LOService.Positive() || m.LOService.Compare(task.Ticks(1)) == 0 {
			continue
		}
		partial++
		someKept += min(len(m.Service.Kept), len(m.Service.NotKept))
		beyond := new(big.Rat).Add(m.LOService.Rat(), big.NewRat(5, 100))
		if beyond.Cmp(big.NewRat(1, 1)) <= 0 && proves(t, withShare(set, beyond), mcsched.Options{}) {
			t.Errorf("%v is proved well beyond the share %s", set.Tasks, m.LOService)
		}
	}
	if partial == 0 || someKept == 0 {
		t.Errorf("%d sets have a partial share, and keep %d tasks", partial, someKept)
	}
}

// smallWholeSet has two tasks of each level, with periods of up to 30.
func smallWholeSet(random *rand.Rand) task.Set {
	below := func(n int) model.Time { return model.Time(random.IntN(n)) }
	var tasks model.Set
	for range 2 {
		period, budget := 10+below(21), 1+below(3)
		tasks = append(tasks, model.HI(period, period-below(3), budget, budget+below(6)))
		period = 10 + below(21)
		tasks = append(tasks, model.LO(period, period-below(3), 2+below(6)))
	}
	return grid.ToSet(tasks, task.Tick)
}

func TestWithSmallWholeNumbersNoServiceCanBeAdded(t *testing.T) {
	random, discrete := rand.New(rand.NewPCG(16, 1)), mcsched.Options{Time: mcsched.Discrete, Tick: task.Ticks(1)}
	var partial int
	for range 50 {
		set := smallWholeSet(random)
		m, err := mcsched.Margin(t.Context(), set, discrete)
		if err != nil {
			t.Fatal(err)
		}
		if m.Service == nil || m.LOService.Compare(task.Ticks(1)) == 0 {
			continue
		}
		partial++
		next := withShare(set, new(big.Rat).Add(m.LOService.Rat(), big.NewRat(1, 1000)))
		for _, i := range belowTop(next) {
			budget, _ := next.Tasks[i].DegradedBudget.Rat().Float64()
			next.Tasks[i].DegradedBudget = task.Ticks(int64(math.Ceil(budget)))
		}
		if proves(t, next, discrete) {
			t.Errorf("%v is proved beyond the share %s", set.Tasks, m.LOService)
		}
		for _, other := range m.Service.NotKept {
			if keeps(t, set, discrete, append(slices.Clone(m.Service.Kept), other)...) {
				t.Errorf("%v can keep %s beside %q", set.Tasks, other, m.Service.Kept)
			}
		}
	}
	if partial == 0 {
		t.Error("no set has a partial share")
	}
}

func TestKnownLOService(t *testing.T) {
	heavy := model.HI(100, 100, 20, 70)
	for name, c := range map[string]struct {
		tasks model.Set
		time  mcsched.TimeModel
		want  string
	}{
		"no switch": {
			tasks: model.Set{model.HI(10, 10, 1, 2), model.LO(10, 10, 1)},
			want:  "1 [{task2 1}] [task2] []",
		},
		"no LO task": {tasks: model.Set{heavy}, want: "1 [] [] []"},
		"no HI task": {tasks: model.Set{model.LO(10, 10, 9)}, want: "1 [{task1 9}] [task1] []"},
		"HI mode has 30 left for 50": {
			tasks: model.Set{heavy, model.LO(100, 100, 40), model.LO(100, 100, 10)},
			want:  "0.6 [{task2 24} {task3 6}] [task3] [task2]",
		},
		"HI mode is full": {
			tasks: model.Set{model.HI(10, 10, 2, 10), model.LO(10, 10, 4)},
			want:  "0 [{task2 0}] [] [task2]",
		},
		"the service that is given fails": {
			tasks: model.Set{heavy, model.LO(100, 100, 50).Degraded(40, 100)},
			want:  "0.6 [{task2 30}] [] []",
		},
		"a degraded period is set aside": {
			tasks: model.Set{heavy, model.LO(100, 100, 50).Degraded(10, 500)},
			want:  "0.6 [{task2 30}] [] [task2]",
		},
		"a budget is rounded up to the tick": {
			tasks: model.Set{model.HI(10, 10, 2, 8), model.LO(10, 10, 3)},
			time:  mcsched.Discrete,
			want:  "0.666 [{task2 2}] [] [task2]",
		},
		"a middle level gives its share too": {
			tasks: model.Set{
				model.Leveled(100, 100, 10, 10, 70), model.Leveled(100, 100, 40, 40), model.LO(100, 100, 20),
			},
			want: "0.5 [{task2 20} {task3 10}] [task3] [task2]",
		},
	} {
		m, err := mcsched.Margin(t.Context(), grid.ToSet(c.tasks, task.Tick), mcsched.Options{Time: c.time})
		if err != nil || m.Service == nil {
			t.Fatalf("%s: got no service: %v", name, err)
		}
		if got := fmt.Sprint(m.LOService, m.Service.Budgets, m.Service.Kept, m.Service.NotKept); got != c.want {
			t.Errorf("%s: got %s", name, got)
		}
	}
}

func TestASetThatFailsWithEveryLOTaskDroppedHasNoService(t *testing.T) {
	m := margins(t, grid.ToSet(model.Set{model.HI(10, 10, 5, 6), model.LO(10, 10, 6)}, task.Tick))
	if m.LOService.Given() || m.Service != nil {
		t.Errorf("got %s and %+v", m.LOService, m.Service)
	}
}

func TestTheHeldShareIsWhatCheckProves(t *testing.T) {
	tasks := model.Set{model.HI(100, 100, 20, 70), model.LO(100, 100, 40), model.LO(70, 70, 10)}
	set := grid.ToSet(tasks, task.Tick)
	set.Tasks[0].VirtualDeadline = task.Ticks(40)
	held := margins(t, set).Service.Held
	for _, more := range []int64{0, 1} {
		share := new(big.Rat).Add(held.Rat(), big.NewRat(more, 1000))
		result, err := mcsched.Check(t.Context(), withShare(set, share), mcsched.Options{})
		if err != nil || !held.Positive() || (result.Verdict == mcsched.Schedulable) != (more == 0) {
			t.Errorf("the share is %s, and at %s got %s: %v", held, share, result.Verdict, err)
		}
	}
}

func TestEveryPointOfTheServiceCurveIsProved(t *testing.T) {
	random := rand.New(rand.NewPCG(14, 2))
	var count int
	for range 3 {
		set := modeSet(random)
		points, err := mcsched.ServiceCurve(t.Context(), set, margins(t, set), mcsched.Options{})
		if err != nil {
			t.Fatal(err)
		}
		count += len(points)
		for _, point := range points {
			both := withShare(withHIBudgets(atFullRate(set), point.HIBudgets.Rat()), point.LOService.Rat())
			if !proves(t, both, mcsched.Options{}) {
				t.Errorf("%v is not proved at %v", set.Tasks, point)
			}
		}
	}
	if count == 0 {
		t.Error("no set has a curve")
	}
}

func TestAKnownServiceCurve(t *testing.T) {
	set := grid.ToSet(model.Set{model.HI(100, 100, 20, 50), model.LO(100, 100, 50)}, task.Tick)
	for _, known := range []mcsched.Margins{{}, margins(t, set)} {
		points, err := mcsched.ServiceCurve(t.Context(), set, known, mcsched.Options{})
		if got := fmt.Sprint(points); err != nil || got != "[{0 2} {0.25 1.75} {0.5 1.5} {0.75 1.25} {1 1}]" {
			t.Errorf("got %s: %v", got, err)
		}
	}
}

func TestTheServiceCurveGoesThroughTheMargins(t *testing.T) {
	set := grid.ToSet(model.Set{model.HI(100, 100, 20, 70), model.LO(100, 100, 50)}, task.Tick)
	known := margins(t, set)
	points, err := mcsched.ServiceCurve(t.Context(), set, known, mcsched.Options{})
	want := "[{0 1.428} {0.25 1.25} {0.5 1.07} {0.6 1} {0.75 0.892} {1 0.714}]"
	if got := fmt.Sprint(points); err != nil || got != want {
		t.Errorf("got %s: %v", got, err)
	}

	stopped, stop := context.WithCancel(t.Context())
	stop()
	points, err = mcsched.ServiceCurve(stopped, set, known, mcsched.Options{})
	if got := fmt.Sprint(points); err == nil || got != "[{0 1.428} {0.6 1}]" {
		t.Errorf("stopped, got %s: %v", got, err)
	}
}

// docs/guide.md says so.
func TestTheControllersLargestShareMakesAStayLastSeconds(t *testing.T) {
	table, err := os.ReadFile("examples/controller.csv")
	if err != nil {
		t.Fatal(err)
	}
	set := withShare(readTable(t, string(table)), big.NewRat(23, 100))
	stay := analyze(t, set, mcsched.Options{}).Stay
	if stay == nil || stay.Longest.Compare(task.MustParseTime("2s")) < 0 {
		t.Errorf("got %+v", stay)
	}
}
