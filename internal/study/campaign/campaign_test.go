package campaign

import "testing"

func TestNothingUnsafeIsAccepted(t *testing.T) {
	if testing.Short() {
		t.Skip("takes some seconds")
	}
	for continuous, sets := range map[bool]int{false: 150_000, true: 15_000} {
		config := Standard(sets, continuous)
		summary, err := Run(t.Context(), config)
		if err != nil || len(summary.Faults) > 0 || summary.PrintedWrong == 0 || len(summary.Accepted) != len(config.Tests)+len(config.Searches) {
			t.Errorf("continuous=%v: %v\n%v", continuous, err, summary)
		}
	}
}

func TestLargeSetsAtTheLimitSurviveTheDirectedSearch(t *testing.T) {
	summary, err := RunLarge(t.Context(), 30, 1, 0)
	if err != nil || len(summary.Faults) > 0 || summary.MissBeyond == 0 {
		t.Errorf("%v\n%v", err, summary)
	}
}
