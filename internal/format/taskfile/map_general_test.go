package taskfile

import (
	"bytes"
	"os"
	"slices"
	"strings"
	"testing"

	"mcsched/internal/testsets"
	"mcsched/task"
)

// generalCase is a readCase whose want lists what each task has beyond the paper's model.
type generalCase readCase

// generalSummary has "-" for a task with nothing of the kind.
func generalSummary(set task.Set) string {
	var tasks []string
	for _, t := range set.Tasks {
		var parts []string
		add := func(label, value string) {
			if value != "" {
				parts = append(parts, label+value)
			}
		}
		add("J=", t.Jitter.String())
		add("B=", t.Blocking.String())
		add("", t.Sections.String())
		add("stretch=", t.NonPreemptiveStretch.String())
		add("P=", t.Priority.String())
		if t.NonPreemptive {
			add("", "whole")
		}
		if t.Interrupt {
			add("", "interrupt")
		}
		if parts == nil {
			add("", "-")
		}
		tasks = append(tasks, strings.Join(parts, ","))
	}
	return strings.TrimSpace(strings.Join(tasks, " ") + " " + string(set.TopPriority))
}

// checkGeneral also writes each set that is read, which must read back.
func checkGeneral(t *testing.T, cases []generalCase) {
	t.Helper()
	for _, c := range cases {
		if c.want == "" {
			readCase(c).check(t)
			continue
		}
		f, err := ReadOne(strings.NewReader(c.input), c.options)
		if err != nil {
			t.Errorf("%q: %v", c.input, err)
			continue
		}
		notes := strings.Join(f.Set.Notes, "\n")
		if got := generalSummary(f.Set); got != c.want || !strings.Contains(notes, c.says) {
			t.Errorf("%q: got %s %q, want %s and a note with %q", c.input, got, notes, c.want, c.says)
		}
		for _, format := range writableFormats {
			if _, err := f.EncodeChecked(format); err != nil {
				t.Errorf("%q: %v", c.input, err)
			}
		}
	}
}

// tableWith returns a table of tasks with a budget of 5, and the given further cells.
func tableWith(headers string, rows ...string) string {
	return "period,wcet," + headers + "\n100,5," + strings.Join(rows, "\n100,5,")
}

func ignoring(headers ...string) Options { return Options{Ignore: headers} }

var generalCases = []generalCase{
	// Jitter and blocking.
	{input: tableWith("jitter,blocking", "2,3", ","), options: Options{Strict: true}, want: "J=2,B=3 -"},
	{input: tableWith("jitter,blocking", "0,"), options: Options{Strict: true}, want: "-"},
	{input: tableWith("Max. release jitter,Worst-case blocking time", "2,3"), want: "J=2,B=3"},
	{input: tableWith("Jitter", "200"), want: "J=200"},
	{input: tableWith("Jitter", "10%", "no"), want: "J=10 -"},
	{input: tableWith("Jitter", "2"), options: ignoring("jitter"), want: "-", says: `no account of: "Jitter"`},
	{input: tableWith("Jitter,Release jitter", "2,3"), options: ignoring("Jitter"), want: "J=3"},
	{input: tableWith("Jitter,Release jitter", "2,3"), says: "both"},
	{input: tableWith("Jitter", "1", "-2"), says: `input:3: column "Jitter"`},
	{input: tableWith("Blocking", "yes"), says: `waive it with ReadOptions.Ignore "Blocking"`},
	{input: tableWith("Late", "2"), options: mapped("jitter", "Late"), want: "J=2"},
	{input: "Task,C,T,Bi,Ji\na,4,10,7,3", want: "J=3,B=7", says: `"Bi" is read as the blocking`},
	{input: `[{"C":1,"T":9,"J":2}]`, want: "J=2"},
	{input: "tasks:\n- period: 9ms\n  wcet: 1ms\n  timing: {jitter: !us 5}", want: "J=5us"},

	// Their units.
	{input: "period (ms),wcet (ms),jitter\n10,1,2", want: "J=2ms"},
	{input: "period (ms);wcet (ms);jitter_us\n10;1;2,5", want: "J=2.5us"},
	{input: "period,wcet,jitter (ms)\n1000,100,2", says: "unit missing"},
	{input: "period (ms),wcet (ms),jitter (frames)\n10,1,2", says: "outside the model"},
	{input: "period,wcet,late (frames)\n10,1,2", options: mapped("jitter", "late (frames)"), says: "unknown unit"},
	{input: "# jitter in ms\nT (us),C (us),J\n9000,100,2", want: "J=2ms"},
	{input: "T (us),C (us),J,Jitter unit\n9000,100,2,ms", want: "J=2ms"},
	{input: "period (us),wcet (us),jitter\n,,ms\n9000,100,2", want: "J=2ms"},
	{input: ",,,ms\nname,period (us),wcet (us),jitter\na,9000,100,2", want: "J=2ms"},
	{input: "period,wcet,jitter\n9ms,1ms,2 ticks", says: "ReadOptions.TickLength"},
	{
		input:   "period,wcet,jitter\n9ms,1ms,1 cycles",
		options: Options{CPUClock: "3MHz"},
		want:    "J=0.333333333333333333341us", // rounded up
	},

	// Preemption.
	{input: tableWith("non_preemptive", "true", "false", "2", "1"), want: "whole - stretch=2 stretch=1"},
	{input: tableWith("non_preemptive", "1", "0"), want: "stretch=5 -", says: "the whole budget or any part"},
	{input: tableWith("Non-preemptive length", "1", "0"), want: "stretch=1 -"},
	{input: tableWith("Non-preemptive section", "yes"), want: "stretch=5"},
	{input: tableWith("NP", "x", ""), want: "whole -"},
	{input: `[{"period":9,"wcet":5,"non_preemptive":1}]`, want: "stretch=1"},
	{input: `[{"period":9,"wcet":5,"nonPreemptive":1}]`, want: "stretch=5"},
	{input: tableWith("Preemptive", "no", "0", "1", "yes", ""), want: "whole whole - - -"},
	{input: tableWith("Preemption", "NON", "FULL", "0", "none"), want: "whole - stretch=5 stretch=5"},
	{input: tableWith("Preemption", "limited"), says: "write yes or no"},
	{input: tableWith("OsTaskSchedule", "FULL", "NON"), options: Options{Strict: true}, want: "- whole"},
	{input: tableWith("Policy", "co-operative"), want: "stretch=5"},
	{input: tableWith("Cooperative", "1", "0"), want: "stretch=5 -"},
	{input: tableWith("non_preemptive", "6"), says: `input:2: task "task1": the non-preemptive stretch 6 is longer`},
	{input: tableWith("non_preemptive", "maybe"), says: "neither yes nor no"},
	{input: tableWith("Interrupt lock time", "2", "0"), want: "stretch=2 -", says: "holds up no interrupt"},
	{input: tableWith("IRQ off time,Type", "2,task", ",ISR"), says: "input:3: column \"IRQ off time\" masks"},
	{
		input: "# mcsched: time_model=continuous non_preemptive=3\n" + tableWith("non_preemptive", "2"),
		want:  "stretch=2",
	},

	// Interrupts.
	{input: tableWith("interrupt", "true", "1", "false", ""), want: "interrupt interrupt - -"},
	{input: tableWith("interrupt", "CAN_RX"), says: "write true or false"},
	{input: tableWith("Kind", "Cat2 ISR", "task"), want: "interrupt -", says: "is read as a handler"},
	{input: tableWith("Kind", "ISR"), options: ignoring("kind"), want: "-", says: "Waived"},
	{input: tableWith("Kind", "ISR", "tasklet"), says: "outside the model"},
	{input: tableWith("level,is_isr", ",yes", "LO,no"), want: "interrupt -"},
	{input: tableWith("level,is_isr", ",yes", ",no"), says: "input:3: column \"level\": missing criticality"},
	{input: tableWith("interupt", "true"), says: `looks like "interrupt"`},
	{input: tableWith("interrupt,notes", "true,the CAN interrupt handler"), want: "interrupt"},
	{input: tableWith("interrupt,notes", "true,", ",the CAN interrupt handler"), says: "outside the model"},
	{
		input: `<simulation><tasks><task period="9" WCET="2" jitter="1" sections="bus:1"/></tasks></simulation>`,
		want:  "J=1ms,bus:1ms",
	},
}

func TestJitterPreemptionAndInterrupts(t *testing.T) { checkGeneral(t, generalCases) }

func TestAnInterruptKeepsItsLargestBudget(t *testing.T) {
	const header = "level,period,wcet_lo,wcet_hi,interrupt\n"
	checkAll(t, []readCase{
		{input: header + ",9,1,2,true\n,9,1,,true\nLO,9,1,,", want: "task1:HI:9::1:2 task2:HI:9::1:1 task3:LO:9::1"},
		{input: "period,wcet_lo,wcet_hi,interrupt\n9,1,2,true", want: "task1:HI:9::1:2"},
	})
}

var lockCases = []generalCase{
	{input: tableWith("sections", "bus:2;log:1", ""), options: Options{Strict: true}, want: "bus:2;log:1 -"},
	{input: tableWith("Critical sections", `"bus: 2, log: 1"`, "bus:0"), want: "bus:2;log:1 bus:0"},
	{input: "period (ms);wcet (ms);sections (us)\n9;1;\"bus:2,5;log:1\"", want: "bus:2.5us;log:1us"},
	{input: "period (ms),wcet (ms),sections\n9,1,bus:0.5;log:20us", want: "bus:0.5ms;log:20us"},
	{input: "# lock times in ms\nperiod (us),wcet (us),sections\n9000,3000,bus:2", want: "bus:2ms"},
	{input: "period,wcet,sections\n9ms,1ms,bus:2", says: "unit missing"},
	{input: "period;wcet;sections\n9000;2000;bus:1,500", says: "may be decimal or may group"},
	{input: "period,wcet,sections\n9ms,1ms,bus:100 cycles", options: Options{CPUClock: "1MHz"}, want: "bus:100us"},
	{
		input: `{"unit":"ms","tasks":[{"period":9,"wcet":2,"sections":[{"resource":"bus","length":"20us"},` +
			`{"resource":"log","length":1},{"resource":"a","length":{"value":3,"unit":"us"}},["b",2],"c:1"]}]}`,
		want: "bus:20us;log:1ms;a:3us;b:2ms;c:1ms",
	},
	{input: "tasks:\n- period: 9\n  wcet: 2\n  sections:\n  - {resource: bus, length: 1}", want: "bus:1"},
	{input: `[{"period":9,"wcet":2,"sections":[{"resource":"a","length":1,"nested":[]}]}]`, says: `the key "nested"`},
	{input: `[{"period":9,"wcet":2,"sections":[{}]}]`, says: "a section is empty"},
	{input: `[{"period":9,"wcet":2,"sections":{"bus":1}}]`, says: "outside the model"},
	{input: tableWith("sections", "bus:6"), says: `input:2: task "task1": the section on "bus", 6, is longer`},
	{input: tableWith("sections", "bus:-2"), says: "negative"},
	{input: tableWith("sections", "bus:1 log:2"), says: "not one resource"},
	{input: tableWith("sections", "bus/log:2"), says: "not one resource"},
	{input: tableWith("sections", "bus 2"), says: "not one resource"},
	{input: tableWith("sections", "bus:1", "Bus:1"), says: `input:3: the resources "bus" and "Bus" look like one`},
	{input: tableWith("sections", "cl\u00e9:1", "cle\u0301:1"), says: "look like one"},
	{input: tableWith("Resources", "RES_SCHEDULER"), says: "may hold up every task"},
	{input: tableWith("sections", "irq:1"), says: "may hold up every task"},
	{input: tableWith("sections", "x:0;y:1"), want: "x:0;y:1"},
	{input: tableWith("sections", "<b>bus:1"), says: "use only letters"},
	{input: tableWith("Locks", "bus log", "log"), says: "may be a list"},
	{input: tableWith("Section", "bus:1"), says: `looks like "sections"`},
	{input: tableWith("sections,interrupt", "bus:1,true"), says: "an interrupt cannot wait for a lock"},
	{input: tableWith("sections,notes", "bus:1,holds the bus lock"), want: "bus:1"},
	{input: tableWith("sections,notes", "bus:1,locks all interrupts"), says: "outside the model"},

	// A name or a length alone.
	{input: tableWith("Mutex", "bus", "none"), want: "bus:5 -", says: "held for the whole budget"},
	{input: "level,period,wcet_lo,wcet_hi,Locks\nHI,9,1,3,bus", want: "bus:3"},
	{input: tableWith("Lock time", "2", "0"), want: "stretch=2 -", says: "can block any task"},
	{input: tableWith("maxLockHold", "3"), want: "stretch=3"},
	{input: tableWith("Locks", "2"), says: "may be a count"},
	{input: tableWith("Locks", "yes"), says: "not one resource"},
	{input: tableWith("Locks", "2"), options: mapped("lock_time", "Locks"), want: "stretch=2"},
	{input: `[{"period":9,"wcet":5,"sections":[[1,2],[3,1]]},{"period":9,"wcet":5,"sections":[[7,2]]}]`,
		want: "stretch=3 stretch=5", says: "pairs of numbers"},

	// Two columns.
	{input: tableWith("Resource,Lock time", "bus,2", "bus,", ",3", ","), want: "bus:2 bus:5 stretch=3 -"},
	{input: tableWith("Resources,Hold time", "a;b,2", "a;b,1;3"), want: "a:2;b:2 a:1;b:3"},
	{input: tableWith("Resources,Hold time", "a;b;c,1;3"), says: "2 lengths for the 3 resources"},
	{input: tableWith("Resource,Lock time", "bus,2"), options: ignoring("Resource"), want: "stretch=2"},

	// Processors.
	{input: sharedBus, says: `the resource "bus" is shared across processors`},
	{input: sharedBus, options: Options{Processor: "A"}, says: `input:3: the resource "bus" is shared`},
	{input: sharedBus, options: Options{Processor: "C"}, want: "log:1"},
	{input: sharedBus, options: ignoring("core"), want: "bus:1 bus:2 log:1"},
	{input: sharedBus, options: Options{Processor: "A", Ignore: []string{"bus"}}, want: "bus:1", says: "Waived"},
	{input: sharedBus, options: Options{Processor: "A", Ignore: []string{"sections"}}, want: "-", says: "Waived"},
	{input: tableWith("core,Lock time", "A,1", "B,2"), options: Options{Processor: "A"}, says: "may share one"},
	{
		input:   tableWith("core,Resource,Lock time", "A,bus,1", "B,,2"),
		options: Options{Processor: "A"},
		says:    "may share one",
	},
	{
		input:   tableWith("core,Resource,Lock time", "A,,1", "B,bus,2"),
		options: Options{Processor: "A"},
		says:    "may share one",
	},
	{input: tableWith("core,non_preemptive", "A,true", "B,true"), options: Options{Processor: "A"}, want: "whole"},
	{input: tableWith("core,Locks", "A,", "B,many!"), options: Options{Processor: "A"}, want: "-"},
	{input: tableWith("core,Locks", "A,a", "B,many!"), options: Options{Processor: "A"}, says: "input:3"},
}

var sharedBus = tableWith("core,sections", "A,bus:1", "B,bus:2", "C,log:1")

func TestLocks(t *testing.T) { checkGeneral(t, lockCases) }

var (
	largestFirst = Options{TopPriority: task.Largest}

	priorityCases = []generalCase{
		{input: tableWith("priority", "2", "-1", "0", "3.0"), options: Options{Strict: true}, want: "P=2 P=-1 P=0 P=3"},
		{input: tableWith("Task Priority", "2"), options: largestFirst, want: "P=2 largest"},
		{input: tableWith("OsTaskPriority", "2"), want: "P=2 largest"},
		{input: tableWith("Rank,priority", "2,7"), options: mapped("priority", "Rank"), want: "P=2"},
		{input: tableWith("Prio", "ISR", "4"), want: "interrupt P=4"},
		{input: tableWith("priority", "2"), options: ignoring("priority"), want: "-", says: "Waived"},
		{input: tableWith("priority", "2", ""), want: "P=2 -"},
		{input: tableWith("priority", "High"), want: "-", says: "no whole number"},
		{input: tableWith("priority", "1.2E+01", "３", "−2"), want: "P=12 P=3 P=-2"},
		{input: tableWith("priority", `"1,000"`), want: "-", says: "no whole number"},
		{input: tableWith("priority", "inf"), want: "-", says: "no whole number"},
		{input: tableWith("priority", "1.5"), want: "-", says: "no whole number"},
		{input: tableWith("Prio,Task priority", "1,2"), want: "-", says: "both"},
		{input: tableWith("priority", "2", "High"), options: largestFirst, says: "input:3: column"},
		{input: "# mcsched: top_priority=largest\n" + tableWith("priority", "2"), want: "P=2 largest"},
		{input: `{"top_priority":"smallest","tasks":[{"T":9,"C":1,"priority":2}]}`, want: "P=2 smallest"},
		{input: `{"top_priority":"first","tasks":[{"T":9,"C":1}]}`, says: "use smallest or largest"},
		{input: `{"top_priority":"first","tasks":[{"T":9,"C":1}]}`, options: ignoring("top_priority"), want: "-"},
		{input: `{"top_priority":"smallest","tasks":[{"T":9,"C":1}]}`, options: largestFirst, says: "but ReadOptions"},
		{input: tableWith("priority", "2"), options: Options{TopPriority: "up"}, says: "ReadOptions.TopPriority"},
		{
			input: `<simulation><sched class="simso.schedulers.FP"/>` +
				`<tasks><task period="9" WCET="2" priority="5"/></tasks></simulation>`,
			want: "P=5 largest",
		},
	}
)

func TestPriorities(t *testing.T) { checkGeneral(t, priorityCases) }

func TestOnlyWhatTheTableLacksIsInDoubt(t *testing.T) {
	for input, want := range map[string][]string{
		"# They share a mutex.\n" + tableWith("sections", "bus:1"): nil,
		"# They share a mutex.\n" + tableWith("jitter", "1"):       {"remark: They share a mutex."},
		tableWith("Preemption", "none"):                            {"Preemption"},
	} {
		f, err := ReadOne(strings.NewReader(input), Options{})
		if err != nil {
			t.Fatal(err)
		}
		if !slices.Equal(f.Set.Unused, want) {
			t.Errorf("%q: got %q, want %q", input, f.Set.Unused, want)
		}
	}
}

func TestARealSystemInAWorkbook(t *testing.T) {
	const micros = `0" µs"`
	headers := []any{"Task", "Period (ms)", "WCET (ms)", "Jitter", "Resource", "Lock time", "Preemptive", "ISR", "Prio"}
	checkGeneral(t, []generalCase{
		{
			input: sheetOf([][]any{
				headers,
				{"rx", 1, 0.03, shown{"12", `@" µs"`}, nil, nil, true, true},
				{"control", 10, 2, shown{1.4, micros}, "bus", shown{20.5, micros}, false, false, -2},
			}),
			want: "J=12us,interrupt J=1.4us,bus:20.5us,P=-2,whole",
		},
		{
			input: sheetOf([][]any{
				{nil, "Timing (us)", nil, nil},
				{"Task", "Period", "Deadline", "Jitter", "WCET (ms)"},
				{"control", 9000, 8000, 7, 1},
			}, merging("B1:D1")),
			want: "J=7us",
		},
	})
}

func TestPublishedFilesWithJitterNeedNoWaiver(t *testing.T) {
	for name, want := range map[string]string{"smt-demo-jitter.csv": "2", "qpa-jitter-1000-sets.json": "8.4777"} {
		path := testsets.Shared(t, "models/"+name)
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		source, err := Open(bytes.NewReader(data), Options{Name: path})
		if err != nil {
			t.Fatal(err)
		}
		first, _ := source.Next()
		file, err := first.Parse()
		if err != nil {
			t.Fatal(err)
		}
		if got := file.Set.Tasks[0].Jitter.String(); got != want {
			t.Errorf("%s: the first jitter is %q, want %s", name, got, want)
		}
	}
}
