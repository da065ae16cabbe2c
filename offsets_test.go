package mcsched_test

import (
	"strings"
	"testing"

	"mcsched"
	"mcsched/task"
)

const notWithOffsets = "not-shown-with-offsets"

// slotted returns two tasks that each need 3 ms at once, every 12 ms and every period.
func slotted(period, offsetA, offsetB string) task.Set {
	slot := func(period, offset string) task.Task {
		t := task.Task{Period: task.MustParseTime(period), Deadline: task.Of(3, task.Millisecond)}
		t.BudgetLO = t.Deadline
		t.Offset = task.MustParseTime(offset)
		return t
	}
	return task.Set{Tasks: []task.Task{slot("12ms", offsetA), slot(period, offsetB)}}
}

func TestInfeasibleMustHoldWithTheOffsets(t *testing.T) {
	for _, c := range []struct {
		why        string
		set        task.Set
		infeasible bool
	}{
		{"zeros", slotted("12ms", "0", "0"), true},
		{"equal offsets", slotted("12ms", "5ms", "5000us"), true},
		{"together at 24 ms", slotted("18ms", "0", "6ms"), true},
		{"together very late", slotted("12.000001ms", "0", "6ms"), true},
		{"an overlap", slotted("12ms", "0", "2ms"), true},
		{"an overlap between quanta", slotted("12ms", "0", "2.0000005ms"), true},
		{"an overload, whatever the offsets", slotted("3ms", "0", "1e20s"), true},
		{"back to back", slotted("12ms", "0", "3ms"), false},
		{"a hair apart", slotted("12ms", "0.0000001ms", "3.0000002ms"), false},
		{"never together", slotted("18ms", "0", "3ms"), false},
		{"an offset too long to hold", slotted("12ms", "0", "1e20s"), false},
	} {
		analysed := verdictOf(t, c.set, mcsched.Options{})
		checked, _ := mcsched.Check(t.Context(), c.set, mcsched.Options{})
		byAMC := verdictOf(t, c.set, mcsched.Options{Algorithm: "amc-max"})
		for _, got := range []mcsched.Result{analysed, checked, byAMC} {
			withdrawn := got.Verdict == mcsched.NotProven && got.Reason == notWithOffsets
			if (got.Verdict == mcsched.Infeasible) != c.infeasible || withdrawn == c.infeasible {
				t.Errorf("%s: got %s, %s", c.why, got.Verdict, got.Reason)
			}
		}
		compared, _ := mcsched.Compare(t.Context(), c.set, mcsched.Options{})
		if (compared.Verdict == mcsched.Infeasible) != c.infeasible {
			t.Errorf("%s: compare gives %s", c.why, compared.Verdict)
		}
	}
}

func TestAMarginIsNotInfeasibleWhereTheOffsetsLeaveRoom(t *testing.T) {
	margins, err := mcsched.Margin(t.Context(), slotted("12ms", "0", "6ms"), mcsched.Options{})
	if limit := margins.All.Limit; err != nil || limit.Given() && limit.Compare(task.Ticks(1)) <= 0 {
		t.Errorf("infeasible from %s, %v", limit, err)
	}
}

func TestASimulatedMissMustFollowTheOffsets(t *testing.T) {
	for _, c := range []struct {
		offset  string
		pattern mcsched.Pattern
		want    mcsched.Verdict
	}{
		{"3ms", mcsched.Periodic, mcsched.NoMissFound},
		{"2.9999999ms", mcsched.Periodic, mcsched.Misses},
		{"1202ms", mcsched.Periodic, mcsched.Misses},
		{"3ms", mcsched.Random, mcsched.NotProven},
		{"0", mcsched.Random, mcsched.Misses},
	} {
		jobs := mcsched.SimulateOptions{Pattern: c.pattern}
		got, err := mcsched.Simulate(t.Context(), slotted("12ms", "0", c.offset), mcsched.Options{}, jobs)
		if err != nil || got.Verdict != c.want {
			t.Errorf("%s from %s: got %s, %v", c.pattern, c.offset, got.Verdict, err)
		}
	}
}

func TestABadOffsetIsRefused(t *testing.T) {
	negative := slotted("12ms", "0", "0")
	negative.Tasks[1].Offset = task.Of(-1, task.Millisecond)
	unitless := task.Set{Tasks: []task.Task{
		{Period: task.Ticks(5), BudgetLO: task.Ticks(1), Offset: task.Of(1, task.Millisecond)},
	}}
	for want, set := range map[string]task.Set{
		"negative":     negative,
		"unit missing": slotted("12ms", "0", "3"),
		"has a unit":   unitless,
	} {
		if err := set.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
