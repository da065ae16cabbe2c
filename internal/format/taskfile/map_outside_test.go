package taskfile

import (
	"slices"
	"strings"
	"testing"
)

// withColumn returns a table of one task, with one more column.
func withColumn(header, cell string) string { return "period;wcet;" + header + "\n10;1;" + cell }

func TestWhatCanDelayAJobIsRefusedUnlessWaived(t *testing.T) {
	for _, c := range [][2]string{
		{"Bi", "2"}, {"J_i", "2"}, {"Jᵢ", "2"}, {"B_k (ms)", "2"}, {"Jmax", "1"}, {"J rel", "1"},
		{"Output jitter", "2"}, {"Jitter (avg)", "2"}, {"Jitter (min)", "2"}, {"Jitter ±", "2"}, {"Jitter +/-", "2"},
		{"CS (us)", "4"}, {"Atomic", "x"}, {"Release delay", "2"}, {"Retries", "2"}, {"Self-suspension", "2"},
		{"Preemption cost", "1"}, {"Preemption (us)", "2"}, {"NP", "4"}, {"Interrupt time", "1"}, {"IRQ", "1"},
		{"Instances", "3"}, {"Thread count", "2"}, {"numInstances", "2"}, {"Qty", "x4"},
		{"Trigger type", "interrupt"}, {"Whatever", "ISR2"}, {"Type", "softirq"}, {"Resource", "DSP"},
		{"Notes", "writes flash with interrupts disabled"}, {"Comment", "holds the SPI lock"},
		{"Description", "must not be preempted"}, {"Sync", "mutex A"}, {"limits.J", "2"}, {"Hold time", "1"},
		{"Interruptible", "no"}, {"Interrupts enabled", "no"}, {"Ceiling", "3"},
		{"steps", `[{"run":1},{"lock":"bus"}]`}, {"modes", `[{"deadline":2}]`},
	} {
		input := withColumn(c[0], c[1])
		waiver := Options{Ignore: []string{c[0]}}
		readCase{input: input, says: "outside the model"}.check(t)
		readCase{input: input, options: waiver, want: "task1:HI:10::1:1", says: "Waived"}.check(t)
	}
}

func TestWhatDelaysNoJobIsRead(t *testing.T) {
	for _, c := range [][2]string{
		{"Bi", "0"}, {"Lock time", "0 ms"}, {"Jitter", "0%"}, {"Preemption", "Full"}, {"Preemptable", "yes"},
		{"Scheduling", "fully preemptive"}, {"Schedule", "FULL"}, {"Instances", "1"}, {"ISR", "no"},
		{"Clock source", "RTC"}, {"Handler", "on_timer"}, {"Task number", "7"}, {"Function", "&uart_isr"},
		{"Notes", "woken by the CAN interrupt"}, {"Notes", "uses no locks and no mutex"}, {"Section", "3.2"},
		{"Interruptible", "yes"}, {"stats.wcet", "1"}, {"generator.max_period", "50"}, {"Block", "FCS"},
		{"CPU %", "12,5"}, {"CPU", "12%"}, {"CPU (%)", "7"}, {"CI", "95"}, {"DI", "door"}, {"Due date", "May"},
	} {
		readCase{input: withColumn(c[0], c[1]), want: "task1:HI:10::1:1"}.check(t)
	}
}

func TestADeadlineIsReadOrRefused(t *testing.T) {
	for _, header := range []string{"Di", "D_i", "$D_k$", "timing.deadline", "params.timing.D", "deadline.value"} {
		readCase{input: withColumn(header, "4"), want: "task1:HI:10:4:1:1"}.check(t)
	}
	for _, header := range []string{"limits.deadline", "limits.D", "DL", "Due (ms)", "D rel", "stats.deadline"} {
		readCase{input: withColumn(header, "4"), says: `looks like "deadline"`}.check(t)
	}
	checkAll(t, []readCase{
		{input: "Li,Ti,Ci(LO),Ci(HI)\nHI,10,1,2", want: "task1:HI:10::1:2"},
		{input: "level,period,wcet.lo,wcet.hi\nHI,10,1,2", want: "task1:HI:10::1:2"},
		{input: "level,period_ms,wcet_us.lo,wcet_us.hi\nHI,10,1,2", want: "task1:HI:10ms::1us:2us"},
		{input: "period.value,period.unit,wcet.us\n10,ms,1", want: "task1:HI:10ms::1us:1us"},
		{input: withColumn("limits.D", "4"), options: Options{Ignore: []string{"limits"}}, want: "task1:HI:10::1:1"},
	})
}

func TestARefusalSaysHowTheColumnCouldBeRead(t *testing.T) {
	checkAll(t, []readCase{
		{input: withColumn("Timer jitter", "2"), says: `ReadOptions.Columns jitter="Timer jitter"`},
		{input: withColumn("B", "2"), says: `ReadOptions.Columns blocking="B"`},
		{input: withColumn("Resource", "DSP"), says: `ReadOptions.Columns sections="Resource"`},
		{input: withColumn("Preemption cost", "2"), says: "stands; only if it delays no job"},
		{input: `{"non_preemptive":1,"tasks":[{"period":10,"wcet":1}]}`, says: `in each task, or under "proved_with"`},
	})
}

func TestUnusedColumnsThatCouldMatterAreNamed(t *testing.T) {
	const input = "period,wcet,Latency,Timeout,Critical path,Owner,Priority,Stack,Jitter,CPU %,Spare,Slack,Offset\n" +
		"10,1,4,2 ms,yes,Ann,3,512,0,10,0,5,2"
	f, err := ReadOne(strings.NewReader(input), Options{Ignore: []string{"slack"}})
	if err != nil {
		t.Fatal(err)
	}
	if want := []string{"Latency", "Timeout", "Critical path"}; !slices.Equal(f.Set.Unused, want) {
		t.Errorf("got %q, want %q", f.Set.Unused, want)
	}
}

func TestManyNestedKeysAreNamedByTheirParent(t *testing.T) {
	const input = "period,wcet,run.u,run.v,run.w,run.x,run.y\n10,1,1,1,1,1,1"
	readCase{input: input, want: "task1:HI:10::1:1", says: `Not used: "run.*".`}.check(t)
	readCase{input: input, options: Options{Ignore: []string{"run.*"}, Strict: true}, want: "task1:HI:10::1:1"}.check(t)
}

func TestARemarkThatTellsOfADelayIsQuoted(t *testing.T) {
	f, err := remarked("All tasks are non-preemptive", Options{}, "period", "wcet")
	if err != nil {
		t.Fatal(err)
	}
	if !strings.Contains(strings.Join(f.Set.Notes, " "), `remarks: "All tasks are non-preemptive"`) {
		t.Errorf("the notes are %q", f.Set.Notes)
	}
}

func TestStrictAllowsNothingUnused(t *testing.T) {
	strict := Options{Strict: true}
	checkAll(t, []readCase{
		{input: withColumn("Owner", "Ann"), options: strict, says: `nothing unused, but the file has "Owner"`},
		{input: `{"site":7,"tasks":[{"period":10,"wcet":1}]}`, options: strict, says: `"site"`},
		{input: withColumn("offset", "2"), options: strict, want: "task1:HI:10::1:1"},
		{
			input:   withColumn("Owner", "Ann"),
			options: Options{Strict: true, Ignore: []string{"owner"}},
			want:    "task1:HI:10::1:1",
		},
	})
}

func TestOffsetsAreReadOrSaidToBeUnused(t *testing.T) {
	for input, want := range map[string]string{
		"period (ms),wcet,phase\n10,1,2":           "2ms",
		"period,wcet,Offset (us)\n10ms,1ms,250":    "250us",
		"period,wcet,Oi\n10,1,50%":                 "5",
		"period,wcet,offset\n10ms,1ms,2":           "",
		"period,wcet,offset\n10,1,-3":              "",
		"period,wcet,phase\n10,1,cruise":           "",
		"period,wcet,phase (deg)\n10,1,90":         "",
		"period,wcet,offset,phase\n10,1,2,3":       "",
		"period,wcet,offset\n10ms,1ms,3 ticks":     "",
		"period,wcet,offset\n10,1,2\n20,1,unknown": "",
	} {
		f, err := ReadOne(strings.NewReader(input), Options{})
		if err != nil {
			t.Errorf("%q: %v", input, err)
			continue
		}
		got := f.Set.Tasks[0].Offset.String()
		saysSo := strings.Contains(strings.Join(f.Set.Notes, " "), "offsets are not used") && len(f.Set.Unused) > 0
		if got != want || saysSo != (want == "") {
			t.Errorf("%q: got %q, want %q; the notes are %q", input, got, want, f.Set.Notes)
		}
	}
}
