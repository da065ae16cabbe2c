package mcsched_test

import (
	"context"
	"io"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"mcsched"
	"mcsched/internal/engine/grid"
	"mcsched/internal/study/generate"
	"mcsched/internal/testsets"
	"mcsched/task"
)

func table(t *testing.T, text string) task.Set {
	t.Helper()
	set, err := mcsched.Read(strings.NewReader(text), mcsched.ReadOptions{Placing: true})
	if err != nil {
		t.Fatal(err)
	}
	return set
}

func place(t *testing.T, set task.Set, cores int) mcsched.Result {
	t.Helper()
	r, err := mcsched.Place(t.Context(), set, mcsched.Options{}, mcsched.PlaceOptions{Cores: cores})
	throughJSON(t, r, err)
	return r
}

func processorsOf(r mcsched.Result) string {
	var names []string
	for _, own := range r.Tasks {
		names = append(names, own.Processor)
	}
	return strings.Join(names, " ")
}

func TestPlaceKeepsPinsAndResources(t *testing.T) {
	for rows, want := range map[string]string{
		"a,10,4,,\nb,10,4,,\nc,10,2,,\nd,10,2,,\n":                 "core0 core1 core0 core1",
		"a,10,4,,bus:1\nb,10,4,,bus:1\nc,10,2,,\nd,10,2,,\n":       "core0 core0 core1 core1",
		"a,10,4,cpu2,\nb,10,4,cpu2,\nc,10,2,,\nd,10,2,,\n":         "cpu2 cpu2 cpu1 cpu1",
		"a,10,4,,bus:1\nb,10,4,,\nc,10,1,1,bus:1\nd,10,0,,bus:0\n": "1 0 1 1",
		"a,10,4,main,\nb,10,4,,\n":                                 "main core0",
	} {
		set := table(t, "name,period,wcet,processor,sections\n"+rows)
		r := place(t, set, 2)
		if got := processorsOf(r); got != want {
			t.Errorf("%q: got %q, want %q: %s", rows, got, want, r.Message)
		}
		if again, err := mcsched.Check(t.Context(), r.Apply(set), mcsched.Options{}); again.Verdict != r.Verdict {
			t.Errorf("%q: the placed set is %s: %v", rows, again.Verdict, err)
		}
	}
}

func TestPlaceClaimsNoMoreThanItKnows(t *testing.T) {
	for _, c := range []struct {
		rows    string
		verdict mcsched.Verdict
		reason  string
		says    string
	}{
		{"a,10,7,,\nb,10,7,,\nc,10,7,,\n", mcsched.Infeasible, "lo-mode-overload", "needs at least 3"},
		{"a,10,11,,\nb,10,1,,\n", mcsched.Infeasible, "lo-mode-overload", "No number of cores"},
		// A scheduler that moves jobs, ignores the pins or locks across cores could run these.
		{"a,10,6,,\nb,10,6,,\nc,10,6,,\n", mcsched.NotProven, "no-partition-passes", "search was complete"},
		{"a,10,6,x,\nb,10,6,x,\n", mcsched.NotProven, "no-partition-passes", `"a", "b" are pinned to "x"`},
		{"a,10,6,,bus:1\nb,10,6,,bus:1\n", mcsched.NotProven, "no-partition-passes", "share resources"},
		{"a,10,6,x,bus:1\nb,10,6,,bus:1\n", mcsched.NotProven, "no-partition-passes", `must be on "x"`},
		{"a,10,1,x,bus:1\nb,10,1,,bus:1;log:1\nc,10,1,y,log:1\n", mcsched.NotProven, "no-partition-passes", "Free one"},
	} {
		r := place(t, table(t, "name,period,wcet,processor,sections\n"+c.rows), 2)
		if r.Verdict != c.verdict || r.Reason != c.reason || !strings.Contains(r.Message, c.says) || r.Tasks != nil {
			t.Errorf("%q: got %s (%s): %s", c.rows, r.Verdict, r.Reason, r.Message)
		}
	}
}

func TestPlaceFindsTheFewestCores(t *testing.T) {
	for rows, want := range map[string]mcsched.Placement{
		"a,10,3,\nb,10,3,\n":          {Cores: 1, LowerBound: 1, Fewest: true},
		"a,10,6,\nb,10,6,\n":          {Cores: 2, LowerBound: 2, Fewest: true},
		"a,10,6,\nb,10,6,\nc,10,6,\n": {Cores: 3, LowerBound: 2, Fewest: true},
		"a,10,1,x\nb,10,1,y\n":        {Cores: 2, LowerBound: 1, Fewest: true},
		"a,10,6,x\nb,10,6,x\n":        {LowerBound: 2},
		"a,10,11,\n":                  {},
	} {
		want.Name = "auto"
		r := place(t, table(t, "name,period,wcet,processor\n"+rows), 0)
		if *r.Placement != want || len(r.Processors) != want.Cores {
			t.Errorf("%q: got %+v, want %+v: %s", rows, *r.Placement, want, r.Message)
		}
	}
}

func TestPlaceUsesEveryCoreThatItCan(t *testing.T) {
	set := table(t, "period,wcet\n10,9\n100,1\n100,1\n")
	for cores, used := range map[int]int{2: 2, 3: 3, 8: 3} {
		r := place(t, set, cores)
		if len(r.Processors) != used || r.Placement.Fewest || strings.Contains(r.Message, "idle") != (used < cores) {
			t.Errorf("%d cores: got %q: %s", cores, processorsOf(r), r.Message)
		}
	}
}

func TestANewCoreTakesNoPinnedNumber(t *testing.T) {
	set := table(t, "name,period,wcet,processor\na,10,6,0\nb,10,6,dsp\nc,10,6,\n")
	r := place(t, set, 3)
	if err := mcsched.Write(io.Discard, r.Apply(set), "csv"); err != nil || processorsOf(r) != "0 dsp core1" {
		t.Errorf("got %q, %v", processorsOf(r), err)
	}
}

// endingContext ends once it has been asked so many times.
type endingContext struct {
	context.Context
	left *atomic.Int64
}

func (c endingContext) Err() error {
	if c.left.Add(-1) < 0 {
		return context.DeadlineExceeded
	}
	return nil
}

func TestAStoppedSearchKeepsItsPlacement(t *testing.T) {
	set := table(t, "period,wcet\n10,6\n10,6\n10,6\n10,3\n")
	kept := 0
	for looks := range int64(400) {
		ctx := endingContext{t.Context(), new(atomic.Int64)}
		ctx.left.Store(looks)
		r, err := mcsched.Place(ctx, set, mcsched.Options{}, mcsched.PlaceOptions{})
		switch {
		case err != nil || r.Verdict != mcsched.Schedulable && (kept > 0 || r.Reason != "interrupted"):
			t.Fatalf("after %d looks: %s, %v", looks, r.Message, err)
		case r.Verdict == mcsched.Schedulable && strings.Contains(r.Message, "stopped"):
			kept++
		}
	}
	if kept == 0 {
		t.Error("no placement was kept")
	}
}

func TestAFailedPlacementSaysThatOffsetsAreNotUsed(t *testing.T) {
	set := table(t, "period,deadline,wcet,offset\n10,5,5,0\n10,5,5,0\n10,5,5,5\n10,5,5,5\n")
	for _, cores := range []int{0, 2} {
		if r := place(t, set, cores); r.Verdict == mcsched.Infeasible || !strings.Contains(r.Message, "offsets") {
			t.Errorf("got %s: %s", r.Verdict, r.Message)
		}
	}
}

func TestPlaceRefusesWhatItCannotDo(t *testing.T) {
	set := table(t, "name,period,wcet,processor\na,10,1,x\nb,10,1,y\n")
	for says, c := range map[string]struct {
		options mcsched.Options
		how     mcsched.PlaceOptions
	}{
		"pinned to 2":    {how: mcsched.PlaceOptions{Cores: 1}},
		"out of range":   {how: mcsched.PlaceOptions{Cores: task.MaxProcessors + 1}},
		"is unknown":     {how: mcsched.PlaceOptions{Placement: "best"}},
		"proves nothing": {options: mcsched.Options{Algorithm: "exhaustive-simulation"}},
		"does not apply": {options: mcsched.Options{Priorities: []string{"a", "b"}}},
	} {
		_, err := mcsched.Place(t.Context(), set, c.options, c.how)
		if err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("%s: got %v", says, err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if r, err := mcsched.Place(ctx, set, mcsched.Options{}, mcsched.PlaceOptions{}); r.Reason != "interrupted" {
		t.Errorf("got %+v, %v", r, err)
	}
}

// industrial returns sets in nanoseconds that fill so many cores to 85% in LO mode, and no more in HI mode.
func industrial(tb testing.TB, tasks, cores, count int) []task.Set {
	recipe := testsets.Industrial(tasks)
	recipe.Cores = cores
	recipe.Utilisation = generate.One / 100 * 85
	var sets []task.Set
	for k := 0; len(sets) < count; k++ {
		drawn := testsets.Draw(tb, recipe, k)
		var high float64
		for _, t := range drawn {
			high += float64(t.BudgetIn(1)) / float64(t.Period)
		}
		if high <= 0.85*float64(cores) && high >= 0.8*float64(cores) {
			sets = append(sets, grid.ToSet(drawn, task.Nanosecond))
		}
	}
	return sets
}

func TestPlaceGivesTheSameOnAnyNumberOfWorkers(t *testing.T) {
	set := industrial(t, 40, 4, 1)[0]
	var results []mcsched.Result
	for _, workers := range []int{1, 4} {
		r, err := mcsched.Place(t.Context(), set, mcsched.Options{Workers: workers}, mcsched.PlaceOptions{Cores: 4})
		if err != nil || r.Verdict != mcsched.Schedulable {
			t.Fatalf("got %s, %v", r.Message, err)
		}
		results = append(results, r)
	}
	if !reflect.DeepEqual(results[0], results[1]) {
		t.Error("the results differ")
	}
}

// BenchmarkPlace reports the time to place a set as a number of one-core analyses of 25 tasks at the same load.
func BenchmarkPlace(b *testing.B) {
	options := mcsched.Options{Workers: 1}
	small := industrial(b, 25, 1, 200)
	var each []time.Duration
	var all time.Duration
	for _, set := range small {
		start := time.Now()
		if _, err := mcsched.Analyze(b.Context(), set, options); err != nil {
			b.Fatal(err)
		}
		each = append(each, time.Since(start))
		all += each[len(each)-1]
	}
	slices.Sort(each)

	for name, size := range map[string][2]int{"200-on-8": {200, 8}, "1000-on-64": {1000, 64}} {
		b.Run(name, func(b *testing.B) {
			sets := industrial(b, size[0], size[1], 20)
			var slowest time.Duration
			placed := 0
			for k := 0; b.Loop(); k++ {
				start := time.Now()
				r, _ := mcsched.Place(b.Context(), sets[k%len(sets)], options, mcsched.PlaceOptions{Cores: size[1]})
				slowest = max(slowest, time.Since(start))
				if r.Verdict == mcsched.Schedulable {
					placed++
				}
			}
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			mean := b.Elapsed().Seconds() / float64(b.N)
			b.ReportMetric(float64(placed)/float64(b.N), "placed")
			b.ReportMetric(mean/all.Seconds()*float64(len(small)), "mean-analyses")
			b.ReportMetric(mean/each[len(each)/2].Seconds(), "median-analyses")
			b.ReportMetric(slowest.Seconds(), "slowest-s")
			b.ReportMetric(float64(memory.Sys)/1e6, "MB")
		})
	}
}
