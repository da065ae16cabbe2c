package testsets

import "mcsched/internal/model"

// Counterexamples on which the paper's Theorem 2 holds as printed, yet a HI job can miss.
var (
	// OmittedJob misses even on whole ticks.
	OmittedJob = model.Set{
		model.HI(4, 3, 1, 2).Due(1),
		model.HI(8, 8, 1, 2),
		model.HI(7, 5, 1, 1).Due(4),
		model.LO(5, 5, 2),
	}
	// PrintedSearch has the deadlines that Algorithm 1 returns as printed.
	PrintedSearch = model.Set{
		model.HI(8, 6, 2, 3).Due(2),
		model.HI(14, 10, 2, 3).Due(8),
		model.HI(16, 16, 2, 4),
		model.LO(10, 10, 4),
	}
	// BetweenTicks misses only if jobs arrive between ticks.
	BetweenTicks = model.Set{
		model.HI(6, 3, 1, 2).Due(2),
		model.LO(2, 1, 1),
		model.HI(4, 4, 1, 1),
	}
)

// Faults are sets that some plausible test gets wrong. The campaign draws from
// them, so a change here changes the sets that it visits.
var Faults = []model.Set{
	OmittedJob,
	PrintedSearch,
	BetweenTicks,
	{model.HI(9, 1, 1, 1), model.LO(9, 7, 2), model.LO(4, 2, 1), model.HI(5, 5, 1, 3)},
}
