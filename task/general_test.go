package task

import (
	"fmt"
	"strings"
	"testing"
)

func sectionsFrom(t *testing.T, text string) Sections {
	var sections Sections
	if err := sections.UnmarshalText([]byte(text)); err != nil {
		t.Fatal(err)
	}
	return sections
}

func TestEqualSectionsKeepTasksEqual(t *testing.T) {
	built := SectionsOf(Section{"bus", MustParseTime("20us")}, Section{"log", MustParseTime("1ms")})
	seen := map[Task]bool{{Sections: built}: true}
	read := sectionsFrom(t, " bus : 20us; log:1ms;")
	if !seen[Task{Sections: read}] || read.String() != "bus:20us;log:1ms" {
		t.Errorf("%v is not %v", read, built)
	}
	if seen[Task{Sections: sectionsFrom(t, "bus:20us;log:2ms")}] || !sectionsFrom(t, "").Empty() {
		t.Error("other sections are taken for them")
	}
	if err := new(Sections).UnmarshalText([]byte("20us")); err == nil {
		t.Error("a section needs no resource")
	}
}

func TestThePriorityZeroIsGiven(t *testing.T) {
	for _, want := range []Priority{{}, PriorityOf(0), PriorityOf(-3)} {
		text, _ := want.MarshalText()
		got := PriorityOf(9)
		if err := got.UnmarshalText(text); err != nil || got != want || got.Given() != (len(text) > 0) {
			t.Errorf("%q is read as %v, %v", text, got, err)
		}
	}
}

func TestFaultsBeyondThePapersModel(t *testing.T) {
	var many []Section
	for k := range MaxResources + 1 {
		many = append(many, Section{fmt.Sprint("r", k), Ticks(1)})
	}
	for _, c := range []struct {
		change func(*Task)
		want   string
	}{
		{func(x *Task) { x.Jitter = Ticks(100) }, ""}, // That is for a verdict.
		{func(x *Task) { x.Sections = sectionsFrom(t, "bus:4;log:0") }, ""},
		{func(x *Task) { x.Jitter = Ticks(-1) }, "cannot be negative"},
		{func(x *Task) { x.Blocking = MustParseTime("1us") }, "unit missing"},
		{func(x *Task) { x.Sections = sectionsFrom(t, "bus:5") }, "longer than the budget"},
		{func(x *Task) { x.NonPreemptiveStretch = Ticks(5) }, "longer than the budget"},
		{func(x *Task) { x.Sections = sectionsFrom(t, ":1") }, "names no resource"},
		{func(x *Task) { x.Sections = SectionsOf(Section{"a;b", Ticks(1)}) }, "semicolon"},
		{func(x *Task) { x.Sections = SectionsOf(Section{Resource: "bus"}) }, "has no length"},
		{func(x *Task) { x.Sections = SectionsOf(many...) }, "which is the limit"},
		{func(x *Task) { x.Interrupt, x.Sections = true, sectionsFrom(t, "bus:1") }, "cannot wait for a lock"},
		{func(x *Task) { x.Interrupt, x.Blocking = true, Ticks(1) }, "takes no blocking"},
		{func(x *Task) { x.Interrupt, x.VirtualDeadline = true, Ticks(5) }, "no virtual deadline"},
	} {
		x := Task{Criticality: HI, Period: Ticks(10), BudgetLO: Ticks(2), BudgetHI: Ticks(4)}
		c.change(&x)
		err := Set{Tasks: []Task{x}}.Validate()
		if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}
