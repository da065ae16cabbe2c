package margin

import (
	"cmp"

	"mcsched/internal/engine"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// This file finds the factors that need no deadlines to be chosen.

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
func (e examiner) infeasibleAt(t trial, rung int64) *attempt {
	if t.grid == nil {
		return nil
	}
	p := t.grid.Problem
	most := p.Allowance(infeasibleAllowance * int64(max(fewestAllowedFor, p.Items())))
	if outcome, found := engine.FindInfeasibleWithin(e.meter, t.hurried(), most); found {
		return &attempt{t, rung, outcome}
	}
	return nil
}
