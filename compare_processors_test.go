package mcsched_test

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"mcsched"
	"mcsched/internal/testsets"
	"mcsched/task"
)

func comparisonOf(t *testing.T, set task.Set, algorithms ...string) mcsched.Comparison {
	t.Helper()
	c, err := mcsched.Compare(t.Context(), set, mcsched.Options{}, algorithms...)
	throughJSON(t, c, err)
	return c
}

func TestAComparisonOfProcessorsAgreesWithEachAlone(t *testing.T) {
	for seed := range uint64(testsets.Count(10)) {
		set := randomPlacedSet(seed)
		c := comparisonOf(t, set)
		allPass := true
		for _, own := range c.Processors {
			allPass = allPass && own.Verdict == mcsched.Schedulable
			if !reflect.DeepEqual(own, comparisonOf(t, set.On(own.Name))) {
				t.Errorf("seed %d: %s has another comparison alone", seed, own.Name)
			}
		}
		if len(c.Processors) != 3 || allPass != (c.Verdict == mcsched.Schedulable) {
			t.Errorf("seed %d: got %s", seed, c.Verdict)
		}
		for _, result := range c.Results {
			alone := analyze(t, set, mcsched.Options{Algorithm: result.Algorithm})
			if (alone.Verdict == mcsched.Schedulable) != (result.Verdict == mcsched.Schedulable) {
				t.Errorf("seed %d: %s says %s, and alone %s", seed, result.Algorithm, result.Verdict, alone.Verdict)
			}
		}
	}
}

func TestProcessorsMayBeProvedByDifferentAlgorithms(t *testing.T) {
	const needsEDF = "x,a,HI,4ms,,2ms,2ms\ny,a,HI,6ms,,3ms,3ms\n"
	const needsTheSwitch = "control,b,HI,10ms,,2ms,9ms\nlog,b,LO,20ms,,8ms,\n"
	c := comparisonOf(t, setOfPlacedRows(t, "", needsEDF+needsTheSwitch), "edf", "amc-max")
	provesAll := func(r mcsched.Result) bool { return r.Verdict == mcsched.Schedulable }
	if c.Verdict != mcsched.Schedulable || slices.ContainsFunc(c.Results, provesAll) {
		t.Errorf("got %+v", c)
	}
	if !strings.Contains(c.Message, "No one algorithm") {
		t.Errorf("got %q", c.Message)
	}
}

func TestAnAlgorithmThatDoesNotCoverOneProcessorIsLeftOutOfTheWhole(t *testing.T) {
	set := setOfPlacedRows(t, ",jitter", "x,a,HI,10ms,,2ms,3ms,1ms\ny,b,HI,10ms,,2ms,3ms,\n")
	c := comparisonOf(t, set)
	isPLRS := func(r mcsched.Result) bool { return r.Algorithm == "plrs" }
	k := slices.IndexFunc(c.LeftOut, func(o mcsched.Omission) bool { return o.Name == "plrs" })
	if k < 0 || !strings.Contains(c.LeftOut[k].Message, `jitter (on "a")`) {
		t.Errorf("got %v", c.LeftOut)
	}
	if slices.ContainsFunc(c.Results, isPLRS) || !slices.ContainsFunc(c.Processors[1].Results, isPLRS) {
		t.Error("plrs must have run on the second processor only")
	}
	_, err := mcsched.Compare(t.Context(), set, mcsched.Options{}, "plrs")
	if err == nil || !strings.Contains(err.Error(), "jitter") {
		t.Errorf("when it is named, the error is %v", err)
	}
}

func TestTheStepsOfSeveralProcessors(t *testing.T) {
	const inverted = "fast,a,HI,4ms,,1ms,1ms,2\nslow,a,HI,8ms,,1ms,1ms,1\n"
	set := setOfPlacedRows(t, ",priority", inverted+"log,b,HI,10ms,,4ms,4ms,1\n")
	var got []string
	for _, step := range comparisonOf(t, set).Steps {
		got = append(got, string(step.Verdict), step.AllBudgets.String(), step.Processor)
	}
	if want := "schedulable 2 a schedulable 2.5 b schedulable 2.5 b"; strings.Join(got, " ") != want {
		t.Errorf("got %q, want %s", got, want)
	}
	if own := margins(t, set).OwnPriorities; own.AllBudgets.String() != "2" {
		t.Errorf("got %+v", own)
	}

	set = setOfPlacedRows(t, ",priority", inverted+"log,b,HI,10ms,,4ms,4ms,\n")
	steps := comparisonOf(t, set).Steps
	if steps[0].Reason != "missing-priorities" || steps[0].AllBudgets.Given() || steps[1].AllBudgets.String() != "2.5" {
		t.Errorf("without priorities on one processor: %+v", steps)
	}
	if own := margins(t, set).OwnPriorities; own.AllBudgets.Given() {
		t.Errorf("got %+v", own)
	}
}
