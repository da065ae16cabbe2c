package engine

import (
	"mcsched/internal/model"
	"mcsched/internal/truth/explore"
	"mcsched/internal/truth/hunt"
	"mcsched/internal/truth/sim"
	"mcsched/internal/work"
)

const (
	// glanceStates limits an exploration that is only an extra.
	glanceStates = 30_000
	glanceBudget = 20_000_000
	huntBudget   = 20_000_000
)

// exact is the test that explores every behaviour. Coarse grids go first, since
// a miss on one is real, and is found sooner.
func exact(meter *work.Meter, p model.Problem) model.Outcome {
	if outcome, found := glance(meter, p); found && outcome.Verdict == model.Misses {
		return outcome
	}
	tasks, factor, scale := p.Tasks, model.Time(1), model.Time(1)
	if p.Continuous {
		factor, scale = max(1, tasks.CommonFactor()), 2
	}
	if scenario := exploreGrid(meter, p, factor, scale, p.StateLimit()); scenario != nil {
		return replay(meter, p, scenario)
	}
	outcome := model.Proved(tasks)
	if p.Priorities != nil {
		outcome.Virtuals, outcome.Priorities = nil, p.Priorities
	}
	if p.Continuous {
		outcome.Verdict, outcome.Reason = model.NoMissFound, model.GridExplored
	}
	return outcome
}

// exploreGrid explores with a tick of factor/scale quanta.
func exploreGrid(meter *work.Meter, p model.Problem, factor, scale model.Time, limit int) *model.Scenario {
	scenario := explore.Under(meter, p.Tasks.Divided(factor).Scaled(scale), p.Priorities, limit).Scenario
	if scenario == nil {
		return nil
	}
	common := model.GCD(factor, scale)
	scenario.Scale = scale / common
	return scenario.Stretched(factor / common)
}

// glance explores the grids that are small enough, from the coarsest.
func glance(meter *work.Meter, p model.Problem) (outcome model.Outcome, found bool) {
	factor := max(1, p.Tasks.CommonFactor())
	meter.Within(p.Allowance(glanceBudget), func() {
		for _, scale := range []model.Time{1, 2, 4} {
			if !p.Continuous && factor%scale != 0 {
				return
			}
			if scenario := exploreGrid(meter, p, factor, scale, min(glanceStates, p.StateLimit())); scenario != nil {
				outcome, found = replay(meter, p, scenario), true
				return
			}
		}
	})
	return outcome, found
}

// replay is the only source of the verdict Misses: the simulator must show the
// miss on the values as written.
func replay(meter *work.Meter, p model.Problem, scenario *model.Scenario) model.Outcome {
	if !p.Rounded {
		if miss := sim.Replay(meter, p.AsWritten(), scenario).FirstMiss; miss != nil {
			return model.Outcome{Verdict: model.Misses, Reason: model.DeadlineMissed, Virtuals: p.AsWritten().Virtuals(), Scenario: scenario, Miss: miss}
		}
	}
	return model.Failed(model.MissNotAsWritten, nil)
}

// refute turns a failed test into Misses, if a scenario can be found.
func refute(meter *work.Meter, p model.Problem, failed model.Outcome) model.Outcome {
	if p.Rounded {
		return failed
	}
	var outcome model.Outcome
	if (p.Overheads == model.Overheads{}) { // A miss without them is real, since they are upper bounds.
		outcome, _ = glance(meter, p)
	}
	if outcome.Verdict != model.Misses {
		if found := hunt.SearchUnder(meter, p.AsWritten(), sim.Kernel{Priorities: p.Priorities}, failed.Overload, p.Allowance(huntBudget)); found.Misses {
			outcome = meter.Decide(p.Allowance(methodBudget), func() model.Outcome { return replay(meter, p, found.Scenario) })
		}
	}
	if outcome.Verdict != model.Misses {
		return failed
	}
	outcome.Algorithm, outcome.Overload = failed.Algorithm, failed.Overload
	return outcome
}
