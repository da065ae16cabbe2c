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
		if m := t % k.Period; k.HI {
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
		uLO, budgets = uLO+float64(k.BudgetLO)/float64(k.Period), budgets+float64(k.BudgetHI)
		if k.HI {
			uHI += float64(k.BudgetHI) / float64(k.Period)
		}
	}
	return min(hyperperiod+tasks.LongestPeriod(), 2+Time(budgets/max(1e-9, 1-max(uLO, uHI))))
}

func literalGreedy(tasks model.Set) (virtuals []Time, ok bool) {
	tasks = tasks.Untightened()
	retired, recorded := make([]bool, len(tasks)), -1
	for t, end := Time(0), literalEnd(tasks); t <= end; t++ {
		if literalLO(tasks, t) > t {
			if recorded < 0 {
				return tasks.Virtuals(), false
			}
			tasks[recorded].Virtual++
			retired[recorded], recorded, t = true, -1, -1
			continue
		}
		sum, chosen, largest := Time(0), -1, Time(-1)
		for i, k := range tasks {
			sum += literalHI(k, t)
			if rise := literalHI(k, t) - literalHI(k, t-1); k.HI && !retired[i] && k.Virtual > k.BudgetLO && rise > largest {
				chosen, largest = i, rise
			}
		}
		if sum > t {
			if chosen < 0 {
				return tasks.Virtuals(), false
			}
			tasks[chosen].Virtual--
			recorded, t = chosen, -1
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
		var want, got model.Overload
		for at := literalEnd(tasks); at >= 0; at-- {
			if sum := literalLO(tasks, at); sum > at {
				want = model.Overload{Mode: model.ModeLO, Length: at, Demand: sum}
			} else if sum := proposition2(tasks, at); sum > at && want.Mode != model.ModeLO {
				want = model.Overload{Mode: model.ModeHI, Length: at, Demand: sum}
			}
		}
		outcome := Check(testsets.Meter(), model.Discrete(tasks))
		if outcome.Verdict != model.Schedulable {
			got = *outcome.Overload
		}
		if got.Mode != want.Mode || got.Length != want.Length || got.Demand != want.Demand {
			t.Fatalf("%v: got %+v, want %+v", tasks, got, want)
		}
		if scaled := Check(testsets.Meter(), model.Discrete(tasks.Scaled(7))); scaled.Verdict != outcome.Verdict {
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
		if got := Greedy(testsets.Meter(), model.Discrete(tasks)); ok != (got.Verdict == model.Schedulable) || !slices.Equal(got.Virtuals, want) {
			t.Fatalf("%v: got %+v, want %v, %v", tasks, got, ok, want)
		}
	}
}

func TestGreedyWorkedExamples(t *testing.T) {
	got := Greedy(testsets.Meter(), model.Discrete(model.Set{model.LO(5, 4, 2), model.HI(7, 6, 1, 2), model.HI(6, 6, 2, 4)}))
	if got.Verdict != model.Schedulable || !slices.Equal(got.Virtuals, []Time{4, 5, 2}) {
		t.Errorf("got %+v, want V = (4, 5, 2)", got)
	}
	// With Proposition 2's restated bound the search would succeed here.
	got = Greedy(testsets.Meter(), model.Discrete(model.Set{model.HI(6, 2, 1, 1), model.LO(9, 8, 4), model.HI(4, 3, 1, 2)}))
	if got.Verdict != model.NotProven {
		t.Errorf("got %+v, want a failure", got)
	}
}

func TestGreedyAgreesWithPeers(t *testing.T) {
	for _, file := range []string{"mceval.jsonl", "picard-2017.jsonl"} {
		for _, peer := range testsets.Peers(t, file, "greedy") {
			got := Greedy(testsets.Meter(), model.Discrete(peer.Tasks))
			if ok := got.Verdict == model.Schedulable; ok != peer.Verdicts["greedy"] || ok && !slices.Equal(got.Virtuals, peer.Virtuals) {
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
		if got := Greedy(testsets.Meter(), p); got.Verdict == model.Schedulable {
			accepted++
			p.Tasks = p.Tasks.WithVirtuals(got.Virtuals)
			if !demand.InLO(p.Tasks).Fits(testsets.Meter()) || Check(testsets.Meter(), p).Verdict != model.Schedulable {
				t.Fatalf("tick %d, step %d: %v", p.Tick, p.Step, p.Tasks)
			}
		}
	}
	if accepted == 0 {
		t.Error("nothing was accepted")
	}
}
