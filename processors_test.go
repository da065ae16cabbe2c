package mcsched_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"mcsched"
	"mcsched/task"
)

// system joins sets, each on a processor of its own: p0, p1 and so on. Their tasks are dealt out in turn.
func system(t *testing.T, parts ...string) task.Set {
	t.Helper()
	var all task.Set
	for round := range 10 {
		for k, rows := range parts {
			if tasks := setOfRows(t, rows).Tasks; round < len(tasks) {
				own := tasks[round]
				own.Processor = "p" + string(rune('0'+k))
				own.Name += "@" + own.Processor
				all.Tasks = append(all.Tasks, own)
			}
		}
	}
	return all
}

const (
	needsTightening = "control,HI,10ms,10ms,1500us,7ms\nbrake,HI,0.02s,16ms,1ms,2ms\nlogging,LO,8ms,,4ms,\n"
	lightRows       = "idle,LO,1s,,1ms,\n"
	overloadedRow   = "hog,LO,10ms,,11ms,\n"
)

func TestASystemHasEachProcessorsOwnResult(t *testing.T) {
	set := system(t, needsTightening, lightRows)
	result, err := mcsched.Analyze(t.Context(), set, mcsched.Options{})
	throughJSON(t, result, err)
	alone := analyze(t, setOfRows(t, needsTightening), mcsched.Options{})
	if result.Verdict != mcsched.Schedulable || result.Algorithm != "auto" || result.NoSwitch ||
		result.Processors[0].Utilisation != alone.Utilisation || !result.Processors[1].NoSwitch {
		t.Errorf("got %+v", result)
	}
	if got := result.Utilisation.LO; got != 0.701 {
		t.Errorf("the sum of the utilisations is %v", got)
	}

	var got []string
	for _, own := range result.Tasks {
		got = append(got, own.Name+" "+own.Processor+" "+own.VirtualDeadline.Number())
	}
	want := []string{
		"control@p0 p0 " + alone.Tasks[0].VirtualDeadline.Number(),
		"idle@p1 p1 1000000", // in the whole set's unit
		"brake@p0 p0 " + alone.Tasks[1].VirtualDeadline.Number(),
		"logging@p0 p0 8000",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if again, err := mcsched.Check(t.Context(), result.Apply(set), mcsched.Options{}); again.Verdict != result.Verdict {
		t.Errorf("the tuned set is %s: %v", again.Verdict, err)
	}
}

func TestASystemHasItsWorstVerdict(t *testing.T) {
	for _, c := range []struct {
		parts   []string
		verdict mcsched.Verdict
		message string
	}{
		{[]string{lightRows, lightRows}, mcsched.Schedulable, "Each of the 2 processors is schedulable."},
		{[]string{lightRows, needsTightening}, mcsched.Misses,
			`The processor "p1" can miss a deadline. The other is schedulable.`},
		{[]string{needsTightening, overloadedRow, lightRows, overloadedAtSwitch, lightRows}, mcsched.Infeasible,
			`The processors "p1", "p3" are overloaded, under any scheduler. ` +
				`The processor "p0" can miss a deadline. The other 2 are schedulable.`},
	} {
		r, err := mcsched.Check(t.Context(), system(t, c.parts...), mcsched.Options{})
		if err != nil || r.Verdict != c.verdict || r.Message != c.message {
			t.Errorf("got %s: %s (%v)", r.Verdict, r.Message, err)
		}
		passes, misses := c.verdict == mcsched.Schedulable, c.verdict == mcsched.Misses
		if (r.Tasks != nil) != passes || (r.Scenario != nil) != misses {
			t.Errorf("%s has the tasks %v and the scenario %v", r.Verdict, r.Tasks, r.Scenario)
		}
	}
}

// On whole ticks alone the first processor is safe, and with releases between them it can miss.
func TestProcessorsShareOneTickInDiscreteTime(t *testing.T) {
	set := system(t, "a,HI,6,3,1,2\nb,LO,2,1,1,\nc,HI,4,4,1,1\n", "fine,LO,10,,0.5,\n")
	set.Tasks[0].VirtualDeadline = task.Ticks(2)
	options := mcsched.Options{Time: mcsched.Discrete, Test: "exact"}
	whole, err := mcsched.Check(t.Context(), set, options)
	alone, _ := mcsched.Check(t.Context(), set.On("p0"), options)
	if err != nil || whole.Verdict != mcsched.Misses || alone.Verdict != mcsched.Schedulable {
		t.Errorf("the whole is %s (%v), and the first alone %s", whole.Verdict, err, alone.Verdict)
	}
}

func TestPrioritiesAreJudgedOnEachProcessor(t *testing.T) {
	const rows = "fast,LO,4,,2,\nslow,LO,100,,30,\n"
	set := system(t, rows, rows)
	options := mcsched.Options{Test: "amc-max", Priorities: []string{"slow@p1", "fast@p0", "fast@p1", "slow@p0"}}
	r, err := mcsched.Check(t.Context(), set, options)
	if err != nil || r.Processors[0].Verdict != mcsched.Schedulable || r.Verdict != mcsched.Misses {
		t.Errorf("got %+v, %v", r, err)
	}
	options.Priorities = append(options.Priorities, "slip")
	if _, err := mcsched.Check(t.Context(), set, options); err == nil || !strings.Contains(err.Error(), `"slip"`) {
		t.Errorf("got %v", err)
	}

	set.TopPriority = task.Smallest
	set.Tasks[0].Priority, set.Tasks[2].Priority = task.PriorityOf(1), task.PriorityOf(2)
	if own := analyze(t, set, mcsched.Options{}).OwnPriorities; own.Verdict != mcsched.NotProven {
		t.Errorf("priorities on one processor of two give %+v", own)
	}
	handlers := set
	handlers.Tasks = slices.Clone(set.Tasks)
	handlers.Tasks[1].Interrupt, handlers.Tasks[3].Interrupt = true, true
	if own := analyze(t, handlers, mcsched.Options{}).OwnPriorities; own.Verdict != mcsched.Schedulable {
		t.Errorf("beside a processor with only interrupts they give %+v", own)
	}
	set.Tasks[1].Priority, set.Tasks[3].Priority = task.PriorityOf(2), task.PriorityOf(1)
	if own := analyze(t, set, mcsched.Options{}).OwnPriorities; !slices.Equal(own.Late, []string{"fast@p1"}) {
		t.Errorf("got %+v", own)
	}
}

func TestAFaultInASystemNamesItsTask(t *testing.T) {
	bus := task.SectionsOf(task.Section{Resource: "bus", Length: task.Ticks(1)})
	for cause, spoil := range map[string]func([]task.Task){
		"no processor":         func(tasks []task.Task) { tasks[3].Processor = "" },
		"shared":               func(tasks []task.Task) { tasks[0].Sections, tasks[3].Sections = bus, bus },
		"multiple of the tick": func(tasks []task.Task) { tasks[3].Period = task.Ticks(11) },
	} {
		set := system(t, "a,LO,10,,2,\nb,LO,10,,2,\n", "a,LO,10,,2,\nb,LO,10,,2,\n")
		spoil(set.Tasks)
		_, err := mcsched.Analyze(t.Context(), set, mcsched.Options{Time: mcsched.Discrete, Tick: task.Ticks(2)})
		fault, is := errors.AsType[*task.Error](err)
		if !is || fault.Index != 3 || !strings.Contains(fault.Cause, cause) {
			t.Errorf("%s: got %v", cause, err)
		}
	}
}

func TestOneNamedProcessorOnlyGainsKeys(t *testing.T) {
	r := analyze(t, system(t, overloadedAtSwitch), mcsched.Options{Responses: true})
	if len(r.Processors) != 1 || r.Processors[0].Name != "p0" || r.Tasks[1].Processor != "p0" ||
		r.Witness == nil || r.Message != r.Processors[0].Message || r.Assumptions != nil {
		t.Errorf("got %+v", r)
	}
}
