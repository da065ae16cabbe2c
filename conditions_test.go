package mcsched_test

import (
	"bytes"
	"reflect"
	"strings"
	"testing"

	"mcsched"
	"mcsched/task"
)

func TestOptionsForASetWithARecord(t *testing.T) {
	one, two, zero := task.Ticks(1), task.Ticks(2), task.Ticks(0)
	set := task.Set{ProvedWith: task.Conditions{
		Discrete:  true,
		Tick:      two,
		Overheads: task.Overheads{ContextSwitch: two, Release: two},
	}}
	recorded := mcsched.Overheads(set.ProvedWith.Overheads)
	for _, c := range []struct{ given, want mcsched.Options }{
		{mcsched.Options{}, mcsched.Options{Time: mcsched.Discrete, Tick: two, Overheads: recorded}},
		{mcsched.Options{Tick: one}, mcsched.Options{Time: mcsched.Discrete, Tick: one, Overheads: recorded}},
		{
			mcsched.Options{Time: mcsched.Continuous, Overheads: mcsched.Overheads{Release: zero}},
			mcsched.Options{Time: mcsched.Continuous, Overheads: mcsched.Overheads{ContextSwitch: two, Release: zero}},
		},
	} {
		got := c.given.For(set)
		if !reflect.DeepEqual(got, c.want) || !reflect.DeepEqual(got.For(set), c.want) {
			t.Errorf("%+v becomes %+v, want %+v", c.given, got, c.want)
		}
	}
}

func TestWrittenSetIsCheckedAsItWasProved(t *testing.T) {
	const table = "name,criticality,period,wcet_lo,wcet_hi\nfeed,HI,20ms,4ms,8ms\ndrain,LO,20ms,10ms,\n"
	set, err := mcsched.Read(strings.NewReader(table), mcsched.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	options := mcsched.Options{Overheads: mcsched.Overheads{ContextSwitch: task.MustParseTime("0.5")}}
	result, err := mcsched.Analyze(t.Context(), set, options)
	if err != nil {
		t.Fatal(err)
	}

	for _, format := range []string{"csv", "json", "jsonl"} {
		var file bytes.Buffer
		if err := mcsched.Write(&file, options.Tuned(set, result), format); err != nil {
			t.Fatal(err)
		}
		tuned, err := mcsched.Read(&file, mcsched.ReadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		if got := tuned.ProvedWith.Overheads.ContextSwitch.String(); got != "0.5ms" {
			t.Errorf("%s records a context switch of %q", format, got)
		}

		// 19 ms of LO budgets fit in 20 ms, but not with the context switches.
		tuned.Tasks[1].BudgetLO = task.MustParseTime("15ms")
		tuned.Tasks[0].VirtualDeadline = task.MustParseTime("10ms")
		without := mcsched.Options{Overheads: mcsched.Overheads{ContextSwitch: task.Ticks(0)}}
		for want, options := range map[mcsched.Verdict]mcsched.Options{
			mcsched.NotProven:   {},
			mcsched.Schedulable: without,
		} {
			if got, err := mcsched.Check(t.Context(), tuned, options); err != nil || got.Verdict != want {
				t.Errorf("%s with %+v: %s, %v; want %s", format, options.Overheads, got.Verdict, err, want)
			}
		}
	}
}
