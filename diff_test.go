package mcsched_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/go-json-experiment/json/v1"

	"mcsched"
	"mcsched/task"
)

func ExampleDiff() {
	edited := controller()
	edited.Tasks[1].BudgetLO = task.MustParseTime("4500us")
	d, err := mcsched.Diff(context.Background(), controller(), edited, mcsched.Options{MinMargin: "1.4"})
	if err != nil {
		log.Fatal(err)
	}
	for _, edit := range d.Tasks {
		fmt.Println(edit.Name, edit.Kind, edit.Values)
	}
	fmt.Println(d.Old.Verdict, d.New.Verdict, d.Passes())
	// Output:
	// logging changed [{wcet_lo 4 ms 4.5 ms}]
	// schedulable schedulable false
}

func tableOf(t *testing.T, text string, waived ...string) task.Set {
	t.Helper()
	set, err := mcsched.Read(strings.NewReader(text), mcsched.ReadOptions{Ignore: waived})
	if err != nil {
		t.Fatal(err)
	}
	return set
}

func mustDiff(t *testing.T, old, new task.Set, options mcsched.Options) mcsched.Difference {
	t.Helper()
	d, err := mcsched.Diff(t.Context(), old, new, options)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func TestADifferenceHasTheFiguresOfMargin(t *testing.T) {
	searched, tuned := controller(), controller()
	tuned.Tasks[0].VirtualDeadline = task.MustParseTime("6500us")
	d := mustDiff(t, searched, tuned, mcsched.Options{})

	free, _ := mcsched.Margin(t.Context(), searched, mcsched.Options{})
	held, _ := mcsched.Margin(t.Context(), tuned, mcsched.Options{})
	got := fmt.Sprint(d.Old.AllBudgets, d.Old.HIBudgets, d.Old.LOService,
		d.New.AllBudgets, d.New.HIBudgets, d.New.LOService, d.New.Retuned)
	want := fmt.Sprint(free.AllBudgets, free.HIBudgets, free.LOService,
		held.All.Held, held.HI.Held, held.Service.Held, held.AllBudgets)
	if got != want || d.Old.OwnDeadlines || !d.New.OwnDeadlines || d.New.AllBudgets == d.New.Retuned {
		t.Errorf("got %s, want %s", got, want)
	}

	// The required margin is with the new set's own deadlines, if it has any.
	required := mcsched.Options{MinMargin: free.AllBudgets.String()}
	if mustDiff(t, searched, tuned, required).Passes() || !mustDiff(t, tuned, searched, required).Passes() {
		t.Errorf("the factor %s is misjudged", required.MinMargin)
	}
}

func TestSlacksComeWorstFirstInOneUnit(t *testing.T) {
	const header = "name,processor,criticality,period,wcet_lo\n"
	old := tableOf(t, header+"gone,p,LO,10ms,1ms\neasy,q,LO,10ms,2ms\ntight,r,LO,10ms,3ms\nlate,s,LO,10ms,4ms\n")
	new := tableOf(t, header+"easy,q,LO,10ms,2ms\ntight,r,LO,10ms,9500us\nlate,s,LO,10ms,11ms\n")
	d := mustDiff(t, old, new, mcsched.Options{})
	var got []string
	for _, edit := range d.Slacks {
		after := "removed"
		if edit.New != nil {
			after = edit.New.LO.String()
		}
		got = append(got, fmt.Sprint(edit.Name, " ", edit.Old.LO, " ", after))
	}
	want := []string{"late 6000us ", "tight 7000us 500us", "easy 8000us 8000us", "gone 9000us removed"}
	if !slices.Equal(got, want) || d.Passes() || len(d.Old.Processors) != 4 {
		t.Errorf("got %q", got)
	}

	var again mcsched.Difference
	data, _ := json.Marshal(d)
	if err := json.Unmarshal(data, &again); err != nil || !reflect.DeepEqual(again.Slacks, d.Slacks) {
		t.Errorf("%v; it does not read back %s", err, data)
	}
}

func TestTheOrderOfRowsMovesNoFigure(t *testing.T) {
	old := tableOf(t, "criticality,period,wcet_lo,wcet_hi\nHI,20,2,7\nHI,20,3,7\nLO,8,4,\n")
	new := old
	new.Tasks = slices.Clone(old.Tasks)
	slices.Reverse(new.Tasks)
	d := mustDiff(t, old, new, mcsched.Options{})
	isMoved := func(e mcsched.SlackEdit) bool { return *e.Old != *e.New }
	if d.Tasks != nil || !reflect.DeepEqual(d.Old, d.New) || slices.ContainsFunc(d.Slacks, isMoved) {
		t.Errorf("got %+v", d)
	}
}

func TestADifferenceNamesAWaiverAndAnOverhead(t *testing.T) {
	old := tableOf(t, "criticality,period,wcet_lo\nLO,10ms,1ms\n")
	new := tableOf(t, "criticality,period,wcet_lo,suspension\nLO,10ms,1ms,2ms\n", "suspension")
	new.ProvedWith.Overheads.Release = task.MustParseTime("5us")
	d := mustDiff(t, old, new, mcsched.Options{})
	isWaiver := func(sentence string) bool { return strings.HasPrefix(sentence, "Waived") }
	if !slices.ContainsFunc(d.AssumptionsAdded, isWaiver) || d.New.AllBudgets.Compare(d.Old.AllBudgets.Time) >= 0 ||
		!slices.Contains(d.Settings, mcsched.ValueEdit{Key: "release_cost", New: "5 us"}) {
		t.Errorf("got %+v", d)
	}
}

func TestAStoppedDifferenceIsPartialAndMeetsNoMargin(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	edited := controller()
	edited.Tasks[1].Name = "journal"
	d, err := mcsched.Diff(ctx, controller(), edited, mcsched.Options{MinMargin: "1"})
	hasFigures := d.New.AllBudgets.Given() || d.Slacks != nil
	if err != nil || !d.Partial || d.Passes() || hasFigures || d.Tasks[0].OldName != "logging" {
		t.Errorf("%v, %+v", err, d)
	}
}

func TestAnErrorOfDiffNamesItsSet(t *testing.T) {
	bare := tableOf(t, "criticality,period,wcet_lo\nLO,10,1\n")
	for _, bad := range []task.Set{bare, {Tasks: []task.Task{{}}}} {
		_, asOld := mcsched.Diff(t.Context(), bad, controller(), mcsched.Options{})
		_, asNew := mcsched.Diff(t.Context(), controller(), bad, mcsched.Options{})
		first, isFirst := errors.AsType[*mcsched.DiffError](asOld)
		second, isSecond := errors.AsType[*mcsched.DiffError](asNew)
		if !isFirst || !isSecond || first.IsNew || !second.IsNew {
			t.Errorf("got %v and %v", asOld, asNew)
		}
	}
}
