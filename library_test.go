package mcsched_test

import (
	"encoding/json"
	"reflect"
	"slices"
	"strings"
	"testing"

	"mcsched"
	"mcsched/task"
)

const (
	// mixedUnits needs two different tightened deadlines.
	mixedUnits = "control,HI,10ms,10ms,1500us,5ms\nbrake,HI,0.02s,16ms,1ms,4ms\nlogging,LO,8ms,,4ms,\n"
	// overloadedAtSwitch fits in each mode alone.
	overloadedAtSwitch = "control,HI,10ms,10ms,4ms,9ms\nlogging,LO,10ms,6ms,5500us,\n"
)

func setOfRows(t *testing.T, rows string) task.Set {
	t.Helper()
	const header = "name,criticality,period,deadline,wcet_lo,wcet_hi\n"
	set, err := mcsched.Read(strings.NewReader(header+rows), mcsched.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return set
}

func reversed(set task.Set) task.Set {
	set.Tasks = slices.Clone(set.Tasks)
	slices.Reverse(set.Tasks)
	return set
}

func TestApplyFollowsReorderedTasks(t *testing.T) {
	named := setOfRows(t, mixedUnits)
	unnamed := setOfRows(t, mixedUnits)
	for i := range unnamed.Tasks {
		unnamed.Tasks[i].Name = ""
	}
	for _, set := range []task.Set{named, unnamed} {
		result := analyze(t, set, mcsched.Options{})
		want := reversed(result.Apply(set))
		got := result.Apply(reversed(set))
		if !slices.Equal(got.Tasks, want.Tasks) || !got.Tasks[2].VirtualDeadline.Given() {
			t.Errorf("got %v, want %v", got.Tasks, want.Tasks)
		}
	}
}

func TestApplyLeavesAnotherSetAlone(t *testing.T) {
	result := analyze(t, setOfRows(t, mixedUnits), mcsched.Options{})
	twice := setOfRows(t, mixedUnits)
	twice.Tasks[1].Name = "control"
	for what, set := range map[string]task.Set{
		"another name":        setOfRows(t, strings.Replace(mixedUnits, "brake", "steer", 1)),
		"a name twice":        twice,
		"a further task":      setOfRows(t, mixedUnits+"radio,HI,1s,,1ms,2ms\n"),
		"an earlier deadline": setOfRows(t, strings.Replace(mixedUnits, "10ms,10ms", "10ms,1ms", 1)),
		"no unit":             setOfRows(t, "control,HI,10,10,1,5\nbrake,HI,20,16,1,4\nlogging,LO,8,,4,\n"),
	} {
		if got := result.Apply(set); !slices.Equal(got.Tasks, set.Tasks) {
			t.Errorf("%s: got %v", what, got.Tasks)
		}
	}
}

// quantities lists every time and factor that a value's JSON holds, with its unit.
func quantities(value reflect.Value) (list []string) {
	if quantity, is := reflect.TypeAssert[mcsched.Quantity](value); is {
		return []string{quantity.String()}
	}
	switch value.Kind() {
	case reflect.Pointer:
		if !value.IsNil() {
			list = quantities(value.Elem())
		}
	case reflect.Struct:
		for field, part := range value.Fields() {
			if field.IsExported() && field.Tag.Get("json") != "-" {
				list = append(list, quantities(part)...)
			}
		}
	case reflect.Slice, reflect.Map:
		for _, part := range value.Seq2() {
			list = append(list, quantities(part)...)
		}
	}
	slices.Sort(list)
	return list
}

func throughJSON[A any](t *testing.T, answer A, err error) (read A) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	data, err := json.Marshal(answer)
	if err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal(data, &read); err != nil {
		t.Fatal(err)
	}
	if again, _ := json.Marshal(read); string(again) != string(data) {
		t.Errorf("%s became %s", data, again)
	}
	if got, want := quantities(reflect.ValueOf(read)), quantities(reflect.ValueOf(answer)); !slices.Equal(got, want) {
		t.Errorf("%T: got %q, want %q", answer, got, want)
	}
	return read
}

func TestEveryAnswerKeepsItsUnitThroughJSON(t *testing.T) {
	var options mcsched.Options
	for _, rows := range []string{mixedUnits, overloadedAtSwitch} {
		set := setOfRows(t, rows)
		checked, err := mcsched.Check(t.Context(), set, options)
		throughJSON(t, checked, err)
		comparison, err := mcsched.Compare(t.Context(), set, options)
		throughJSON(t, comparison, err)
		throughJSON(t, margins(t, set), nil)
		run, err := mcsched.Simulate(t.Context(), set, options, mcsched.SimulateOptions{Pattern: mcsched.Worst})
		throughJSON(t, run, err)
	}
}

func TestAResultFromJSONCanBeAppliedAndCertified(t *testing.T) {
	set := setOfRows(t, mixedUnits)
	result := analyze(t, set, mcsched.Options{})
	read := throughJSON(t, result, nil)
	if got, want := read.Apply(set).Tasks, result.Apply(set).Tasks; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if _, err := mcsched.Certify(t.Context(), reversed(set), mcsched.Options{}, read); err != nil {
		t.Error(err)
	}
}

func TestCompareGivesEachAlgorithmItsOwnOptions(t *testing.T) {
	set := setOfRows(t, mixedUnits)
	step := task.MustParseTime("500us")
	comparison, err := mcsched.Compare(t.Context(), set, mcsched.Options{Step: step, AsPrinted: true})
	if err != nil {
		t.Fatal(err)
	}
	own := map[string]mcsched.Options{"ecdf": {Step: step, AsPrinted: true}, "greedy": {Step: step}}
	for _, got := range comparison.Results {
		options := own[got.Algorithm]
		options.Algorithm = got.Algorithm
		if want := analyze(t, set, options); got.Verdict != want.Verdict || !reflect.DeepEqual(got.Tasks, want.Tasks) {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
	if _, err := mcsched.Compare(t.Context(), set, mcsched.Options{Step: step}, "window", "edf"); err == nil {
		t.Error("a step that no algorithm uses is accepted")
	}
}

func TestCompareAccountsForEveryAlgorithm(t *testing.T) {
	set := setOfRows(t, mixedUnits)
	all, err := mcsched.Compare(t.Context(), set, mcsched.Options{})
	if err != nil || all.LeftOut != nil {
		t.Fatal(all.LeftOut, err)
	}
	overheads := mcsched.Overheads{ContextSwitch: task.MustParseTime("1us")}
	some, err := mcsched.Compare(t.Context(), set, mcsched.Options{Overheads: overheads})
	if err != nil || len(some.LeftOut) == 0 || len(some.Results)+len(some.LeftOut) != len(all.Results) {
		t.Fatal(some, err)
	}
	for _, omission := range some.LeftOut {
		if omission.Reason != "not-covered" || !strings.Contains(omission.Message, "overheads") {
			t.Errorf("got %+v", omission)
		}
	}
}

func TestPrioritiesAreRefusedWhereTheyAreNotJudged(t *testing.T) {
	set := setOfRows(t, mixedUnits)
	options := mcsched.Options{Priorities: []string{"logging", "brake", "control"}}
	_, analyzed := mcsched.Analyze(t.Context(), set, options)
	_, compared := mcsched.Compare(t.Context(), set, options)
	_, measured := mcsched.Margin(t.Context(), set, options)
	for _, err := range []error{analyzed, compared, measured} {
		if err == nil || !strings.Contains(err.Error(), "Options.Priorities") {
			t.Errorf("got %v", err)
		}
	}
}

func TestAnOptionForAnotherCallIsNoted(t *testing.T) {
	set := setOfRows(t, mixedUnits)
	options := mcsched.Options{Algorithm: "amc-max"}
	checked, _ := mcsched.Check(t.Context(), set, options)
	compared, _ := mcsched.Compare(t.Context(), set, options, "edf")
	measured, _ := mcsched.Margin(t.Context(), set, options)
	analyzed := analyze(t, set, mcsched.Options{Test: "exact"})
	for i, result := range []mcsched.Result{checked, compared.Results[0], measured.Result, analyzed} {
		if !strings.Contains(strings.Join(result.Assumptions, " "), "is ignored") {
			t.Errorf("call %d: got %q", i, result.Assumptions)
		}
	}
}
