package engine

import (
	"slices"

	"mcsched/internal/model"
	"mcsched/internal/truth/explore"
	"mcsched/internal/truth/sim"
	"mcsched/internal/work"
)

// A glance is an extra, so it gets about a tenth of a second.
const (
	glanceStates    = 30_000
	glanceAllowance = 20_000_000
)

// explorable is what the explorer covers of real systems. Given blocking is an assumption, which no run shows.
const explorable = model.BeyondThePaper &^ model.GivenBlocking

// glanceScales are how much finer than the set's own the grids of a glance are.
// Each divides 100, so that a scenario's times stay decimal.
var glanceScales = []model.Time{1, 2, 4}

// exact is the test that explores every behaviour. It does so without the overheads
// first: they are upper bounds, so only a miss that does not need them is certain.
func exact(meter *work.Meter, p model.Problem) model.Outcome {
	if len(p.Interference) > 0 && !p.Overheads.Any() {
		return model.Failed(model.NotCovered, nil) // The explorer knows no interference but the kernel's.
	}
	bare := p.Uncharged()
	outcome := exactWithoutOverheads(meter, bare)
	safe := outcome.Verdict == model.Schedulable || outcome.Verdict == model.NoMissFound
	if !safe || !p.Overheads.Any() {
		return outcome
	}
	if limit := explore.BeyondKernel(bare.System()); limit != "" && isGeneral(p) {
		return beyondKernel(limit)
	}
	if story := exploreKernel(meter, bare, p.Overheads); story != nil {
		return model.Outcome{Reason: model.MissWithOverheads, Story: story}
	}
	return outcome
}

// exactWithoutOverheads tries coarse grids first, since a miss on one is real, and is found sooner.
func exactWithoutOverheads(meter *work.Meter, p model.Problem) model.Outcome {
	if outcome, _ := glance(meter, p, glanceAllowance); outcome.Verdict == model.Misses {
		return outcome
	}
	tick := fraction{quanta: 1, scale: 1}
	if p.Continuous {
		tick = fraction{quanta: ownGrid(p), scale: 2}
	}
	if scenario := exploreOn(meter, p, tick, p.StateLimit()); scenario != nil {
		return replay(meter, p, scenario)
	}

	outcome := model.Proved(p.Tasks)
	if p.Priorities != nil {
		outcome.Virtuals = nil
		outcome.Priorities = p.Priorities
	}
	if p.Continuous {
		outcome.Verdict = model.NoMissFound
		outcome.Reason = model.GridExplored
	}
	return outcome
}

// fraction is a length of quanta/scale.
type fraction struct{ quanta, scale model.Time }

// ownGrid returns the longest length that divides every time of the system.
func ownGrid(p model.Problem) model.Time { return max(1, p.System().CommonFactor()) }

// exploreOn explores with events on multiples of a tick. It returns a scenario that misses, or nil.
func exploreOn(meter *work.Meter, p model.Problem, tick fraction, maxStates int) *model.Scenario {
	system := p.System().Divided(tick.quanta).Scaled(tick.scale)
	scenario := explore.System(meter, system, p.Priorities, maxStates).Scenario
	if scenario == nil {
		return nil
	}
	common := model.GCD(tick.quanta, tick.scale)
	scenario.Scale = tick.scale / common
	return scenario.Stretched(tick.quanta / common)
}

// glance explores the grids that are small enough, from the coarsest. Its outcome is Misses, or claims nothing.
// safeOn is the finest grid that was explored to the end without a miss, if any.
func glance(meter *work.Meter, p model.Problem, allowance int64) (outcome model.Outcome, safeOn fraction) {
	maxStates := min(p.Allowance(glanceStates), int64(p.StateLimit()))
	meter.Within(p.Allowance(allowance), func() {
		for _, scale := range glanceScales {
			tick := fraction{quanta: ownGrid(p), scale: scale}
			if !p.Continuous && tick.quanta%scale != 0 {
				return // That grid has instants between ticks.
			}
			if scenario := exploreOn(meter, p, tick, int(maxStates)); scenario != nil {
				outcome = replay(meter, p, scenario)
				return
			}
			safeOn = tick
		}
	})
	return outcome, safeOn
}

// replay is the only source of the verdict Misses: the simulator must show the
// miss on the values as written.
func replay(meter *work.Meter, p model.Problem, scenario *model.Scenario) model.Outcome {
	locks := slices.ContainsFunc(scenario.Bursts, func(b model.Burst) bool { return len(b.Holds) > 0 })
	if p.Rounded || locks && p.SectionsAssumed || !Simulator.covers(p) {
		return model.Failed(model.MissNotAsWritten, nil)
	}
	tasks := p.AsWritten()
	scenario = scenario.FromZero() // A scenario file has no time before 0.
	miss := sim.ReplaySystem(meter, p.SystemAsWritten(), scenario).AnyMiss()
	if miss == nil {
		return model.Failed(model.MissNotAsWritten, nil)
	}
	if miss.Interrupt && p.HandlersRanked {
		return model.Outcome{Reason: model.InterruptLate, LateInterrupt: miss.Task}
	}
	return model.Outcome{
		Verdict:  model.Misses,
		Reason:   model.DeadlineMissed,
		Virtuals: tasks.Virtuals(),
		Scenario: scenario,
		Miss:     miss,
	}
}
