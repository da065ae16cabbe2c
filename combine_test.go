package mcsched_test

import (
	"reflect"
	"testing"

	"mcsched"
)

func TestCombineGivesWhatAnalyzeDoes(t *testing.T) {
	set := *editedCores(t)
	var results []mcsched.Result
	for _, name := range set.Processors() {
		own, _ := mcsched.Analyze(t.Context(), set.On(name), mcsched.Options{})
		results = append(results, own)
	}
	want, _ := mcsched.Analyze(t.Context(), set, mcsched.Options{})
	if got, err := mcsched.Combine(set, results); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}

	io, left, right := results[0], results[1], results[2]
	discrete, short, blank := right, right, right
	discrete.TimeModel, short.Tasks, blank.Verdict = mcsched.Discrete, right.Tasks[:1], ""
	for k, wrong := range [][]mcsched.Result{
		nil, {io, left}, {io, right, left}, {io, left, discrete}, {io, left, short}, {io, left, blank},
	} {
		if _, err := mcsched.Combine(set, wrong); err == nil {
			t.Errorf("case %d is accepted", k)
		}
	}
}
