package sim

import (
	"testing"

	"mcsched/internal/model"
	"mcsched/internal/work"
)

// The second task is nearly always pending, and the first ends a tick after each release.
func TestAStoppedRunCountsOnlyTheJobsThatHaveLeft(t *testing.T) {
	tasks := model.Set{model.LO(10, 10, 1), model.LO(1000, 1000, 899)}
	scenario := &model.Scenario{Scale: 1, Bursts: []model.Burst{
		{Task: 0, Count: 100_000, Execution: 1}, {Task: 1, Count: 1000, Execution: 899},
	}}
	for looks := range 4 {
		report, stopped := RunUntil(work.NewMeter(t.Context()), Scripted(tasks, scenario), func(int64) bool {
			looks--
			return looks < 0
		})
		fast, slow := report.Tasks[0].Jobs, report.Tasks[1].Jobs
		if !stopped || fast != int64(report.End+9)/10 || slow != int64(report.End+1)/1000 {
			t.Errorf("stopped %v at %d, with %d and %d jobs", stopped, report.End, fast, slow)
		}
	}
}
