package mcsched_test

import (
	"bytes"
	"strings"
	"testing"

	"mcsched"
	"mcsched/task"
)

func certificateOf(t *testing.T, set task.Set, options mcsched.Options) []byte {
	t.Helper()
	result, err := mcsched.Analyze(t.Context(), set, options)
	if err != nil {
		t.Fatal(err)
	}
	proof, err := mcsched.Certify(t.Context(), set, options, result)
	if err != nil {
		t.Fatal(err)
	}
	return proof
}

func TestVerifyHoldsACertificateToWhatIsDemanded(t *testing.T) {
	time := task.MustParseTime
	releasing := func(cost string) mcsched.Overheads { return mcsched.Overheads{Release: time(cost)} }
	set := controller()
	tuned := controller()
	tuned.ProvedWith.Overheads.Release = time("20us")

	plain := certificateOf(t, set, mcsched.Options{})
	discrete := certificateOf(t, set, mcsched.Options{Time: mcsched.Discrete, Tick: time("1ms")})
	charged := certificateOf(t, set, mcsched.Options{Overheads: releasing("20us")})

	type demand = mcsched.VerifyOptions
	for k, c := range []struct {
		proof  []byte
		demand demand
		want   string // in the message of a refusal
	}{
		{plain, demand{Time: mcsched.Continuous}, ""},
		{plain, demand{Time: mcsched.Discrete, Tick: time("3us")}, ""},
		{plain, demand{Overheads: releasing("0")}, ""},
		{plain, demand{Overheads: releasing("1ns")}, "its release cost is less than 1ns"},
		{plain, demand{ClockHertz: 1000}, "not exported"},
		{plain, demand{Set: &tuned}, "its release cost is less than 20us"},
		{plain, demand{Set: &tuned, Overheads: releasing("0")}, ""},
		{discrete, demand{}, ""},
		{discrete, demand{Time: mcsched.Continuous}, "discrete time, not continuous"},
		{discrete, demand{Set: &tuned}, "discrete time, not continuous"},
		{discrete, demand{Time: mcsched.Discrete, Tick: time("2ms")}, ""},
		{discrete, demand{Time: mcsched.Discrete, Tick: time("500us")}, "no multiple of its tick"},
		{charged, demand{Set: &tuned}, ""},
		{charged, demand{Overheads: releasing("0.02ms")}, ""},
		{charged, demand{Set: &set, Overheads: releasing("0.021")}, "its release cost is less"},
		{charged, demand{Overheads: mcsched.Overheads{NonPreemptive: time("1us")}}, "its non preemptive is less"},
	} {
		v, err := mcsched.Verify(bytes.NewReader(c.proof), c.demand)
		holds := v.Verdict == mcsched.Schedulable
		if err != nil || holds != (c.want == "") || !strings.Contains(v.Message, c.want) {
			t.Errorf("case %d: %s: %s (%v)", k, v.Verdict, v.Message, err)
		}
	}

	if _, err := mcsched.Verify(bytes.NewReader(charged), demand{Overheads: releasing("20")}); err == nil {
		t.Error("a bare number was compared with a time in milliseconds")
	}
}
