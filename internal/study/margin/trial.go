package margin

import (
	"context"

	"mcsched/internal/engine"
	"mcsched/internal/engine/grid"
	"mcsched/internal/model"
	"mcsched/internal/work"
	"mcsched/task"
)

// fewTasks keeps the full searches for all figures to some seconds of work.
const fewTasks = 12

// trial is a changed set. One that cannot be held, or is refused, has no grid and proves nothing.
type trial struct {
	ctx  context.Context
	grid *grid.Grid
}

func (s *Study) try(ctx context.Context, set task.Set) trial { return s.tryWith(ctx, set, engine.Auto) }

func (s *Study) tryWith(ctx context.Context, set task.Set, method *engine.Method) trial {
	g, _ := engine.Prepare(set, s.request, method)
	return trial{ctx, g}
}

func (t trial) hurried() model.Problem {
	p := t.grid.Problem
	p.Hurried = true
	return p
}

// passes is what analyze says.
func (t trial) passes() bool { return t.passesBy(engine.Auto) }

// quicklyPasses may miss a proof that analyze finds. A step of the general test costs several
// of the paper's model, so in a hurry its search often runs out. A small set is then tried in full.
func (t trial) quicklyPasses() bool {
	if t.grid == nil {
		return false
	}
	p := t.hurried()
	outcome := engine.Auto.Alone(t.ctx, p)
	if outcome.Reason == model.BudgetExhausted && len(p.Tasks) <= fewTasks && p.Features().HasAny(model.GeneralModel) {
		return t.passes()
	}
	return outcome.Verdict == model.Schedulable
}

func (t trial) passesBy(method *engine.Method) bool {
	return t.grid != nil && method.Alone(t.ctx, t.grid.Problem).Verdict == model.Schedulable
}

func (t trial) quicklyPassesBy(method *engine.Method) bool {
	return t.grid != nil && method.Alone(t.ctx, t.hurried()).Verdict == model.Schedulable
}

// modesFit reports whether no overload of a mode on its own is found.
func (t trial) modesFit() bool {
	if t.grid == nil {
		return false
	}
	_, overloaded := engine.FindOverload(work.NewMeter(t.ctx), t.hurried())
	return !overloaded
}

func (t trial) infeasible() bool {
	if t.grid == nil {
		return false
	}
	_, found := engine.FindInfeasible(t.ctx, t.hurried())
	return found
}
