package margin

import (
	"context"
	"iter"

	"mcsched/internal/engine"
	"mcsched/internal/engine/grid"
	"mcsched/internal/model"
	"mcsched/internal/work"
	"mcsched/task"
)

// Tuned is virtual deadlines that are proved with every budget multiplied by a factor.
type Tuned struct {
	// Grid has the multiplied set, and Outcome the deadlines. Those that are tightened are multiples of Tick.
	Grid    *grid.Grid
	Outcome model.Outcome
	Tick    task.Time
}

// RobustDeadlines yields some for the factor of a reach on all budgets. Those on the set's own tick come
// first, and then those of the pass that proved the factor, whose products can have a finer one.
func (s *Study) RobustDeadlines(ctx context.Context, all *Reach) iter.Seq[Tuned] {
	return func(yield func(Tuned) bool) {
		pass := all.tuned
		if pass == nil {
			return
		}
		own, isNew := pass.onTick(work.NewMeter(ctx), s.tick)
		if isNew && !yield(pass.tuned(own, s.tick)) {
			return
		}
		yield(pass.tuned(pass.outcome, pass.grid.Time(pass.grid.Problem.Tick)))
	}
}

func (a *attempt) tuned(outcome model.Outcome, tick task.Time) Tuned {
	outcome.Algorithm = engine.Window.Name
	if outcome.NoSwitch {
		outcome.Algorithm = engine.EDF.Name
	}
	return Tuned{a.grid, outcome, tick}
}

// onTick looks for a pass on a coarser tick. Rounding the deadlines mostly gives one, and else a short search may.
func (a *attempt) onTick(meter *work.Meter, tick task.Time) (pass model.Outcome, found bool) {
	p := a.grid.Problem
	quanta, above, err := a.grid.Quanta(tick)
	if err != nil || quanta != above || quanta <= p.Tick || a.outcome.Written != 0 {
		return pass, false
	}
	if a.outcome.NoSwitch {
		return a.outcome, true
	}
	p.Tick = quanta
	allowance := a.factorAllowance()
	deadlines := p.Tasks.Untightened().Virtuals()
	for _, round := range []func(model.Time) model.Time{p.FloorToTick, p.CeilToTick} {
		rounded := make([]model.Time, len(deadlines))
		for k, virtual := range a.outcome.Virtuals {
			rounded[k] = deadlines[k]
			if virtual < deadlines[k] {
				rounded[k] = min(max(round(virtual), quanta), deadlines[k])
			}
		}
		if pass = a.judge(meter, rounded, allowance); pass.Verdict == model.Schedulable {
			return pass, true
		}
	}
	p.Unrounded = nil // That has the finer tick.
	pass = meter.Decide(allowance, func() model.Outcome { return engine.Auto.Spending(meter, p) })
	return pass, pass.Verdict == model.Schedulable
}

// judge tests virtual deadlines on the trial's grid. A failure has the first violation.
func (t trial) judge(meter *work.Meter, virtuals []model.Time, allowance int64) model.Outcome {
	p := t.grid.Problem
	p = p.With(p.Tasks.WithVirtuals(virtuals))
	p.Glance = 1
	return meter.Decide(allowance, func() model.Outcome { return engine.WindowTest.Spending(meter, p) })
}
