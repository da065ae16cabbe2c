package mcsched_test

import (
	"bytes"
	"context"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/go-json-experiment/json/v1"

	"mcsched"
	"mcsched/internal/engine/grid"
	"mcsched/internal/exact"
	"mcsched/internal/testsets"
	"mcsched/task"
)

// setOfPlacedRows reads rows that have a processor after the name, and the further columns at the end.
func setOfPlacedRows(t *testing.T, further, rows string) task.Set {
	t.Helper()
	header := "name,processor,criticality,period,deadline,wcet_lo,wcet_hi" + further + "\n"
	set, err := mcsched.Read(strings.NewReader(header+rows), mcsched.ReadOptions{TopPriority: task.Smallest})
	if err != nil {
		t.Fatal(err)
	}
	return set
}

// randomPlacedSet interleaves the tasks of three small sets.
func randomPlacedSet(seed uint64) task.Set {
	random := testsets.Random(seed)
	var set task.Set
	for core := range 3 {
		for i, t := range grid.ToSet(testsets.SmallFitting(random, 3, 20), task.Tick).Tasks {
			t.Name, t.Processor = fmt.Sprintf("t%d_%d", i, core), fmt.Sprint("core", core)
			if seed%2 == 0 || core == 1 {
				t.VirtualDeadline = task.Time{}
			}
			set.Tasks = append(set.Tasks, t)
		}
	}
	slices.SortFunc(set.Tasks, func(a, b task.Task) int { return strings.Compare(a.Name, b.Name) })
	return set
}

func TestEveryMarginOfSeveralProcessorsIsProvedOnAll(t *testing.T) {
	for seed := range uint64(testsets.Count(30)) {
		set := randomPlacedSet(seed)
		m := margins(t, set)
		requirePasses := func(what string, changed task.Set, judge judgeFunc) {
			r, err := judge(t.Context(), changed, mcsched.Options{})
			if err != nil || r.Verdict != mcsched.Schedulable {
				t.Errorf("seed %d: %s is not proved: %s %v", seed, what, r.Message, err)
			}
		}
		if m.AllBudgets.Positive() && m.All.Held.Compare(m.AllBudgets.Time) < 0 {
			requirePasses("all_budgets", scaled(set, m.AllBudgets.Rat()), mcsched.Analyze)
		}
		if m.All.Held.Positive() {
			requirePasses("held", scaled(set, m.All.Held.Rat()), mcsched.Check)
		}
		if m.Robust {
			requirePasses("the robust deadlines", scaled(m.Apply(set), m.AllBudgets.Rat()), mcsched.Check)
		}
		if m.Service != nil {
			requirePasses("lo_service", withShare(set, m.LOService.Rat()), mcsched.Analyze)
		}
		if m.Service != nil && len(m.Service.Kept) > 0 {
			kept, _ := set.Keep(m.Service.Kept...)
			requirePasses("kept", kept, mcsched.Analyze)
		}
		for _, change := range figures(m) {
			requireProved(t, set, change)
		}

		least := m.Processors[0].AllBudgets.Time
		for _, own := range m.Processors {
			least = exact.Min(least, own.AllBudgets.Time)
			if seed%2 == 0 && !reflect.DeepEqual(own, margins(t, set.On(own.Name))) {
				t.Errorf("seed %d: %s has other margins alone", seed, own.Name)
			}
		}
		if m.AllBudgets.Compare(least) != 0 {
			t.Errorf("seed %d: the factor is %s, and the least is %s", seed, m.AllBudgets, least)
		}
	}
}

type judgeFunc = func(context.Context, task.Set, mcsched.Options) (mcsched.Result, error)

const (
	onlyHI     = "guard,a,HI,10ms,,2ms,4ms\n"
	onlyLO     = "log,b,LO,10ms,,5ms,\n"
	tooMuchLO  = "video,c,LO,10ms,,12.5ms,\n"
	bothLevels = "control,d,HI,10ms,,2ms,7ms\nradio,d,LO,8ms,,4ms,\n"
	tooMuchHI  = "brake,e,HI,10ms,,2ms,11ms\n"
)

func TestAProcessorDoesNotBoundWhatItLacks(t *testing.T) {
	m := margins(t, setOfPlacedRows(t, "", onlyHI+onlyLO))
	got := fmt.Sprint(m.AllBudgets, " ", m.All.Processor, " ", m.HIBudgets, " ", m.HI.Processor, " ", m.LOService)
	if want := "2 b 2.5 a 1"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestAProcessorThatFailsBindsEvenWhatItLacks(t *testing.T) {
	m := margins(t, setOfPlacedRows(t, "", onlyHI+tooMuchLO))
	if m.AllBudgets.String() != "0.8" || m.HIBudgets.Positive() || m.HI.Processor != "c" || m.HI.Limit.Given() {
		t.Errorf("got %+v and %+v", m.All, m.HI)
	}
	if m.Service != nil || m.Limits != nil || len(m.Changes) == 0 || m.Processors[0].Limits == nil {
		t.Errorf("got %+v", m)
	}
	m = margins(t, setOfPlacedRows(t, "", tooMuchLO+tooMuchHI))
	if m.Changes != nil || m.Processors[1].Changes == nil {
		t.Errorf("with two that fail, the changes are %v and %v", m.Changes, m.Processors[1].Changes)
	}
}

func TestMarginsOfProcessorsAreTheSameOnAnyCoresAndThroughJSON(t *testing.T) {
	for _, rows := range []string{bothLevels, onlyLO + bothLevels + onlyHI, bothLevels + tooMuchLO} {
		set := setOfPlacedRows(t, "", rows)
		var printed [][]byte
		for _, workers := range []int{1, 5} {
			m, err := mcsched.Margin(t.Context(), set, mcsched.Options{Workers: workers})
			read := throughJSON(t, m, err)
			count, own := len(set.Processors()), read.Processors
			if len(own) != count || len(read.Result.Processors) != count || own[0].All.Binds == "" {
				t.Errorf("got %+v", read)
			}
			data, _ := json.Marshal(m)
			printed = append(printed, data)
		}
		if !bytes.Equal(printed[0], printed[1]) {
			t.Errorf("%s\nbecame\n%s", printed[0], printed[1])
		}
	}
}

func TestMarginsOfProcessorsThatAreStoppedAreAnError(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := mcsched.Margin(ctx, setOfPlacedRows(t, "", onlyLO+bothLevels), mcsched.Options{}); err == nil {
		t.Error("there is no error")
	}
}

func TestCurvesSayThatTheyTakeOneProcessor(t *testing.T) {
	set := setOfPlacedRows(t, "", onlyLO+bothLevels)
	_, ofDemand := mcsched.Demand(t.Context(), set, mcsched.Options{})
	_, ofService := mcsched.ServiceCurve(t.Context(), set, mcsched.Margins{}, mcsched.Options{})
	for _, err := range []error{ofDemand, ofService} {
		if err == nil || !strings.Contains(err.Error(), "Set.On") {
			t.Errorf("got %v", err)
		}
	}
}
