package taskfile

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"mcsched/task"
)

// mastModel is invented.
const mastModel = `Processing_Resource (Type => Regular_Processor, Name => Cpu); -- a comment: (
Scheduler (Type => Primary_Scheduler, Name => Os, Host => cpu, Policy => (Type => Fixed_Priority));
Scheduling_Server (Type => Regular, Name => Sa, Scheduler => Os,
 Server_Sched_Parameters => (Type => Fixed_Priority_Policy, The_Priority => 9));
Scheduling_Server (Type => Regular, Name => Sb, Server_Processing_Resource => Cpu,
 Server_Sched_Parameters => (Type => fixed_priority_policy, The_Priority => 4));
Shared_Resource (Type => Immediate_Ceiling_Resource, Name => Bus);
Shared_Resource (Type => Immediate_Ceiling_Resource, Name => Log);
Operation (Type => Simple, Name => Wa, Worst_Case_Execution_Time => 2, Avg_Case_Execution_Time => 1.0E+100);
Operation (Type => Simple, Name => Wb, Worst_Case_Execution_Time => 6);
Operation (Type => Simple, Name => Send, Worst_Case_Execution_Time => 1, Shared_Resources_List => (Bus));
Operation (Type => Simple, Name => Take, Worst_Case_Execution_Time => 0.5, Shared_Resources_To_Lock => (Log));
Operation (Type => Simple, Name => Give, Worst_Case_Execution_Time => 0.25, Shared_Resources_To_Unlock => (Log));
Transaction (Type => Regular, Name => A, External_Events => ((Type => Periodic, Name => Ea, Period => 10)),
 Internal_Events => ((Type => Regular, Name => Oa,
  Timing_Requirements => (Type => Hard_Global_Deadline, Deadline => 8, Referenced_Event => Ea))),
 Event_Handlers => ((Type => Activity, Input_Event => Ea, Output_Event => Oa,
  Activity_Operation => Wa, Activity_Server => Sa)));
Transaction (Type => Regular, Name => "B", External_Events => ((Type => Sporadic, Name => Eb, Min_Interarrival => 40)),
 Internal_Events => ((Type => Regular, Name => Ob,
  Timing_Requirements => (Type => Hard_Local_Deadline, Deadline => 50))),
 Event_Handlers => ((TYPE => ACTIVITY, Input_Event => Eb, Output_Event => Ob,
  Activity_Operation => Wb, Activity_Server => Sb)));
`

const (
	mastA    = "A T10 D8 C2 P9"
	mastB    = "B T40 D50 C6 P4"
	mastRead = mastA + ", " + mastB
)

// mastWith returns the model with each old text replaced by the new one after it.
func mastWith(pairs ...string) string {
	model := mastModel
	for i := 0; i < len(pairs); i += 2 {
		if !strings.Contains(model, pairs[i]) {
			panic(pairs[i])
		}
		model = strings.Replace(model, pairs[i], pairs[i+1], 1)
	}
	return model
}

func mastSummary(set task.Set) string {
	var tasks []string
	for _, k := range set.Tasks {
		text := k.Name
		times := []task.Time{k.Period, k.Deadline, k.BudgetLO, k.Jitter, k.Offset, k.NonPreemptiveStretch}
		for i, symbol := range []string{"T", "D", "C", "J", "O", "NP"} {
			if times[i].Positive() {
				text += fmt.Sprintf(" %s%s", symbol, times[i])
			}
		}
		if k.Priority.Given() {
			text += fmt.Sprint(" P", k.Priority)
		}
		for s := range k.Sections.All() {
			text += fmt.Sprintf(" %s:%s", s.Resource, s.Length)
		}
		if k.NonPreemptive {
			text += " whole"
		}
		if k.Interrupt {
			text += " isr"
		}
		tasks = append(tasks, text)
	}
	if cost := set.ProvedWith.Overheads.ContextSwitch; cost.Given() {
		tasks = append(tasks, "switch "+cost.String())
	}
	if set.SectionsAssumed {
		tasks = append(tasks, "assumed")
	}
	return strings.Join(append(tasks, set.Unused...), ", ")
}

// Pairs for mastWith.
func mastOnCPU(attributes string) []string {
	return []string{"Name => Cpu", "Name => Cpu, " + attributes}
}

func mastRunsB(operation string) []string {
	return []string{"Simple, Name => Wb, Worst_Case_Execution_Time => 6", operation}
}

func mastPolicyOfA(policy string) []string {
	return []string{"Fixed_Priority_Policy, The_Priority => 9", policy}
}
func mastEventOfB(event string) []string {
	return []string{"Sporadic, Name => Eb, Min_Interarrival => 40", event}
}
func mastAdding(objects string) []string {
	return []string{"Shared_Resource ", objects + " Shared_Resource "}
}

var (
	mastBothSend = []string{
		"Time => 2,", "Time => 2, Shared_Resources_List => (bus),", "Operation => Wb", "Operation => Send",
	}
	mastInterrupt = mastPolicyOfA("Interrupt_FP_Policy, The_Priority => 9")
	mastTimed     = []string{"Type => Activity", "Type => System_Timed_Activity"}
	mastSecondCPU = []string{
		"Resource => Cpu", "Resource => Dsp", "Shared_Resource ", "Processing_Resource (Type => " +
			"Fixed_Priority_Processor, Name => Dsp, Speed_Factor => 2, Worst_Context_Switch => 1); Shared_Resource ",
	}
)

type edits = [][]string

// mastCase is refused, with its waiver and at its line, if it has a waiver. It is then read with that.
type mastCase struct {
	edits   edits
	options Options
	waiver  string
	line    int
	want    string
}

func (c mastCase) input() string { return mastWith(slices.Concat(c.edits...)...) }

var mastCases = []mastCase{
	{want: mastRead},
	{edits: edits{{"Period => 10", "Period => 1.0E+01, Max_Jitter => 1.5, Phase => 3"}},
		want: "A T10 D8 C2 J1.5 O3 P9, " + mastB},
	{edits: edits{mastOnCPU("Speed_Factor => 0.5"), {"=> Fixed_Priority)", "=> EDF, Worst_Context_Switch => 0.1)"}},
		want: "A T10 D8 C4 P9, B T40 D50 C12 P4, switch 0.2"},
	{edits: edits{mastOnCPU("Speed_Factor => 3")}, want: "A T10 D8 C0.666666666666666666671 P9, B T40 D50 C2 P4"},
	{edits: edits{mastSecondCPU}, options: Options{Processor: "Cpu"}, want: mastA},
	{edits: edits{mastSecondCPU}, options: Options{Processor: "Dsp", Unit: task.Millisecond},
		want: "B T40ms D50ms C3ms P4, switch 0.5ms"},
	{edits: edits{mastSecondCPU}, options: Options{Processor: "Dsp", TickLength: task.MustParseTime("2us")},
		want: "B T80us D100us C6us P4, switch 1us"},
	{edits: edits{mastPolicyOfA("Non_Preemptible_FP_Policy")}, want: "A T10 D8 C2 whole, " + mastB},
	{edits: edits{mastPolicyOfA("EDF_Policy, Deadline => 8")}, want: "A T10 D8 C2, " + mastB},
	{edits: edits{mastPolicyOfA("EDF_Policy, Deadline => 30")},
		want: "A T10 D8 C2, " + mastB + ", EDF_Policy's Deadline"},
	{edits: edits{mastInterrupt, mastOnCPU("Worst_ISR_Switch => 0.25")}, want: "A T10 D8 C2.5 P9 isr, " + mastB},
	{edits: edits{mastTimed, mastOnCPU("System_Timer => (Type => Ticker, Period => 1, Worst_Overhead => 0.1)")},
		want: "A T10 D8 C2 J1 P9, " + mastB + ", ticker of Cpu T1 C0.1 isr"},
	{edits: edits{mastTimed, mastOnCPU("System_Timer => (Type => Alarm_Clock, Worst_Overhead => 0.1)")},
		want: mastRead + ", alarm of A T10 C0.1 isr"},
	{edits: edits{mastEventOfB("Bursty, Name => Eb, Bound_Interval => 40, Max_Arrivals => 1")}, want: mastRead},
	{edits: edits{{"Hard_Local_Deadline, Deadline => 50", "Composite, Requirements_List => (" +
		"(Type => Soft_Local_Deadline, Deadline => 30), (Type => Hard_Local_Deadline, Deadline => 50))"}},
		want: mastA + ", B T40 D30 C6 P4"},

	// Operations and locks.
	{edits: edits{mastRunsB("Composite, Name => Wb, Composite_Operation_List => (Send, Take, Wa, Give, Send)")},
		want: mastA + ", B T40 D50 C4.75 P4 Bus:1 Log:2.75"},
	{edits: edits{mastRunsB("Composite, Name => Wb, Composite_Operation_List => (Wa, Take, Send, Give)")},
		want: mastA + ", B T40 D50 C3.75 NP1.75 P4 Log:1.75 Bus:1, assumed"},
	{edits: edits{{"Simple, Name => Wb", "Enclosing, Composite_Operation_List => (Send, Wa), Name => Wb"}},
		want: mastRead + " Bus:1"},
	{edits: edits{{"Simple, Name => Wb", "Enclosing, Composite_Operation_List => (Take, Give), Name => Wb"}},
		want: mastRead + " Log:6, assumed"},
	{edits: edits{mastBothSend, {"Name => Bus", "Name => Bus, Ceiling => 9"}},
		want: mastA + " Bus:2, B T40 D50 C1 P4 Bus:1"},
	{edits: edits{mastBothSend, {"Name => Bus", "Name => Bus, Ceiling => 99, Preassigned => No"}},
		want: mastA + " Bus:2, B T40 D50 C1 P4 Bus:1"},
	{edits: edits{{"Simple, Name => Wb", "Enclosing, Composite_Operation_List => (Send), Name => Wb"},
		{"Name => Bus", "Name => Bus, Ceiling => 9"}},
		want: mastA + ", B T40 D50 C6 NP1 P4 Bus:1, assumed"},

	// What needs a waiver.
	{waiver: "ceiling", line: 7, edits: edits{mastBothSend, {"Name => Bus", "Name => Bus, Ceiling => 5"}},
		want: mastA + " Bus:2, B T40 D50 C1 P4 Bus:1"},
	{waiver: "priority_inheritance_resource", line: 7,
		edits: edits{mastBothSend, {"Immediate_Ceiling", "Priority_Inheritance"}},
		want:  mastA + " Bus:2, B T40 D50 C1 P4 Bus:1"},
	{waiver: "preemption_level", line: 7,
		edits: edits{mastBothSend, {"Immediate_Ceiling_Resource", "SRP_Resource, Preemption_Level => 3"}},
		want:  mastA + " Bus:2, B T40 D50 C1 P4 Bus:1"},
	{waiver: "interrupt_lock", line: 7, edits: edits{mastBothSend, mastInterrupt},
		want: mastA + " isr, B T40 D50 C1 NP1 P4 Bus:1, assumed"},
	{waiver: "shared_resources_to_lock", line: 12, edits: edits{{"Operation => Wb", "Operation => Take"}},
		want: mastA + ", B T40 D50 C0.5 P4 Log:0.5"},
	{waiver: "shared_resources_to_unlock", line: 13, edits: edits{{"Operation => Wb", "Operation => Give"}},
		want: mastA + ", B T40 D50 C0.25 P4"},
	{waiver: "interrupt_below_task", line: 3, edits: edits{mastPolicyOfA("Interrupt_FP_Policy, The_Priority => 4")},
		want: "A T10 D8 C2 P4 isr, " + mastB},
	{waiver: "masked_interrupt", line: 3,
		edits: edits{mastInterrupt, {"fixed_priority_policy", "non_preemptible_fp_policy"}},
		want:  mastA + " isr, " + mastB + " whole"},
	{waiver: "polling_policy", line: 4, want: mastRead,
		edits: edits{mastPolicyOfA("Polling_Policy, The_Priority => 9, Polling_Period => 5")}},
	{waiver: "sporadic_server_policy", line: 4, want: mastRead,
		edits: edits{mastPolicyOfA("Sporadic_Server_Policy, Normal_Priority => 9, Initial_Capacity => 1")}},
	{waiver: "secondary_scheduler", line: 7, want: "A T10 D8 C2, " + mastB, edits: edits{
		{"Scheduler => Os", "Scheduler => Inner"},
		mastAdding("Scheduler (Type => Secondary_Scheduler, Name => Inner, Server => Sb);"),
	}},
	{waiver: "shared_server", line: 3, edits: edits{{"Server => Sb", "Server => Sa"}},
		want: mastA + ", B T40 D50 C6 P9"},
	{waiver: "network", line: 7, want: mastA, edits: edits{
		{"Resource => Cpu", "Resource => Can"},
		mastAdding("Processing_Resource (Type => Fixed_Priority_Network, Name => Can, Max_Blocking => 1);"),
	}},
	{waiver: "bursty", line: 19, want: mastA + ", B T20 D50 C6 P4",
		edits: edits{mastEventOfB("Bursty, Name => Eb, Bound_Interval => 40, Max_Arrivals => 2")}},
	{waiver: "unbounded", line: 19, want: mastRead,
		edits: edits{mastEventOfB("Unbounded, Name => Eb, Avg_Interarrival => 40")}},
	{waiver: "singular", line: 19, edits: edits{mastEventOfB("Singular, Name => Eb")}, want: mastA},
	{waiver: "local_deadline", line: 21, want: mastA + ", B T40 D50 C6 J2 P4",
		edits: edits{mastEventOfB("Periodic, Name => Eb, Period => 40, Max_Jitter => 2")}},
	{waiver: "no_deadline", line: 20, edits: edits{{"Deadline => 50", "Deadline => 1.0E+100"}},
		want: mastA + ", B T40 C6 P4"},
	{waiver: "max_output_jitter_req", line: 21, want: mastRead, edits: edits{{
		"Hard_Local_Deadline, Deadline => 50", "Composite, Requirements_List => (" +
			"(Type => Max_Output_Jitter_Req, Max_Output_Jitter => 3), (Type => Hard_Local_Deadline, Deadline => 50))",
	}}},
	{waiver: "event_handlers", line: 22, want: mastA + ", B/Mid T40 C2 P4, B/Ob T40 D50 C6 P4", edits: edits{
		{"Name => Ob", "Name => Mid), (Type => Regular, Name => Ob"},
		{"Output_Event => Ob", "Output_Event => Mid, Activity_Operation => Wa, Activity_Server => Sb), " +
			"(Type => Activity, Input_Event => Mid, Output_Event => Ob"},
	}},
	{waiver: "new_sched_parameters", line: 10, want: mastRead,
		edits: edits{{"Name => Wb", "Name => Wb, New_Sched_Parameters => (Type => Overridden_Fixed_Priority)"}}},
	{waiver: "operation.deadline", line: 10, edits: edits{{"Name => Wb", "Name => Wb, Deadline => 3"}}, want: mastRead},
	{waiver: "policy.quantum", line: 2, edits: edits{{"=> Fixed_Priority)", "=> EDF, Quantum => 1)"}}, want: mastRead},
	{waiver: "model.cache", line: 7, edits: edits{mastAdding("Cache (Size => 3);")}, want: mastRead},
}

func TestMAST(t *testing.T) {
	for _, c := range mastCases {
		if c.waiver != "" {
			readCase{input: c.input(), says: fmt.Sprintf("input:%d: ", c.line)}.check(t)
			readCase{input: c.input(), says: "ReadOptions.Ignore " + quote(c.waiver)}.check(t)
			c.options.Ignore = []string{c.waiver}
		}
		c.options.Strict = !strings.HasSuffix(c.want, "Deadline")
		file, err := ReadOne(strings.NewReader(c.input()), c.options)
		if err != nil {
			t.Errorf("%q: %v", c.edits, err)
			continue
		}
		if got := mastSummary(file.Set); got != c.want || file.Set.TopPriority != task.Largest {
			t.Errorf("%q: got %s, top %q; want %s", c.edits, got, file.Set.TopPriority, c.want)
		}
		checkConversion(t, readCase{input: c.input(), options: c.options}, "csv")
		if notes := strings.Join(file.Set.Notes, "\n"); c.waiver != "" && !strings.Contains(notes, quote(c.waiver)) {
			t.Errorf("%s is not listed as waived in %q", c.waiver, notes)
		}
	}
}

func TestMASTFaults(t *testing.T) {
	doubling := "Composite, Name => Wb, Composite_Operation_List => (X0)); Operation (Type => Composite, Name => X40"
	for k := range 40 {
		doubling += fmt.Sprintf("); Operation (Type => Composite, Name => X%d, "+
			"Composite_Operation_List => (X%d, X%[2]d)", k, k+1)
	}
	for says, pairs := range map[string][]string{
		`:2: MAST's text needs a comma or a closing bracket here, but has "Host"`: {"Os, Host", "Os Host"},

		":2: MAST's text needs a semicolon":          {"Cpu);", "Cpu)"},
		":1: nested too deeply":                      mastOnCPU("X => " + strings.Repeat("(", 1e5)),
		`:1: "name" is given twice`:                  mastOnCPU("NAME => Other"),
		"more than 64 attributes":                    mastOnCPU(strings.Repeat("X => 1, ", 64) + "X => 1"),
		"more than 256 bytes":                        {"Name => Log", "Name => " + strings.Repeat("x", 257)},
		":1: speed_factor is zero":                   mastOnCPU("Speed_Factor => 0.0"),
		":1: speed_factor holds brackets":            mastOnCPU("Speed_Factor => (0.5)"),
		":1: system_timer holds":                     mastOnCPU("System_Timer => Ticker"),
		`:8: the name "bus" is taken, on line 7`:     {"Name => Log", "Name => bus"},
		`:11: shared_resources_list holds "Bus"`:     {"(Bus)", "Bus"},
		`:23: no operation is named "Wc"`:            {"Operation => Wb", "Operation => Wc"},
		`:19: external_events has the Type "Random"`: {"Sporadic", "Random"},
		":14: period: invalid time":                  {"Period => 10", "Period => -10"},
		"MAST's times have no unit":                  {"Period => 10", "Period => 10ms"},
		":14: max_jitter is missing or endless":      {"Period => 10", "Period => 10, Max_Jitter => 1.0E100"},
		":10: worst_case_execution_time is missing":  mastRunsB("Simple, Name => Wb"),
		":4: the_priority holds":                     {"Priority => 9", "Priority => 9.5"},
		":16: the deadline does not count from":      {"Referenced_Event => Ea", "Referenced_Event => Oa"},
		":22: no external event leads to this":       {"Input_Event => Eb", "Input_Event => Ob"},
		`:22: the event "Eb" has another source`:     {"Output_Event => Ob", "Output_Event => Eb"},
		"is scheduled by itself": {
			"Primary_Scheduler, Name => Os, Host => cpu", "Secondary_Scheduler, Name => Os, Server => Sa",
		},
		"shared across processors": slices.Concat(mastSecondCPU, mastBothSend),
		"contains itself":          mastRunsB("Composite, Name => Wb, Composite_Operation_List => (Wb, Wb)"),
		"locked while it is held":  mastRunsB("Composite, Name => Wb, Composite_Operation_List => (Take, Take)"),
		"which encloses it": mastRunsB(
			"Enclosing, Name => Wb, Worst_Case_Execution_Time => 1, Composite_Operation_List => (Wa)"),
		"operations and locks in all": mastRunsB(doubling),
	} {
		readCase{input: mastWith(pairs...), says: says}.check(t)
	}
}

func TestAADLIsRefusedAsSuch(t *testing.T) {
	for _, c := range []readCase{
		{input: "-- threads: two\n\npackage Plant::Control\npublic\n thread t end t;"},
		{input: "property set Limits is\r\n"},
		{input: "system s end s;", options: Options{Name: "old.AADL"}},
	} {
		c.says = "this is AADL"
		c.check(t)
	}
	readCase{input: "package period wcet\npublic 5 1", want: "task1:HI:5::1:1"}.check(t)
}
