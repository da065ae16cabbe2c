package taskfile

import (
	"strings"
	"testing"

	"mcsched/task"
)

func TestPlacedTasksAreWritten(t *testing.T) {
	for _, c := range []struct {
		input   string
		options Options
	}{
		{input: onCores("owner", "", "")},
		{input: onCores("Core", "x", "")},
		{input: onCores("processor", "x", "y"), options: Options{Ignore: []string{"processor"}}},
		{input: onCores("processor", "x", "x"), options: Options{Processor: "x"}},
		{input: countingCores("2", "", ""), options: Options{Placing: true}},
	} {
		for _, format := range []string{"csv", "json"} {
			f, err := ReadOne(strings.NewReader(c.input), c.options)
			if err != nil {
				t.Fatal(err)
			}
			f.Set.Tasks[0].Processor, f.Set.Tasks[1].Processor = "core1", "core0"
			data, err := f.EncodeChecked(format)
			if err != nil || !strings.Contains(string(data), "processor") {
				t.Fatalf("%q: %v in %s", c.input, err, data)
			}
			processorCase{input: string(data), want: "a/core1 b/core0"}.check(t)
		}
	}
}

func TestEachProcessorKeepsItsContextSwitch(t *testing.T) {
	const input = "# mcsched: time_model=continuous context_switch=3 context_switch@p%2E1=1 context_switch@z=0\n" +
		"name,processor,period,wcet\na,p.1,9,1\nb,y,9,1\nc,z,9,1"
	switchOf := func(set task.Set) string { return set.ProvedWith.Overheads.ContextSwitch.String() }
	read := func(text string, options Options) task.Set {
		f, err := ReadOne(strings.NewReader(text), options)
		if err != nil {
			t.Fatal(err)
		}
		return f.Set
	}
	whole := read(input, Options{})
	for _, text := range []string{input, string(New(whole).Encode("csv")), string(New(whole).Encode("json"))} {
		for processor, want := range map[string]string{"p.1": "1", "y": "3", "z": "0"} {
			part, picked := read(text, Options{}).On(processor), read(text, Options{Processor: processor})
			if switchOf(part) != want || switchOf(picked) != want {
				t.Errorf("%s: got %q and %q, want %q in %s", processor, switchOf(part), switchOf(picked), want, text)
			}
		}
	}
	if one := read(input, Options{Ignore: []string{"processor"}}); switchOf(one) != "3" || one.ContextSwitches != nil {
		t.Errorf("on one processor: got %s and %v", switchOf(one), one.ContextSwitches)
	}
	readCase{input: strings.Replace(input, "z=0", "z=4", 1), says: "not within that of the set"}.check(t)
}

func TestTheRowsGiveEachProcessorItsContextSwitch(t *testing.T) {
	model := table{header: []string{"name", "processor", "period", "wcet"}, rows: []row{
		{line: 1, cells: []string{"a", "x", "10", "2"}, contextSwitch: "0.1"},
		{line: 2, cells: []string{"b", "y", "10", "2"}, contextSwitch: "0.3"},
		{line: 3, cells: []string{"c", "z", "10", "2"}},
	}}
	f, err := model.toFile(Options{})
	if err != nil {
		t.Fatal(err)
	}
	for processor, want := range map[string]string{"x": "0.1", "y": "0.3", "z": "0"} {
		if got := f.Set.On(processor).ProvedWith.Overheads.ContextSwitch.String(); got != want {
			t.Errorf("%s: got %s, want %s", processor, got, want)
		}
	}
}

func TestRewritingKeepsTheHeaderOfProcessors(t *testing.T) {
	f, err := ReadOne(strings.NewReader("name,Core,period,wcet_lo\na,x,9,1\nb,,9,1"), Options{Placing: true})
	if err != nil {
		t.Fatal(err)
	}
	losses := f.Losses("csv")
	f.Set.Tasks[1].Processor = "y"
	if data := string(f.Encode("csv")); losses != nil || !strings.Contains(data, ",Core\n") {
		t.Errorf("lost %q in %s", losses, data)
	}
	processorCase{input: string(f.Encode("csv")), want: "a/x b/y"}.check(t)
}

func TestACountOfTooFewCores(t *testing.T) {
	const input = `{"cores": 2, "tasks": [{"period": 9, "wcet": 1, "core": "x"}, {"period": 9, "wcet": 1, "core": "y"},
{"period": 9, "wcet": 1, "core": ""}]}`
	readCase{input: strings.Replace(input, `""`, `"z"`, 1), says: "but the tasks name 3 processors"}.check(t)

	f, err := ReadOne(strings.NewReader(input), Options{Placing: true})
	if err != nil {
		t.Fatal(err)
	}
	f.Set.Tasks[2].Processor = "z"
	processorCase{input: string(f.Encode("json")), want: "task1/x task2/y task3/z"}.check(t)
}

func TestAProcessorThatWouldBeLostIsNotWritten(t *testing.T) {
	one := task.Task{Period: task.Ticks(9), BudgetLO: task.Ticks(1), Processor: "x"}
	for _, name := range []string{"none", " y", "7%", "0,1"} {
		other := one
		other.Processor = name
		if data, err := New(task.Set{Tasks: []task.Task{one, other}}).EncodeChecked("csv"); err == nil {
			t.Errorf("%q: wrote %s", name, data)
		}
	}
}
