package simulate

import (
	"slices"

	"mcsched/internal/model"
	"mcsched/internal/truth/hunt"
	"mcsched/internal/work"
)

const (
	// worstAllowance is about a tenth of a second.
	worstAllowance = 15_000_000
	// A brief search gets some milliseconds. If it has no run by then, it gets briefGrowth times as much.
	briefPerTask = 10_000
	briefGrowth  = 4
	// aimAllowance is for the aimed search, when it follows the long one.
	aimAllowance = 2_000_000
	// longestRefined leaves a grid room for a finer scenario: for two more places, and a thousand periods.
	longestRefined = model.MaxTime / 100_000
)

func (r *Run) huntWorst(meter *work.Meter, brief bool) hunt.Found {
	canRefine := max(r.sources.LongestPeriod(), r.sources.LongestDeadline()) <= longestRefined
	quarry := hunt.Quarry{System: r.System, Kernel: r.kernel, Continuous: r.Grid.Problem.Continuous && canRefine}
	allow := r.Grid.Problem.Allowance
	search := func(allowance int64) hunt.Found {
		if r.Features().HasAny(model.BeyondThePaper) || r.kernel.NoSwitch {
			return hunt.SearchSystem(meter, quarry, nil, allow(allowance))
		}
		return hunt.SearchUnder(meter, r.Tasks, r.kernel, nil, allow(allowance))
	}

	if !brief {
		worst := search(worstAllowance)
		if worst.Misses || !quarry.CanAim() {
			return worst
		}
		if aimed := hunt.Aim(meter, quarry, 1, nil, allow(aimAllowance)); aimed.Misses {
			return aimed
		}
		return worst
	}

	allowance := briefPerTask * int64(len(r.sources))
	var worst hunt.Found
	if quarry.CanAim() {
		worst = hunt.Aim(meter, quarry, 1, nil, allow(allowance))
	}
	canOverrun := func(t model.Task) bool { return t.Overrun() > 0 }
	if !worst.Misses && !slices.ContainsFunc(r.Tasks, canOverrun) { // Its run has no switch.
		worst = hunt.Found{}
	}
	for ; worst.Scenario == nil && 0 < allowance && allowance <= worstAllowance; allowance *= briefGrowth {
		worst = search(allowance)
	}
	return worst
}
