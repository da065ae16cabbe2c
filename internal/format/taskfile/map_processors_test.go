package taskfile

import (
	"strings"
	"testing"

	"mcsched/task"
)

// processorCase is a readCase whose want has each task as name/processor/sections.
type processorCase readCase

func placesOf(set task.Set) string {
	var places []string
	for i, t := range set.Tasks {
		places = append(places, strings.TrimSuffix(set.TaskName(i)+"/"+t.Processor+"/"+t.Sections.String(), "/"))
	}
	return strings.Join(places, " ")
}

func (c processorCase) check(t *testing.T) {
	t.Helper()
	if c.want == "" {
		readCase(c).check(t)
		return
	}
	f, err := ReadOne(strings.NewReader(c.input), c.options)
	if err != nil {
		t.Errorf("%q: %v", c.input, err)
		return
	}
	if notes := strings.Join(f.Set.Notes, "\n"); placesOf(f.Set) != c.want || !strings.Contains(notes, c.says) {
		t.Errorf("%q: got %s %q, want %s and a note with %q", c.input, placesOf(f.Set), notes, c.want, c.says)
	}
	for _, format := range []string{"csv", "json"} {
		if _, err := f.EncodeChecked(format); err != nil {
			t.Errorf("%q: %v", c.input, err)
		}
	}
}

func onCores(header, first, second string) string {
	return "name;period;wcet;" + header + "\na;10;2;" + first + "\nb;10;2;" + second
}

func countingCores(count, first, second string) string {
	return `{"cores": ` + count + `, "tasks": [{"name": "a", "period": 9, "wcet": 1, "core": "` + first +
		`"}, {"name": "b", "period": 9, "wcet": 1, "core": "` + second + `"}]}`
}

func TestProcessors(t *testing.T) {
	placing := Options{Placing: true}
	const locks, twins = "core;locks", "name,core,level,period,wcet\nidle,x,LO,10,1\nidle,y,LO,10,1\nb,y,HI,10,1"
	withSide := func(text string) Options { return Options{With: task.SideTable{Name: "s.csv", Data: []byte(text)}} }
	for _, c := range []processorCase{
		{input: onCores("core", "x", "y"), want: "a/x b/y"},
		{input: onCores("core", "x", "x"), want: "a/x b/x"},
		{input: onCores("core", "x", "n/a"), want: "a/x b/"},
		{input: onCores("core", "x", "y"), options: Options{Processor: "y"}, want: "b/"},
		{input: onCores("core", "x", "y"), options: Options{Ignore: []string{"core"}}, want: "a/ b/"},
		{input: onCores("resource", "core_1", "core_2"), want: "a/core_1 b/core_2"},
		{input: onCores("core", "A53-0", "A53-1"), want: "a/A53-0 b/A53-1"},
		{input: onCores("core", "=x", "#y"), want: "a/=x b/#y"},

		// Cells that are no names.
		{input: onCores("core", "0", "0,1"), says: "may be several processors"},
		{input: onCores("core", "0", "0-3"), says: "may be several processors"},
		{input: onCores("core", "core0/core1", "core0"), says: "may be several processors"},
		{input: onCores("core", "0-3", "0-3"), options: placing, says: "may be several processors"},
		{input: onCores("core", "0", "any"), says: "find one with PlaceOptions.Cores"},
		{input: onCores("core", "0", "any"), options: placing, want: "a/0 b/"},
		{input: onCores("core", "Core 1", "core_01"), says: "look like one"},
		{input: onCores("core", "1", "1.0"), want: "a/1 b/1"},
		{input: onCores("core", "0.0", "1.0"), options: Options{Processor: "1.0"}, want: "b/"},
		{input: onCores("core", "0.0", "1.0"), options: Options{Processor: "1"}, want: "b/"},
		{input: onCores("core", "0.0", "NaN"), options: placing, want: "a/0 b/"},
		{input: onCores("core", "0", "#REF!"), says: "the spreadsheet's error"},
		{input: onCores("core", "yes", "no"), says: "a mask, an amount or an answer"},
		{input: onCores("CPU", "0.25", "0.5"), says: "a mask, an amount or an answer"},
		{input: onCores("CPU", "25", "40"), says: "a mask, an amount or an answer"},
		{input: onCores("affinity", "0x1", "0x3"), says: "a mask, an amount or an answer"},
		{input: onCores("affinity", "1", "3"), says: "a mask, an amount or an answer"},
		{input: onCores("affinity", "0", "3"), want: "a/0 b/3"},
		{input: onCores("CPU", "25", "40"), options: Options{Columns: map[string]string{"processor": "CPU"}},
			want: "a/25 b/40"},

		// Locks.
		{input: onCores(locks, "x;bus:1", "y;bus:1"), says: "shared across processors"},
		{input: onCores(locks, "x;bus:1", "y;bus:2"), options: Options{Ignore: []string{"bus"}},
			want: "a/x/bus@x:1 b/y/bus@y:2", says: `the use of "bus" on other processors`},
		{input: onCores(locks, "x;bus:1", "y;bus:1\nc;9;1;;bus:1"), says: "which is on several",
			options: Options{Ignore: []string{"bus"}, Placing: true}},
		{input: onCores(locks, ";bus:1", ";bus:1"), options: placing, want: "a//bus:1 b//bus:1"},
		{input: onCores("core;lock time", "x;1", "y;1"), says: `processors "x" and "y" may share one`},
		{input: onCores("core;lock time", "x;1", "y;"), want: "a/x b/y"},
		{input: onCores("core;lock time", "x;1", "x;1"), options: placing, want: "a/x b/x"},
		{input: onCores("core;lock time", "x;1", ";1"), options: placing, says: "placing could part them"},
		{input: onCores("lock time", "1", "1"), options: placing, says: "placing could part them"},

		// Names.
		{input: twins, want: "idle@x/x idle@y/y b/y", says: `a task named "idle"`},
		{input: twins, options: Options{Keep: []string{"idle"}}, want: "idle@x/x idle@y/y b/y",
			says: `every mode for "idle@x", "idle@y"`},
		{input: twins, options: withSide("name,deadline\nidle@y,5"), want: "idle@x/x idle@y/y b/y", says: "adds"},
		{input: twins + "\nidle,y,LO,9,1", says: `duplicate name "idle@y"`},
		{input: twins + "\nidle,,LO,9,1", says: `duplicate name "idle"`},

		// A side table pins.
		{input: onCores("x", "", ""), options: withSide("name,core\nb,c1"), want: "a/ b/c1"},
		{input: onCores("core", "c0", "c0"), options: withSide("name,processor\nb,c1"), want: "a/c0 b/c1"},

		// A count of cores.
		{input: countingCores("4", "", ""), says: "place the tasks with PlaceOptions.Cores"},
		{input: countingCores("4", "x", ""), says: "place the tasks with PlaceOptions.Cores"},
		{input: countingCores("4", "x", ""), options: placing, want: "a/x b/"},
		{input: countingCores("4", "x", "y"), want: "a/x b/y"},
		{input: countingCores(`["x", "y"]`, "x", "y"), want: "a/x b/y"},
		{input: countingCores(`[1.0, 0.5]`, "x", "y"), options: placing, says: "outside the model"},
		{input: onCores("cores", "2", "2"), options: placing, says: "outside the model"},

		// Cells whose meaning the other rows decide.
		{input: onCores("core;priority", "x;1", "y;top"), says: `its priority is read as "1" among the rows`},
		{input: "name,core,DAL,period,wcet_lo,wcet_hi\na,x,A,9,1,2\nb,x,B,9,1,2\nc,y,C,9,1,",
			says: `task "b": its largest budget is read as "1" among the rows of processor "x", but as "2"`},
		{input: "name,core,DAL,period,wcet\na,x,A,9,1\nb,x,B,9,1\nc,y,C,9,1\nd,y,A,9,1", want: "a/x b/x c/y d/y",
			says: `On "y": In column "DAL", A is read as HI and C as LO`},
	} {
		c.check(t)
	}
}

func TestASideTableAndAModel(t *testing.T) {
	const workload = `{"tasks": {"a": {"policy": "SCHED_FIFO", "cpus": [0], "run": 3,
"timer": {"ref": "t", "period": 9}}}}`
	side := task.SideTable{Name: "s.csv", Data: []byte("name,where,zeit\na,c1,8us")}
	mapping := func(key, header string, placing bool) Options {
		return Options{With: side, Columns: map[string]string{key: header}, Placing: placing}
	}
	readCase{input: workload, options: mapping("deadline", "zeit", false), want: "a:HI:9us:8us:3us:3us"}.check(t)
	readCase{input: workload, options: mapping("processor", "where", false), says: "would move"}.check(t)

	const free = `<simulation><processors><processor/></processors><tasks>
<task name="a" task_type="Periodic" period="10" deadline="10" WCET="2"/></tasks></simulation>`
	processorCase{input: free, options: mapping("processor", "where", true), want: "a/c1"}.check(t)
}
