package engine

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"mcsched/internal/model"
	"mcsched/internal/testsets"
)

// tinySystem has one or two more items than cores, each of which fits alone.
func tinySystem(random *rand.Rand, cores int) model.System {
	upTo := func(most model.Time) model.Time { return 1 + model.Time(random.IntN(int(most))) }
	rarely := func() bool { return random.IntN(6) == 0 }
	var s model.System
	for range cores + 1 + random.IntN(2) {
		period := 2 + upTo(6)
		deadline := upTo(period)
		if rarely() {
			deadline = period + upTo(2)
		}
		largest := upTo(min(period, deadline))
		t := model.LO(period, deadline, largest)
		switch least := upTo(largest); {
		case rarely() && len(s.Tasks) > 0:
			source := model.Source{Period: period, Cost: largest, Jitter: 1}
			due := []model.Time{deadline + 1, model.NoDeadline}[random.IntN(2)]
			s.Interrupts = append(s.Interrupts, model.Interrupt{Source: source, Deadline: due})
			continue
		case rarely():
			t = model.Leveled(period, deadline, upTo(least), least, largest)
		case random.IntN(2) == 0:
			t = model.HI(period, deadline, least, largest)
		}
		if rarely() {
			t.Jitter, t.Deadline = 1, deadline+1
		}
		if rarely() && t.Deadline <= period {
			t = t.Degraded(upTo(largest), period+upTo(3)-1)
		}
		s.Tasks = append(s.Tasks, t)
	}
	s.Tasks = s.Tasks.Untightened()
	s.Tasks.ForgetUnusedService()
	return s
}

func someUtilisationExceeds(s model.System, cores int) bool {
	for mode := range s.Tasks.Modes() {
		sum := new(big.Rat)
		for _, t := range s.Tasks {
			sum.Add(sum, big.NewRat(int64(t.BudgetIn(mode)), int64(t.PeriodIn(mode))))
		}
		for _, interrupt := range s.Interrupts {
			sum.Add(sum, big.NewRat(int64(interrupt.Cost), int64(interrupt.Period)))
		}
		if sum.Cmp(big.NewRat(int64(cores), 1)) > 0 {
			return true
		}
	}
	return false
}

func TestEveryGlobalSchedulerLosesWhatIsInfeasibleOnCores(t *testing.T) {
	random := testsets.Random(15)
	found := map[model.Reason]int{}
	for round := range testsets.Count(10_000) {
		cores := 2 + round%5/4
		s := tinySystem(random, cores)
		p := model.Problem{Tick: 1, Continuous: round%3 == 0}.WithSystem(s)
		outcome, infeasible := FindInfeasibleOnCores(t.Context(), p, cores)
		witness := outcome.Overload
		if byUtilisation := infeasible && witness == nil; byUtilisation != someUtilisationExceeds(s, cores) {
			t.Fatalf("%v on %d cores: got %+v", s, cores, outcome)
		}
		// The rare witnesses across the switch are all played.
		if witness == nil || outcome.Reason != model.OverloadSwitch && found[outcome.Reason] > testsets.Count(100) {
			continue
		}
		found[outcome.Reason]++
		scale := model.Time(1)
		if p.Continuous {
			scale = 2
		}
		horizon := scale * (witness.Length + slices.Concat(s.Tasks, s.InterruptsAsTasks()).LongestDeadline())
		if witness.Demand <= model.Time(cores)*witness.Length || !everySchedulerLoses(s.Scaled(scale), cores, horizon) {
			t.Fatalf("%v on %d cores (continuous %v) is called infeasible: %+v", s, cores, p.Continuous, witness)
		}
	}
	t.Log(found)
	if len(found) != 3 {
		t.Errorf("found only %v", found)
	}
}

func TestTheGameIsWonByMovingJobs(t *testing.T) {
	s := model.System{Tasks: slices.Repeat(model.Set{model.LO(3, 3, 2)}, 3)}
	if everySchedulerLoses(s, 2, 12) {
		t.Error("the game is lost")
	}
}

func TestFewestCoresIsWhereTheProofsEnd(t *testing.T) {
	random := testsets.Random(16)
	for range testsets.Count(100) {
		p := model.Discrete(nil).WithSystem(tinySystem(random, 1+random.IntN(12)))
		fewest, possible := FewestCores(t.Context(), p)
		for cores := 1; cores <= p.Items(); cores++ {
			_, infeasible := FindInfeasibleOnCores(t.Context(), p, cores)
			if !possible || infeasible != (cores < fewest) {
				t.Fatalf("%v: the bound is %d, and infeasible on %d is %v", p.System(), fewest, cores, infeasible)
			}
		}
	}
}

var plainWords = model.Words{
	Task:      func(i int) string { return fmt.Sprint("t", i) },
	Interrupt: func(i int) string { return fmt.Sprint("i", i) },
	Mode:      func(mode int) string { return fmt.Sprint("mode ", mode) },
	Time:      func(quanta, _ model.Time) string { return fmt.Sprint(quanta) },
}

func TestStoriesOfInfeasibilityOnCores(t *testing.T) {
	const onTwo = "No scheduler can meet these deadlines on 2 cores, even if jobs move between them. "
	handler := func(period, deadline, cost model.Time) []model.Interrupt {
		return []model.Interrupt{{Source: model.Source{Period: period, Cost: cost}, Deadline: deadline}}
	}
	full, urgent := model.LO(4, 4, 4), model.LO(9, 2, 2)
	for _, c := range []struct {
		system model.System
		fewest int
		want   string
	}{
		{model.System{Tasks: model.Set{full, model.HI(9, 5, 1, 4).Late(2)}}, 0, "No number of cores is enough: " +
			"in mode 1, t1 needs 4, which is more than its deadline of 5 less its jitter of 2."},
		{model.System{Interrupts: handler(3, model.NoDeadline, 4)}, 0, "No number of cores is enough: " +
			"the interrupt i0 needs 4, which is more than its period of 3, and its jobs run one after another."},
		{model.System{Tasks: model.Set{full, full}, Interrupts: handler(8, model.NoDeadline, 1)}, 3,
			onTwo + "In mode 0 the utilisation is 2.125."},
		{model.System{Tasks: model.Set{full, full, model.LO(1e15, 1e15, 1)}}, 3,
			onTwo + "In mode 0 the utilisation is just above 2, compared exactly."},
		// Counting only the jobs that are due would not show this one.
		{model.System{Tasks: model.Set{urgent, model.LO(9, 4, 3)}, Interrupts: handler(9, 2, 2)}, 3,
			onTwo + "In mode 0, if the tasks are released together, the first 2 must hold 5 of work, " +
				"and the cores can do 4. The largest shares: t0 (2), i0 (2), t1 (1)."},
		{model.System{Tasks: model.Set{model.HI(7, 2, 1, 2), model.HI(8, 2, 2, 2), model.LO(3, 1, 1)}}, 3,
			onTwo + "None can see an overrun coming. Release every task at 0 with its budget of mode 0, " +
				"and let jobs released from 0 on take that of mode 1 if they have one. The first overrun shows " +
				"at 1. Then the first 2 must hold 5 of work, and the cores can do 4. " +
				"The largest shares: t0 (2), t1 (2), t2 (1)."},
	} {
		p := model.Discrete(nil).WithSystem(c.system)
		outcome, infeasible := FindInfeasibleOnCores(t.Context(), p, 2)
		if !infeasible {
			t.Errorf("%v is not found infeasible", c.system)
		} else if got := outcome.Story(plainWords); got != c.want {
			t.Errorf("%v: got %q", c.system, got)
		}
		if fewest, possible := FewestCores(t.Context(), p); fewest != c.fewest || possible != (c.fewest > 0) {
			t.Errorf("%v: the bound is %d, %v", c.system, fewest, possible)
		}
	}
}

func TestInfeasibilityOnCoresIsForTheValuesAsWritten(t *testing.T) {
	three := func(task model.Task) model.Problem { return model.Discrete(slices.Repeat(model.Set{task}, 3)) }
	from := func(p model.Problem, first ...model.Time) model.Problem {
		p.Offsets = &model.Offsets{First: first}
		return p
	}
	urgent, fits := three(model.LO(6, 2, 2)), three(model.LO(6, 3, 2))
	rounded := urgent
	rounded.Lenient, rounded.Rounded = fits.Tasks, true
	withHandler := model.Discrete(urgent.Tasks[:2])
	withHandler.Interrupts = []model.Interrupt{{Source: model.Source{Period: 6, Cost: 2}, Deadline: 2}}
	slowed := three(model.LO(4, 4, 2).Degraded(2, 5))
	slowed.Tasks = append(slowed.Tasks, model.HI(100, 100, 1, 90))

	for name, c := range map[string]struct {
		p    model.Problem
		want bool
	}{
		"sporadic":                        {urgent, true},
		"rounded":                         {rounded, false},
		"overheads":                       {fits.Charged(model.Overheads{ContextSwitch: 1}), false},
		"given blocking":                  {three(model.LO(6, 3, 2).Blocked(3)), false},
		"virtual deadlines":               {three(model.HI(6, 3, 2, 2).Due(2)), false},
		"offsets that part them":          {from(urgent, 0, 2, 4), false},
		"offsets that meet":               {from(urgent, 0, 6, 12), true},
		"offsets, and too much":           {from(three(model.LO(6, 6, 5)), 0, 2, 4), true},
		"an interrupt":                    {withHandler, true},
		"an interrupt, and offsets":       {from(withHandler, 0, 6), false},
		"a degraded period":               {slowed, true},
		"a degraded period, with offsets": {from(slowed, 0, 4, 8, 0), false},
	} {
		if outcome, got := FindInfeasibleOnCores(t.Context(), c.p, 2); got != c.want {
			t.Errorf("%s: got %+v", name, outcome)
		}
	}
}

func TestTheLargestSetsOnCoresDoNotOverflow(t *testing.T) {
	const tasks, longest = 10_000, model.MaxTime
	for _, c := range []struct {
		task   model.Task
		fewest int
	}{
		{model.HI(longest, longest, 1, longest/10), 1000},
		{model.HI(longest, longest-1, longest/2, longest-1), tasks},
		{model.HI(longest, longest/10, longest/100, longest/50), 2000},
		{model.HI(longest, longest/2, longest/100, longest/20), 1000},
	} {
		p := model.Continuous(slices.Repeat(model.Set{c.task}, tasks))
		if fewest, _ := FewestCores(t.Context(), p); fewest != c.fewest {
			t.Errorf("%v: the bound is %d, want %d", c.task, fewest, c.fewest)
		}
		if _, infeasible := FindInfeasibleOnCores(t.Context(), p, 1024); infeasible != (c.fewest > 1024) {
			t.Errorf("%v: infeasible is %v", c.task, infeasible)
		}
	}
}

func BenchmarkFindInfeasibleOnCores(b *testing.B) {
	for _, size := range []struct{ tasks, cores int }{{200, 8}, {1000, 64}, {10_000, 1024}} {
		recipe := testsets.Industrial(size.tasks)
		recipe.Cores, recipe.Utilisation = size.cores, 800_000
		p := model.Continuous(testsets.Draw(b, recipe, 0))
		b.Run(fmt.Sprintf("%d tasks on %d", size.tasks, size.cores), func(b *testing.B) {
			for b.Loop() {
				if outcome, infeasible := FindInfeasibleOnCores(b.Context(), p, size.cores); infeasible {
					b.Fatal(outcome.Story(plainWords))
				}
			}
		})
	}
}
