package certificate

import (
	"fmt"
	"reflect"
	"strings"
	"testing"
)

// realExample is invented. Its numbers are worked out in the tests below.
const realExample = `{"format_version": 3, "time_model": "discrete", "unit": "tick", "tick": 1,
 "tasks": [
  {"name": "a", "criticality": "HI", "period": 40, "deadline": 50, "wcet_lo": 4, "wcet_hi": 10,
   "virtual_deadline": 30, "jitter": 2, "blocking": 1, "sections": [{"resource": "bus", "length": 2}]},
  {"name": "b", "criticality": "LO", "period": 80, "deadline": 80, "wcet_lo": 8, "wcet_hi": 8,
   "virtual_deadline": 80, "sections": [{"resource": "bus", "length": 6}], "non_preemptive": 3},
  {"name": "c", "criticality": "HI", "period": 20, "deadline": 15, "wcet_lo": 1, "wcet_hi": 2,
   "jitter": 13, "interrupt": true}],
 "locking_rule": "span-ceilings", "given_blocking": "per-busy-stretch",
 "evidence": {"quantum": 1, "method": "general", "busy_period": 81, "interrupt_busy_period": 2,
  "lo_mode": [{"rule": "demand", "times": 1, "to": 26}],
  "hi_mode": [{"rule": "demand", "times": 1, "to": 23}],
  "switch": [{"rule": "after", "times": 1, "to": 21}]}}`

func parseReal(t *testing.T, edits ...string) *Certificate {
	t.Helper()
	for k := 0; k < len(edits); k += 2 {
		if !strings.Contains(realExample, edits[k]) {
			t.Fatalf("the example has no %s", edits[k])
		}
	}
	c, err := Parse([]byte(strings.NewReplacer(edits...).Replace(realExample)))
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestARealSystemIsProvedOnlyAsItIsStated(t *testing.T) {
	if err := parseReal(t).Check(); err != nil {
		t.Fatal(err)
	}
	const late = "an interrupt is not shown to meet its deadline"
	for _, c := range []struct{ from, to, want string }{
		{`"span-ceilings"`, `"inheritance"`, "locking_rule must be"},
		{`"per-busy-stretch"`, `"per-job"`, "given_blocking must be"},
		{`"general"`, `"window"`, "a feature that the method does not cover"},
		{`"general"`, `"edf"`, "a feature that the method does not cover"},
		{`"general"`, `"general-edf"`, "plain EDF needs every virtual deadline"},
		{`"deadline": 15`, `"deadline": 14`, late},
		{`"interrupt_busy_period": 2`, `"interrupt_busy_period": 1`, late},
		{`, "interrupt_busy_period": 2`, ``, late},
		{`"interrupt": true`, `"interrupt": true, "blocking": 1`, "the interrupt \"c\" has"},
		{`"length": 6`, `"length": 9`, "longer than its budget"},
		{`"non_preemptive": 3`, `"non_preemptive": 9`, "longer than its budget"},
		{`, "length": 6`, ``, "without a length"},
		{`"jitter": 2`, `"jitter": 31`, "a jitter beyond its virtual deadline"},
		{`"quantum": 1`, `"quantum": 1, "tardiness": [0]`, "a number for each row"},
		{`"quantum": 1`, `"quantum": 1, "tardiness": [21, 0]`, "passes the deadline"},
		{`"quantum": 1`, `"quantum": 1, "tardiness": [-1, 0]`, "is negative"},
		{`"virtual_deadline": 30, `, ``, "lacks a time"},
		{`"virtual_deadline": 30`, `"virtual_deadline": 51`, "V ≤ D"},
		{`"busy_period": 81`, `"busy_period": 21`, "the busy period is too short"},
		{`"after", "times": 1, "to": 21`, `"gainer", "to": 0`, "step 1 of switch does not follow"},
		{`"times": 1, "to": 26`, `"at": 81, "to": 26`, "step 1 of lo_mode does not follow"},
		{`"times": 1, "to": 26`, `"at": -1, "to": 26`, "out of range"},
		{`"demand", "times": 1, "to": 26`, `"after", "to": 26`, "step 1 of lo_mode does not follow"},
		{`{"rule": "demand", "times": 1, "to": 26}`, ``, "lo_mode end before"},
		{`{"rule": "demand", "times": 1, "to": 23}`, ``, "hi_mode end before"},
		{`{"rule": "after", "times": 1, "to": 21}`, ``, "switch end before"},
	} {
		got := "no refusal"
		if err := parseReal(t, c.from, c.to).Check(); err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("with %s for %s: %s", c.to, c.from, got)
		}
	}
}

func TestPlainEDFChecksTheInterruptsToo(t *testing.T) {
	c := parseReal(t, `"general"`, `"general-edf"`, `"deadline": 15`, `"deadline": 14`)
	if err := c.Check(); !strings.Contains(fmt.Sprint(err), "an interrupt is not shown") {
		t.Error(err)
	}
}

func TestTheWindowsRulesNeedABusyPeriod(t *testing.T) {
	for _, rule := range []string{RuleTotal, RuleMost} {
		c := parseReal(t, `"busy_period": 81, `, ``, `"after"`, `"`+rule+`"`)
		if err := c.Check(); !strings.Contains(fmt.Sprint(err), "needs a busy period") {
			t.Errorf("%s: %v", rule, err)
		}
	}
}

func TestEarlierVersionsHaveNoneOfTheNewKeys(t *testing.T) {
	const virtual, method = `"virtual_deadline": 6`, `"method": "window"`
	for _, edit := range [][2]string{
		{virtual, virtual + `, "jitter": 1`},
		{virtual, virtual + `, "blocking": 1`},
		{virtual, virtual + `, "interrupt": true`},
		{virtual, virtual + `, "non_preemptive": true`},
		{virtual, virtual + `, "non_preemptive": 1`},
		{virtual, virtual + `, "sections": [{"resource": "bus", "length": 1}]`},
		{method, `"method": "general"`},
		{method, `"method": "general-edf"`},
		{method, method + `, "tardiness": [0, 0]`},
		{method, method + `, "interrupt_busy_period": 1`},
		{`"times": 2`, `"times": 2, "at": 1`},
		{`"tick": 1`, `"tick": 1, "locking_rule": "span-ceilings"`},
	} {
		_, err := Parse([]byte(strings.Replace(example, edit[0], edit[1], 1)))
		if !strings.Contains(fmt.Sprint(err), "they need version 3") {
			t.Errorf("%s: %v", edit[1], err)
		}
	}
}

func TestOnlyALOTasksVirtualDeadlineIsCutAndOnlyFromVersion3(t *testing.T) {
	for _, c := range []struct {
		version, row int
		times        string
		proved       bool
	}{
		{3, 1, "10 30 5 5 30", true},
		{2, 1, "10 30 5 5 30", false},
		{3, 1, "10 20 5 5 30", false},
		{3, 0, "10 30 2 6 6", true},
		{3, 0, "10 30 2 6 11", false},
	} {
		proof := parseExample(t)
		proof.FormatVersion = c.version
		proof.Tasks[c.row] = newTask("long", proof.Tasks[c.row].Criticality, c.times)
		if refusal := refusalOf(func() { proof.Workload() }); (refusal == "") != c.proved {
			t.Errorf("%+v: %q", c, refusal)
		}
	}
}

func TestARealSystemIsRoundedTheSafeWay(t *testing.T) {
	w := parseReal(t, `"discrete"`, `"continuous"`,
		`"jitter": 2, "blocking": 1`, `"jitter": 1.1, "blocking": 0.1`, `"length": 6`, `"length": 5.1`,
		`"period": 20, "deadline": 15`, `"period": 20.9, "deadline": 15.9`,
		`"wcet_hi": 2,`, `"wcet_hi": 1.1,`, `"jitter": 13`, `"jitter": 12.1`).Workload()
	if whole := parseReal(t, `"discrete"`, `"continuous"`).Workload(); !reflect.DeepEqual(w, whole) {
		t.Errorf("got %+v %+v", w, w.general)
	}
}

func TestBudgetsThatRoundingMakesEqualCanStillOverrun(t *testing.T) {
	c := parseReal(t, `"discrete"`, `"continuous"`, `"wcet_lo": 4,`, `"wcet_lo": 9.5,`, `"general"`, `"general-edf"`)
	if err := c.Check(); !strings.Contains(fmt.Sprint(err), "plain EDF needs") {
		t.Error(err)
	}
}

func TestOverheadsAreChargedToARealSystem(t *testing.T) {
	const overheads = `"overheads": {"context_switch": 1, "release_cost": 2, "timer_latency": 3,
		"mode_switch": 20, "non_preemptive": 5}, "locking_rule"`
	w := parseReal(t, `"locking_rule"`, overheads, `"non_preemptive": 3`, `"non_preemptive": true`).Workload()

	wantRows := []Row{ // Each budget grows by 3·1 + 3 + 5.
		{T: 40, D: 50, V: 30, CL: 15, CH: 21, J: 2, B: 1, HI: true},
		{T: 80, D: 80, V: 80, CL: 19, CH: 19},
	}
	wantAbove := []Interference{
		{Period: 20, Cost: 2, Jitter: 13},
		{Period: 40, Cost: 2, Jitter: 2},
		{Period: 80, Cost: 2},
		{Period: maxTime, Cost: 2*(8+1) + 20 + 2*2*1}, // two turns, the switch, and two resources
	}
	if !reflect.DeepEqual(w.Rows, wantRows) || !reflect.DeepEqual(w.Interference, wantAbove) {
		t.Errorf("got %+v", w)
	}
	if early := w.early(28); early != 19 { // all of the charged job, though time is discrete
		t.Errorf("early is %d", early)
	}

	k := kernel{contextSwitch: 1}
	for want, tasks := range map[int64][]Task{2: {{Jitter: number("1")}}, 3: {{}, {Blocking: number("1")}}} {
		if got := k.perJob(tasks); got != want {
			t.Errorf("a job of %+v pays %d", tasks, got)
		}
	}
	if got := k.perJob([]Task{{Sections: []Section{{}}}}); got != 3 {
		t.Errorf("with a section a job pays %d", got)
	}
}

func TestASectionsOwnOverrunIsRoundedUp(t *testing.T) {
	w := parseReal(t, `"discrete"`, `"continuous"`, `"wcet_lo": 4,`, `"wcet_lo": 9.5,`).Workload()
	if own := w.general.sections[0]; own.leftAtSwitch != 1 {
		t.Errorf("got %+v", own)
	}
}

func TestAMaskedSectionDelaysAnInterruptWithoutAnyJob(t *testing.T) {
	c := parseReal(t, `"locking_rule"`, `"overheads": {"non_preemptive": 1}, "locking_rule"`)
	c.Tasks = c.Tasks[2:]
	if err := c.Check(); !strings.Contains(fmt.Sprint(err), "an interrupt is not shown") {
		t.Error(err)
	}
}

func TestTheFirstGeneralBoxReachesEachHorizon(t *testing.T) {
	w := parseReal(t).Workload()
	if got := w.RepeatingWindow(); got != 80+160 {
		t.Errorf("windows repeat from %d", got)
	}
	for busyPeriod, want := range map[int64]int64{0: 80, 22: 21} {
		if got := w.FirstGeneralBox(busyPeriod).Window; got != want {
			t.Errorf("the busy period %d gives windows up to %d", busyPeriod, got)
		}
	}

	// Row a has g = 20. The interrupt has U = 0.1 and S = 3.3. B' is 1.
	// Nothing that overruns can preempt b's sections.
	for budget, want := range map[string]int64{
		"10": 50,      // the deadline, since (5 + 3.3 + 1)/0.65 is less
		"28": 91,      // (14 + 3.3 + 1)/0.2
		"36": 50 + 40, // the deadline and a hyperperiod, which is less here too
	} {
		w := parseReal(t, `"wcet_hi": 10`, `"wcet_hi": `+budget).Workload()
		if budget == "28" {
			w.Interference = append(w.Interference, Interference{Period: 997}) // It only lengthens the hyperperiod.
		}
		if got := w.FirstGeneralBox(0).Switch.High; got != want {
			t.Errorf("with CH = %s the horizon is %d", budget, got)
		}
	}
}

func TestAtFullLoadOnlyTheRepeatingWindowWillDo(t *testing.T) {
	w := parseReal(t, `"wcet_lo": 8, "wcet_hi": 8`, `"wcet_lo": 64, "wcet_hi": 64`).Workload()
	for busyPeriod, want := range map[int64]string{239: "the busy period is too short", 240: ""} {
		if got := refusalOf(func() { w.FirstGeneralBox(busyPeriod) }); got != want {
			t.Errorf("%d: %q", busyPeriod, got)
		}
	}
}

func TestPremise1EndsWhereALengthAndItsTardinessReachTheBusyPeriod(t *testing.T) {
	w := parseReal(t, `"quantum": 1`, `"quantum": 1, "tardiness": [7, 0]`).Workload()
	for busyPeriod, want := range map[int64]int64{0: 80, 21: 80, 22: 21, 60: 59} { // 21 is none.
		if got := w.FirstPremise(busyPeriod).Lengths().High; got != want {
			t.Errorf("the busy period %d gives lengths up to %d", busyPeriod, got)
		}
	}
	// Only a is near. At 52 its job, b's section, the blocking and the interrupts take 4 + 5 + 1 + 8.
	for length, want := range map[int64]int64{53: 52, 52: 18 - 1 - 7} {
		if next, ok := w.FirstPremise(60).LowerByDemand(length, 0); !ok || next != want {
			t.Errorf("%d leads to %d", length, next)
		}
	}

	if got := w.RepeatingWindow(); got != 80+160+7 {
		t.Errorf("windows repeat from %d", got)
	}
	w.Rows[1].V, w.Rows[0].CH = 20, 28
	w.Interference = append(w.Interference, Interference{Period: 997}) // It only lengthens the hyperperiod.
	const horizon = 116                                                // (28·(40 − 20 + 7)/40 + 3.3 + 1)/0.2
	if b := w.FirstGeneralBox(0); b.Window != 28+7 || b.Switch.High != horizon || b.Threshold.High != horizon+7 {
		t.Errorf("the first box is %+v", b)
	}
}

func TestNoTaskOfARealSystemIsRuledOutWithOverheads(t *testing.T) {
	c := parseReal(t)
	c.Tasks = c.Tasks[:1]
	c.Tasks[0].Sections, c.Tasks[0].Blocking = nil, Number{}
	without := c.Workload().runsByDeadline()
	c.Overheads.ModeSwitch = number("1")
	if with := c.Workload().runsByDeadline(); with || !without {
		t.Errorf("with overheads %t, and without %t", with, without)
	}
}

func TestABusyPeriodHoldsJitteredJobsASectionAndTheBlocking(t *testing.T) {
	// By 39, a has released 2 jobs and b one, and 3 interrupts are raised.
	if got := parseReal(t).Workload().BusyWork(39); got != 2*4+8+3*2+5+1 {
		t.Errorf("got %d", got)
	}
}
