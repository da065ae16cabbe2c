package margin

import (
	"cmp"
	"slices"

	"mcsched/internal/analysis/general"
	"mcsched/internal/engine"
	"mcsched/internal/model"
	"mcsched/internal/study/curve"
	"mcsched/internal/work"
	"mcsched/task"
)

// Cause is why a set just beyond a margin fails.
type Cause uint8

// The causes.
const (
	// NoCause is for a margin that is the largest value tried.
	NoCause Cause = iota
	// Stopped is for a search whose context ended.
	Stopped
	TooLargeToHold
	// WholeBudget is for a section, a stretch or a degraded budget, which can be no longer.
	WholeBudget
	// WholeRate is for a degraded period, which can be no shorter than the period.
	WholeRate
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

// Failure is a cause, and where it lies.
type Failure struct {
	Cause Cause
	// Mode is the one that fails, or that the switch leads to. It is 0 if that is not known.
	// It means nothing in a set with two.
	Mode int
}

// modeAllowance is for a look at one mode, which only chooses the words for a failure.
const modeAllowance = 20_000_000

// Obstacle is what fails just beyond a margin.
type Obstacle struct {
	Failure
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

// failure also returns the interval, if one is known without a search for deadlines.
func (t trial) failure() (Failure, *model.Overload) {
	if obstacle, found := t.plainObstacle(); found {
		return obstacle.Failure, nil
	}
	outcome, infeasible := engine.FindInfeasible(t.ctx, t.hurried())
	if !infeasible {
		return t.unprovedPart()
	}
	return infeasibleFailure(outcome), outcome.Overload
}

// plainObstacle is one that no choice of deadlines has a part in.
func (t trial) plainObstacle() (obstacle Obstacle, found bool) {
	if t.grid == nil {
		return Obstacle{Failure: Failure{Cause: TooLargeToHold}}, true
	}
	if place, late := t.lateInterrupt(); late {
		return Obstacle{Failure: Failure{Cause: InterruptLate}, Largest: []int{place}}, true
	}
	return Obstacle{}, false
}

func infeasibleFailure(outcome model.Outcome) Failure {
	failure := Failure{Cause: SwitchInfeasible}
	switch outcome.Reason {
	case model.OverloadLO:
		failure.Cause = LOModeOverloaded
	case model.OverloadHI:
		failure.Cause = HIModeOverloaded
	}
	if outcome.Overload != nil {
		failure.Mode = outcome.Overload.Level
	}
	return failure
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
// blocking and rounding. If all fit, that leaves a switch.
func (t trial) unprovedPart() (Failure, *model.Overload) {
	p := t.grid.Problem
	p = p.With(p.Tasks.Untightened())
	hasSwitch := p.Tasks.CountHI() > 0
	if witness, fails := t.failsIn(p, 0); fails || !hasSwitch {
		return Failure{Cause: LOModeNotProved}, witness
	}
	for mode := 1; mode < p.Tasks.Modes(); mode++ {
		if witness, fails := t.failsIn(p, mode); fails {
			return Failure{Cause: HIModeNotProved, Mode: mode}, witness
		}
	}
	return Failure{Cause: SwitchNotProved}, nil
}

// failsIn tests one mode.
func (t trial) failsIn(p model.Problem, mode int) (witness *model.Overload, fails bool) {
	meter := work.NewMeter(t.ctx)
	meter.Within(p.Allowance(modeAllowance), func() { witness, fails = curve.FindOverload(meter, p, mode) })
	return witness, fails
}

// obstacleOf takes an interval of the trial's problem, or nil.
func (t trial) obstacleOf(failure Failure, overload *model.Overload) Obstacle {
	if overload == nil {
		return Obstacle{Failure: failure}
	}
	failure.Mode = cmp.Or(failure.Mode, overload.Level)
	return Obstacle{Failure: failure, Length: t.grid.Time(overload.Length), Largest: t.largestShares(overload)}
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
