package certificate

import (
	"fmt"
	"strings"
	"testing"

	"mcsched/task"
)

// systemOf has the example on each processor, under other names.
func systemOf(t *testing.T, processors int) *System {
	s := &System{FormatVersion: ProcessorsVersion}
	for k := range processors {
		c := parseExample(t)
		c.Name = fmt.Sprint("core", k)
		for i := range c.Tasks {
			c.Tasks[i].Name += fmt.Sprint(k)
		}
		s.Processors = append(s.Processors, c)
	}
	return s
}

func TestEachCheckOfASystemCanFail(t *testing.T) {
	if err := systemOf(t, 3).Check(); err != nil {
		t.Fatal(err)
	}
	lock := func(c *Certificate) { c.Tasks[0].Sections = []Section{{Resource: "bus", Length: number("1")}} }
	for _, c := range []struct {
		want   string
		mutate func(p Proofs) Proofs
	}{
		{"fewer than two", func(p Proofs) Proofs { return nil }},
		{"fewer than two", func(p Proofs) Proofs { return p[:1] }},
		{"has no name", func(p Proofs) Proofs { p[2].Name = ""; return p }},
		{`have the name "core0"`, func(p Proofs) Proofs { p[2].Name = "core0"; return p }},
		{"time model", func(p Proofs) Proofs { p[2].TimeModel = continuousTime; return p }},
		{"their unit", func(p Proofs) Proofs { p[1].Unit = task.Millisecond; return p }},
		{`"b0" is on "core0", and again on "core2"`, func(p Proofs) Proofs { p[2].Tasks[0].Name = "b0"; return p }},
		{`"a1" is on "core1", and again on "core1"`, func(p Proofs) Proofs { p[1].Tasks[1].Name = "a1"; return p }},
		{`"bus" is shared`, func(p Proofs) Proofs { lock(p[0]); lock(p[2]); return p }},
		{"narrower kernel", func(p Proofs) Proofs { p[1].Overheads.TimerLatency = number("1"); return p }},
		{`on the processor "core0"`, func(p Proofs) Proofs { p[0].Evidence.Switch = nil; return p }},
		{`on the processor "core2"`, func(p Proofs) Proofs { p[2].Tasks[1].BudgetLO = number("9"); return p }},
		{`on the processor "core1"`, func(p Proofs) Proofs { p[1].Tasks = nil; return p }},
		{"too long to check", func(p Proofs) Proofs {
			for _, c := range p { // Each asks for half of what is allowed.
				c.Evidence.Switch[0].Times = maxWork / 2 / int64(len(c.Tasks))
			}
			return p
		}},
		{"more than 10000 tasks", func(p Proofs) Proofs {
			for k := range task.MaxTasks {
				p[k%2].Tasks = append(p[k%2].Tasks, Task{Name: fmt.Sprint(k)})
			}
			return p
		}},
	} {
		s := systemOf(t, 3)
		s.Processors = c.mutate(s.Processors)
		if err := s.Check(); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestAMalformedSystemIsAnError(t *testing.T) {
	holding := func(proofs string) string { return `{"format_version": 5, "processors": [` + proofs + `]}` }
	tooMany := strings.Repeat(`{"format_version": 1},`, task.MaxProcessors) + example
	for _, c := range [][2]string{
		{holding(tooMany), "more than 1024 processors"},
		{holding(example + "," + holding(example)), "proof number 2: format_version 5 is for several"},
		{holding(`null`), "proof number 1: format_version 0"},
		{holding(`{"format_version": 1, "new": 1}`), `"new"`},
		{holding(`{"format_version": 1, "locking_rule": "span-ceilings"}`), "need version 3"},
		{`{"format_version": 5, "processors": [` + example, "EOF"},
		{`{"format_version": 5, "processors": {}}`, "must be a list"},
		{`{"format_version": 5, "processors": [], "processors": []}`, "duplicate"},
		{`{"format_version": 5, "processors": [], "tasks": []}`, `"tasks"`},
		{`{"format_version": 4, "processors": []}`, `"processors"`},
		{`{"format_version": 6, "processors": []}`, "not one that this release reads"},
	} {
		if _, _, err := ParseEither([]byte(c[0])); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%.80s: got %v, want %q", c[0], err, c[1])
		}
	}

	_, s, err := ParseEither([]byte(`{"processors": [` + example + "," + example + `], "format_version": 5}`))
	if err != nil || len(s.Processors) != 2 {
		t.Errorf("with the version last: %v", err)
	}
}
