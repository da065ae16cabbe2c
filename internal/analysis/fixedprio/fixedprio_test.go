package fixedprio

import (
	"cmp"
	"slices"
	"testing"

	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/internal/work"
)

// maxTasks is few enough to try every order, and to explore every state.
const maxTasks = 4

type algorithm = func(*work.Meter, model.Problem) model.Outcome

var algorithms = map[string]algorithm{
	"vestal": Vestal.Assign, "smc": SMC.Assign, "amc_rtb": AMCRtb.Assign, "amc_max": AMCMax.Assign,
}

// In weakestFirst each test accepts all that those before it do.
var weakestFirst = []string{"vestal", "smc", "amc_rtb", "amc_max"}

func orderAsListed(tasks model.Set) []int {
	order := make([]int, len(tasks))
	for i := range order {
		order[i] = i
	}
	return order
}

func orderOf(priorities []int) []int {
	order := make([]int, len(priorities))
	for i, priority := range priorities {
		order[priority-1] = i
	}
	return order
}

// randomProblem gives each LO task an estimate of up to 2 more than its budget.
func randomProblem(seed int, maxPeriod Time) model.Problem {
	random := testsets.Random(uint64(seed))
	p := model.Discrete(testsets.Small(random, maxTasks, maxPeriod).Untightened())
	p.Estimates = make([]Time, len(p.Tasks))
	for i, task := range p.Tasks {
		if !task.HI {
			p.Estimates[i] = task.BudgetLO + Time(random.IntN(3))
		}
	}
	return p
}

func TestMatchesTheEquationsInEveryOrder(t *testing.T) {
	accepted := map[string]int{}
	for seed := range testsets.Count(20_000) {
		p := randomProblem(seed, 40)
		weakerPassed := false
		for _, name := range weakestFirst {
			got := algorithms[name](testsets.Meter(), p)
			if got.Verdict != model.Schedulable {
				if weakerPassed || anyOrderPasses(name, p, orderAsListed(p.Tasks), 0) {
					t.Fatalf("%s rejects %v", name, p.Tasks)
				}
				continue
			}

			accepted[name]++
			weakerPassed = true
			want, _ := literal(name, p, orderOf(got.Priorities))
			if !slices.Equal(got.Responses, want) {
				t.Fatalf("%s on %v: got %+v, want %v", name, p.Tasks, got, want)
			}
		}
	}

	vestal, smc, amc := accepted["vestal"], accepted["smc"], accepted["amc_rtb"]
	if toldApart := 0 < vestal && vestal < smc && smc < amc; !toldApart {
		t.Errorf("the tests are not told apart: %v", accepted)
	}
}

func deadlineMonotonic(tasks model.Set) []int {
	order := orderAsListed(tasks)
	slices.SortStableFunc(order, func(a, b int) int {
		return cmp.Compare(tasks[a].Deadline, tasks[b].Deadline)
	})
	return order
}

// criticalityMonotonic puts the HI tasks first, and shorter deadlines first within a level.
func criticalityMonotonic(tasks model.Set) []int {
	var hi, lo []int
	for _, i := range deadlineMonotonic(tasks) {
		if tasks[i].HI {
			hi = append(hi, i)
		} else {
			lo = append(lo, i)
		}
	}
	return append(hi, lo...)
}

// eachModeFits reports whether each mode, taken alone, passes in deadline-monotonic order.
func eachModeFits(tasks model.Set) bool {
	var inLO, inHI model.Set
	for _, task := range tasks {
		inLO = append(inLO, model.LO(task.Period, task.Deadline, task.BudgetLO))
		if task.HI {
			inHI = append(inHI, model.LO(task.Period, task.Deadline, task.BudgetHI))
		}
	}
	fits := func(mode model.Set) bool {
		return passesLiterally("smc", model.Problem{Tasks: mode}, deadlineMonotonic(mode))
	}
	return fits(inLO) && fits(inHI)
}

// Criticality-monotonic order is within SMC, and AMC-max within deadline-monotonic order in each mode.
func TestBoundsBelowAndAbove(t *testing.T) {
	for seed := range testsets.Count(20_000) {
		p := randomProblem(seed, 40)

		amcPasses := AMCMax.Assign(testsets.Meter(), p).Verdict == model.Schedulable
		if amcPasses && !eachModeFits(p.Tasks) {
			t.Fatalf("AMC-max exceeds the upper bound on %v", p.Tasks)
		}

		vestalPasses := Vestal.Assign(testsets.Meter(), p).Verdict == model.Schedulable
		if !vestalPasses && passesLiterally("smc", p, criticalityMonotonic(p.Tasks)) {
			t.Fatalf("Vestal's test loses %v", p.Tasks)
		}
	}
}

// The test is exact for static priorities, so the explorer must agree both ways.
func TestStaticPrioritiesMissExactlyWhenTheTestFails(t *testing.T) {
	counts := map[bool]int{}
	for seed := range testsets.Count(4000) {
		p := randomProblem(seed, 9)
		if seed%2 == 0 {
			clear(p.Estimates) // SMC
		}
		got := Vestal.Assign(testsets.Meter(), p)

		order := orderAsListed(p.Tasks)
		if got.Priorities != nil {
			order = orderOf(got.Priorities)
		}
		misses := staticMisses(p, order, false) || staticMisses(p, order, true)
		if misses == (got.Verdict == model.Schedulable) {
			t.Fatalf("%+v: got %+v", p, got)
		}
		counts[misses]++
	}
	if len(counts) != 2 {
		t.Errorf("the cases are one-sided: %v", counts)
	}
}

func TestWorkedExample(t *testing.T) {
	for _, c := range []struct {
		name     string
		budgetHI Time   // of the second task
		wantHI   []Time // the HI tasks' response times with overruns; nil if the test fails
	}{
		{"smc", 2, []Time{4, 68}},
		{"amc_rtb", 2, []Time{3, 57}},
		{"amc_max", 2, []Time{3, 53}},
		{"smc", 5, nil},
		{"amc_rtb", 5, []Time{6, 90}},
		{"amc_max", 5, []Time{6, 64}},
	} {
		tasks := model.Set{model.LO(2, 2, 1), model.HI(10, 10, 1, c.budgetHI), model.HI(100, 100, 20, 20)}
		got := algorithms[c.name](testsets.Meter(), model.Discrete(tasks))

		var want []model.Response
		if c.wantHI != nil {
			want = []model.Response{{LO: 1}, {LO: 2, HI: c.wantHI[0]}, {LO: 50, HI: c.wantHI[1]}}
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
			got := run(testsets.Meter(), model.Discrete(peer.Tasks))
			if (got.Verdict == model.Schedulable) != peer.Verdicts[name] {
				t.Errorf("%s on %v: got %+v", name, peer.Tasks, got)
			}
		}
	}
}

func BenchmarkAssign(b *testing.B) {
	workloads := []struct {
		name string
		sets []model.Set
	}{
		{"paper", testsets.PaperWorkload(b, 1000)},
		{"20 tasks", testsets.DrawFitting(b, testsets.Industrial(20), 20)},
		{"30 tasks", testsets.DrawFitting(b, testsets.Industrial(30), 20)},
	}
	for _, w := range workloads {
		for test, name := range []string{Vestal: "vestal", SMC: "smc", AMCRtb: "amc-rtb", AMCMax: "amc-max"} {
			b.Run(w.name+"/"+name, func(b *testing.B) {
				for k := 0; b.Loop(); k++ {
					Test(test).Assign(testsets.Meter(), model.Discrete(w.sets[k%len(w.sets)]))
				}
			})
		}
	}
}
