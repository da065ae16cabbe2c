package engine

import (
	"testing"
	"time"

	"mcsched/internal/engine/grid"
	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/task"
)

// With no switch the LO job is not dropped, so the blocker starts too late to block.
func TestAMissUnderAMCNeedNotHoldWithoutTheSwitch(t *testing.T) {
	system := model.System{
		Tasks:    model.Set{model.HI(20, 3, 1, 1), model.HI(20, 20, 1, 2), model.LO(20, 20, 9), model.HI(20, 20, 4, 4)},
		Sections: []model.Section{{Task: 3, Resource: model.Processor, Length: 4}},
	}
	for _, withDropped := range []bool{false, true} {
		scenario := &model.Scenario{Scale: 1, Priorities: []int{1, 2, 3, 4}, Bursts: []model.Burst{
			{Task: 0, Release: 3, Execution: 1, Count: 1},
			{Task: 1, Execution: 2, Count: 1},
			{Task: 3, Execution: 4, Count: 1, Holds: []model.Hold{{Resource: model.Processor, Length: 4}}},
		}}
		if withDropped {
			scenario.Bursts = append(scenario.Bursts, model.Burst{Task: 2, Execution: 9, Count: 1})
		}
		underAMC := replay(testsets.Meter(), model.Discrete(nil).WithSystem(system), scenario)
		if underAMC.Verdict != model.Misses {
			t.Fatalf("got %+v", underAMC)
		}
		if got := missesWithoutSwitch(testsets.Meter(), system, underAMC); got == withDropped {
			t.Errorf("with a dropped job %t: got %t", withDropped, got)
		}
	}
}

// BenchmarkResponsesAgainstAnalysis gives what every response of 1,000 tasks costs under deadline-monotonic
// priorities, counted in default analyses of the same sets. Each side starts from the task set.
func BenchmarkResponsesAgainstAnalysis(b *testing.B) {
	for _, test := range []*Method{AMCMaxTest, amcRtbTest, smcTest} {
		b.Run(test.Name, func(b *testing.B) {
			var sets []task.Set
			for _, tasks := range testsets.DrawFitting(b, testsets.Industrial(1000), 5) {
				set := grid.ToSet(tasks, task.Nanosecond)
				set.TopPriority = task.Smallest
				for i, priority := range byLeastSpan(tasks) {
					set.Tasks[i].Priority = task.PriorityOf(priority)
				}
				sets = append(sets, set)
			}
			timed := func(set task.Set, method *Method, run func(model.Problem)) time.Duration {
				start := time.Now()
				g, err := Prepare(set, Request{}, method)
				if err != nil {
					b.Fatal(err)
				}
				run(g.Problem)
				return time.Since(start)
			}

			var analysing, responding time.Duration
			var worst float64
			for b.Loop() {
				for _, set := range sets {
					analysis := timed(set, Auto, func(p model.Problem) { Auto.Answer(b.Context(), p) })
					responses := timed(set, test, func(p model.Problem) { test.Responses(testsets.Meter(), p) })
					analysing += analysis
					responding += responses
					worst = max(worst, float64(responses)/float64(analysis))
				}
			}
			b.ReportMetric(float64(responding)/float64(analysing), "analyses")
			b.ReportMetric(worst, "analyses-at-worst")
		})
	}
}
