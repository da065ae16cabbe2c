package margin

import (
	"mcsched/internal/analysis/search"
	"mcsched/internal/engine"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// This file is the cheap ways to try a changed set.

const (
	// glanceAllowance is for each task, of at least so many. It is a few rounds of a negotiation.
	glanceAllowance  = 3000
	leastGlanceTasks = 10
	// generalCost is how many times as much a step of the general test costs.
	generalCost = 4
	// A glance that takes more than one part in hardShare of its allowance was hard.
	hardShare = 3
	// One that passes with more than so many percent of it would hardly pass any further out.
	barelyPercent = 65
)

// sight is what a glance sees.
type sight struct {
	passes, wasHard, wasBarely bool
	Failure
}

// glance makes one of the first attempts of analyze, with little work. What it proves, analyze does.
func (t trial) glance(stance int) sight {
	if !t.isPlausible() {
		return sight{Failure: t.modeFailure()}
	}
	p := t.grid.Problem
	p.Glance = 1 + stance
	features := p.Features()
	allowance := p.Allowance(glanceAllowance * int64(max(leastGlanceTasks, p.Items())))
	switch {
	case features.Has(model.MoreLevels):
		allowance = work.Unlimited // That search has limits of its own.
	case t.isGeneral():
		allowance *= generalCost
	}
	meter := work.NewMeter(t.ctx)
	outcome := meter.Decide(allowance, func() model.Outcome { return engine.Auto.Spending(meter, p) })
	seen := sight{passes: outcome.Verdict == model.Schedulable, wasHard: meter.Spent() > allowance/hardShare}
	switch {
	case seen.passes:
	case outcome.Reason == model.InterruptLate:
		seen.Cause = InterruptLate
	case outcome.Reason == model.NoDeadlinesPass:
		seen.Failure = t.modeFailure()
	default:
		seen.Cause = SwitchNotProved
	}
	seen.wasBarely = meter.Spent() > allowance/100*barelyPercent
	seen.wasHard = seen.wasHard || features.Has(model.MoreLevels)
	return seen
}

// passesAtAGlance tries each stance.
func (t trial) passesAtAGlance() bool {
	for stance := range search.Glances {
		if t.glance(stance).passes {
			return true
		}
	}
	return false
}

func (t trial) isGeneral() bool {
	return t.grid != nil && t.grid.Problem.Features().HasAny(model.BeyondThePaper)
}

// modeFailure is [trial.failure] without an interval, and may take an infeasible switch for one that is not proved.
func (t trial) modeFailure() Failure {
	if t.grid == nil {
		return Failure{Cause: TooLargeToHold}
	}
	if _, late := t.lateInterrupt(); late {
		return Failure{Cause: InterruptLate}
	}
	var failure Failure
	switch mode, overloaded := t.plainlyOverloaded(); {
	case overloaded && mode == 0:
		failure = Failure{Cause: LOModeOverloaded}
	case overloaded:
		failure = Failure{Cause: HIModeOverloaded, Mode: mode}
	case t.isGeneral():
		failure, _ = t.failure()
	default:
		failure, _ = t.unprovedPart()
	}
	return failure
}
