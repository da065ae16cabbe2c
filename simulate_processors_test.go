package mcsched_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/go-json-experiment/json/v1"

	"mcsched"
	"mcsched/internal/testsets"
	"mcsched/task"
)

// twinCores need the switch, and miss without a tightened deadline.
const twinCores = "name,processor,criticality,period,wcet_lo,wcet_hi\n" +
	"hiA,a,HI,20ms,5ms,14ms\nhiB,b,HI,20ms,5ms,14ms\nloA,a,LO,16ms,8ms,\nloB,b,LO,16ms,8ms,\n"

func runOf(t *testing.T, set task.Set, options mcsched.Options, jobs mcsched.SimulateOptions) mcsched.Simulation {
	t.Helper()
	run, err := mcsched.Simulate(t.Context(), set, options, jobs)
	if err != nil {
		t.Fatal(err)
	}
	return run
}

func runAsJSON(t *testing.T, run mcsched.Simulation) string {
	t.Helper()
	data, err := json.Marshal(run)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// shuffledCores has three processors with any features, whose tasks are mixed in the set.
func shuffledCores(random *rand.Rand) task.Set {
	var whole task.Set
	for _, processor := range []string{"a", "b", "c"} {
		features := testsets.SomeFeatures(random) | testsets.SomeModeFeatures(random)
		for i, t := range withOwnDeadlines(testsets.SmallModeSystem(random, features, 3, 12)).Tasks {
			t.Name, t.Processor = fmt.Sprint(processor, i), processor
			sections := slices.Collect(t.Sections.All())
			for k := range sections {
				sections[k].Resource += processor
			}
			t.Sections = task.SectionsOf(sections...)
			whole.Tasks = append(whole.Tasks, t)
		}
	}
	random.Shuffle(len(whole.Tasks), reflect.Swapper(whole.Tasks))
	if modes := whole.Modes(); modes > 2 {
		whole.Levels = strings.Split("QMABCDEF", "")[:modes]
	}
	return whole
}

func TestEachProcessorRunsAsItDoesAlone(t *testing.T) {
	duration := task.MustParseTime("60ms")
	patterns := []mcsched.SimulateOptions{
		{Duration: duration},
		{Duration: duration, Pattern: mcsched.Random, Seed: 7, OverrunRate: 0.3, EarlyRate: 0.3, DelayRate: 0.3},
		{Duration: duration, Pattern: mcsched.Random, OverrunRate: 0.5, AMC: true},
	}
	for seed := range uint64(testsets.Count(30)) {
		set := shuffledCores(testsets.Random(seed))
		expectRunsAlone(t, set, patterns[seed%3])
	}
	expectRunsAlone(t, setOfTable(t, twinCores), mcsched.SimulateOptions{Pattern: mcsched.Worst})
}

func expectRunsAlone(t *testing.T, set task.Set, jobs mcsched.SimulateOptions) {
	t.Helper()
	all := runOf(t, set, mcsched.Options{}, jobs)
	if len(all.Processors) != len(set.Processors()) {
		t.Fatalf("%d processors ran", len(all.Processors))
	}
	for _, own := range all.Processors {
		jobs.Seed, own.Seed = own.Seed, 0
		alone := runOf(t, set.On(own.Name), mcsched.Options{}, jobs)
		if got, want := runAsJSON(t, own), runAsJSON(t, alone); got != want {
			t.Fatalf("got  %s\nwant %s", got, want)
		}
		if got, want := svgOf(t, own, mcsched.ChartOptions{}), svgOf(t, alone, mcsched.ChartOptions{}); got != want {
			t.Fatalf("the chart of %s differs from its own", own.Name)
		}
	}
	expectSums(t, set, all)
	throughJSON(t, all, nil)
	if svg := svgOf(t, all, mcsched.ChartOptions{}); strings.Count(svg, `class="processor"`) != len(all.Processors) {
		t.Fatalf("a processor is missing from\n%s", svg)
	}
}

func expectSums(t *testing.T, set task.Set, all mcsched.Simulation) {
	t.Helper()
	var jobs, misses, dropped, switches int64
	for i, seen := range all.Tasks {
		if seen.Name != set.TaskName(i) || seen.Processor != set.Tasks[i].Processor {
			t.Fatalf("task %d is %s on %s", i, seen.Name, seen.Processor)
		}
		misses += seen.Misses
		dropped += seen.Dropped
		if !seen.Interrupt {
			jobs += seen.Jobs
		}
	}
	rest := all.TimeInHI.Rat()
	for _, own := range all.Processors {
		switches += own.Switches
		rest.Sub(rest, own.TimeInHI.Rat())
		if own.Miss != nil && own.Miss.Deadline.Compare(all.Miss.Deadline.Time) < 0 {
			t.Fatalf("%v is before %v", own.Miss, all.Miss)
		}
		if own.Duration.Compare(all.Duration.Time) > 0 || own.LongestStay.Compare(all.LongestStay.Time) > 0 {
			t.Fatalf("%s outlasts the whole: %s", own.Name, runAsJSON(t, all))
		}
	}
	counted := all.Jobs == jobs && all.Misses == misses && all.Dropped == dropped && all.Switches == switches
	if !counted || rest.Sign() != 0 || (all.Verdict == mcsched.Misses) != (misses > 0) {
		t.Fatalf("the sums are wrong: %s", runAsJSON(t, all))
	}
}

func svgOf(t *testing.T, run mcsched.Simulation, options mcsched.ChartOptions) string {
	t.Helper()
	chart, err := run.Chart(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	var svg strings.Builder
	if err := chart.WriteSVG(&svg); err != nil {
		t.Fatal(err)
	}
	return svg.String()
}

func TestAnOverrunDropsNothingOnAnotherProcessor(t *testing.T) {
	all := runOf(t, setOfTable(t, twinCores), mcsched.Options{}, mcsched.SimulateOptions{Overruns: []string{"hiB:1"}})
	a, b := all.Processors[0], all.Processors[1]
	if a.Switches != 0 || a.Dropped != 0 || b.Switches != 1 || b.Dropped == 0 || all.Dropped != b.Dropped {
		t.Error(runAsJSON(t, all))
	}
	if a.Jobs != b.Jobs { // Alone, a would stop after a hyperperiod.
		t.Errorf("%d jobs ran on one, and %d on its twin", a.Jobs, b.Jobs)
	}
}

func TestEqualProcessorsGetDifferentRandomJobs(t *testing.T) {
	set := setOfTable(t, twinCores)
	jobs := mcsched.SimulateOptions{Pattern: mcsched.Random, Seed: 1, OverrunRate: 0.5, EarlyRate: 0.5}
	all := runOf(t, set, mcsched.Options{}, jobs)
	if a, b := all.Processors[0], all.Processors[1]; a.TimeInHI == b.TimeInHI {
		t.Errorf("both spend %s in HI mode", a.TimeInHI)
	}
	if again := runOf(t, set, mcsched.Options{Workers: 1}, jobs); runAsJSON(t, again) != runAsJSON(t, all) {
		t.Error("the same seed gives another run")
	}
	jobs.Seed++
	if other := runOf(t, set, mcsched.Options{}, jobs); other.Processors[0].TimeInHI == all.Processors[0].TimeInHI {
		t.Error("another seed gives the same run")
	}
}

func TestOneVirtualDeadlineKeepsEveryProcessorFromASearch(t *testing.T) {
	set := setOfTable(t, twinCores)
	worst := mcsched.SimulateOptions{Pattern: mcsched.Worst}
	searched := runOf(t, set, mcsched.Options{}, worst)
	set.Tasks[0].VirtualDeadline = searched.Tasks[0].VirtualDeadline.Time
	given := runOf(t, set, mcsched.Options{}, worst)
	if searched.Verdict != mcsched.NoMissFound || given.Processors[0].Verdict != mcsched.NoMissFound {
		t.Errorf("tightened deadlines miss: %s", runAsJSON(t, given))
	}
	if given.Verdict != mcsched.Misses || given.Miss.Task != "hiB" {
		t.Errorf("the untightened processor does not miss: %s", runAsJSON(t, given))
	}
}

func TestGivenPrioritiesGoToTheirProcessors(t *testing.T) {
	options := mcsched.Options{Priorities: []string{"hiA", "loB", "hiB", "loA"}}
	var priorities []int
	for _, seen := range runOf(t, setOfTable(t, twinCores), options, mcsched.SimulateOptions{}).Tasks {
		priorities = append(priorities, seen.Priority)
	}
	if want := []int{1, 2, 2, 1}; !slices.Equal(priorities, want) {
		t.Errorf("got %v, want %v", priorities, want)
	}
}

func TestAMissInDoubtDoesNotStandForASureOne(t *testing.T) {
	const table = "name,processor,criticality,period,deadline,wcet\n" +
		"fine,a,LO,1000,2,1.00000000000000000001\nother,a,LO,1000,2,1.5\n"
	jobs := mcsched.SimulateOptions{Duration: task.Ticks(10)}
	doubtful := runOf(t, setOfTable(t, table+"x,b,LO,10,5,3\n"), mcsched.Options{}, jobs)
	if doubtful.Verdict != mcsched.NotProven || !strings.Contains(doubtful.Message, "rounded") {
		t.Error(runAsJSON(t, doubtful))
	}
	sure := runOf(t, setOfTable(t, table+"x,b,LO,10,5,3\ny,b,LO,10,5,3\n"), mcsched.Options{}, jobs)
	if sure.Verdict != mcsched.Misses || sure.Miss.Task != "y" || sure.Misses != 2 {
		t.Error(runAsJSON(t, sure))
	}
}

func TestASetOnOneNamedProcessorOnlyGainsKeys(t *testing.T) {
	plain := setOfTable(t, twinCores).On("a")
	named := plain
	named.Tasks = slices.Clone(plain.Tasks)
	for i := range named.Tasks {
		named.Tasks[i].Processor = "a"
	}
	jobs := mcsched.SimulateOptions{Pattern: mcsched.Random, Seed: 3, OverrunRate: 0.5}
	got, want := runOf(t, named, mcsched.Options{}, jobs), runOf(t, plain, mcsched.Options{}, jobs)
	hasKeys := len(got.Processors) == 1 && got.Tasks[1].Processor == "a"
	if !hasKeys || runAsJSON(t, got.Processors[0]) != runAsJSON(t, want) {
		t.Errorf("got  %s\nwant %s", runAsJSON(t, got), runAsJSON(t, want))
	}
	if svgOf(t, got, mcsched.ChartOptions{}) != svgOf(t, want, mcsched.ChartOptions{}) {
		t.Error("the charts differ")
	}
}

func TestATraceHasAProcessForEachProcessor(t *testing.T) {
	var trace bytes.Buffer
	jobs := mcsched.SimulateOptions{Overruns: []string{"hiB"}, Trace: &trace}
	runOf(t, setOfTable(t, twinCores), mcsched.Options{}, jobs)
	var document struct {
		TraceEvents []struct {
			Pid, Tid int
			Name     string
			Args     struct{ Name string }
		}
	}
	if err := json.Unmarshal(trace.Bytes(), &document); err != nil {
		t.Fatal(err)
	}
	processes, processOfThread, seen := map[int]string{}, map[int]int{}, map[string]bool{}
	for _, record := range document.TraceEvents {
		switch {
		case record.Name == "process_name":
			processes[record.Pid] = record.Args.Name
		case record.Name == "thread_name":
			processOfThread[record.Tid] = record.Pid
		case processOfThread[record.Tid] != record.Pid:
			t.Fatalf("%+v is on another's thread", record)
		}
		seen[record.Name+" on "+processes[record.Pid]] = true
	}
	if !seen["hiA on a"] || !seen["HI mode on b"] || seen["HI mode on a"] || seen["hiA on b"] {
		t.Errorf("the trace has %v", seen)
	}
}

func TestBadJobsForASystemAreRefused(t *testing.T) {
	set := setOfTable(t, twinCores)
	for want, jobs := range map[string]mcsched.SimulateOptions{
		`no task with a budget is named "hiC"`: {Overruns: []string{"hiA", "hiC:2"}},
		`on the processor "b"`:                 {Overruns: []string{"loB"}},
		"2.25e+09 jobs are too many":           {Duration: task.MustParseTime("1e7s")}, // Each alone has fewer.
	} {
		_, err := mcsched.Simulate(t.Context(), set, mcsched.Options{}, jobs)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
