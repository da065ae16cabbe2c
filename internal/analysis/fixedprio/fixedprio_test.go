package fixedprio

import (
	"slices"
	"testing"

	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/internal/work"
)

type algorithm = func(*work.Meter, model.Problem) model.Outcome

var algorithms = map[string]algorithm{"vestal": Vestal, "smc": SMC, "amc_rtb": AMCRtb, "amc_max": AMCMax}

func ceilDiv(a, b Time) Time {
	if a%b > 0 {
		return a/b + 1
	}
	return a / b
}

// literal solves the published equations by trying every response time and switch.
// order is the tasks from the highest priority.
func literal(name string, p model.Problem, order []int) (responses []model.Response, ok bool) {
	responses = make([]model.Response, len(order))
	for rank, i := range order {
		k := p.Tasks[i]
		least := func(own Time, term func(j int, o model.Task, r Time) Time) Time {
			for r := Time(1); r <= k.Deadline; r++ {
				sum := own
				for _, j := range order[:rank] {
					sum += term(j, p.Tasks[j], r)
				}
				if sum <= r {
					return r
				}
			}
			return k.Deadline + 1
		}
		r := model.Response{LO: least(k.BudgetLO, func(_ int, o model.Task, r Time) Time { return ceilDiv(r, o.Period) * o.BudgetLO })}
		for s := Time(0); k.HI && s < r.LO; s++ {
			r.HI = max(r.HI, least(k.BudgetHI, func(j int, o model.Task, t Time) Time {
				jobs := ceilDiv(t, o.Period)
				switch {
				case name == "vestal":
					return jobs * max(o.BudgetHI, p.Estimates[j])
				case name == "smc", name == "amc_rtb" && o.HI:
					return jobs * o.BudgetHI
				case name == "amc_rtb":
					return ceilDiv(r.LO, o.Period) * o.BudgetLO
				case !o.HI:
					return (s/o.Period + 1) * o.BudgetLO
				}
				m := max(0, min(ceilDiv(t-s-(o.Period-o.Deadline), o.Period)+1, jobs))
				return m*o.BudgetHI + (jobs-m)*o.BudgetLO
			}))
		}
		if responses[i] = r; max(r.LO, r.HI) > k.Deadline {
			return nil, false
		}
	}
	return responses, true
}

func anyOrder(order []int, placed int, passes func([]int) bool) bool {
	if placed == len(order) {
		return passes(order)
	}
	for i := placed; i < len(order); i++ {
		next := slices.Clone(order)
		if next[placed], next[i] = next[i], next[placed]; anyOrder(next, placed+1, passes) {
			return true
		}
	}
	return false
}

func orderOf(priorities []int) []int {
	order := make([]int, len(priorities))
	for i, priority := range priorities {
		order[priority-1] = i
	}
	return order
}

func randomProblem(k int, maxPeriod Time) model.Problem {
	random := testsets.Random(uint64(k))
	p := model.Discrete(testsets.Small(random, 4, maxPeriod).Untightened())
	for _, task := range p.Tasks {
		p.Estimates = append(p.Estimates, 0)
		if !task.HI {
			p.Estimates[len(p.Estimates)-1] = task.BudgetLO + Time(random.IntN(3))
		}
	}
	return p
}

func TestMatchesTheEquationsInEveryOrder(t *testing.T) {
	counts := map[string]int{}
	for k := range testsets.Count(20_000) {
		p := randomProblem(k, 40)
		weakerPassed := false
		for _, name := range []string{"vestal", "smc", "amc_rtb", "amc_max"} {
			got := algorithms[name](testsets.Meter(), p)
			if got.Verdict == model.Schedulable {
				counts[name], weakerPassed = counts[name]+1, true
				if want, _ := literal(name, p, orderOf(got.Priorities)); !slices.Equal(got.Responses, want) {
					t.Fatalf("%s on %v: got %+v, want %v", name, p.Tasks, got, want)
				}
			} else if weakerPassed || anyOrder([]int{0, 1, 2, 3}[:len(p.Tasks)], 0, func(order []int) bool { _, ok := literal(name, p, order); return ok }) {
				t.Fatalf("%s rejects %v", name, p.Tasks)
			}
		}
	}
	if !(0 < counts["vestal"] && counts["vestal"] < counts["smc"] && counts["smc"] < counts["amc_rtb"]) {
		t.Errorf("the tests are not told apart: %v", counts)
	}
}

// Criticality-monotonic order is within SMC, and AMC-max within deadline-monotonic order in each mode.
func TestBoundsBelowAndAbove(t *testing.T) {
	for k := range testsets.Count(20_000) {
		p := randomProblem(k, 40)
		order := []int{0, 1, 2, 3}[:len(p.Tasks)]
		slices.SortStableFunc(order, func(a, b int) int { return int(p.Tasks[a].Deadline - p.Tasks[b].Deadline) })
		inLO, inHI := slices.Clone(p.Tasks), slices.Clone(p.Tasks)
		for i, task := range p.Tasks {
			inLO[i], inHI[i] = model.LO(task.Period, task.Deadline, task.BudgetLO), model.LO(task.Period, task.Deadline, task.BudgetHI)
			if !task.HI {
				inHI[i] = model.LO(1, 1000, 0)
			}
		}
		_, fitsLO := literal("smc", model.Discrete(inLO), order)
		_, fitsHI := literal("smc", model.Discrete(inHI), order)
		if AMCMax(testsets.Meter(), p).Verdict == model.Schedulable && !(fitsLO && fitsHI) {
			t.Fatalf("AMC-max exceeds the upper bound on %v", p.Tasks)
		}
		his := slices.DeleteFunc(slices.Clone(order), func(i int) bool { return !p.Tasks[i].HI })
		order = append(his, slices.DeleteFunc(order, func(i int) bool { return p.Tasks[i].HI })...)
		if _, ok := literal("smc", p, order); ok && Vestal(testsets.Meter(), p).Verdict != model.Schedulable {
			t.Fatalf("Vestal's test loses %v", p.Tasks)
		}
	}
}

// staticMisses explores a kernel that never drops a job. If overruns, jobs take up
// to their largest budgets and only HI deadlines count.
func staticMisses(p model.Problem, order []int, overruns bool) bool {
	type state struct{ wait, work [4]Time }
	for overruns && len(order) > 0 && !p.Tasks[order[len(order)-1]].HI {
		order = order[:len(order)-1]
	}
	seen, stack := map[state]bool{{}: true}, []state{{}}
	for len(stack) > 0 {
		from := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		for choice := range 1 << (len(order) + 1) {
			s, ran := from, false
			for rank, i := range order {
				task := p.Tasks[i]
				if choice>>(rank+1)&1 == 1 && s.wait[i] == 0 {
					if s.wait[i], s.work[i] = task.Period, s.work[i]+task.BudgetLO; overruns {
						s.work[i] += max(task.BudgetHI, p.Estimates[i]) - task.BudgetLO
					}
				}
				if s.work[i] > 0 && !ran {
					s.work[i], ran = (s.work[i]-1)*Time(choice&1), true // or it finishes early
				}
				s.wait[i] = max(0, s.wait[i]-1)
				if s.work[i] > 100 || s.work[i] > 0 && (task.HI || !overruns) && task.Period-s.wait[i] >= task.Deadline {
					return true
				}
			}
			if !seen[s] {
				seen[s], stack = true, append(stack, s)
			}
		}
	}
	return false
}

// The test is exact for static priorities, so the explorer must agree both ways.
func TestStaticPrioritiesMissExactlyWhenTheTestFails(t *testing.T) {
	counts := map[bool]int{}
	for k := range testsets.Count(4000) {
		p := randomProblem(k, 9)
		if k%2 == 0 {
			clear(p.Estimates) // SMC
		}
		got, order := Vestal(testsets.Meter(), p), []int{0, 1, 2, 3}[:len(p.Tasks)]
		if got.Priorities != nil {
			order = orderOf(got.Priorities)
		}
		misses := staticMisses(p, order, false) || staticMisses(p, order, true)
		if counts[misses]++; misses == (got.Verdict == model.Schedulable) {
			t.Fatalf("%+v: got %+v", p, got)
		}
	}
	if len(counts) != 2 {
		t.Errorf("the cases are one-sided: %v", counts)
	}
}

func TestWorkedExample(t *testing.T) {
	for _, c := range []struct {
		name   string
		budget Time
		want   []Time
	}{
		{"smc", 2, []Time{4, 68}}, {"amc_rtb", 2, []Time{3, 57}}, {"amc_max", 2, []Time{3, 53}},
		{"smc", 5, nil}, {"amc_rtb", 5, []Time{6, 90}}, {"amc_max", 5, []Time{6, 64}},
	} {
		got := algorithms[c.name](testsets.Meter(), model.Discrete(model.Set{model.LO(2, 2, 1), model.HI(10, 10, 1, c.budget), model.HI(100, 100, 20, 20)}))
		var want []model.Response
		if c.want != nil {
			want = []model.Response{{LO: 1}, {LO: 2, HI: c.want[0]}, {LO: 50, HI: c.want[1]}}
		}
		if !slices.Equal(got.Responses, want) {
			t.Errorf("%+v: got %v", c, got.Responses)
		}
	}
}

func TestAgreesWithPeers(t *testing.T) {
	for name, run := range algorithms {
		file := "mceval.jsonl"
		if name == "vestal" {
			file = "picard-2017.jsonl"
		}
		for _, peer := range testsets.Peers(t, file, name) {
			if got := run(testsets.Meter(), model.Discrete(peer.Tasks)); (got.Verdict == model.Schedulable) != peer.Verdicts[name] {
				t.Errorf("%s on %v: got %+v", name, peer.Tasks, got)
			}
		}
	}
}

func BenchmarkAMCMax(b *testing.B) {
	sets := testsets.PaperWorkload(b, 1000)
	for k := 0; b.Loop(); k++ {
		AMCMax(testsets.Meter(), model.Discrete(sets[k%len(sets)]))
	}
}
