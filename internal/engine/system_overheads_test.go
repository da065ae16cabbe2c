package engine

import (
	"testing"

	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/internal/truth/hunt"
	"mcsched/internal/truth/sim"
)

// No explorer has both overheads and a real system, so the directed search stands in for one.
func TestNoMissIsFoundInASystemProvedWithOverheads(t *testing.T) {
	const finer, allowance = 6, 500_000
	random := testsets.Random(9)
	draw := func() model.Time { return []model.Time{0, 0, 0, 1, 1, 2}[random.IntN(6)] }
	missesByOverheads := 0
	for range testsets.Count(300) {
		system := testsets.SmallSystem(random, testsets.SomeFeatures(random), 3, 12).Scaled(finer)
		o := model.Overheads{
			ContextSwitch: draw(), Release: draw(), TimerLatency: draw(), ModeSwitch: draw(), NonPreemptive: draw(),
		}
		bare := model.Continuous(nil).WithSystem(system)
		proves := func(p model.Problem) bool {
			return Tests.Methods[0].Alone(t.Context(), p).Verdict == model.Schedulable
		}
		if !proves(bare) {
			continue
		}
		quarry := hunt.Quarry{System: system, Kernel: sim.Kernel{Overheads: o}}
		found := hunt.SearchSystem(testsets.Meter(), quarry, nil, allowance)
		if !found.Misses {
			continue
		}
		missesByOverheads++
		if proves(bare.Charged(o)) {
			t.Fatalf("%v is proved with %+v, but %+v misses in %+v", system, o, found.Job, found.Scenario)
		}
	}
	if missesByOverheads == 0 {
		t.Error("the overheads made no system miss")
	}
}
