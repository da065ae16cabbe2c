package mcsched_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"mcsched"
	"mcsched/task"
)

// tuneAndReadBack returns the tuned set as its file gives it.
func tuneAndReadBack(t *testing.T, text string, options mcsched.Options) (task.Set, mcsched.Result) {
	t.Helper()
	set, err := mcsched.Read(strings.NewReader(text), mcsched.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	result, err := mcsched.Analyze(t.Context(), set, options)
	if err != nil {
		t.Fatal(err)
	}
	var file bytes.Buffer
	if err := mcsched.Write(&file, options.Tuned(set, result), "csv"); err != nil {
		t.Fatal(err)
	}
	if set, err = mcsched.Read(&file, mcsched.ReadOptions{}); err != nil {
		t.Fatal(err)
	}
	return set, result
}

func TestTunedPrioritiesCountWithinEachProcessor(t *testing.T) {
	const table = "name,processor,period,wcet\na,x,4,2\nb,y,5,1\nc,x,40,9\nd,x,400,90"
	for top, want := range map[string][]int{"smallest": {1, 1, 2, 3}, "largest": {3, 1, 2, 1}} {
		tuned, _ := tuneAndReadBack(t, "# mcsched: top_priority="+top+"\n"+table, mcsched.Options{Algorithm: "amc-rtb"})
		var got []int
		for _, each := range tuned.Tasks {
			got = append(got, each.Priority.Number())
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s first: got %v, want %v", top, got, want)
		}
	}
}

func TestEachProcessorIsJudgedWithItsOwnContextSwitch(t *testing.T) {
	// A switch of 10 does not fit on x, which has none, but does on y.
	const table = "# mcsched: context_switch=10 context_switch@x=0\nname,processor,period,wcet\na,x,100,95\nb,y,100,50"
	withSwitch := func(ticks int64) mcsched.Options {
		return mcsched.Options{Overheads: mcsched.Overheads{ContextSwitch: task.Ticks(ticks)}}
	}
	tuned, result := tuneAndReadBack(t, table, mcsched.Options{})
	if result.Verdict != mcsched.Schedulable || len(tuned.ContextSwitches) != 1 {
		t.Errorf("got %s and %v", result.Verdict, tuned.ContextSwitches)
	}
	if _, result := tuneAndReadBack(t, table, withSwitch(10)); result.Verdict != mcsched.NotProven {
		t.Errorf("with 10 for all: got %s", result.Verdict)
	}
	swapped := strings.Replace(table, "@x", "@y", 1)
	if _, result := tuneAndReadBack(t, swapped, mcsched.Options{}); result.Verdict != mcsched.NotProven {
		t.Errorf("with 10 on x: got %s", result.Verdict)
	}
	if tuned, _ := tuneAndReadBack(t, table, withSwitch(1)); tuned.ContextSwitches != nil {
		t.Errorf("with 1 for all: got %v", tuned.ContextSwitches)
	}

	shared := mcsched.Options{}.For(tuned)
	if own := shared.For(tuned).For(tuned.On("x")).Overheads.ContextSwitch; own.Positive() {
		t.Errorf("x has %s", own)
	}
	tuned.ProvedWith, tuned.ContextSwitches = task.Conditions{}, nil
	if kept := shared.For(tuned).Overheads.ContextSwitch; kept.Compare(task.Ticks(10)) != 0 {
		t.Errorf("a set without a record gets %q", kept)
	}
}
