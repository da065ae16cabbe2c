package sim

import (
	"reflect"
	"testing"

	"mcsched/internal/model"
	"mcsched/internal/testsets"
)

func TestMatchesRunningTickByTick(t *testing.T) {
	random := testsets.Random(1)
	var total TaskReport
	for k := range testsets.Count(5000) {
		tasks := testsets.Small(random, 6, 15)
		if k%3 == 0 { // overloaded, with a deadline beyond the period
			tasks = append(tasks, model.HI(5, 9, 2, 4).Due(7))
		}
		chances := Chances{
			Delay:   random.Float64() / 2,
			Early:   random.Float64() / 2,
			Overrun: random.Float64() / 2,
		}
		jobs := func() Source { return Random(tasks, chances, uint64(k), 80) }

		var inStretches, inJobs Time // Both are all the time that jobs ran for.
		observe := func(e Event) {
			inJobs += e.Executed
			if e.Kind == Ran {
				inStretches += e.To - e.From
			}
		}
		got := Run(testsets.Meter(), Config{Tasks: tasks, Jobs: jobs(), Observe: observe})
		want := byTicks(Config{Tasks: tasks, Jobs: jobs()}).report

		sameModes := got.Switches == want.Switches && got.TimeInHI == want.TimeInHI
		if !reflect.DeepEqual(got.Tasks, want.Tasks) || !sameModes || inStretches != inJobs {
			t.Fatalf("%v, seed %d:\n got %+v\nwant %+v", tasks, k, got, want)
		}
		total.Misses += got.Total().Misses
		total.Dropped += got.Total().Dropped
	}
	if total.Misses == 0 || total.Dropped == 0 {
		t.Errorf("the runs were too tame: %+v", total)
	}
}

func TestMemoryDoesNotGrowWithTheRun(t *testing.T) {
	tasks := testsets.Draw(t, testsets.Industrial(30), 0)
	allocations := func(until Time) float64 {
		return testing.AllocsPerRun(1, func() {
			Run(testsets.Meter(), Config{Tasks: tasks, Jobs: Random(tasks, Chances{Overrun: 0.1}, 1, until)})
		})
	}
	short := allocations(1e9)
	long := allocations(5e10)
	if long > short+2 {
		t.Errorf("%v allocations in a short run and %v in a long one", short, long)
	}
}

func BenchmarkSimulate(b *testing.B) {
	tasks := testsets.DrawFitting(b, testsets.Industrial(30), 1)[0]
	chances := Chances{Delay: 0.1, Early: 0.5, Overrun: 0.01}
	var jobs int64
	for b.Loop() {
		report := Run(testsets.Meter(), Config{Tasks: tasks, Jobs: Random(tasks, chances, 1, 1e11)})
		jobs += report.Total().Jobs
	}
	b.ReportMetric(float64(jobs)/1e6/b.Elapsed().Seconds(), "Mjobs/s")
}
