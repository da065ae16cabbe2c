package ekbergyi

import (
	"slices"
	"testing"

	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
	"mcsched/internal/testsets"
)

func jobsDue(t, first, period Time) (jobs Time) {
	for due := first; due <= t; due += period {
		jobs++
	}
	return jobs
}

func literalLO(tasks model.Set, t Time) (sum Time) {
	for _, k := range tasks {
		sum += jobsDue(t, k.Virtual, k.Period) * k.BudgetLO
	}
	return sum
}

// literalHI is full(t) − done(t), as Ekberg and Yi write it.
func literalHI(k model.Task, t Time) Time {
	if !k.HI || t < 0 {
		return 0
	}
	full := jobsDue(t, k.Gap(), k.Period) * k.BudgetHI
	if n := t % k.Period; k.Gap() <= n && n < k.Deadline {
		return full - max(0, k.BudgetLO-n+k.Gap())
	}
	return full
}

func proposition2(tasks model.Set, t Time) (sum Time) {
	for _, k := range tasks {
		m := t % k.Period
		if k.HI {
			sum += jobsDue(t, k.Deadline, k.Period) * k.BudgetHI
			if k.Deadline > m && m > k.Gap() {
				sum += k.Overrun() + min(k.BudgetLO, m-k.Gap())
			}
		}
	}
	return sum
}

// literalEnd is a hyperperiod and a period, or less where utilisation allows.
func literalEnd(tasks model.Set) Time {
	hyperperiod := Time(1)
	var uLO, uHI, budgets float64
	for _, k := range tasks {
		hyperperiod = hyperperiod / model.GCD(hyperperiod, k.Period) * k.Period
		uLO += float64(k.BudgetLO) / float64(k.Period)
		budgets += float64(k.BudgetHI)
		if k.HI {
			uHI += float64(k.BudgetHI) / float64(k.Period)
		}
	}
	spare := max(1e-9, 1-max(uLO, uHI))
	return min(hyperperiod+tasks.LongestPeriod(), 2+Time(budgets/spare))
}

// literalFailure returns the first failure of Proposition 1, or else of Proposition 2.
func literalFailure(tasks model.Set) model.Overload {
	end := literalEnd(tasks)
	for t := range end + 1 {
		if sum := literalLO(tasks, t); sum > t {
			return model.Overload{Mode: model.ModeLO, Length: t, Demand: sum}
		}
	}
	for t := range end + 1 {
		if sum := proposition2(tasks, t); sum > t {
			return model.Overload{Mode: model.ModeHI, Length: t, Demand: sum}
		}
	}
	return model.Overload{}
}

// literalSteepest returns the first task left whose demand rises most at t, or -1.
func literalSteepest(tasks model.Set, retired []bool, t Time) int {
	chosen := -1
	largest := Time(-1)
	for i, k := range tasks {
		candidate := k.HI && !retired[i] && k.Virtual > k.BudgetLO
		rise := literalHI(k, t) - literalHI(k, t-1)
		if candidate && rise > largest {
			chosen, largest = i, rise
		}
	}
	return chosen
}

// literalGreedy visits every tick, and starts again from 0 after each change.
func literalGreedy(tasks model.Set) (virtuals []Time, ok bool) {
	tasks = tasks.Untightened()
	retired := make([]bool, len(tasks))
	lowered := -1
	end := literalEnd(tasks)

	var t Time
	for t <= end {
		var inHI Time
		for _, k := range tasks {
			inHI += literalHI(k, t)
		}
		switch {
		case literalLO(tasks, t) > t:
			if lowered < 0 {
				return tasks.Virtuals(), false
			}
			tasks[lowered].Virtual++
			retired[lowered] = true
			lowered = -1
			t = 0
		case inHI > t:
			lowered = literalSteepest(tasks, retired, t)
			if lowered < 0 {
				return tasks.Virtuals(), false
			}
			tasks[lowered].Virtual--
			t = 0
		default:
			t++
		}
	}
	return tasks.Virtuals(), true
}

func TestCheckMatchesEveryPoint(t *testing.T) {
	t.Parallel()
	random := testsets.Random(1)
	seen := map[model.Mode]int{}
	for range testsets.Count(100_000) {
		tasks := testsets.Small(random, 4, 12)
		want := literalFailure(tasks)
		var got model.Overload
		outcome := Check(testsets.Meter(), model.Discrete(tasks))
		if outcome.Verdict != model.Schedulable {
			got = *outcome.Overload
		}
		if got.Mode != want.Mode || got.Length != want.Length || got.Demand != want.Demand {
			t.Fatalf("%v: got %+v, want %+v", tasks, got, want)
		}
		scaled := Check(testsets.Meter(), model.Discrete(tasks.Scaled(7)))
		if scaled.Verdict != outcome.Verdict {
			t.Fatalf("%v: the verdict depends on the grid", tasks)
		}
		seen[got.Mode]++
	}
	if len(seen) != 3 {
		t.Errorf("some outcome never occurred: %v", seen)
	}
}

func TestGreedyMatchesTheLiteralSearch(t *testing.T) {
	t.Parallel()
	random := testsets.Random(2)
	sets := testsets.PaperWorkload(t, 100)
	for range testsets.Count(100_000) {
		sets = append(sets, testsets.SmallFitting(random, 5, 16))
	}
	for _, tasks := range sets {
		want, ok := literalGreedy(tasks)
		got := Greedy(testsets.Meter(), model.Discrete(tasks))
		if ok != (got.Verdict == model.Schedulable) || !slices.Equal(got.Virtuals, want) {
			t.Fatalf("%v: got %+v, want %v, %v", tasks, got, ok, want)
		}
	}
}

func TestGreedyWorkedExamples(t *testing.T) {
	tasks := model.Set{model.LO(5, 4, 2), model.HI(7, 6, 1, 2), model.HI(6, 6, 2, 4)}
	got := Greedy(testsets.Meter(), model.Discrete(tasks))
	if got.Verdict != model.Schedulable || !slices.Equal(got.Virtuals, []Time{4, 5, 2}) {
		t.Errorf("got %+v, want V = (4, 5, 2)", got)
	}

	// With Proposition 2's restated bound the search would succeed here.
	tasks = model.Set{model.HI(6, 2, 1, 1), model.LO(9, 8, 4), model.HI(4, 3, 1, 2)}
	got = Greedy(testsets.Meter(), model.Discrete(tasks))
	if got.Verdict != model.NotProven {
		t.Errorf("got %+v, want a failure", got)
	}
}

func TestGreedyAgreesWithPeers(t *testing.T) {
	for _, file := range []string{"mceval.jsonl", "picard-2017.jsonl"} {
		for _, peer := range testsets.Peers(t, file, "greedy") {
			got := Greedy(testsets.Meter(), model.Discrete(peer.Tasks))
			ok := got.Verdict == model.Schedulable
			if ok != peer.Verdicts["greedy"] || ok && !slices.Equal(got.Virtuals, peer.Virtuals) {
				t.Errorf("%s: %+v: got %+v", file, peer, got)
			}
		}
	}
}

func TestGreedyReturnsDeadlinesThatPassAtAnyStep(t *testing.T) {
	random := testsets.Random(3)
	var accepted int
	for range testsets.Count(10_000) {
		p := model.Continuous(testsets.SmallFitting(random, 5, 200))
		p.Tick = 1 + Time(random.IntN(5))
		p.Step = p.Tick * Time(random.IntN(8))
		got := Greedy(testsets.Meter(), p)
		if got.Verdict != model.Schedulable {
			continue
		}
		accepted++
		p.Tasks = p.Tasks.WithVirtuals(got.Virtuals)
		fitsLO := demand.InLO(p.Tasks).Fits(testsets.Meter())
		if !fitsLO || Check(testsets.Meter(), p).Verdict != model.Schedulable {
			t.Fatalf("tick %d, step %d: %v", p.Tick, p.Step, p.Tasks)
		}
	}
	if accepted == 0 {
		t.Error("nothing was accepted")
	}
}
