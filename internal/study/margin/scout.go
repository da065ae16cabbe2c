package margin

import (
	"context"

	"mcsched/internal/analysis/search"
	"mcsched/internal/analysis/tighten"
	"mcsched/internal/engine"
	"mcsched/internal/model"
	"mcsched/internal/work"
	"mcsched/task"
)

// This file gives each glance of a short search its work: docs/margins.md, "Short searches".

const (
	// A failure mostly takes all the work that it is given, while a pass costs more the nearer it is to the edge.
	// So a glance gets so many times what the last pass took, but at least one part in briefShare of the purse,
	// and at most one in longShare.
	passCosts  = 3
	briefShare = 8
	longShare  = 2
	// A glance that runs out is taken for a pass with one part in so many of its work.
	runOutShare = 2

	// A real system gets so many times the work, and more so one with more levels, whose search does not negotiate.
	realSystemCost = 12
	moreLevelsCost = 80
	// So does a set with few tasks, or in small whole numbers, since that mostly settles its figures.
	settlingCost = 10
	fewToSettle  = 6
)

// relativeCost is how many times the usual work a set gets. The trial has a grid.
func (t trial) relativeCost() int64 {
	p := t.grid.Problem
	switch features := p.Features(); {
	case features.Has(model.MoreLevels):
		return moreLevelsCost
	case features.HasAny(model.BeyondThePaper):
		return realSystemCost
	case p.Items() <= fewToSettle, p.Items() <= fewestServedFor && tighten.Fine(p):
		return settlingCost
	}
	return 1
}

// scout makes the glances at some sets that are alike.
type scout struct {
	ctx   context.Context
	meter *work.Meter
	// stances has each [model.Problem.Glance] to be asked, from the one that passed last.
	stances []int
	// takesTurns is false of a small set, whose purse is for too few glances to share.
	takesTurns bool
	// need is the work that the last pass took. It grows with each glance since that has run out.
	need int64
}

// newScout has the stances that are worth a glance, from a leader on.
func newScout(ctx context.Context, set task.Set, leader int) *scout {
	stances := []int{inFull}
	if set.Modes() <= 2 { // The search for more levels has none.
		stances = nil
		for stance := range search.Glances {
			stances = append(stances, 1+stance)
		}
		stances = toFront(stances, leader)
	}
	takesTurns := len(stances) > 1 && len(set.Tasks) > fewestServedFor
	return &scout{ctx: ctx, meter: work.NewMeter(ctx), stances: stances, takesTurns: takesTurns}
}

// afresh is for sets of another kind. It keeps the order of the stances.
func (s *scout) afresh() *scout {
	s.need = 0
	return s
}

// ask makes one glance. What passes so, analyze proves.
func (s *scout) ask(t trial, stance int, allowance int64) *attempt {
	if !t.isPlausible() {
		return &attempt{trial: t, outcome: model.Failed(model.NoDeadlinesPass, nil)}
	}
	before := s.meter.Spent()
	made := &attempt{trial: t, outcome: t.run(s.meter, engine.Auto, stance, allowance)}
	took := s.meter.Spent() - before
	switch {
	case made.passed():
		s.stances, s.need = toFront(s.stances, stance), took
	case took >= allowance:
		s.need = max(s.need, took/runOutShare)
	}
	return made
}

// allowanceFrom returns the work for a glance that may well fail.
func (s *scout) allowanceFrom(purse int64) int64 {
	return min(max(passCosts*s.need, purse/briefShare), purse/longShare)
}
