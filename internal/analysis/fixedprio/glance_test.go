package fixedprio

import (
	"slices"
	"testing"

	"mcsched/internal/model"
	"mcsched/internal/testsets"
)

func TestAGlanceChangesNoVerdictAndLowersNoBound(t *testing.T) {
	looser := 0
	for seed := range testsets.Count(200) {
		for _, p := range []model.Problem{crowdedProblem(t, seed), anyProblem(seed), randomProblem(seed, 100)} {
			test := AMCMax
			if p.Features().HasAny(model.ModeModel) {
				test = AMCRtb
			}
			glance := p
			glance.Glance = 1
			for _, pair := range [][2]model.Outcome{
				{test.Assign(testsets.Meter(), p), test.Assign(testsets.Meter(), glance)},
				{test.Check(testsets.Meter(), p), test.Check(testsets.Meter(), glance)},
			} {
				want, got := pair[0], pair[1]
				if got.Verdict != want.Verdict || !slices.Equal(got.Priorities, want.Priorities) {
					t.Fatalf("seed %d: got %+v, want %+v", seed, got, want)
				}
				for i, response := range got.Responses {
					if response.HI < want.Responses[i].HI {
						t.Fatalf("seed %d, task %d: got %v, want %v", seed, i, response, want.Responses[i])
					}
					if response.HI > want.Responses[i].HI {
						looser++
					}
				}
			}
		}
	}
	if looser == 0 {
		t.Error("a glance spared no search")
	}
}
