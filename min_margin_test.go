package mcsched_test

import (
	"context"
	"fmt"
	"log"
	"math/big"
	"slices"
	"strings"
	"testing"

	"mcsched"
	"mcsched/internal/exact"
	"mcsched/internal/testsets"
	"mcsched/task"
)

func ExampleResult_Passes() {
	for _, factor := range []string{"1.05", "1.5"} {
		result, err := mcsched.Analyze(context.Background(), controller(), mcsched.Options{MinMargin: factor})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(factor, result.Verdict, result.Passes())
	}
	// Output:
	// 1.05 schedulable true
	// 1.5 schedulable false
}

// budgetsTimes is for a set that has nothing but two budgets to scale.
func budgetsTimes(set task.Set, factor *big.Rat) task.Set {
	set.Tasks = slices.Clone(set.Tasks)
	for i := range set.Tasks {
		t := &set.Tasks[i]
		t.BudgetLO, _ = exact.Multiply(t.BudgetLO, factor)
		t.BudgetHI, _ = exact.Multiply(t.BudgetHI, factor)
	}
	return set
}

func TestARequiredMarginAgreesWithMultiplyingByHand(t *testing.T) {
	ctx, random := t.Context(), testsets.Random(16)
	const factor = "1.1"
	required, ratio := mcsched.Options{MinMargin: factor}, task.MustParseTime(factor).Rat()
	var met, unmet, retuned int
	for range 60 {
		var set task.Set
		for i := range 4 {
			period := 20 + random.Int64N(80)
			budget := task.Of(1+random.Int64N(period/3), task.Millisecond)
			own := task.Task{Period: task.Of(period, task.Millisecond), BudgetLO: budget, BudgetHI: budget}
			if i%2 == 0 {
				own.Criticality, own.BudgetHI = task.HI, exact.Min(exact.Times(budget, 3), own.Period)
			}
			set.Tasks = append(set.Tasks, own)
		}
		plain, _ := mcsched.Analyze(ctx, set, mcsched.Options{})
		byHand, _ := mcsched.Analyze(ctx, budgetsTimes(set, ratio), mcsched.Options{})
		got, err := mcsched.Analyze(ctx, set, required)
		if err != nil || got.Verdict != plain.Verdict || got.Passes() != (plain.Passes() && byHand.Passes()) {
			t.Fatalf("%+v: %v, %+v, and %s by hand", set, err, got.MinMargin, byHand.Verdict)
		}
		if !got.Passes() {
			unmet++
			continue
		}
		met++
		tuned := got.Apply(set)
		if !slices.Equal(tuned.Tasks, plain.Apply(set).Tasks) {
			retuned++
		}
		for _, changed := range []task.Set{tuned, budgetsTimes(tuned, ratio)} {
			if checked, _ := mcsched.Check(ctx, changed, mcsched.Options{}); !checked.Passes() {
				t.Fatalf("%+v is %s", changed, checked.Verdict)
			}
		}
	}
	if met == 0 || unmet == 0 || retuned == 0 {
		t.Errorf("%d met, %d unmet and %d retuned; some case is not tried", met, unmet, retuned)
	}
}

func TestARequiredMarginIsWithTheGivenPriorities(t *testing.T) {
	set, err := mcsched.Read(strings.NewReader("# mcsched: top_priority=smallest\n"+
		"name,criticality,period,wcet_lo,priority\nfast,LO,10ms,2ms,2\nslow,LO,100ms,6ms,1\n"), mcsched.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	// Behind slow, fast ends after 8 ms of its 10.
	own, _ := mcsched.Check(t.Context(), set, mcsched.Options{MinMargin: "2", OwnPriorities: true})
	if own.Passes() || own.MinMargin.Found.String() != "1.25" {
		t.Errorf("with its own: %+v", own.MinMargin)
	}
	better := mcsched.Options{MinMargin: "2", Test: "amc-max", Priorities: []string{"fast", "slow"}}
	if given, err := mcsched.Check(t.Context(), set, better); err != nil || !given.Passes() {
		t.Errorf("with a better order: %v, %+v", err, given.MinMargin)
	}
}

func TestNoMarginIsMetOnceTheContextHasEnded(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	set := task.Set{Tasks: []task.Task{{Period: task.Ticks(10), BudgetLO: task.Ticks(1)}}}
	options := mcsched.Options{MinMargin: "1"}
	analysed, _ := mcsched.Analyze(ctx, set, options)
	checked, _ := mcsched.Check(ctx, set, options)
	placed, _ := mcsched.Place(ctx, set, options, mcsched.PlaceOptions{Cores: 2})
	for _, result := range []mcsched.Result{analysed, checked, placed} {
		if result.Passes() || result.MinMargin.Reason != "interrupted" {
			t.Errorf("got %+v", result.MinMargin)
		}
	}
	if margins, _ := mcsched.Margin(ctx, set, options); margins.Passes() {
		t.Errorf("got %+v", margins.MinMargin)
	}
}

func TestARequiredMarginMustBeADecimalNumberOfAtLeastOne(t *testing.T) {
	for _, bad := range []string{"10%", "0.1", "0", "-2", "1,1", "1.1ms", "2 ticks", "NaN", strings.Repeat("9", 200)} {
		err := mcsched.Options{MinMargin: bad}.Validate()
		if err == nil || !strings.Contains(err.Error(), "such as 1.1") {
			t.Errorf("%.20q: the error is %v", bad, err)
		}
	}
	huge, err := mcsched.Analyze(t.Context(), controller(), mcsched.Options{MinMargin: strings.Repeat("9", 29)})
	if err != nil || huge.Passes() {
		t.Errorf("%v, %+v", err, huge.MinMargin)
	}
}

func TestARequiredMarginSaysIfItNeedsTheSwitch(t *testing.T) {
	set, err := mcsched.Read(strings.NewReader(
		"criticality,period,wcet_lo,wcet_hi\nHI,10ms,1ms,5ms\nLO,1ms,400us,\n"), mcsched.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	for factor, want := range map[string]bool{"1.1": false, "1.2": true} { // Plain EDF is at 90%.
		got, _ := mcsched.Analyze(t.Context(), set, mcsched.Options{MinMargin: factor})
		if !got.Passes() || !got.NoSwitch || got.MinMargin.NeedsSwitch != want {
			t.Errorf("%s: %t, %+v", factor, got.NoSwitch, got.MinMargin)
		}
	}
}
