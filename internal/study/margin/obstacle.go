package margin

import (
	"cmp"
	"slices"

	"mcsched/internal/analysis/demand"
	"mcsched/internal/analysis/general"
	"mcsched/internal/engine"
	"mcsched/internal/model"
	"mcsched/internal/work"
	"mcsched/task"
)

// Cause is why a set just beyond a margin fails.
type Cause uint8

// The causes.
const (
	// NoCause is for a margin that is the largest value tried.
	NoCause Cause = iota
	TooLargeToHold
	// WholeBudget is for a section or a stretch, which can be no longer.
	WholeBudget
	LOModeOverloaded
	HIModeOverloaded
	SwitchInfeasible
	// InterruptLate is for an interrupt that is not shown to meet its own deadline.
	InterruptLate
	// These three are failures of the analysis, where nothing was shown to be infeasible.
	LOModeNotProved
	HIModeNotProved
	SwitchNotProved
)

// modeAllowance is for a look at one mode, which only chooses the words for a failure.
const modeAllowance = 20_000_000

// Obstacle is what fails just beyond a margin.
type Obstacle struct {
	Cause Cause
	// Length is that of the interval that fails, if one is known.
	Length task.Time
	// Largest has most of the demand in it: places in the set, [Kernel] or [Blocking].
	// For [InterruptLate] it has that interrupt.
	Largest []int
}

// These stand in [Obstacle.Largest] for the kernel's work, and for all blocking.
const (
	Kernel   = -1
	Blocking = -2
)

// namedShares is how many of the largest shares an obstacle lists.
const namedShares = 3

// cause also returns the interval, if one is known without a search for deadlines.
func (t trial) cause() (Cause, *model.Overload) {
	if t.grid == nil {
		return TooLargeToHold, nil
	}
	if _, late := t.lateInterrupt(); late {
		return InterruptLate, nil
	}
	outcome, infeasible := engine.FindInfeasible(t.ctx, t.hurried())
	switch {
	case !infeasible:
		return t.unprovedPart()
	case outcome.Reason == model.OverloadLO:
		return LOModeOverloaded, outcome.Overload
	case outcome.Reason == model.OverloadHI:
		return HIModeOverloaded, outcome.Overload
	}
	return SwitchInfeasible, outcome.Overload
}

// lateInterrupt returns the place in the set of one that is not shown to meet its own deadline.
func (t trial) lateInterrupt() (place int, late bool) {
	p := t.grid.Problem
	var index int
	meter := work.NewMeter(t.ctx)
	meter.Within(p.Allowance(modeAllowance), func() { index, late = general.LateInterrupt(meter, p) })
	if !late {
		return 0, false
	}
	return t.grid.InterruptIndex[index], true
}

// unprovedPart finds a mode that fails on its own as it is analysed, with its overheads,
// blocking and rounding. If both fit, that leaves the switch.
func (t trial) unprovedPart() (Cause, *model.Overload) {
	p := t.grid.Problem
	p = p.With(p.Tasks.Untightened())
	hasSwitch := p.Tasks.CountHI() > 0
	if witness, fails := t.failsIn(p, model.ModeLO, demand.InLO); fails || !hasSwitch {
		return LOModeNotProved, witness
	}
	if witness, fails := t.failsIn(p, model.ModeHI, demand.InHI); fails {
		return HIModeNotProved, witness
	}
	return SwitchNotProved, nil
}

// failsIn tests one mode. jobs gives its workload in the paper's model.
func (t trial) failsIn(
	p model.Problem, mode model.Mode, jobs func(model.Set) demand.Workload,
) (witness *model.Overload, fails bool) {
	meter := work.NewMeter(t.ctx)
	meter.Within(p.Allowance(modeAllowance), func() {
		if p.Features().HasAny(model.GeneralModel) {
			witness, fails = general.FindOverload(meter, p, mode)
			return
		}
		witness, fails = jobs(p.Tasks).Under(p.Interference).FindOverload(meter, mode)
	})
	return witness, fails
}

// obstacle finds the interval even where nothing is infeasible. It has [NoCause] if the set passes.
func (t trial) obstacle() Obstacle {
	cause, overload := t.cause()
	if cause == InterruptLate {
		place, _ := t.lateInterrupt()
		return Obstacle{Cause: cause, Largest: []int{place}}
	}
	if cause >= LOModeNotProved && overload == nil {
		outcome := engine.Auto.Alone(t.ctx, t.grid.Problem)
		if outcome.Verdict == model.Schedulable {
			return Obstacle{}
		}
		overload = outcome.Overload
	}
	if overload == nil {
		return Obstacle{Cause: cause}
	}
	return Obstacle{Cause: cause, Length: t.grid.Time(overload.Length), Largest: t.largestShares(overload)}
}

func (t trial) largestShares(overload *model.Overload) []int {
	type share struct {
		owner  int
		demand model.Time
	}
	var shares []share
	for i, amount := range overload.Shares {
		shares = append(shares, share{t.grid.Index[i], amount})
	}
	for i, amount := range overload.Interference {
		owner := Kernel
		if i < len(t.grid.InterruptIndex) {
			owner = t.grid.InterruptIndex[i]
		}
		shares = append(shares, share{owner, amount})
	}
	shares = append(shares, share{Blocking, overload.Blocking})
	slices.SortStableFunc(shares, func(a, b share) int { return cmp.Compare(b.demand, a.demand) })

	var owners []int
	for _, share := range shares[:min(namedShares, len(shares))] {
		if share.demand > 0 && !slices.Contains(owners, share.owner) {
			owners = append(owners, share.owner)
		}
	}
	return owners
}
