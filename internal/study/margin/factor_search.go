package margin

import (
	"context"
	"slices"

	"mcsched/internal/engine"
	"mcsched/internal/model"
	"mcsched/internal/work"
	"mcsched/task"
)

// This file has what the searches for one factor share.

// A search gets work by the square of its tasks, as one test costs. No verdict rests on these.
const (
	allowancePerPair = 3000
	// A small set counts as so many tasks, to be settled. A large one gets about a second's work at most.
	fewestAllowedFor = 16
	fewestIfGeneral  = 24
	mostAllowedFor   = 250
	// levelsCost is how many times as much a search costs with more levels, where it has no negotiation.
	levelsCost = 2
	// Each look for a proof of infeasibility gets so much for each task. Those that exist are mostly found early.
	infeasibleAllowance = 2000
	// testAllowances is how many allowances one run of a test may take. Only a utilisation next to 1 needs them.
	testAllowances = 4

	// A search by a test gets one part in testShare of the allowance. After that it ends
	// roughly so many thousandths from a failure.
	testShare = 4
	roughly   = 1
	// usualShortfall is about how far, in thousandths, a test's factor lies below the ceiling.
	usualShortfall = 50
)

// factorSearch looks for the factors on some budgets.
type factorSearch struct {
	examiner
	study *Study
	ctx   context.Context
	which budgets
	// asItIs is the trial at the factor 1.
	asItIs trial
	// ceiling is a rung at which a mode is plainly overloaded, or the set cannot be held.
	ceiling int64
	// byEDF is the highest pass of plain EDF so far.
	byEDF *attempt
}

// attempt is what a method made of the set at a rung.
type attempt struct {
	trial
	rung    int64
	outcome model.Outcome
}

func (a *attempt) passed() bool { return a.outcome.Verdict == model.Schedulable }

func (s *Study) searchFor(ctx context.Context, which budgets) *factorSearch {
	f := &factorSearch{study: s, ctx: ctx, which: which, asItIs: s.try(ctx, s.set)}
	f.examiner = examiner{meter: work.NewMeter(ctx), allowance: f.asItIs.factorAllowance()}
	plausible := bracket{bad: topRung + 1}
	plausible.closeIn(f.estimate(eachMode), 1, func(rung int64) bool { return f.at(rung).isPlausible() }, f.isStopped)
	f.ceiling = plausible.bad
	return f
}

func (t trial) factorAllowance() int64 {
	if t.grid == nil {
		return 0
	}
	p := t.grid.Problem
	fewest, cost := fewestAllowedFor, int64(1)
	if t.isGeneral() {
		fewest, cost = fewestIfGeneral, generalCost
	}
	if p.Features().Has(model.MoreLevels) {
		cost *= levelsCost
	}
	tasks := int64(min(max(p.Items(), fewest), mostAllowedFor))
	return p.Allowance(allowancePerPair * cost * tasks * tasks)
}

// at returns the trial at a rung, with the deadlines to be tuned afresh.
func (f *factorSearch) at(rung int64) trial {
	if rung == rungOfOne && !f.study.request.Discrete { // There, a product is rounded up.
		return f.asItIs
	}
	return f.study.atFactor(f.ctx, f.which, rung)
}

// lastAlike returns the last rung below bad that has the same set as a given one, since products are rounded up.
func (f *factorSearch) lastAlike(rung, bad int64) int64 {
	tasksAt := func(rung int64) []task.Task {
		return scaled(f.study.set, f.study.scaling(f.which), factorAt(rung)).Tasks
	}
	tasks := tasksAt(rung)
	return boundary(rung, bad, func(other int64) bool { return slices.Equal(tasksAt(other), tasks) })
}

func (f *factorSearch) isStopped(*bracket) bool { return f.ctx.Err() != nil }

// untilSpent lets a search go on to the last digit for as long as its work lasts.
func (f *factorSearch) untilSpent() func(*bracket) bool {
	end := f.meter.Spent() + f.allowance/testShare
	return func(b *bracket) bool { return f.isStopped(b) || f.meter.Spent() > end && b.isWithin(roughly) }
}

// run applies a method with [model.Problem.Glance] and an allowance. What passes so, passes without either.
func (t trial) run(meter *work.Meter, method *engine.Method, glance int, allowance int64) model.Outcome {
	if t.grid == nil {
		return model.Failed(model.NotCovered, nil)
	}
	p := t.grid.Problem
	p.Glance = glance
	return meter.Decide(allowance, func() model.Outcome { return method.Spending(meter, p) })
}
