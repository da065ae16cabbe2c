package taskfile

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"mcsched/internal/testsets"
)

// The projects here are invented.
const (
	cheddar2 = `<cheddar><processors><processor><name> p </name>
<scheduler> POSIX_1003_HIGHEST_PRIORITY_FIRST_PROTOCOL </scheduler></processor></processors><tasks>
<task task_type="PERIODIC_TYPE" x="3"><name>a</name><cpu_name>p</cpu_name><capacity> 3</capacity><period>10</period>
<deadline>9</deadline><start_time>2</start_time><jitter>1</jitter><priority>4</priority></task>
<task task_type="SPORADIC_TYPE"><name>b</name><cpu_name>p</cpu_name><capacity>5</capacity><period>20</period>
<deadline>8</deadline><blocking_time>2</blocking_time><priority>7</priority></task></tasks>
<resources><resource><name>bus</name><protocol>Priority_Ceiling_Protocol</protocol><resource_used_by>
<resource_user> a 1 1 </resource_user><resource_user>b 2 4</resource_user><resource_user>b 1 1</resource_user>
</resource_used_by></resource></resources><buffers/></cheddar>`

	cheddar3 = `<cheddar><core_units><core_unit id="1"><name>c1</name><scheduling><scheduling_parameters>
<scheduler_type>EARLIEST_DEADLINE_FIRST_PROTOCOL</scheduler_type><preemptive_type>PREEMPTIVE</preemptive_type>
<quantum>0</quantum><capacity>0</capacity></scheduling_parameters></scheduling><speed>1.000</speed></core_unit>
<core_unit id="2"><name>c2</name><scheduling><scheduling_parameters>
<scheduler_type>EARLIEST_DEADLINE_FIRST_PROTOCOL</scheduler_type></scheduling_parameters></scheduling>
<speed>5</speed></core_unit></core_units>
<processors><mono_core_processor><name>p</name><migration_type>NO_MIGRATION_TYPE</migration_type><core ref="1"/>
</mono_core_processor></processors><tasks>
<periodic_task><name>a</name><cpu_name>p</cpu_name><core_name>c1</core_name><capacity>3</capacity><period>10</period>
<criticality>0</criticality><every>0</every></periodic_task>
<sporadic_task><name>b</name><cpu_name>p</cpu_name><core_name>c2</core_name><capacity>5</capacity><period>20</period>
<priority>7</priority></sporadic_task></tasks>
<resources><ipcp_resource><name>bus</name><state>1</state><protocol>IMMEDIATE_PRIORITY_CEILING_PROTOCOL</protocol>
<critical_sections><task_name>b</task_name><critical_section><task_begin>2</task_begin><task_end>3</task_end>
</critical_section></critical_sections></ipcp_resource></resources></cheddar>`
)

// importCase is a model with some texts replaced.
type importCase struct {
	model   string
	edits   []string // old, new, old, new
	options Options
	// waiver must be asked for, before the model is read as want.
	waiver string
	// want is the set; says is part of a note, or of the error if want is empty or a waiver is needed.
	want, says string
}

func (c importCase) input() string { return strings.NewReplacer(c.edits...).Replace(c.model) }

func (c importCase) check(t *testing.T) {
	t.Helper()
	if c.want == "" || c.waiver != "" {
		readCase{input: c.input(), options: c.options, says: c.says}.check(t)
	}
	if c.waiver != "" {
		readCase{input: c.input(), options: c.options, says: fmt.Sprintf("ReadOptions.Ignore %q", c.waiver)}.check(t)
		c.options.Ignore = append(c.options.Ignore, c.waiver)
		c.says = fmt.Sprintf("%q", c.waiver)
	}
	if c.want == "" {
		return
	}
	f, err := ReadOne(strings.NewReader(c.input()), c.options)
	if err != nil {
		t.Errorf("%q: %v", c.edits, err)
		return
	}
	if got, notes := imported(f), strings.Join(f.Set.Notes, "\n"); got != c.want || !strings.Contains(notes, c.says) {
		t.Errorf("%q: got %s %q, want %s and a note with %q", c.edits, got, notes, c.want, c.says)
	}
}

// imported shows all that a reader of another tool's model can give a task.
func imported(f *File) string {
	var tasks []string
	for _, t := range f.Set.Tasks {
		text := fmt.Sprintf("%s T%s C%s", t.Name, t.Period, t.BudgetLO)
		for i, time := range []fmt.Stringer{t.Deadline, t.Offset, t.Jitter, t.Blocking, t.Priority} {
			if value := time.String(); value != "" && value != "0" {
				text += " " + "DOJBP"[i:i+1] + value
			}
		}
		if sections := t.Sections.String(); sections != "" {
			text += " " + sections
		}
		if t.NonPreemptive {
			text += " whole"
		}
		if !isHI(t) {
			text += " LO"
		}
		tasks = append(tasks, text)
	}
	return strings.TrimSuffix(strings.Join(tasks, ", ")+"; "+string(f.Set.TopPriority), "; ")
}

const (
	read2 = "a T10 C3 D9 O2 J1 P4 bus:1, b T20 C5 D8 B2 P7 bus:3; largest"
	read3 = "a T10 C3, b T20 C5 bus:2"
	// twoCores replaces the one core of cheddar3.
	oneCore, twoCores = `<core ref="1"/>`, `<cores><core_unit ref="1"/><core_unit ref="2"/></cores>`
)

var cheddarCases = []importCase{
	{model: cheddar3, edits: []string{"cheddar>", "Cheddar>", "periodic_task>", "Periodic_Task>", "tasks>", "Tasks>"},
		want: "a T10 C3, b T20 C5 bus:2"},
	{model: cheddar2, want: read2, says: "same bound on blocking"},
	{model: cheddar3, want: read3},
	{model: cheddar3, options: Options{Processor: "p"}, want: read3},
	{
		model: cheddar2, edits: []string{cheddarPOSIX, cheddarRM}, says: "shortest period",
		want: "a T10 C3 D9 O2 J1 P2 bus:1, b T20 C5 D8 B2 P1 bus:3; largest",
	},
	{
		model: cheddar2, edits: []string{cheddarPOSIX, cheddarDM}, says: "shortest deadline",
		want: "a T10 C3 D9 O2 J1 P1 bus:1, b T20 C5 D8 B2 P2 bus:3; largest",
	},
	{
		model: cheddar2, edits: []string{"<scheduler>", `<scheduler is_preemptive="NOT_PREEMPTIVE">`},
		want: "a T10 C3 D9 O2 J1 P4 bus:1 whole, b T20 C5 D8 B2 P7 bus:3 whole; largest",
	},
	{model: cheddar3, edits: []string{">PREEMPTIVE", ">NOT_PREEMPTIVE"}, want: "a T10 C3 whole, b T20 C5 bus:2 whole"},
	// Units 2 and 3 fall in two ticks at speed 2, and in one at speed 3.
	{model: cheddar3, edits: []string{"1.000", "2"}, want: "a T10 C2, b T20 C3 bus:2", says: "rounded up"},
	{model: cheddar3, edits: []string{"1.000", "3"}, want: "a T10 C1, b T20 C2 bus:1"},
	{model: cheddar3, edits: []string{"<criticality>0", "<criticality>9"}, want: "a T10 C3, b T20 C5 bus:2 LO"},
	{model: cheddar3, edits: []string{"<criticality>0", "<criticality>9"}, options: Options{HILevels: []string{"9"}},
		want: "a T10 C3, b T20 C5 bus:2 LO"},
	{model: cheddar3, edits: []string{"<criticality>0", "<criticality>9"}, want: read3, says: "Waived",
		options: Options{Ignore: []string{"criticality"}}},
	{model: cheddar3, edits: []string{oneCore, twoCores}, options: Options{Processor: "p.c2"}, want: "b T20 C1 bus:1"},

	{model: cheddar3, edits: []string{oneCore, twoCores, "NO_MIG", "JOB_LEVEL_MIG"},
		waiver: "migration_type", says: "global scheduler", want: read3},
	{model: cheddar3, edits: []string{oneCore, twoCores, "<core_name>c1</core_name>", ""},
		waiver: "migration_type", says: "global scheduler", want: read3},
	{model: cheddar3, edits: []string{"1.000", "0.5"}, waiver: "speed", want: read3},
	{model: cheddar3, edits: []string{cheddarEDF, "ROUND_ROBIN_PROTOCOL"}, waiver: "scheduler", want: read3},
	{model: cheddar3, edits: []string{"<every>0", "<every>2"}, waiver: "every", want: read3},
	{model: cheddar3, edits: []string{"<every>0</every>", "<novel>0</novel>"}, waiver: "novel", want: read3},
	{model: cheddar3, edits: []string{"<periodic_task>", `<periodic_task novel="1">`}, waiver: "novel", want: read3},
	{model: cheddar3, edits: []string{"10</period>", "10<novel>1</novel></period>"}, waiver: "novel", want: read3},
	{model: cheddar3, edits: []string{"<every>0</every>", "<offsets><o><v>4</v></o></offsets>"},
		waiver: "offsets", says: "start_time", want: read3},
	{model: cheddar3, edits: []string{"<every>0</every>", "<context_switch_overhead>1</context_switch_overhead>"},
		waiver: "context_switch_overhead", want: read3},
	{model: cheddar3, edits: []string{"sporadic_task", "poisson_task"}, waiver: "task_type", want: read3},
	{model: cheddar3, edits: []string{"sporadic_task", "aperiodic_task", "<period>20</period>", ""},
		waiver: "task_type", want: "a T10 C3"},
	{model: cheddar3, edits: []string{"<state>1", "<state>0"}, waiver: "state", want: read3},
	{model: cheddar3, edits: []string{"<state>1</state>", "<priority_assignment>MANUAL</priority_assignment>"},
		waiver: "priority_assignment", want: read3},
	{model: cheddar3, edits: []string{"<quantum>0", "<quantum>2", "<every>0</every>", "<policy>SCHED_RR</policy>"},
		waiver: "quantum", want: read3},
	{
		model: cheddar3, options: Options{Processor: "p"}, waiver: "core_units", want: "a T10 C3",
		edits: []string{
			"</processors>", `<mono_core_processor><name>q</name><core ref="1"/></mono_core_processor></processors>`,
			"b</name><cpu_name>p", "b</name><cpu_name>q",
		},
	},
	{model: cheddar2, edits: []string{` task_type="SPORADIC_TYPE"`, ""}, waiver: "task_type", want: read2},
	{model: cheddar2, edits: []string{"Ceiling", "Inheritance"}, waiver: "protocol", want: read2},
	{model: cheddar2, edits: []string{"b 1 1", "b 1 2"}, waiver: "nested_sections", want: read2},
	{model: cheddar2, edits: []string{"<buffers/>", "<buffers><buffer/></buffers>"}, waiver: "buffers", want: read2},
	{model: cheddar2, edits: []string{"<buffers/>", "<messages><m/></messages>"}, waiver: "messages", want: read2},
	{model: cheddar2, edits: []string{"<buffers/>", "<dependencies><dependency>a b</dependency></dependencies>"},
		waiver: "dependencies", want: read2},
	{
		model: cheddar2, waiver: "address_spaces", want: read2,
		edits: []string{"<buffers/>", "<address_spaces><a><scheduler>ANY</scheduler></a></address_spaces>"},
	},

	{model: cheddar2, edits: []string{"b 2 4", "b 2 6"}, says: "input:8: task \"b\" holds \"bus\" from 2 to 6"},
	{model: cheddar2, edits: []string{"b 2 4", "c 2 4"}, says: "which the file lacks"},
	{model: cheddar2, edits: []string{"b 2 4", "b 2"}, says: "a start and an end"},
	{model: cheddar2, edits: []string{"<name> p ", "<name>q"}, says: "correct its cpu_name"},
	{model: cheddar2, edits: []string{"<jitter>1", "<jitter>1</jitter><jitter>5"}, says: "twice"},
	{model: cheddar2, edits: []string{"<jitter>1", "<jitter>-1"}, says: "whole number"},
	{model: cheddar2, edits: []string{"<capacity>5", "<capacity>99999999999999999999"}, says: "whole number"},
	{model: cheddar3, edits: []string{`ref="1"`, `ref="7"`}, says: "no core has the id"},
	{model: cheddar3, edits: []string{">PREEMPTIVE", ">SOMETIMES"}, says: "is unknown"},
	{model: `<!DOCTYPE cheddar [<!ENTITY e "5">]>` + cheddar2, edits: []string{">5<", ">&e;<"}, says: "invalid XML"},
	{model: "<cheddar>" + strings.Repeat("<tasks>", 100), says: "nested too deeply"},
}

func TestCheddar(t *testing.T) {
	for _, c := range cheddarCases {
		c.check(t)
	}
}

func TestCheddarTicksMatchRunningAJob(t *testing.T) {
	const capacity = 9
	for speed := int64(1); speed <= capacity+1; speed++ {
		for first := int64(1); first <= capacity; first++ {
			for last := first; last <= capacity; last++ {
				var want int64
				for done := int64(0); done < last; done += speed {
					if done+speed >= first {
						want++
					}
				}
				job := cheddarTask{core: &cheddarCore{speed: speed}}
				if got := job.ticksFor(first, last); got != want {
					t.Fatalf("units %d to %d at speed %d take %d ticks, want %d", first, last, speed, got, want)
				}
			}
		}
	}
}

func sharedText(t *testing.T, name string) string {
	data, err := os.ReadFile(testsets.Shared(t, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestCheddarFromOcarina(t *testing.T) {
	importCase{
		model: sharedText(t, "models/cheddar-ocarina.xml"),
		want:  "p1_t1 T20000 C10000 D20000 P2, p1_t2 T50000 C15000 D50000 P1; largest",
	}.check(t)
}
