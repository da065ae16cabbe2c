// Package partition places tasks on identical cores, so that each core passes a one-core
// algorithm: docs/cores.md. No verdict rests on how a placement was found, since every core gets the whole test.
//
//	partition.go   the question, the answer and the table of strategies
//	groups.go      tasks that must share a core
//	judge.go       whether some groups pass together
//	load.go        a cheap estimate of that
//	search.go      the default strategy, made of balance.go, repair.go and complete.go
//	margin.go      preferring the most margin
//	fewest.go      the fewest cores
//	baselines.go   first-fit, worst-fit and CU-UDP
package partition

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"mcsched/internal/engine"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// Free is the pin of an item that may go on any core.
const Free = -1

// Question asks for a placement. Its items are the problem's tasks, and then its interrupts.
type Question struct {
	// Problem has all items as if they were on one processor.
	Problem model.Problem
	Cores   int
	// Test judges one core. It must cover the problem.
	Test *engine.Method
	// Pins, if not nil, has each item's core, from 0, or [Free].
	Pins []int
	// PreferMargin goes on after the first placement, for a better one. It changes no verdict.
	PreferMargin bool
}

// Answer is a placement, or why there is none. It never claims infeasibility.
type Answer struct {
	// Reason is "" for a placement. Otherwise it is [model.NoPartitionPasses],
	// [model.NoPartitionFound] or [model.Interrupted].
	Reason model.Reason
	// CoreOf has each item's core.
	CoreOf []int
	// Outcomes has the proof for each core, which is about [model.Problem.Only] its items. An idle core has none.
	Outcomes []model.Outcome
	// Culprits are items that must share a core, and fail there alone or are pinned apart.
	Culprits []int
	// PinnedApart says which of the two.
	PinnedApart bool
}

// Placed reports whether every core passes.
func (a Answer) Placed() bool { return a.Reason == "" }

// Strategy is a way to choose the placement.
type Strategy struct {
	Name, Summary string
	// run returns a layout in which every core has passed, or why it has none.
	run func(*placer) (layout, model.Reason)
}

// Auto is the default strategy.
var Auto = &Strategy{
	Name:    "auto",
	Summary: "balance the loads, repair what fails, then search completely",
	run:     (*placer).search,
}

// Strategies lists them all. The first is the default.
var Strategies = []*Strategy{Auto, firstFit, worstFit, cuUDP}

// Names returns those of the strategies.
func Names() []string {
	var names []string
	for _, strategy := range Strategies {
		names = append(names, strategy.Name)
	}
	return names
}

// Find returns the named strategy, or the default for "".
func Find(name string) (*Strategy, error) {
	at := slices.IndexFunc(Strategies, func(s *Strategy) bool { return s.Name == name || name == "" })
	if at < 0 {
		return nil, fmt.Errorf("placement %.60q is unknown; use one of %s", name, strings.Join(Names(), ", "))
	}
	return Strategies[at], nil
}

// strategyAllowance is a minute's work or so. It only keeps a strategy that sets no limits of its own from running on.
const strategyAllowance = 20_000_000_000

// Place answers the question.
func (s *Strategy) Place(ctx context.Context, q Question) Answer {
	p := newPlacer(ctx, q)
	if culprits := p.pinnedApart(); culprits != nil {
		return Answer{Reason: model.NoPartitionPasses, Culprits: culprits, PinnedApart: true}
	}
	found, reason := p.attempt(s.run)
	return p.conclude(s, found, reason)
}

// placer is a question that is being answered.
type placer struct {
	Question
	ctx    context.Context
	meter  *work.Meter
	groups []group
	// judge is for the budgets as they are.
	judge *judge
	// culprits are those of the [Answer].
	culprits []int
}

func newPlacer(ctx context.Context, q Question) *placer {
	p := &placer{Question: q, ctx: ctx, meter: work.NewMeter(ctx), groups: groupsOf(q)}
	p.judge = newJudge(p.meter, q.Test, q.Problem, p.groups)
	return p
}

// attempt runs a strategy within its allowance.
func (p *placer) attempt(run func(*placer) (layout, model.Reason)) (layout, model.Reason) {
	var found layout
	reason := model.NoPartitionFound
	p.meter.Within(p.Problem.Allowance(strategyAllowance), func() { found, reason = run(p) })
	if reason != "" && p.ctx.Err() != nil {
		return nil, model.Interrupted
	}
	return found, reason
}

// conclude turns what a strategy found into the answer.
func (p *placer) conclude(s *Strategy, found layout, reason model.Reason) Answer {
	if reason != "" {
		return Answer{Reason: reason, Culprits: p.culprits}
	}
	if p.PreferMargin && s == Auto {
		found = p.withMostMargin(found)
	}
	answer := Answer{CoreOf: make([]int, p.Problem.Items()), Outcomes: make([]model.Outcome, len(found))}
	for core, members := range found {
		if len(members) == 0 {
			continue
		}
		proof := p.judge.proofOf(members)
		if proof == nil {
			return Answer{Reason: model.NoPartitionFound}
		}
		answer.Outcomes[core] = *proof
		for _, item := range itemsOf(p.groups, members) {
			answer.CoreOf[item] = core
		}
	}
	return answer
}
