package certificate

import (
	"errors"
	"os"
	"reflect"
	"strings"
	"testing"
)

// example is worked through in docs/certificates.md.
const example = `{"format_version": 1, "time_model": "discrete", "unit": "tick", "tick": 1,
 "tasks": [
  {"name": "a", "criticality": "HI", "period": 10, "deadline": 10,
   "wcet_lo": 2, "wcet_hi": 6, "virtual_deadline": 6},
  {"name": "b", "criticality": "LO", "period": 10, "deadline": 10,
   "wcet_lo": 5, "wcet_hi": 5, "virtual_deadline": 10}],
 "evidence": {"quantum": 1, "method": "window", "busy_period": 7,
  "switch": [{"rule": "after", "times": 2, "to": -1}]}}`

func parseExample(t *testing.T) *Certificate {
	t.Helper()
	c, err := Parse([]byte(example))
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// exampleInEDF is HI(10, 4, 1, 3) with V = 4, and LO(10, 6, 3). U = 0.6 and S = 1.8 + 1.2, so the
// horizon is 7. Demand is 6 at 7, and 3 at 5. No job is due by 2.
func exampleInEDF(t *testing.T) *Certificate {
	c := parseExample(t)
	c.Tasks = []Task{
		newTask("a", "HI", "10 4 1 3 4"),
		newTask("b", "LO", "10 6 3 3 6"),
	}
	c.Evidence = Evidence{
		Quantum: number("1"),
		Method:  "edf",
		Largest: []Step{{Rule: "demand", To: 5}, {Rule: "demand", To: 2}},
	}
	return c
}

func number(text string) Number {
	var n Number
	if err := n.UnmarshalJSON([]byte(text)); err != nil {
		panic(err)
	}
	return n
}

// newTask takes the times as "T D CL CH V".
func newTask(name, criticality, times string) Task {
	fields := strings.Fields(times)
	return Task{
		Name:        name,
		Criticality: criticality,
		Period:      number(fields[0]),
		Deadline:    number(fields[1]),
		BudgetLO:    number(fields[2]),
		BudgetHI:    number(fields[3]),
		Virtual:     number(fields[4]),
	}
}

func TestTheDocumentedExample(t *testing.T) {
	c := parseExample(t)
	if err := c.Check(); err != nil {
		t.Fatal(err)
	}

	b := c.Workload().FirstBox(false, 7)
	wantRanges(t, b, Span{0, 9}, Span{0, 9}, Span{0, 17}, 7)
	b.Tidy()
	wantRanges(t, b, Span{5, 9}, Span{4, 4}, Span{10, 16}, 7)
	if got, want := b.needAfterSwitch(), (need{certain: 4, pending: 2}); got != want {
		t.Errorf("the need is %+v, want %+v", got, want)
	}

	page, err := os.ReadFile("../../docs/certificates.md")
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(example) {
		if !strings.Contains(string(page), strings.TrimSpace(line)) {
			t.Errorf("the page lacks %q", line)
		}
	}
}

func wantRanges(t *testing.T, b Box, switches, thresholds, starts Span, window int64) {
	t.Helper()
	if b.Switch != switches || b.Threshold != thresholds || b.Start != starts || b.Window != window {
		t.Errorf("the box is %+v, want %v, %v, %v and %d", b, switches, thresholds, starts, window)
	}
}

// A change to a valid certificate, and the refusal that it leads to: "" for none.
type change struct {
	make func(c *Certificate)
	want string
}

func testChanges(t *testing.T, valid func(*testing.T) *Certificate, changes []change) {
	t.Helper()
	for k, change := range changes {
		c := valid(t)
		change.make(c)
		var got string
		if err := c.Check(); err != nil {
			got = err.Error()
		}
		if got != change.want {
			t.Errorf("change %d: got %q, want %q", k, got, change.want)
		}
	}
}

func TestRefusalsOfTheClaim(t *testing.T) {
	const (
		missing    = "the tasks or the quantum are missing"
		unsuitable = `"a" has a bad criticality, or budgets that do not suit it`
		disordered = `"a" does not have 0 < CL ≤ V ≤ D and CH ≤ D in whole quanta`
	)
	first := func(criticality, times string) func(*Certificate) {
		return func(c *Certificate) { c.Tasks[0] = newTask("a", criticality, times) }
	}
	testChanges(t, parseExample, []change{
		{func(c *Certificate) { c.TimeModel = "dense" }, "the time model is unknown"},
		{func(c *Certificate) { c.Tasks = nil }, missing},
		{func(c *Certificate) { c.Tasks = make([]Task, 10_001) }, missing},
		{func(c *Certificate) { c.Evidence.Quantum = number("0") }, missing},
		{func(c *Certificate) { c.Tick = number("0.5") }, "in discrete time the quantum must be the tick"},
		{func(c *Certificate) { c.Tasks[0].Virtual = Number{} }, `"a" lacks a time`},
		{first("HI", "0 10 2 6 6"), `"a" lacks a time`},
		{first("HI", "10.5 10 2 6 6"), "10.5 is too long, or lies between ticks"},
		{first("HI", "1000000000000001 10 2 6 6"), "1000000000000001 is too long, or lies between ticks"},
		{first("MID", "10 10 2 2 6"), unsuitable},
		{first("LO", "10 10 2 6 6"), unsuitable},
		{first("HI", "10 10 2 1 6"), unsuitable},
		{first("HI", "10 10 0 6 6"), disordered},
		{first("HI", "10 10 2 6 1"), disordered},
		{first("HI", "10 20 2 6 11"), disordered},
		{first("HI", "10 10 2 11 6"), disordered},
		{func(c *Certificate) {
			c.TimeModel = "continuous"
			c.Tasks[0].Virtual = number("5.5")
		}, disordered},
		{func(c *Certificate) {
			c.Tasks[0] = newTask("a", "HI", "10 10 0 0 10")
			c.Overheads.Release = number("1")
		}, `"a" has no budget, so its release interrupts are not counted`},
		{first("HI", "10 10 6 6 6"), "a utilisation exceeds 1"},
		{func(c *Certificate) { // U = 1, and the hyperperiod is about 2·10^28.
			c.Tasks[0] = newTask("a", "HI", "2e14 2e14 1e14 1e14 1e14")
			c.Tasks[1] = newTask("b", "LO", "200000000000002 2e14 100000000000001 100000000000001 2e14")
		}, "a horizon is too long"},
	})
}

func TestRefusalsOfStepsInOneMode(t *testing.T) {
	const outOfRange = "a step has a number out of range"
	steps := func(steps ...Step) func(*Certificate) {
		return func(c *Certificate) { c.Evidence.Largest = steps }
	}
	testChanges(t, exampleInEDF, []change{
		{func(*Certificate) {}, ""},
		{steps(Step{Rule: "demand", Times: 2, To: 2}), ""},
		{func(c *Certificate) { c.Evidence.Method = "amc" }, "the method is unknown"},
		{steps(Step{Rule: "demand", Times: -1}), outOfRange},
		{steps(Step{Rule: "demand", To: limit + 1}), outOfRange},
		{steps(Step{Rule: "demand", To: -limit - 1}), outOfRange},
		{steps(Step{Rule: "demand", Times: maxWork/2 + 1}), "the evidence is too long to check"},
		{steps(Step{Rule: "demand", Times: limit}), "a number is too large"},
		{steps(Step{Rule: "demand", To: 4}), "step 1 of largest does not get as far as it claims"},
		{steps(Step{Rule: "demand", To: 5}), "the steps of largest end before every length is cleared"},
		{
			steps(Step{Rule: "after", To: 5}),
			"step 1 of largest does not follow: a demand of 6 in 7 quanta",
		},
		{
			steps(Step{Rule: "demand", Times: 3, To: 2}),
			"step 1 of largest does not follow: a demand of 0 in 2 quanta",
		},
		{func(c *Certificate) { // The horizon becomes 8.
			c.Tasks[1] = newTask("b", "LO", "10 5 3 3 5")
		}, "step 2 of largest does not follow: a demand of 6 in 5 quanta"},
		{func(c *Certificate) {
			c.Evidence.Method = "window"
			c.Tasks[0].BudgetHI = number("4")
		}, "the steps of hi_mode end before every length is cleared"},
		{func(c *Certificate) {
			c.Evidence.Method = "window"
			c.Tasks[0].BudgetLO = number("3")
		}, "the steps of lo_mode end before every length is cleared"},
	})
}

func TestRefusalsOfStepsAboutTheSwitch(t *testing.T) {
	const (
		doesNotFollow = "step 1 of switch does not follow"
		endEarly      = "the steps of switch end before everything is cleared"
	)
	steps := func(steps ...Step) func(*Certificate) {
		return func(c *Certificate) { c.Evidence.Switch = steps }
	}
	busyPeriod := func(length int64) func(*Certificate) {
		return func(c *Certificate) { c.Evidence.BusyPeriod = length }
	}
	after := parseExample(t).Evidence.Switch[0]

	testChanges(t, parseExample, []change{
		{busyPeriod(0), ""},
		{busyPeriod(6), "the busy period is too short"},
		{busyPeriod(-1), "the busy period is out of range"},
		{busyPeriod(maxLength + 1), "the busy period is out of range"},
		{steps(Step{Rule: "level", To: 3}), ""}, // A = 4 = v₁
		{steps(Step{Rule: "gainer", To: 0}, after), ""},
		{steps(Step{Rule: "split-switch", To: 5}, Step{Rule: "after", To: -1}, Step{Rule: "after", To: 5}), ""},
		{steps(Step{Rule: "split-switch", To: 5}, Step{Rule: "after", To: -1}), endEarly},
		{steps(), endEarly},
		{steps(after, after), "step 2 of switch has nothing left to clear"},
		{steps(Step{Rule: "demand", To: 9}), doesNotFollow},
		{steps(Step{Rule: "after", To: 4}), doesNotFollow},
		{steps(Step{Rule: "after", Times: 3, To: 9}), doesNotFollow},
		{steps(Step{Rule: "gainer", To: -1}), doesNotFollow},
		{steps(Step{Rule: "gainer", To: 1}), doesNotFollow},
		{steps(Step{Rule: "gainer", To: 2}), doesNotFollow},
		{func(c *Certificate) { c.Tasks[0].Virtual = number("10") }, doesNotFollow},
		{func(c *Certificate) {
			c.Evidence.BusyPeriod = 0
			c.Evidence.Switch = []Step{{Rule: "level", To: 3}}
		}, "step 1 of switch needs a busy period"},
	})
}

func TestWorkloadIsRoundedTheSafeWayAndCharged(t *testing.T) {
	c := parseExample(t)
	c.TimeModel = "continuous"
	c.Tasks = []Task{
		newTask("a", "HI", "100.9 80.9 10.1 20.1 50"),
		newTask("b", "LO", "200 300 30 30 200"),
	}
	c.Overheads = Overheads{
		ContextSwitch: number("0.5"),
		Release:       number("2"),
		TimerLatency:  number("3"),
		ModeSwitch:    number("4"),
		NonPreemptive: number("6.1"),
	}

	want := &Workload{
		Rows: []Row{ // Each budget grows by 2·1 + 3.
			{T: 100, D: 80, V: 50, CL: 16, CH: 26, HI: true},
			{T: 200, D: 200, V: 200, CL: 35, CH: 35},
		},
		Interference: []Interference{
			{Period: 100, Cost: 2},
			{Period: 200, Cost: 2},
			{Period: 1e15, Cost: 7 + 4 + 1},
		},
	}
	if got := c.Workload(); !reflect.DeepEqual(got, want) {
		t.Errorf("in version 1 got %+v, want %+v", got, want)
	}

	c.FormatVersion = 2
	want.Rows = []Row{ // Each budget grows by 2·1 + 3 + 7.
		{T: 100, D: 80, V: 50, CL: 23, CH: 33, HI: true},
		{T: 200, D: 200, V: 200, CL: 42, CH: 42},
	}
	want.Interference[2].Cost = (10 + 1) + 2*2 + (4 + 1)
	if got := c.Workload(); !reflect.DeepEqual(got, want) {
		t.Errorf("in version 2 got %+v, want %+v", got, want)
	}
}

func TestParseErrors(t *testing.T) {
	for data, want := range map[string]string{
		`{}`:                              "format_version 0 is not one that this release reads",
		`{"format_version": 6, "new": 1}`: "format_version 6 is not one that this release reads",

		`{"format_version": 1, "export": {}}`:        `format_version 1 has no key "export"`,
		`{"format_version": 1, "new": 1}`:            "json: cannot unmarshal",
		`{"format_version": 1, "tasks": 3}`:          "json: cannot unmarshal",
		`{"format_version": 1, "tick": -1}`:          "json: cannot unmarshal",
		`{"format_version": 1, "tick": "1"}`:         "json: cannot unmarshal",
		`{"format_version": 1, "format_version": 1}`: "jsontext: duplicate",
		`{"format_version": 1`:                       "jsontext: unexpected EOF",
	} {
		_, err := Parse([]byte(data))
		if err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", data, err, want)
		}
	}
}

func TestBothWordingsOfTheLibraryBecomeOne(t *testing.T) {
	for _, verb := range []string{"cannot", "unable to"} {
		got := withFixedWording(errors.New("json: " + verb + " unmarshal"))
		if got.Error() != "json: cannot unmarshal" {
			t.Errorf("%q becomes %q", verb, got)
		}
	}
}
