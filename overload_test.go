package mcsched_test

import (
	"fmt"
	"strings"
	"testing"

	"mcsched"
)

// The files here are invented. In each of the first cases a task needs 12 in every 10, if what is refused is left out.
func TestAnOverloadIsReportedOnlyWhereItMustBeReal(t *testing.T) {
	const (
		threads = `{"global": {"default_policy": "SCHED_FIFO"}, "tasks": {
			"a": {"cpus": [0], "run": 6, "instance": 2, "timer": {"ref": "unique", "period": 10} %s},
			"b": {"cpus": %s, "run": 1, "timer": {"ref": "unique", "period": 10}}}}`
		amalthea = `<Amalthea xmlns:xsi="x"><swModel><tasks name="t" stimuli="s" preemption="preemptive"><activityGraph>
			<items xsi:type="Ticks"><default xsi:type="DiscreteValueConstant" value="12"/></items>
			<items xsi:type="%s"/></activityGraph></tasks></swModel><stimuliModel>
			<stimuli xsi:type="PeriodicStimulus" name="s"><recurrence value="10" unit="us"/></stimuli>
			</stimuliModel></Amalthea>`
		cheddar = `<cheddar><processors><processor><name>p</name><scheduler>RATE_MONOTONIC_PROTOCOL</scheduler>
			</processor></processors><tasks><task task_type="PERIODIC_TYPE"><name>a</name><cpu_name>p</cpu_name>
			<capacity>12</capacity><period>10</period><%s>1</%[1]s></task></tasks></cheddar>`
		simso = `<simulation><sched overhead="%d"/><processors>%s</processors><tasks>
			<task name="a" WCET="12" period="10" deadline="10"/></tasks></simulation>`
		table   = "name,period,wcet,%s\na,10,6,2\nb,10,6,2\n"
		refused = "refused"
	)
	for i, c := range []struct{ file, want string }{
		{fmt.Sprintf(threads, `, "sleep": 1`, "[1]"), "infeasible 0:infeasible 1:not-proven"},
		{fmt.Sprintf(threads, `, "suspend": "a"`, "[1]"), refused},
		{fmt.Sprintf(threads, "", "[0, 1]"), refused},
		{fmt.Sprintf(amalthea, "LabelAccess"), "infeasible"},
		{fmt.Sprintf(amalthea, "WaitEvent"), "infeasible"},
		{fmt.Sprintf(amalthea, "TerminateProcess"), refused},
		{fmt.Sprintf(amalthea, "EnforcedMigration"), refused},
		{fmt.Sprintf(cheddar, "context_switch_overhead"), "infeasible"},
		{fmt.Sprintf(cheddar, "capacity_low"), refused},
		{fmt.Sprintf(simso, 5, "<processor/>"), "infeasible"},
		{fmt.Sprintf(simso, 5, `<processor speed="2"/>`), refused},
		{fmt.Sprintf(simso, 0, "<processor/><processor/>"), refused},
		{fmt.Sprintf(table, "suspension"), "infeasible"},
		{fmt.Sprintf(table, "cores"), refused},
		{fmt.Sprintf(table, "arrival curve"), refused},

		{"name,period,wcet,suspension\na,10,6,2\n", refused},
		{"name,period,wcet,suspension\na,10,6,2\nb,10,6,2\nc,x,1,0\n", refused},
		{"name,period,wcet,suspension,non_preemptive\na,10,1,2,no\nb,100,50,0,yes\n", refused},
		{"name,period,wcet,processor,sections\na,10,6,p,bus:1\nb,10,6,p,\nc,10,1,q,bus:1\n",
			"infeasible p:infeasible q:not-proven"},
	} {
		options := mcsched.ReadOptions{}
		if strings.HasPrefix(c.file, "<Amalthea") {
			options.CPUClock = "1MHz"
		}
		_, refusal := mcsched.Read(strings.NewReader(c.file), options)
		if refusal == nil {
			t.Fatalf("case %d is read", i)
		}
		got := refused
		if result, isOverloaded := mcsched.Overloaded(t.Context(), refusal, mcsched.Options{}); isOverloaded {
			got = string(result.Verdict)
			for _, p := range result.Processors {
				got += fmt.Sprintf(" %s:%s", p.Name, p.Verdict)
			}
		}
		if got != c.want {
			t.Errorf("case %d: got %s, want %s; the refusal is %v", i, got, c.want, refusal)
		}

		options.Placing = true // Other cores might then take the load.
		_, refusal = mcsched.Read(strings.NewReader(c.file), options)
		if _, isOverloaded := mcsched.Overloaded(t.Context(), refusal, mcsched.Options{}); isOverloaded {
			t.Errorf("case %d: an overload is reported of tasks that are to be placed", i)
		}
	}
}
