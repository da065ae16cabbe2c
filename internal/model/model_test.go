package model

import (
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"mcsched/internal/testsets/seeded"
)

func TestMain(m *testing.M) { seeded.Main(m) }

func TestRaisedMatchesCountingRequests(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		source := Source{Period: Time(rapid.IntRange(1, 9).Draw(t, "T")), Cost: 3}
		length := Time(rapid.IntRange(-2, 40).Draw(t, "length"))
		var want Time
		for at := Time(0); at <= length; at += source.Period {
			want += source.Cost
		}
		if got := (Interference{source}).Raised(length); got != want {
			t.Fatalf("got %d, want %d", got, want)
		}
	})
}

func TestChargingOverheads(t *testing.T) {
	tasks := Set{HI(100, 80, 10, 20), LO(50, 50, 5), LO(100, 100, 1)}
	overheads := Overheads{ContextSwitch: 1, Release: 2, TimerLatency: 3, ModeSwitch: 4, NonPreemptive: 7}
	p := Continuous(tasks).Charged(overheads)

	if want := (Set{HI(100, 80, 22, 32), LO(50, 50, 17), LO(100, 100, 13)}); !slices.Equal(p.Tasks, want) {
		t.Errorf("the tasks are %v, want %v", p.Tasks, want)
	}
	if want := (Interference{{100, 4, 0}, {50, 2, 0}, {Once, 11 + 6 + 5, 0}}); !slices.Equal(p.Interference, want) {
		t.Errorf("the interference is %v, want %v", p.Interference, want)
	}
	if !slices.Equal(p.AsWritten(), tasks) || tasks[0].BudgetLO != 10 {
		t.Errorf("the set as written became %v", p.AsWritten())
	}
	if got := Continuous(tasks).Charged(Overheads{ModeSwitch: 4}).Interference; len(got) != 1 {
		t.Errorf("a source without a cost is kept: %v", got)
	}
}

func TestAProblemKnowsItsFeatures(t *testing.T) {
	implicit := Set{HI(10, 10, 1, 2).Due(5)}
	for _, c := range []struct {
		problem Problem
		want    Features
	}{
		{Discrete(implicit), 0},
		{Discrete(Set{LO(10, 10, 1), LO(10, 9, 1)}), ShortDeadlines},
		{Continuous(implicit), ContinuousTime},
		{Discrete(implicit).Charged(Overheads{Release: 1}), KernelOverheads},
		{Problem{Tasks: implicit, Interference: Interference{{5, 1, 0}}}, KernelOverheads},
		{Problem{Tasks: implicit, Priorities: []int{1}}, GivenPriorities},
	} {
		if got := c.problem.Features(); got != c.want {
			t.Errorf("%+v has the features %b, want %b", c.problem, got, c.want)
		}
	}
}

func TestScalingReachesEveryTimeOfATask(t *testing.T) {
	tasks := Set{HI(12, 10, 2, 6).Due(8)}
	scaled := tasks.Scaled(3)
	before, after := reflect.ValueOf(tasks[0]), reflect.ValueOf(scaled[0])
	for i := range before.NumField() {
		if before.Field(i).Type() == reflect.TypeFor[Time]() && after.Field(i).Int() != 3*before.Field(i).Int() {
			t.Errorf("%s is not scaled", before.Type().Field(i).Name)
		}
	}
	if scaled.CommonFactor() != 6 || !slices.Equal(scaled.Divided(3), tasks) {
		t.Errorf("%v has the common factor %d", scaled, scaled.CommonFactor())
	}
}
