package margin

import (
	"context"

	"mcsched/internal/engine"
	"mcsched/internal/engine/grid"
	"mcsched/internal/model"
	"mcsched/task"
)

const (
	// generalEffort multiplies a hurried search's work for a small real system. A step of the general test
	// costs several of the paper's model, so the search would often run out even on the set as it is.
	// Long deadlines alone do not get it, since they are tried on every set that fails.
	generalEffort = 8
	// fewTasks is about as many as share the search's least allowance. Beyond, that grows with the set.
	fewTasks = 25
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

// surelyPasses is passes, after a hurried look that spares most failing sets a long search.
func (t trial) surelyPasses() bool { return t.quicklyPasses() && t.passes() }

// quicklyPasses may miss a proof that analyze finds.
func (t trial) quicklyPasses() bool {
	if t.grid == nil {
		return false
	}
	p := t.hurried()
	if len(p.Tasks) <= fewTasks && p.Features().HasAny(model.BeyondThePaper&^model.LongDeadlines) {
		p.Effort = max(1, p.Effort) * generalEffort
	}
	return engine.Auto.Alone(t.ctx, p).Verdict == model.Schedulable
}

func (t trial) passesBy(method *engine.Method) bool {
	return t.grid != nil && method.Alone(t.ctx, t.grid.Problem).Verdict == model.Schedulable
}
