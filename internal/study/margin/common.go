package margin

import (
	"context"
	"slices"

	"mcsched/internal/engine"
	"mcsched/internal/exact"
	"mcsched/task"
)

// This file makes figures for several processors out of those for each: docs/margins.md, "Several processors".

// CommonReach is a [Reach], whose Obstacle lies in the study at the place Binding.
type CommonReach struct {
	Reach
	Binding int
}

// CommonService is as a [Service]. Its Obstacle lies in the study at the place Binding.
type CommonService struct {
	Share, Held task.Time
	// Budgets has those of each study.
	Budgets  [][]DegradedBudget
	Obstacle Obstacle
	Binding  int
}

// System is the studies of several processors, and what each has found. Either every set gives virtual deadlines,
// or none does. Its figures are found on one core, since the others are at work on the tasks' own by then.
type System []Survey

// Factors returns those at which every processor is proved. hi is nil if none has a HI budget.
// If ctx ends first, they have no figure.
func (y System) Factors(ctx context.Context) (all, hi *CommonReach) {
	find := func(which budgets) (common *CommonReach) {
		if ctx.Err() == nil {
			common = y.reach(ctx, which)
		}
		if ctx.Err() != nil {
			return &CommonReach{Reach: *StoppedReach()}
		}
		return common
	}
	all = find(allBudgets)
	if slices.ContainsFunc(y, func(v Survey) bool { return v.Found.HI != nil }) {
		hi = find(hiBudgets)
	}
	return all, hi
}

// Service returns nil unless every processor is proved at some share, before ctx ends.
func (y System) Service(ctx context.Context) (common *CommonService, stopped bool) {
	if ctx.Err() == nil {
		common = y.service(ctx)
	}
	if ctx.Err() != nil {
		return nil, true
	}
	return common, false
}

// reach is for all budgets, or the HI ones alone. A processor without those sets no bound, but must be proved too.
func (y System) reach(ctx context.Context, which budgets) *CommonReach {
	own := make([]Reach, len(y))
	retuned, held := &claims{workers: 1}, &claims{workers: 1}
	byEDF, byAMC := &claims{workers: 1}, &claims{workers: 1}
	for k, v := range y {
		s, reach := v.Study, v.Found.All
		isRetuned, isHeld := s.retuned(ctx, allBudgets), s.by(ctx, allBudgets, engine.WindowTest)
		if which == hiBudgets {
			reach = v.Found.HI
			isRetuned = s.orCarriedOver(s.retuned(ctx, which), isRetuned)
			isHeld = s.orCarriedOver(s.by(ctx, which, engine.WindowTest), isHeld)
		}
		if reach != nil {
			own[k] = *reach
		}
		retuned.add(claimedRung(own[k].Retuned), isRetuned)
		held.add(claimedRung(own[k].Held), isHeld)
		byEDF.add(claimedRung(own[k].EDF), s.by(ctx, which, engine.EDF))
		byAMC.add(claimedRung(own[k].AMC), s.by(ctx, which, s.try(ctx, s.set).amc()))
	}

	rung, binding := retuned.factor(ctx)
	common := new(CommonReach)
	common.Held, common.EDF, common.AMC = held.ifAny(ctx), byEDF.ifAny(ctx), byAMC.ifAny(ctx)
	if higher := max(claimedRung(common.Held), claimedRung(common.EDF)); higher > rung {
		rung = higher // Each is a choice of deadlines.
		binding = max(0, retuned.firstToFail(ctx, rung+1))
	}
	common.Retuned, common.Binding = factorAt(rung), binding
	if rung > 0 || own[binding].Infeasible.Given() { // Otherwise it may be infeasible at every factor.
		common.Infeasible = leastInfeasible(own)
	}
	common.Obstacle = own[binding].Obstacle
	if claimedRung(own[binding].Retuned) != rung {
		f := y[binding].Study.searchFor(ctx, which)
		common.Obstacle = f.obstacleAt(f.at(rung+1), rung+1)
	}
	return common
}

func claimedRung(factor task.Time) int64 {
	if !factor.Given() {
		return unbounded
	}
	return rungOf(factor)
}

// ifAny returns the common factor, which is not given if no processor has one, or some cannot be tried.
func (c *claims) ifAny(ctx context.Context) task.Time {
	if c.least() < 0 || slices.ContainsFunc(c.list, func(own claim) bool { return own.holds == nil }) {
		return task.Time{}
	}
	rung, _ := c.factor(ctx)
	return factorAt(rung)
}

// leastInfeasible rests on one processor making the whole infeasible.
func leastInfeasible(own []Reach) task.Time {
	var least task.Time
	for _, reach := range own {
		if reach.Infeasible.Given() {
			least = exact.Min(least.Or(reach.Infeasible), reach.Infeasible)
		}
	}
	return least
}

func (y System) service(ctx context.Context) *CommonService {
	retuned, held := &claims{workers: 1}, &claims{workers: 1}
	for _, v := range y {
		s, own := v.Study, v.Found.Service
		if own == nil {
			return nil
		}
		retuned.add(thousandthsOf(own.Share), s.keepsShare(ctx))
		if own.Held.Given() {
			held.add(thousandthsOf(own.Held), s.keepsShareAsGiven(ctx))
		}
	}
	share, binding := retuned.share(ctx)
	if share == unbounded {
		return nil
	}

	common := &CommonService{Share: shareAt(share), Binding: binding, Obstacle: y[binding].Found.Service.Obstacle}
	if share != retuned.list[binding].rung {
		common.Obstacle = Obstacle{Failure: Failure{Cause: SwitchNotProved}}
	}
	for _, v := range y {
		common.Budgets = append(common.Budgets, v.Study.budgetsAt(share))
	}
	if len(held.list) < len(y) {
		return common
	}
	if heldShare, _ := held.share(ctx); heldShare != unbounded {
		common.Held = shareAt(heldShare)
	}
	return common
}

func thousandthsOf(share task.Time) int64 {
	count, _ := exact.Count(share, shareAt(1).Rat())
	return count.Int64()
}

// MethodFactor is what [Study.FactorBy] or [Study.RetunedFactor] returned for a method.
type MethodFactor struct {
	Study  *Study
	Method *engine.Method
	Factor task.Time
}

// CommonFactorBy returns a factor at which each study's method proves it, or 0, and the place of the one
// that binds. It is not given if some processor has none, or if ctx ends first.
func CommonFactorBy(ctx context.Context, factors []MethodFactor, workers int) (factor task.Time, binding int) {
	all := &claims{workers: workers}
	for _, own := range factors {
		if !own.Factor.Given() {
			return task.Time{}, 0
		}
		holds := own.Study.by(ctx, allBudgets, own.Method)
		if own.Method == engine.Auto {
			holds = own.Study.retuned(ctx, allBudgets)
		}
		all.add(rungOf(own.Factor), holds)
	}
	rung, binding := all.factor(ctx)
	if ctx.Err() != nil {
		return task.Time{}, 0
	}
	return factorAt(rung), binding
}
