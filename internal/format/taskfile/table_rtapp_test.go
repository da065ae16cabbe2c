package taskfile

import (
	"math/rand/v2"
	"slices"
	"testing"

	"mcsched/internal/testsets"
	"mcsched/task"
)

// The workloads here are invented.
const (
	rtappFixed = `{"global": {"default_policy": "SCHED_FIFO", "duration": 5}, /* a comment */ "tasks": {
"a": {"cpus": [1], "priority": 30, "delay": 7, "run": 10, "lock": "m", "run": 20, "unlock": "m", "runtime1": 5,
  "timer": {"ref": "unique", "period": 100}},
"b": {"cpus": [1], "phases": {"p": {"loop": 3, "run": 4}, "p": {"sleep": 0, "timer": {"ref": "t", "period": 50}},}}}}`
	readFixed = "a T100us C35us O7us P30 m:20us, b T50us C12us P10; largest"

	rtappReserved = `{"tasks": {"a": {"policy": "SCHED_DEADLINE", "cpus": [0], "dl-runtime": 40, "dl-period": 100,
"dl-deadline": 90, "run": 30, "timer": {"ref": "unique", "period": 100, "mode": "absolute"}}}}`
	readReserved = "a T100us C40us D90us"
)

var rtappCases = []importCase{
	{model: rtappFixed, options: Options{Strict: true}, want: readFixed},
	{model: rtappFixed, options: Options{Processor: "1"}, want: readFixed},
	{model: rtappReserved, want: readReserved, says: "by its reservation"},
	{model: rtappReserved, edits: []string{`"dl-deadline": 90,`, ""}, want: "a T100us C40us D100us"},
	{model: rtappReserved, edits: []string{"dl-", "", `"run": 30,`, ""}, want: readReserved},
	{model: rtappReserved, edits: []string{`"run"`, `"instance": 2, "run"`},
		want: "a-0 T100us C40us D90us, a-1 T100us C40us D90us"},
	{model: rtappFixed, edits: []string{`"delay"`, `"instance": 0, "delay"`}, want: "b T50us C12us P10; largest"},
	{model: rtappFixed, edits: []string{`[1], "phases"`, `[2], "phases"`}, options: Options{Processor: "2"},
		want: "b T50us C12us P10; largest"},
	{model: rtappFixed, edits: []string{"SCHED_FIFO", "SCHED_OTHER"}, says: "policies are not judged",
		want: "a T100us C35us O7us m:20us, b T50us C12us"},
	{model: `{"tasks": {"a": {"cpus": [0], "loop": 9, "timer": {"period": 50}, "run": 4}}}`,
		want: "a T50us C4us O50us"},

	// These name a budget, so they are plain tables.
	{model: `{"tasks": {"a": {"period": 10, "wcet": 2, "run": 0}}}`, want: "a T10 C2"},
	{model: `{"tasks": {"a": {"period": 10, "timing": {"Ci": 2}, "run": 0}}}`, want: "a T10 C2"},
	{model: `{"levels": ["B", "A"], "tasks": {"a": {"level": "A", "period": 10, "wcet_A": 2, "wcet_B": 2, "run": 0}}}`,
		want: "a T10 C2"},
	{
		model: `{"tasks": {"a": {"dl-period": 10, "dl-runtime": 2}}}`, want: "a T10 C2",
		options: Options{Columns: map[string]string{"period": "dl-period", "wcet": "dl-runtime"}},
	},

	{model: rtappReserved, edits: []string{"[0]", "[0, 1]"}, waiver: "cpus", says: "global", want: readReserved},
	{model: rtappReserved, edits: []string{`"cpus": [0],`, ""}, waiver: "cpus", says: "global", want: readReserved},
	{model: rtappFixed, edits: []string{`"loop"`, `"cpus": [2], "loop"`}, waiver: "cpus", want: readFixed},
	{model: rtappReserved, edits: []string{"30", "41"}, waiver: "throttling", want: readReserved},
	{model: rtappReserved, edits: []string{`100, "mode"`, `99, "mode"`}, waiver: "throttling", want: readReserved},
	{model: rtappReserved, edits: []string{"DEADLINE", "RR"}, waiver: "reservation",
		want: "a T100us C30us P10; largest"},
	{model: rtappFixed, edits: []string{`"sleep": 0`, `"sleep2": 1`}, waiver: "sleep", want: readFixed},
	{model: rtappFixed, edits: []string{`"sleep": 0`, `"mem": 1`}, waiver: "mem", want: readFixed},
	{model: rtappFixed, edits: []string{`"sleep": 0`, `"iorun": 1`}, waiver: "iorun", want: readFixed},
	{model: rtappFixed, edits: []string{`"sleep": 0`, `"suspend"`}, waiver: "suspend", want: readFixed},
	{model: rtappFixed, edits: []string{`"sleep": 0`, `"util_max": 9`}, waiver: "util_max", want: readFixed},
	{model: rtappFixed, edits: []string{`"sleep": 0`, `"novel": 0`}, waiver: "novel", want: readFixed},
	{model: rtappFixed, edits: []string{`"duration"`, `"novel"`}, waiver: "novel", want: readFixed},
	{model: rtappFixed, edits: []string{`"phases"`, `"run": 1, "phases"`}, waiver: "run", want: readFixed},
	{model: rtappFixed, edits: []string{`"sleep": 0`, `"priority": 9`}, waiver: "phases.priority", want: readFixed},
	{model: rtappFixed, edits: []string{`"unique"`, `"t"`}, waiver: "timer", want: readFixed},
	{model: rtappFixed, edits: []string{`"sleep": 0`, `"timer": {"ref": "t", "period": 40}`}, waiver: "phases",
		want: "a T100us C35us O7us P30 m:20us, b T40us C12us P10; largest"},
	{model: rtappFixed, edits: []string{`"loop": 3`, `"loop": -1`}, waiver: "aperiodic",
		want: "a T100us C35us O7us P30 m:20us; largest"},
	{model: rtappFixed, edits: []string{`"run": 4`, `"lock": "m", "run": 4, "unlock": "m"`}, waiver: "protocol",
		want: "a T100us C35us O7us P30 m:20us, b T50us C12us P10 m:4us; largest"},
	{model: rtappFixed, edits: []string{`"run": 20`, `"lock": "n", "run": 20, "unlock": "n"`},
		waiver: "nested_sections",
		want:   "a T100us C35us O7us P30 n:20us;m:20us, b T50us C12us P10; largest"},
	{model: rtappFixed, edits: []string{`"unlock": "m",`, ""}, waiver: "lock",
		want: "a T100us C35us O7us P30, b T50us C12us P10; largest"},

	{model: rtappFixed, edits: []string{`"delay": 7`, `"priority": 7`}, says: `input:2: "priority" is given twice`},
	{model: rtappFixed, edits: []string{`"run": 4`, `"run": -4`}, says: "whole number"},
	{model: rtappFixed, edits: []string{`"loop": 3`, `"loop": 0`}, says: "give a count"},
	{model: rtappFixed, edits: []string{"FIFO", "FAST"}, says: "is unknown"},
	{model: rtappFixed, options: Options{Unit: task.Millisecond}, says: "the set's unit is us"},
	{model: rtappReserved, edits: []string{"90", "101"}, says: "at most its dl-period"},
	{model: rtappReserved, edits: []string{`"run"`, `"instance": 2000000000, "run"`}, says: "which is the limit"},
}

func TestRTApp(t *testing.T) {
	for _, c := range rtappCases {
		c.check(t)
	}
}

func TestRTAppFromOthers(t *testing.T) {
	importCase{model: sharedText(t, "models/rtaudit-deadline.json"), says: "any of 8 cores, under a global"}.check(t)
	const worker = " T10000us C4000us D10000us"
	importCase{
		model: sharedText(t, "faults/rtapp-instances.json"), waiver: "cpus",
		want: "worker-0" + worker + ", worker-1" + worker + ", worker-2" + worker + ", worker-3" + worker,
	}.check(t)
}

// everyJob runs each round of each loop. It leaves out a first job without work, and a last one.
func everyJob(phases []rtappPhase, loops int64) (jobs []rtappStep) {
	var work, period int64
	for range loops {
		for _, phase := range phases {
			for _, step := range slices.Repeat(phase.steps, int(phase.loops)) {
				work += step.work
				if step.period == 0 {
					continue
				}
				if work > 0 || period > 0 {
					jobs = append(jobs, rtappStep{work: work, period: step.period})
				}
				work, period = 0, step.period
			}
		}
	}
	if work > 0 && period > 0 {
		jobs = append(jobs, rtappStep{work: work, period: period})
	}
	return jobs
}

func TestRTAppJobsMatchRunningEveryLoop(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 15))
	for range testsets.Count(5000) {
		phases := make([]rtappPhase, 1+random.IntN(3))
		for i := range phases {
			phases[i].loops = 1 + random.Int64N(4)
			for range random.IntN(3) {
				step := rtappStep{work: random.Int64N(3), period: 5 + random.Int64N(2)}
				phases[i].steps = append(phases[i].steps, step)
			}
			phases[i].steps = append(phases[i].steps, rtappStep{work: random.Int64N(2)})
		}
		loops := 1 + random.Int64N(4)
		got, jobs := jobsOf(phases, loops), everyJob(phases, loops)
		if len(jobs) == 0 {
			if got.leastPeriod != 0 {
				t.Fatalf("%v %d times has no job, but gives %+v", phases, loops, got)
			}
			continue
		}
		want := jobs[0]
		for _, job := range jobs {
			want = rtappStep{work: max(want.work, job.work), period: min(want.period, job.period)}
		}
		differ := len(slices.Compact(jobs)) > 1
		if got.mostWork != want.work || got.leastPeriod != want.period || got.differ != differ {
			t.Fatalf("%v %d times gives %+v, want %+v and %v", phases, loops, got, want, differ)
		}
	}
}
