package engine

import (
	"testing"

	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/internal/truth/explore"
)

// The third task is degraded only in mode 2, which its processor does not have. Untightened, it misses.
func TestAProcessorWithoutTheHighestLevelIsProvedSoundly(t *testing.T) {
	whole := model.Set{
		model.LO(7, 5, 1).Degraded(1, 11),
		model.LO(5, 5, 2).Degraded(1, 5),
		model.HI(5, 5, 1, 3).Degraded(2, 14),
		model.Leveled(4, 3, 2, 2, 2),
	}
	p := model.Discrete(whole).Only([]int{0, 1, 2})
	outcome := Auto.Alone(t.Context(), p)
	if outcome.Verdict != model.Schedulable {
		t.Fatalf("got %+v", outcome)
	}
	tuned := model.System{Tasks: whole[:3].WithVirtuals(outcome.Virtuals)}
	if new(explore.Memory).Misses(testsets.Meter(), tuned, nil, explore.MaxStates) {
		t.Errorf("%v is accepted, and can miss", tuned)
	}
}
