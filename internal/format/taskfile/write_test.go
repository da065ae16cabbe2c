package taskfile

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"mcsched/internal/overhead"
	"mcsched/internal/testsets/seeded"
	"mcsched/task"
)

func TestMain(m *testing.M) { seeded.Main(m) }

// awkwardNames could each be taken for something else.
var awkwardNames = []string{
	"//x", "#x", "#1", " x", "x ", " ", "\tx", "x\u200B", `"`, `"x"`, "'", "'x", "'=x", "'//x", "=1+1",
	"a,b", "a;b", "a|b", "none", "null", "n/a", "-",
	"a\nb", "a\r\nb", "\n", "a\n\n# b\n", "a\nname;period;wcet", "a\x00", "\xff", "%20", "50%",
	"-1", "---", "```", "total", "Sum", "period", "wcet_lo", "ms", "Hz", "HI", "#REF!", "#N/A", "#DIV/0!", "Err:502",
	"tasks:", "- a: b", "{", "[1]", "1", "1e3", "true", "mcsched: tick=1", "idle", "ISR", "姿勢",
}

func drawName(t *rapid.T) string {
	return rapid.OneOf(
		rapid.SampledFrom(awkwardNames),
		rapid.StringMatching(`[a-zä=+@#/%'",; \n-]{1,5}`),
		rapid.StringN(1, 5, -1),
	).Draw(t, "name")
}

// drawSet draws a valid set, with awkward names, and maybe offsets, priorities, locks and the like, and a record.
func drawSet(t *rapid.T) task.Set {
	unit := task.Unit(rapid.IntRange(int(task.Tick), int(task.Second)).Draw(t, "unit"))
	places := rapid.IntRange(0, 18).Draw(t, "decimal places")
	count := rapid.Int64Range(1, 1e18)
	toTime := func(count int64) task.Time { return task.Of(count, unit).Shift(-places) }
	maybeTime := func(label string) task.Time {
		if rapid.Bool().Draw(t, "has "+label) {
			return toTime(count.Draw(t, label))
		}
		return task.Time{}
	}

	var set task.Set
	for _, name := range rapid.SliceOfNDistinct(rapid.Custom(drawName), 1, 4, rapid.ID).Draw(t, "names") {
		budget := count.Draw(t, "budget")
		k := task.Task{Name: name, Period: toTime(count.Draw(t, "period")), BudgetLO: toTime(budget)}
		if unit != task.Tick && rapid.Bool().Draw(t, "has a frequency") {
			k.Period, _ = invert(task.Ticks(rapid.Int64Range(1, 1e6).Draw(t, "hertz")), 0)
		}
		if rapid.Bool().Draw(t, "is HI") {
			k.Criticality = task.HI
			k.BudgetHI = toTime(budget + count.Draw(t, "overrun"))
		}
		if rapid.Bool().Draw(t, "has deadlines") {
			virtual := count.Draw(t, "virtual deadline")
			k.VirtualDeadline = toTime(virtual)
			k.Deadline = toTime(virtual + count.Draw(t, "gap"))
		}
		k.Offset = maybeTime("offset")
		if rapid.Bool().Draw(t, "is general") {
			k.Jitter = maybeTime("jitter")
			drawGeneral(t, &k, func() task.Time { return toTime(rapid.Int64Range(1, budget).Draw(t, "length")) })
		}
		set.Tasks = append(set.Tasks, k)
	}
	drawPriorities(t, &set)
	if rapid.Bool().Draw(t, "has a record") {
		set.ProvedWith.Tick = maybeTime("tick")
		set.ProvedWith.Discrete = set.ProvedWith.Tick.Given()
		for _, field := range overhead.Fields(&set.ProvedWith.Overheads) {
			*field.Time = maybeTime(field.Key)
		}
	}
	return set
}

// awkwardResources could each be taken for something else, but not for one another.
var awkwardResources = []string{
	"bus", "SPI port", "a:1", "b,c", "d|e", "7", "yes", "none", "=f", `"`, "g/h", "[i]", "鍵", "cpu",
}

func drawGeneral(t *rapid.T, k *task.Task, drawLength func() task.Time) {
	switch rapid.IntRange(0, 3).Draw(t, "kind") {
	case 0:
		k.Interrupt = true
		k.VirtualDeadline = task.Time{}
		return
	case 1:
		k.NonPreemptive = true
	case 2:
		k.NonPreemptiveStretch = drawLength()
	case 3:
		k.Blocking = drawLength()
	}
	var sections []task.Section
	for _, resource := range rapid.SliceOfN(rapid.SampledFrom(awkwardResources), 0, 3).Draw(t, "resources") {
		sections = append(sections, task.Section{Resource: resource, Length: drawLength()})
	}
	k.Sections = task.SectionsOf(sections...)
}

func drawPriorities(t *rapid.T, set *task.Set) {
	set.TopPriority = rapid.SampledFrom([]task.TopPriority{"", task.Smallest, task.Largest}).Draw(t, "top priority")
	if !rapid.Bool().Draw(t, "has priorities") {
		return
	}
	for i := range set.Tasks {
		if !set.Tasks[i].Interrupt {
			set.Tasks[i].Priority = task.PriorityOf(rapid.IntRange(-3, 3).Draw(t, "priority"))
		}
	}
}

var writableFormats = []string{"csv", "json", "jsonl"}

func TestWrittenSetReadsBack(t *testing.T) {
	for _, format := range writableFormats {
		t.Run(format, rapid.MakeCheck(func(t *rapid.T) {
			set := drawSet(t)
			if format != "csv" {
				set.Name = drawName(t)
			}
			written := New(set).Encode(format)

			file, err := ReadOne(bytes.NewReader(written), Options{Format: format, Strict: true})
			if err != nil {
				t.Fatalf("%q: %v", written, err)
			}
			got := file.Set
			isSameBeside := got.ProvedWith == set.ProvedWith && got.Name == set.Name &&
				got.TopPriority == set.TopPriority
			if !slices.Equal(got.Tasks, set.Tasks) || !isSameBeside {
				t.Fatalf("%q reads as %v, want %v", written, got, set)
			}
			if losses := file.Losses(format); len(losses) > 0 {
				t.Fatalf("writing %q over itself would lose %q", written, losses)
			}
		}))
	}
}

// Each name is tried first and last, and without being told the format, as on standard input.
func TestEveryAwkwardNameReadsBack(t *testing.T) {
	plain := task.Task{Name: "plain", Period: task.Ticks(9), BudgetLO: task.Ticks(1)}
	for _, name := range awkwardNames {
		awkward := plain
		awkward.Name = name
		for _, tasks := range [][]task.Task{{awkward}, {awkward, plain}, {plain, awkward}} {
			for _, format := range writableFormats {
				written := New(task.Set{Tasks: tasks}).Encode(format)
				file, err := ReadOne(bytes.NewReader(written), Options{})
				if err != nil {
					t.Errorf("%q: %v", written, err)
				} else if !slices.Equal(file.Set.Tasks, tasks) {
					t.Errorf("%q reads as %v", written, file.Set.Tasks)
				}
			}
		}
	}
}

func TestCarriedColumnsReadBack(t *testing.T) {
	headers := []string{"owner", "owner", "", "=sum", "#", "a,b", "Jitter", "priority", "Deadline", "unit", "ID"}
	headers = append(headers, "offset", "phase", "Period unit", "timing.deadline", "format_version", "Core")
	values := []string{"", "x", "-", "null", "true", "1.50", "007", `"q"`, "[1, 2]", "=A1", "'a", "#b", "//c", "a\nb"}
	rapid.Check(t, func(t *rapid.T) {
		file := New(drawSet(t))
		for i, header := range rapid.SliceOfN(rapid.SampledFrom(headers), 1, 4).Draw(t, "headers") {
			file.unused = append(file.unused, column{index: i, header: header})
		}
		cells := rapid.SliceOfN(rapid.SampledFrom(values), len(file.unused), len(file.unused))
		for range file.Set.Tasks {
			file.rows = append(file.rows, row{cells: cells.Draw(t, "cells")})
		}
		format := rapid.SampledFrom(writableFormats).Draw(t, "format")
		written, err := file.EncodeChecked(format)
		if err != nil {
			t.Fatal(err)
		}

		source, err := Open(bytes.NewReader(written), Options{Format: format})
		if err != nil {
			t.Fatal(err)
		}
		entry, _ := source.Next()
		again, err := entry.toTable()
		if err != nil {
			t.Fatal(err)
		}
		d := file.draft(format)
		for k, carried := range d.extras[d.firstCarried:] {
			for i, r := range again.rows {
				if got, want := r.cell(slices.Index(again.header, carried.header)), file.rows[i].cell(k); got != want {
					t.Fatalf("%q: column %q has %q, want %q", written, carried.header, got, want)
				}
			}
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

func TestNestedKeysStayNested(t *testing.T) {
	const input = `{"format_version":1,"site":{"hall":"B","rack":{"row":"x"}},"tasks":[` +
		`{"name":"a","criticality":"LO","period":5,"wcet_lo":1,"team":{"lead":"ann","tags":["p","q"]}}]}` + "\n"
	file, err := ReadOne(strings.NewReader(input), Options{Format: "jsonl"})
	if err != nil {
		t.Fatal(err)
	}
	if got := string(file.Encode("jsonl")); got != input || len(file.Losses("jsonl")) > 0 {
		t.Errorf("got %s and lost %q", got, file.Losses("jsonl"))
	}
}

func TestTheCheckSeesEachGeneralValue(t *testing.T) {
	one := task.Ticks(1)
	plain := task.Task{Name: "a", Period: task.Ticks(9), BudgetLO: one}
	for name, change := range map[string]func(*task.Task){
		"jitter":    func(k *task.Task) { k.Jitter = one },
		"blocking":  func(k *task.Task) { k.Blocking = one },
		"sections":  func(k *task.Task) { k.Sections = task.SectionsOf(task.Section{Resource: "bus", Length: one}) },
		"whole job": func(k *task.Task) { k.NonPreemptive = true },
		"stretch":   func(k *task.Task) { k.NonPreemptiveStretch = one },
		"interrupt": func(k *task.Task) { k.Interrupt = true },
		"priority":  func(k *task.Task) { k.Priority = task.PriorityOf(0) },
	} {
		changed := plain
		change(&changed)
		if requireSame(task.Set{Tasks: []task.Task{changed}}, task.Set{Tasks: []task.Task{plain}}) == nil {
			t.Errorf("the loss of the %s would pass", name)
		}
	}
	if requireSame(task.Set{TopPriority: task.Largest}, task.Set{}) == nil {
		t.Error("the loss of the top priority would pass")
	}
}

func TestAStretchOfOneTickIsNoFlag(t *testing.T) {
	set := task.Set{Tasks: []task.Task{
		{Name: "a", Period: task.Ticks(9), BudgetLO: task.Ticks(3), NonPreemptiveStretch: task.Ticks(1)},
	}}
	for _, format := range writableFormats {
		if _, err := New(set).EncodeChecked(format); err != nil {
			t.Error(err)
		}
	}
}

func TestPrioritiesWithGapsReadBack(t *testing.T) {
	a := task.Task{Name: "a", Period: task.Ticks(9), BudgetLO: task.Ticks(1)}
	b := a
	b.Name, b.Priority = "b", task.PriorityOf(1)
	for _, format := range writableFormats {
		if _, err := New(task.Set{Tasks: []task.Task{a, b}}).EncodeChecked(format); err != nil {
			t.Error(err)
		}
	}
}

func TestRewritingNamesTheDelaysThatWouldChange(t *testing.T) {
	for last, want := range map[string]string{
		"jitter\n2":            "",
		"jitter\n10%":          `as written under "jitter"`,
		"sections\nbus:1":      "",
		"sections\nbus":        `as written under "sections"`,
		"non_preemptive\ntrue": "",
		"non_preemptive\n1":    `as written under "non_preemptive"`,
		"Task Priority\n3":     "",
		"Schedule\nNON":        "",
		"Release jitter\n1":    `headers "Release jitter"`,
	} {
		header, cell, _ := strings.Cut(last, "\n")
		input := "name,criticality,period,wcet_lo," + header + "\na,LO,50,3," + cell
		file, err := ReadOne(strings.NewReader(input), Options{})
		if err != nil {
			t.Fatal(err)
		}
		got := strings.Join(file.Losses("csv"), "; ")
		if !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%q would lose %q, want %q", input, got, want)
		}
	}
}

// A release that knows only version 1 passes over "sections" and "interrupt" in silence.
func TestARealSystemIsWrittenInItsOwnVersion(t *testing.T) {
	const overheads = "# mcsched: time_model=continuous context_switch=1\n"
	for input, want := range map[string]string{
		tableWith("priority,jitter", "1,0"):       "1",
		overheads + tableWith("priority", "1"):    "2",
		tableWith("jitter", "1"):                  "3",
		tableWith("blocking", "1"):                "3",
		tableWith("sections", "bus:0"):            "3",
		tableWith("non_preemptive", "2"):          "3",
		tableWith("non_preemptive", "true"):       "3",
		tableWith("interrupt", "true"):            "3",
		overheads + tableWith("interrupt", "yes"): "4",
	} {
		file, err := ReadOne(strings.NewReader(input), Options{})
		if err != nil {
			t.Fatal(err)
		}
		line, table := string(file.Encode("jsonl")), string(file.Encode("csv"))
		hasColumn := strings.Contains(table, ",format_version\n") && strings.HasSuffix(table, ","+want+"\n")
		if !strings.HasPrefix(line, `{"format_version":`+want) || hasColumn != (want != "1") {
			t.Errorf("%q is written as %s and %s, want version %s", input, line, table, want)
		}
	}
	readCase{input: tableWith("interrupt,format_version", "true,4"), says: "record of overheads"}.check(t)
}
