package collective

import (
	"slices"
	"testing"

	"mcsched/internal/analysis/ekbergyi"
	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/internal/work"
)

func accepts(test func(*work.Meter, model.Problem) model.Outcome, p model.Problem) bool {
	return test(testsets.Meter(), p).Verdict == model.Schedulable
}

func passes(p model.Problem, by theorem) bool {
	return check(testsets.Meter(), p, by).Verdict == model.Schedulable
}

func TestExample1OfThePaper(t *testing.T) {
	p := model.Discrete(model.Set{model.HI(6, 4, 1, 2), model.LO(7, 5, 1)})
	o := ekbergyi.Check(testsets.Meter(), p).Overload
	if o == nil || o.Length != 1 || o.Demand != 2 {
		t.Errorf("Proposition 2 gives %+v, want a demand of 2 at t = 1", o)
	}
	if !accepts(CheckImproved, p) {
		t.Error("Theorem 2 fails")
	}
}

func TestTheoremsMatchEveryPoint(t *testing.T) {
	t.Parallel()
	random := testsets.Random(1)
	accepted := map[literal]int{}
	for k := range testsets.Count(100_000) {
		tasks := testsets.SmallFitting(random, 4, 12)
		p := model.Discrete(tasks)
		p.AsPrinted = k%4 == 0
		for _, by := range []theorem{theorem2, theorem1} {
			oracle := literal{theorem: by, repaired: !p.AsPrinted}
			t1, t2, fails := oracle.leastPair(tasks)
			got := check(testsets.Meter(), p, by).Overload
			if fails != (got != nil) {
				t.Fatalf("%+v on %v: got %+v, want fails=%v", oracle, tasks, got, fails)
			}
			if fails && (got.Switch != t1 || got.Length != t2 || got.Demand != oracle.lhs(tasks, t1, t2)) {
				t.Fatalf("%+v on %v: got %+v, want a failure at (%d, %d)", oracle, tasks, got, t1, t2)
			}
			if !fails {
				accepted[oracle]++
			}
		}

		p.Continuous = k%2 == 0
		if accepts(ekbergyi.Check, p) && !accepts(CheckImproved, p) {
			t.Fatalf("Proposition 2 accepts %v and Theorem 2 does not", tasks)
		}
	}
	if len(accepted) != 4 {
		t.Errorf("some test accepted nothing: %v", accepted)
	}
}

// What holds over the reals holds on every finer grid.
func TestContinuousVerdictHoldsOnFinerGrids(t *testing.T) {
	t.Parallel()
	random := testsets.Random(2)
	var accepted, between, unexplained int
	for k := range testsets.Count(60_000) {
		tasks := testsets.SmallFitting(random, 4, 12)
		by := theorem2
		if k%4 == 0 {
			by = theorem1
		}
		if !passes(model.Discrete(tasks), by) {
			continue
		}
		holds := passes(model.Continuous(tasks), by)
		fine := true
		for _, factor := range []Time{2, 3, 60} {
			fine = fine && passes(model.Discrete(tasks.Scaled(factor)), by)
		}
		switch {
		case holds && !fine:
			t.Fatalf("Theorem %d: %v passes in continuous time but fails on a finer grid", by, tasks)
		case holds:
			accepted++
		case fine:
			unexplained++
		default:
			between++
		}
	}
	if between == 0 || unexplained*1000 > accepted {
		t.Errorf("%d accepted, %d fail between ticks, %d lost to the bound on a cell", accepted, between, unexplained)
	}
}

func TestCounterexamples(t *testing.T) {
	for _, tasks := range []model.Set{testsets.OmittedJob, testsets.PrintedSearch} {
		p := model.Discrete(tasks)
		if accepts(CheckImproved, p) || accepts(Check, p) || accepts(CheckImproved, model.Continuous(tasks)) {
			t.Errorf("accepted %v", tasks)
		}
		p.AsPrinted = true
		if !accepts(CheckImproved, p) {
			t.Errorf("the printed theorem should accept %v", tasks)
		}
	}

	printed := model.Discrete(testsets.PrintedSearch)
	printed.AsPrinted = true
	got := ECDF(testsets.Meter(), printed)
	if got.Verdict != model.Schedulable || !slices.Equal(got.Virtuals, printed.Tasks.Virtuals()) {
		t.Errorf("Algorithm 1 as printed gives %+v", got)
	}

	onTicks := accepts(CheckImproved, model.Discrete(testsets.BetweenTicks))
	betweenTicks := accepts(CheckImproved, model.Continuous(testsets.BetweenTicks))
	if !onTicks || betweenTicks {
		t.Error("the set that misses between ticks must pass in discrete time only")
	}
}

func TestECDFMatchesAlgorithm1(t *testing.T) {
	t.Parallel()
	random := testsets.Random(3)
	sets := testsets.PaperWorkload(t, testsets.Count(200))
	for range testsets.Count(100_000) {
		sets = append(sets, testsets.SmallFitting(random, 5, 16).Untightened())
	}
	var tightened int
	for k, tasks := range sets {
		p := model.Discrete(tasks)
		p.AsPrinted = k%4 == 3
		want, ok := literal{theorem: theorem2, repaired: !p.AsPrinted}.ecdf(tasks)
		got := ECDF(testsets.Meter(), p)
		if ok != (got.Verdict == model.Schedulable) || !slices.Equal(got.Virtuals, want) {
			t.Fatalf("%v: got %+v, want %v, %v", tasks, got, ok, want)
		}
		if ok && !slices.Equal(want, tasks.Virtuals()) {
			tightened++
		}
	}
	if tightened < len(sets)/10 {
		t.Errorf("only %d of %d sets were tightened", tightened, len(sets))
	}
}

func TestECDFReturnsDeadlinesThatPassAtAnyStep(t *testing.T) {
	t.Parallel()
	random := testsets.Random(4)
	var accepted int
	for range testsets.Count(10_000) {
		p := model.Continuous(testsets.SmallFitting(random, 5, 200))
		p.Tick = 1 + Time(random.IntN(5))
		p.Step = p.Tick * Time(random.IntN(8))
		got := ECDF(testsets.Meter(), p)
		if got.Verdict != model.Schedulable {
			continue
		}
		accepted++
		p.Tasks = p.Tasks.WithVirtuals(got.Virtuals)
		offTick := func(k model.Task) bool { return k.Gap() > 0 && k.Virtual%p.Tick != 0 }
		if slices.ContainsFunc(p.Tasks, offTick) || !accepts(CheckImproved, p) {
			t.Fatalf("tick %d, step %d: %v", p.Tick, p.Step, p.Tasks)
		}
	}
	if accepted == 0 {
		t.Error("nothing was accepted")
	}
}
