package taskfile

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"mcsched/internal/testsets/seeded"
	"mcsched/task"
)

func TestMain(m *testing.M) { seeded.Main(m) }

// drawSet draws a valid set, with names that need quotes or a guard in CSV.
func drawSet(t *rapid.T) task.Set {
	unit := task.Unit(rapid.IntRange(int(task.Tick), int(task.Second)).Draw(t, "unit"))
	places := rapid.IntRange(0, 6).Draw(t, "decimal places")
	count := rapid.Int64Range(1, 1e9)
	toTime := func(count int64) task.Time { return task.Of(count, unit).Shift(-places) }

	tasks := make([]task.Task, rapid.IntRange(1, 4).Draw(t, "tasks"))
	for i := range tasks {
		k := &tasks[i]
		k.Name = fmt.Sprint(rapid.StringMatching(`[a-zä=+@#'",;-][a-z ",;]{0,4}`).Draw(t, "name"), i)
		k.Period = toTime(count.Draw(t, "period"))
		budget := count.Draw(t, "budget")
		k.BudgetLO = toTime(budget)
		if rapid.Bool().Draw(t, "is HI") {
			k.Criticality = task.HI
			k.BudgetHI = toTime(budget + count.Draw(t, "overrun"))
		}
		if rapid.Bool().Draw(t, "has deadlines") {
			virtual := count.Draw(t, "virtual deadline")
			k.VirtualDeadline = toTime(virtual)
			k.Deadline = toTime(virtual + count.Draw(t, "gap"))
		}
	}
	return task.Set{Tasks: tasks}
}

func TestWrittenSetReadsBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		set := drawSet(t)
		format := rapid.SampledFrom([]string{"csv", "json", "jsonl"}).Draw(t, "format")
		written := New(set).Encode(format)

		file, err := ReadOne(bytes.NewReader(written), Options{Format: format})
		if err != nil {
			t.Fatalf("%q: %v", written, err)
		}
		if !slices.Equal(file.Set.Tasks, set.Tasks) {
			t.Fatalf("%q reads as %v, want %v", written, file.Set.Tasks, set.Tasks)
		}
	})
}

func TestEncodeCarriesWhatWasNotUsed(t *testing.T) {
	const input = "# Rev. 2\nname,period,cycle,wcet,owner\na,9,5,1,=me\n"
	file, err := ReadOne(strings.NewReader(input), Options{Columns: map[string]string{"period": "cycle"}})
	if err != nil {
		t.Fatal(err)
	}
	for format, want := range map[string]string{
		"csv": "# Rev. 2\n" +
			"name,criticality,period,deadline,wcet_lo,wcet_hi,virtual_deadline,unused:period,owner\n" +
			"a,HI,5,,1,1,,9,'=me\n",
		"jsonl": `{"format_version":1,"tasks":[{"name":"a","criticality":"HI","period":5,` +
			`"wcet_lo":1,"wcet_hi":1,"unused:period":9,"owner":"=me"}]}` + "\n",
	} {
		if got := string(file.Encode(format)); got != want {
			t.Errorf("%s: got %q, want %q", format, got, want)
		}
	}
}
