package margin

import (
	"context"

	"mcsched/internal/engine"
	"mcsched/internal/engine/grid"
	"mcsched/internal/model"
	"mcsched/task"
)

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

func (t trial) passesBy(method *engine.Method) bool {
	return t.grid != nil && method.Alone(t.ctx, t.grid.Problem).Verdict == model.Schedulable
}
