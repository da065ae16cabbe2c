package engine

import (
	"context"
	"slices"

	"mcsched/internal/model"
	"mcsched/internal/truth/hunt"
	"mcsched/internal/truth/sim"
	"mcsched/internal/work"
)

// This file looks for a miss after a failed test: docs/ground-truth.md, "The directed search".

const (
	// huntAllowance is about a tenth of a second, for each step of the search in a real system.
	huntAllowance = 20_000_000

	// The aimed search needs only milliseconds.
	aimPerTask = 100_000
	mostAim    = 1_400_000
	// It leaves little for the explorer to find, so that gets a first look, and a second after a close call.
	firstLookAllowance  = 100_000
	secondLookAllowance = 1_000_000
)

// judgeByAiming is [Method.Judge] for a problem that [canAim]. An infeasible set misses under any
// deadlines. So where no miss is found, the long search for an overload across the switch is left out.
func (m *Method) judgeByAiming(ctx context.Context, p model.Problem) model.Outcome {
	failed := m.Alone(ctx, p)
	if !open(failed) {
		return failed
	}
	meter := work.NewMeter(ctx)
	_, overloaded := FindOverload(meter, p)
	looksFirst := !overloaded && !isPlainlyInfeasible(ctx, p)
	outcome := failed
	if looksFirst {
		outcome = refute(meter, p, failed)
	}
	if looksFirst && outcome.Verdict != model.Misses {
		return withOffsets(meter, p, outcome)
	}
	if infeasible, settled := explainByInfeasibility(ctx, p); settled {
		return infeasible
	}
	return withOffsets(meter, p, outcome)
}

// canAim reports whether a miss could be shown, and the aimed search can look for it.
func canAim(p model.Problem) bool { return canShowMiss(p) && quarryOf(p).CanAim() }

func canShowMiss(p model.Problem) bool { return !p.Rounded && Simulator.covers(p) }

// refute turns a failed test into Misses, if a scenario can be found.
func refute(meter *work.Meter, p model.Problem, failed model.Outcome) model.Outcome {
	if !canShowMiss(p) {
		return failed
	}
	find := findByHunting
	if canAim(p) {
		find = findByAiming
	}
	outcome := find(meter, p, failed)
	if outcome.Verdict != model.Misses {
		return failed
	}
	outcome.Algorithm = failed.Algorithm
	outcome.Overload = failed.Overload
	return outcome
}

// findByHunting has the outcome Misses, or one that claims nothing.
func findByHunting(meter *work.Meter, p model.Problem, failed model.Outcome) model.Outcome {
	outcome, safeOn := glanceAtCertain(meter, p, glanceAllowance)
	if outcome.Verdict == model.Misses || leavesNoRun(p, safeOn) {
		return outcome
	}
	quarry := quarryOf(p)
	quarry.Suspects = failed.Culprits
	return confirmMiss(meter, p, hunt.SearchSystem(meter, quarry, failed.Overload, p.Allowance(huntAllowance)))
}

// findByAiming is [findByHunting] for a problem that [canAim].
func findByAiming(meter *work.Meter, p model.Problem, failed model.Outcome) model.Outcome {
	outcome, safeOn := glanceAtCertain(meter, p, firstLookAllowance)
	if outcome.Verdict == model.Misses || leavesNoRun(p, safeOn) {
		return outcome
	}
	scale := model.Time(1)
	if safeOn.refines(1) {
		scale = hunt.FinestScale
	}
	allowance := min(aimPerTask*int64(len(p.Tasks)), mostAim)
	found := hunt.Aim(meter, quarryOf(p), scale, failed.Overload, p.Allowance(allowance))

	isCloseCall := found.Scenario != nil && found.Job.Finish == found.Job.Deadline
	if found.Misses || !isCloseCall || safeOn.refines(1) {
		return confirmMiss(meter, p, found)
	}
	outcome, _ = glanceAtCertain(meter, p, secondLookAllowance)
	return outcome
}

func glanceAtCertain(meter *work.Meter, p model.Problem, allowance int64) (outcome model.Outcome, safeOn fraction) {
	if certain := certainPart(p); exactTest.CanTake(certain) {
		return glance(meter, certain, allowance)
	}
	return outcome, safeOn
}

// leavesNoRun reports whether a grid has every instant that the directed search could use.
func leavesNoRun(p model.Problem, tick fraction) bool {
	if p.Continuous {
		return tick.refines(hunt.FinestScale)
	}
	return tick.refines(1)
}

// refines reports whether a grid has every instant of one that is scale times as fine as the quantum.
func (f fraction) refines(scale model.Time) bool {
	return f.quanta > 0 && f.scale%(f.quanta*scale) == 0
}

// certainPart returns a problem that is not rounded, as written, without its upper bounds:
// the overheads, given blocking and assumed sections. A miss in it is real.
func certainPart(p model.Problem) model.Problem {
	system := p.CertainSystem()
	system.Tasks = slices.Clone(system.Tasks)
	for i := range system.Tasks {
		system.Tasks[i].Blocking = 0
	}
	return p.Uncharged().WithSystem(system)
}

// quarryOf leaves the overheads out. They are upper bounds, so a miss without them is real.
func quarryOf(p model.Problem) hunt.Quarry {
	kernel := sim.Kernel{Priorities: p.Priorities}
	return hunt.Quarry{System: p.CertainSystem(), Kernel: kernel, Continuous: p.Continuous}
}

func confirmMiss(meter *work.Meter, p model.Problem, found hunt.Found) model.Outcome {
	if !found.Misses {
		return model.Outcome{}
	}
	return meter.Decide(p.Allowance(methodAllowance), func() model.Outcome {
		return replay(meter, p, found.Scenario)
	})
}
