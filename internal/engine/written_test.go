package engine

import (
	"testing"

	"mcsched/internal/engine/grid"
	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/internal/truth/sim"
	"mcsched/task"
)

// withLongDeadlines stretches some deadlines of a small set to as much as three periods.
func withLongDeadlines(seed uint64) model.Set {
	random := testsets.Random(seed)
	tasks := testsets.Small(random, 4, 12)
	for i := range tasks {
		if t := &tasks[i]; random.IntN(2) == 0 {
			stretch := model.Time(random.Int64N(int64(2*t.Period))) + t.Period - t.Deadline + 1
			t.Deadline += stretch
			t.Virtual += stretch
		}
	}
	return tasks
}

// atLargest returns the tasks as plain EDF sees them: no switch, and due at their virtual deadlines.
func atLargest(tasks model.Set) model.Set {
	var plain model.Set
	for _, t := range tasks {
		plain = append(plain, model.LO(t.Period, t.Virtual, t.BudgetHI))
	}
	return plain
}

func missesIn(tasks model.Set, chances sim.Chances, seed uint64, until model.Time) bool {
	config := sim.Config{Tasks: tasks, Jobs: sim.Random(tasks, chances, seed, until)}
	return sim.Run(testsets.Meter(), config).FirstMiss != nil
}

func TestLongDeadlinesAreProvedJustIfPlainEDFMeetsThem(t *testing.T) {
	const hyperperiod = 27720 // of all periods up to 12
	proved := 0
	for seed := range uint64(testsets.Count(3000)) {
		tasks := withLongDeadlines(seed)
		set := grid.ToSet(tasks, task.Tick)
		for i := range tasks {
			set.Tasks[i].VirtualDeadline = task.Ticks(int64(tasks[i].Virtual))
		}
		g, err := Prepare(set, Request{}, WindowTest)
		if err != nil {
			t.Fatal(err)
		}
		got := WindowTest.Alone(t.Context(), g.Problem)
		if got.Verdict != model.Schedulable && !missesIn(atLargest(tasks), sim.Chances{}, 0, hyperperiod) {
			t.Fatalf("%v is lost: %+v", tasks, got)
		}
		if got.Verdict != model.Schedulable {
			continue
		}
		proved++
		for run := range uint64(20) {
			chances := sim.Chances{Delay: float64(run%4) / 10, Early: 0.1, Overrun: float64(run) / 20}
			if missesIn(tasks.WithVirtuals(got.Virtuals), chances, run, 500) {
				t.Fatalf("%v is proved, and misses in run %d", tasks, run)
			}
		}
	}
	if proved == 0 {
		t.Error("no set needed its long deadlines")
	}
}
