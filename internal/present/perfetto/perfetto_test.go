package perfetto

import (
	"bytes"
	"slices"
	"testing"

	"github.com/go-json-experiment/json"

	"mcsched/internal/model"
	"mcsched/internal/truth/sim"
	"mcsched/task"
)

// record is the fields of a trace's record that vary.
type record struct {
	Kind     string  `json:"ph"`
	Thread   int     `json:"tid"`
	Name     string  `json:"name"`
	Start    float64 `json:"ts"`
	Duration float64 `json:"dur"`
	Args     struct {
		Name string `json:"name"`
	} `json:"args"`
}

// namingRecords is how many records come first: the process, the mode and two tasks.
const namingRecords = 4

func trace(unit task.Unit, names []string, events ...sim.Event) []byte {
	tasks := model.Set{model.HI(10, 8, 2, 9).Due(4), model.LO(10, 6, 3)}
	inUnit := func(quanta model.Time) task.Time { return task.Of(int64(quanta), unit) }

	var out bytes.Buffer
	modes := []string{"LO mode", "HI mode"}
	whole := Start(&out)
	writer := whole.Add(model.System{Tasks: tasks}, Names{Sources: names, Modes: modes}, inUnit)
	for _, e := range events {
		writer.Observe(e)
	}
	whole.End()
	return out.Bytes()
}

func parse(t *testing.T, trace []byte) []record {
	t.Helper()
	var document struct {
		Records []record `json:"traceEvents"`
	}
	if err := json.Unmarshal(trace, &document); err != nil {
		t.Fatalf("%v in\n%s", err, trace)
	}
	return document.Records
}

func TestAnOverrunThatDropsOneJobAndMisses(t *testing.T) {
	names := []string{"control", "log"}
	events := []sim.Event{
		{Kind: sim.Ran, Task: 0, From: 10, To: 12},
		{Kind: sim.Dropped, Task: 1, From: 11, To: 12},
		{Kind: sim.Ran, Task: 0, From: 12, To: 19, Overrun: true},
		{Kind: sim.Finished, Task: 0, From: 10, To: 19, Missed: true},
		{Kind: sim.InHI, Task: 0, From: 12, To: 19, Mode: 1},
	}
	want := []record{
		{Kind: "X", Thread: 3, Name: "control", Start: 10, Duration: 2},
		{Kind: "i", Thread: 4, Name: "release", Start: 11},
		{Kind: "i", Thread: 4, Name: "deadline", Start: 17},
		{Kind: "i", Thread: 4, Name: "dropped", Start: 12},
		{Kind: "X", Thread: 3, Name: "overrun", Start: 12, Duration: 7},
		{Kind: "i", Thread: 3, Name: "release", Start: 10},
		{Kind: "i", Thread: 3, Name: "virtual deadline", Start: 14},
		{Kind: "i", Thread: 3, Name: "MISSED deadline", Start: 18},
		{Kind: "X", Thread: 2, Name: "HI mode", Start: 12, Duration: 7},
	}

	written := trace(task.Tick, names, events...)
	if got := parse(t, written)[namingRecords:]; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if !bytes.Equal(written, trace(task.Tick, names, events...)) {
		t.Error("two traces of one run differ")
	}
}

func TestAwkwardNamesSurvive(t *testing.T) {
	names := []string{`"a\b" %d <&>`, "two\nlines\x00 制御"}
	records := parse(t, trace(task.Tick, names, sim.Event{Kind: sim.Ran, Task: 1, To: 1}))

	for thread, want := range map[int]string{2: "mode", 3: names[0], 4: names[1]} {
		if got := records[thread-1]; got.Thread != thread || got.Args.Name != want {
			t.Errorf("got %+v, want thread %d named %q", got, thread, want)
		}
	}
	if got := records[namingRecords].Name; got != names[1] {
		t.Errorf("the slice is named %q, want %q", got, names[1])
	}
}

func TestTimesAreInMicroseconds(t *testing.T) {
	ran := sim.Event{Kind: sim.Ran, From: 5, To: 10}
	for unit, want := range map[task.Unit]float64{
		task.Tick:        5,
		task.Nanosecond:  0.005,
		task.Millisecond: 5000,
	} {
		got := parse(t, trace(unit, []string{"a", "b"}, ran))[namingRecords]
		if got.Start != want || got.Duration != want {
			t.Errorf("in %v: got %+v, want a start and a duration of %v", unit, got, want)
		}
	}
}
