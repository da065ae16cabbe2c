package sim

import (
	"reflect"
	"testing"

	"mcsched/internal/model"
	"mcsched/internal/testsets"
)

type tickJob struct {
	task                         int
	release, execution, progress Time
}

// byTicks is the scheduler one tick at a time, with a plain list of pending jobs.
func byTicks(tasks model.Set, source Source) (report Report) {
	report.Tasks = make([]TaskReport, len(tasks))
	var future, pending []*tickJob
	for i := range tasks {
		for release, execution, ok := source.Next(i); ok; release, execution, ok = source.Next(i) {
			future = append(future, &tickJob{task: i, release: release, execution: execution})
			report.Tasks[i].Jobs++
		}
	}
	remove := func(list *[]*tickJob, gone func(*tickJob) bool) {
		var kept []*tickJob
		for _, j := range *list {
			if !gone(j) {
				kept = append(kept, j)
			}
		}
		*list = kept
	}
	var inHI bool
	var last *tickJob
	for now := Time(0); len(future)+len(pending) > 0; now++ {
		remove(&future, func(j *tickJob) bool {
			if j.release == now {
				pending = append(pending, j)
			}
			return j.release == now
		})
		remove(&pending, func(j *tickJob) bool {
			if counts := &report.Tasks[j.task]; inHI && !tasks[j.task].HI {
				counts.Dropped++
				if j.release+tasks[j.task].Deadline <= now {
					counts.Misses++
				}
			}
			return inHI && !tasks[j.task].HI
		})
		urgency := func(j *tickJob) Time {
			if inHI {
				return (j.release+tasks[j.task].Deadline)*100 + Time(j.task)
			}
			return (j.release+tasks[j.task].Virtual)*100 + Time(j.task)
		}
		var run *tickJob
		for _, j := range pending {
			if run == nil || urgency(j) < urgency(run) {
				run = j
			}
		}
		if run == nil {
			continue
		}
		if last != nil && last != run {
			report.Tasks[last.task].Preemptions++
		}
		if last = run; inHI {
			report.TimeInHI++
		}
		counts := &report.Tasks[run.task]
		if run.progress++; run.progress == run.execution {
			response := now + 1 - run.release
			counts.WorstResponse, counts.SumOfResponses = max(counts.WorstResponse, response), counts.SumOfResponses+float64(response)
			if response > tasks[run.task].Deadline {
				counts.Misses++
			}
			remove(&pending, func(j *tickJob) bool { return j == run })
			last, inHI = nil, inHI && len(pending) > 0
		} else if run.progress == tasks[run.task].BudgetLO {
			if counts.Overruns++; !inHI {
				inHI = true
				report.Switches++
			}
		}
	}
	return report
}

func TestMatchesRunningTickByTick(t *testing.T) {
	random := testsets.Random(1)
	var total TaskReport
	for k := range testsets.Count(5000) {
		tasks := testsets.Small(random, 6, 15)
		if k%3 == 0 { // overloaded, with a deadline beyond the period
			tasks = append(tasks, model.HI(5, 9, 2, 4).Due(7))
		}
		chances := Chances{Delay: random.Float64() / 2, Early: random.Float64() / 2, Overrun: random.Float64() / 2}
		var ran Time
		got := Run(testsets.Meter(), Config{Tasks: tasks, Jobs: Random(tasks, chances, uint64(k), 80), Observe: func(e Event) {
			if ran -= e.Executed; e.Kind == Ran {
				ran += e.To - e.From
			}
		}})
		want := byTicks(tasks, Random(tasks, chances, uint64(k), 80))
		if !reflect.DeepEqual(got.Tasks, want.Tasks) || got.Switches != want.Switches || got.TimeInHI != want.TimeInHI || ran != 0 {
			t.Fatalf("%v, seed %d:\n got %+v\nwant %+v", tasks, k, got, want)
		}
		total.Misses, total.Dropped = total.Misses+got.Total().Misses, total.Dropped+got.Total().Dropped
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
	if short, long := allocations(1e9), allocations(5e10); long > short+2 {
		t.Errorf("%v allocations in a short run and %v in a long one", short, long)
	}
}

func BenchmarkSimulate(b *testing.B) {
	tasks := testsets.DrawFitting(b, testsets.Industrial(30), 1)[0]
	var jobs int64
	for b.Loop() {
		report := Run(testsets.Meter(), Config{Tasks: tasks, Jobs: Random(tasks, Chances{Delay: 0.1, Early: 0.5, Overrun: 0.01}, 1, 1e11)})
		jobs += report.Total().Jobs
	}
	b.ReportMetric(float64(jobs)/1e6/b.Elapsed().Seconds(), "Mjobs/s")
}
