package certify

import (
	"fmt"
	"go/build"
	"slices"
	"strings"
	"testing"
	"time"

	"mcsched"
	"mcsched/internal/certificate"
	"mcsched/internal/engine/grid"
	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/internal/truth/explore"
	"mcsched/task"
)

// fresh returns the certificate as it is read back from its file, or nil if the set is not proved.
func fresh(tb testing.TB, set task.Set, options mcsched.Options) *certificate.Certificate {
	tb.Helper()
	result, err := mcsched.Analyze(tb.Context(), set, options)
	if err != nil || result.Verdict != mcsched.Schedulable {
		return nil
	}
	c, err := Make(tb.Context(), set, options, result)
	if err != nil {
		tb.Fatalf("%+v, %+v: %v", result.Apply(set), options, err)
	}
	data, _ := Encode(c)
	if c, err = certificate.Parse(data); err != nil || c.Check() != nil || Matches(c, set) != nil || Matches(c, result.Apply(set)) != nil {
		tb.Fatalf("%s\n%v %v %v", data, err, c.Check(), Matches(c, result.Apply(set)))
	}
	return c
}

func timeModel(k int) mcsched.TimeModel {
	return []mcsched.TimeModel{mcsched.Discrete, mcsched.Continuous}[k%2]
}

func TestEveryVerdictGetsACertificate(t *testing.T) {
	t.Parallel()
	random := testsets.Random(1)
	sets := append(testsets.PaperWorkload(t, testsets.Count(2000)), testsets.DrawFitting(t, testsets.Industrial(12), testsets.Count(100))...)
	sets = append(sets, testsets.DrawFitting(t, testsets.Industrial(60), 10)...)
	for k := range testsets.Count(3000) {
		sets = append(sets, testsets.Draw(t, testsets.Hardest(4+k%2*2), k), testsets.SmallFitting(random, 5, 12))
	}
	rules := map[string]bool{}
	for k, tasks := range sets {
		options := mcsched.Options{Time: timeModel(random.IntN(2))}
		if k%5 == 0 {
			tasks = tasks.Scaled(40)
			small := func() task.Time { return task.Ticks(random.Int64N(3)) }
			options.Overheads = mcsched.Overheads{ContextSwitch: small(), Release: small(), TimerLatency: small(), ModeSwitch: small(), NonPreemptive: small()}
		}
		if c := fresh(t, grid.ToSet(tasks, task.Tick), options); c != nil {
			for _, step := range slices.Concat(c.Evidence.Largest, c.Evidence.Switch) {
				rules[step.Rule] = true
			}
		}
	}
	if len(rules) != 9 {
		t.Errorf("some rule was never used: %v", rules)
	}
}

func TestUnusualSetsGetCertificates(t *testing.T) {
	for _, table := range []string{
		"HI,10ms,25ms,1ms,6ms\nLO,8ms,9ms,4ms,\nHI,5ms,,0,0", "HI,1,,0.1,0.1\nLO,1,,0.2,\nLO,1,,0.7,", "LO,1,,0,",
		"HI,1999999874,,999999937,999999937\nLO,1999999858,,999999929,", "HI,4,,1,4\nLO,4,,3,",
		"HI,200,,25.32744233615031,161.1\nLO,50.000000000000001,,20.1301922364628606,", "HI,10us,9us,1us,4.001us\nLO,20us,,9us,\nHI,3600s,3000s,600s,1400s\nLO,3599s,,700s,",
		"HI,1000,1000,1,2\nLO,1000000007,,499500003,\nLO,999999937,,499499968,",
	} {
		set, err := mcsched.Read(strings.NewReader("criticality,period,deadline,wcet_lo,wcet_hi\n"+table), mcsched.ReadOptions{})
		if err != nil || fresh(t, set, mcsched.Options{}) == nil {
			t.Errorf("%q is not proved: %v", table, err)
		}
	}
}

func TestNoMutantThatCanMissIsAccepted(t *testing.T) {
	t.Parallel()
	random := testsets.Random(2)
	var accepted, unsafe int
	for k := range testsets.Count(3000) {
		original := fresh(t, grid.ToSet(testsets.SmallFitting(random, 4, 10), task.Tick), mcsched.Options{Time: timeModel(k)})
		for n := 0; original != nil && original.Evidence.Method == "window" && n < 150; n++ {
			c := *original
			c.Tasks = slices.Clone(c.Tasks)
			mutant := &c.Tasks[random.IntN(len(c.Tasks))]
			field := []*certificate.Number{&mutant.Period, &mutant.Deadline, &mutant.BudgetLO, &mutant.BudgetHI, &mutant.Virtual}[random.IntN(5)]
			if field.Time = task.Ticks(max(0, field.Rat().Num().Int64()+random.Int64N(5)-2)); mutant.Criticality == "LO" {
				mutant.BudgetHI = mutant.BudgetLO
			}
			steps := []*[]certificate.Step{&c.Evidence.LO, &c.Evidence.HI, &c.Evidence.Switch}[random.IntN(3)]
			*steps = slices.Clone(*steps)
			switch at := random.IntN(len(*steps) + 1); random.IntN(8) {
			case 0:
				*steps = (*steps)[:at]
			case 1:
				random.Shuffle(len(*steps), func(a, b int) { (*steps)[a], (*steps)[b] = (*steps)[b], (*steps)[a] })
			case 2:
				*steps = slices.Insert(*steps, at, certificate.Step{Rule: []string{"gainer", "split-start", "most", "demand"}[n%4], To: random.Int64N(9) - 2})
			case 3:
				c.Evidence.BusyPeriod = random.Int64N(12)
			case 4:
				c.TimeModel, c.Evidence.Method = "continuous", []string{"window", "edf"}[n%2]
			case 5, 6: // The best evidence that the checker's own rules can give for the changed set.
				if set, ok := modelOf(&c); ok {
					g, _ := grid.New(withVirtuals(set), grid.Options{Discrete: c.TimeModel == "discrete"})
					_ = certificate.Guard(func() { (&prover{meter: testsets.Meter()}).prove(&c, g) })
				}
			}
			tasks, valid := modelOf(&c)
			scale := model.Time(1)
			if c.TimeModel == "continuous" {
				scale = 2
			}
			proves := c.Check() == nil
			if !valid || !proves && n%10 > 0 {
				continue
			}
			misses := explore.Explore(testsets.Meter(), tasks.Scaled(scale), explore.MaxStates).Scenario != nil
			if proves && misses {
				t.Fatalf("accepted %v in %s time: %+v", tasks, c.TimeModel, c.Evidence)
			} else if proves {
				accepted++
			} else if misses {
				unsafe++
			}
		}
	}
	if accepted == 0 || unsafe == 0 {
		t.Errorf("%d mutants accepted, %d seen to miss", accepted, unsafe)
	}
}

func modelOf(c *certificate.Certificate) (tasks model.Set, valid bool) {
	whole := func(n certificate.Number) model.Time { return model.Time(n.Rat().Num().Int64()) }
	for _, t := range c.Tasks {
		k := model.HI(whole(t.Period), min(whole(t.Deadline), whole(t.Period)), whole(t.BudgetLO), whole(t.BudgetHI)).Due(whole(t.Virtual))
		if k.HI = t.Criticality == "HI"; k.Period == 0 || k.BudgetLO == 0 || k.Overrun() < 0 || k.Gap() < 0 {
			return nil, false
		}
		tasks = append(tasks, k)
	}
	return tasks, true
}

func withVirtuals(tasks model.Set) task.Set {
	set := grid.ToSet(tasks, task.Tick)
	for i := range tasks {
		set.Tasks[i].VirtualDeadline = task.Ticks(int64(tasks[i].Virtual))
	}
	return set
}

func TestTheCheckerImportsNoAnalysis(t *testing.T) {
	for _, folder := range []string{"../../certificate", "../../../task"} {
		pkg, err := build.ImportDir(folder, 0)
		if err != nil || slices.ContainsFunc(pkg.Imports, func(path string) bool { return strings.HasPrefix(path, "mcsched") && path != "mcsched/task" }) {
			t.Errorf("%s: %v, %v", folder, pkg.Imports, err)
		}
	}
}

func FuzzCertificate(f *testing.F) {
	for _, tasks := range testsets.Faults {
		if c := fresh(f, grid.ToSet(tasks, task.Tick), mcsched.Options{}); c != nil {
			data, _ := Encode(c)
			f.Add(data)
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		c, err := certificate.Parse(data)
		if err != nil || c.Check() != nil {
			return
		}
		whole := func(k certificate.Task) bool {
			return !strings.Contains(k.Period.String()+k.Deadline.String()+k.BudgetLO.String()+k.BudgetHI.String()+k.Virtual.String(), ".")
		}
		if tasks, ok := modelOf(c); ok && tasks.LongestPeriod() < 30 && len(tasks) < 6 && !slices.ContainsFunc(c.Tasks, func(k certificate.Task) bool { return !whole(k) }) &&
			(c.TimeModel == "continuous" || c.Tick.String() == "1") && explore.Explore(testsets.Meter(), tasks, explore.MaxStates).Scenario != nil {
			t.Fatalf("accepted %s", data)
		}
	})
}

func BenchmarkVerifyHundredTasks(b *testing.B) {
	var files [][]byte
	for _, tasks := range testsets.DrawFitting(b, testsets.Industrial(100), 40) {
		if c := fresh(b, grid.ToSet(tasks, task.Nanosecond), mcsched.Options{}); c != nil {
			data, _ := Encode(c)
			files = append(files, data)
		}
	}
	var slowest time.Duration
	for k := 0; b.Loop(); k++ {
		start := time.Now()
		if c, err := certificate.Parse(files[k%len(files)]); err != nil || c.Check() != nil {
			b.Fatal("refused")
		}
		slowest = max(slowest, time.Since(start))
	}
	b.ReportMetric(slowest.Seconds()*1e3, "slowest-ms")
}

func readSet(t *testing.T, rows string) task.Set {
	set, err := mcsched.Read(strings.NewReader("name,criticality,period,deadline,wcet_lo,wcet_hi,virtual_deadline\n"+rows), mcsched.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return set
}

func TestBlockingIsNotUsedWithOverheads(t *testing.T) {
	set := readSet(t, "a,HI,26,24,3,8,\nb,HI,11,11,3,4,\nc,LO,18,10,3,3,\nd,LO,40,39,13,13,\n")
	// With blocking, the search would choose deadlines that the checker cannot confirm without it.
	if fresh(t, set, mcsched.Options{Overheads: mcsched.Overheads{NonPreemptive: task.Ticks(2)}}) == nil {
		t.Error("the set is not proved")
	}
	rows := []certificate.Row{{T: 20, D: 20, V: 10, CL: 2, CH: 8, HI: true}, {T: 1e15, CL: 1, CH: 1, HI: true, Kernel: true}}
	for n, want := range map[int]bool{1: true, 2: false} {
		box := certificate.Whole(rows[:n], false, 3)
		box.T, box.W = certificate.Span{Low: 11, High: 19}, certificate.Span{Low: 20, High: 22}
		if _, ok := box.Apply(certificate.Step{Rule: "gainer"}); ok != want {
			t.Errorf("with %d rows the rule gainer gives %t", n, ok)
		}
	}
}

func TestReleasesOfATaskWithoutABudgetAreNotFree(t *testing.T) {
	set := readSet(t, "a,HI,100,100,40,80,\nb,LO,2,2,0,0,\n")
	if _, err := mcsched.Analyze(t.Context(), set, mcsched.Options{Overheads: mcsched.Overheads{Release: task.Ticks(2)}}); err == nil {
		t.Error("the analysis left the interrupts out")
	}
	c := fresh(t, set, mcsched.Options{})
	if c.Overheads.Release.Time = task.Ticks(2); !strings.Contains(fmt.Sprint(c.Check()), "no budget") {
		t.Errorf("the checker says %v", c.Check())
	}
}

func TestAGivenVirtualDeadlineMustMatchBeyondThePeriodToo(t *testing.T) {
	c := fresh(t, readSet(t, "a,HI,20,20,2,4,20\nb,LO,10,30,1,1,\n"), mcsched.Options{})
	if Matches(c, readSet(t, "a,HI,20,20,2,4,20\nb,LO,10,30,1,1,30\n")) == nil {
		t.Error("a proof for 10 passes for 30")
	}
}
