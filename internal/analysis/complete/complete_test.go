package complete

import (
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/internal/testsets/seeded"
)

func TestMain(m *testing.M) { seeded.Main(m) }

// The judge here accepts one hidden choice, and otherwise asks for one tick off any task.
func TestFindsTheOnlyChoiceAndVisitsNoneTwice(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		tasks := model.Set{model.HI(12, 5, 1, 2), model.HI(12, 6, 2, 3), model.HI(12, 4, 1, 1)}
		hidden := make([]Time, len(tasks))
		for i, task := range tasks {
			hidden[i] = Time(rapid.Int64Range(1, int64(task.Deadline)).Draw(t, "V"))
		}
		reachable := demand.InLO(tasks.WithVirtuals(hidden)).Fits(testsets.Meter())

		visited := map[string]bool{}
		meter, p := testsets.Meter(), model.Discrete(tasks)
		found := Search(meter, p, Proposition1(meter, p), func(bool) ([]Cut, bool) {
			choice := fmt.Sprint(tasks)
			if visited[choice] || !demand.InLO(tasks).Fits(testsets.Meter()) {
				t.Fatalf("%s was visited before, or fails Proposition 1", choice)
			}
			visited[choice] = true
			return []Cut{{0, 1}, {1, 1}, {2, 1}}, slices.Equal(tasks.Virtuals(), hidden)
		})

		if found != reachable || found && !slices.Equal(tasks.Virtuals(), hidden) {
			t.Fatalf("found is %t at %v", found, tasks)
		}
	})
}

func TestInterferenceLimitsHowFarADeadlineFalls(t *testing.T) {
	p := model.Discrete(model.Set{model.HI(20, 10, 2, 3)})
	p.Interference = model.Interference{{Period: 20, Cost: 4}}
	var lowest Time
	meter := testsets.Meter()
	Search(meter, p, Proposition1(meter, p), func(bool) ([]Cut, bool) {
		lowest = p.Tasks[0].Virtual
		return []Cut{{0, 1}}, false
	})
	if lowest != 6 {
		t.Errorf("the lowest deadline tried is %d, want 6", lowest)
	}
}
