package margin

import (
	"cmp"
	"context"

	"mcsched/internal/engine"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// This file has what the searches for one factor share, and those of them that need no deadlines to be chosen.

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
	study *Study
	ctx   context.Context
	which budgets
	meter *work.Meter
	// asItIs is the trial at the factor 1.
	asItIs trial
	// allowance is the work for one figure.
	allowance int64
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
	f := &factorSearch{study: s, ctx: ctx, which: which, meter: work.NewMeter(ctx), asItIs: s.try(ctx, s.set)}
	f.allowance = f.asItIs.factorAllowance()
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

// amc returns the strongest analysis of that scheduler, or nil if the set cannot be analysed.
func (t trial) amc() *engine.Method {
	if t.grid == nil {
		return nil
	}
	amc, _ := engine.AMCFor(t.grid.Problem)
	return amc
}

// largestBy returns a large rung at which a method other than the default proves the set, or 0.
func (f *factorSearch) largestBy(method *engine.Method) int64 {
	var unplaced []int
	holds := func(rung int64) bool {
		allowance := testAllowances * f.allowance
		if rung == rungOfOne {
			allowance = work.Unlimited // The answer must agree with the method's verdict.
		}
		t := f.study.asGivenAt(f.ctx, f.which, rung, method)
		outcome := t.only(unplaced).run(f.meter, method, 1, allowance)
		if outcome.Reason == model.NoPrioritiesPass && t.isIndependent() {
			unplaced = stillUnplaced(unplaced, outcome)
		}
		if outcome.Verdict == model.Schedulable && method == engine.EDF {
			f.byEDF = &attempt{t, rung, outcome}
		}
		return outcome.Verdict == model.Schedulable
	}
	stride := rungsBelow(f.ceiling, usualShortfall)
	guess := f.ceiling - stride
	if method == engine.EDF {
		guess, stride = f.estimate(atLargest), 1
	}
	found := aroundOne(f.ceiling, holds)
	found.closeIn(guess, stride, holds, f.untilSpent())
	return f.confirmed(method, found.good)
}

// confirmed returns the rung if the method proves it in full, and otherwise a lower one.
// That is in doubt only with fixed priorities, whose search leaves out the worst responses and the tasks below.
func (f *factorSearch) confirmed(method *engine.Method, rung int64) int64 {
	if rung == 0 || method.Responses == nil {
		return rung
	}
	return confirm(0, rung, func(rung int64) bool {
		return f.ctx.Err() == nil && f.study.asGivenAt(f.ctx, f.which, rung, method).passesBy(method)
	})
}

// firstInfeasible returns a low rung above good at which the set is so, with the proof. Failing
// that it returns the ceiling, and nil.
func (f *factorSearch) firstInfeasible(good int64) (rung int64, proof *attempt) {
	mayBeFeasible := func(rung int64) bool {
		found := f.infeasibleAt(f.at(rung), rung)
		proof = cmp.Or(found, proof)
		return found == nil
	}
	found := bracket{good: good, bad: f.ceiling}
	found.closeIn(f.ceiling-1, 1, mayBeFeasible, f.untilSpent())
	if proof == nil {
		mayBeFeasible(f.ceiling)
	}
	return found.bad, proof
}

// infeasibleAt returns a proof that is found with little work, or nil.
func (f *factorSearch) infeasibleAt(t trial, rung int64) *attempt {
	if t.grid == nil {
		return nil
	}
	p := t.grid.Problem
	most := p.Allowance(infeasibleAllowance * int64(max(fewestAllowedFor, p.Items())))
	if outcome, found := engine.FindInfeasibleWithin(f.meter, t.hurried(), most); found {
		return &attempt{t, rung, outcome}
	}
	return nil
}
