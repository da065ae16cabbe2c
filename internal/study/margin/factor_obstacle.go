package margin

import (
	"mcsched/internal/engine"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// This file says what binds a figure, from a failure that its search already has.

// examiner has the work for that.
type examiner struct {
	meter *work.Meter
	// allowance is the work for one figure.
	allowance int64
}

// obstacleAt is for the trial at a rung that is known to fail.
func (e examiner) obstacleAt(t trial, rung int64) Obstacle {
	if proof := e.infeasibleAt(t, rung); proof != nil {
		return e.describe(proof)
	}
	return e.describe(&attempt{t, rung, t.run(e.meter, engine.Auto, 1, e.allowance)})
}

// tellsNothing reports whether a failure has neither an interval nor deadlines that have one.
func (a *attempt) tellsNothing() bool { return a.outcome.Overload == nil && a.outcome.Virtuals == nil }

func (e examiner) describe(failed *attempt) Obstacle {
	if obstacle, found := failed.plainObstacle(); found {
		return obstacle
	}
	if failed.outcome.Verdict == model.Infeasible {
		return failed.obstacleOf(infeasibleFailure(failed.outcome), failed.outcome.Overload)
	}
	// A glance does not tell which mode fails, nor what a section does to one.
	if failed.isCertain() || failed.isGeneral() || failed.tellsNothing() {
		if failure, overload := failed.unprovedPart(); failure.Cause != SwitchNotProved {
			return failed.obstacleOf(failure, overload)
		}
	}
	return failed.obstacleOf(Failure{Cause: SwitchNotProved}, e.violationOf(failed))
}

// violationOf returns an interval in which the deadlines that were tried last fail. If there
// are none, or they fail in LO mode, it takes the real deadlines.
func (e examiner) violationOf(failed *attempt) *model.Overload {
	tasks := failed.grid.Problem.Tasks.Untightened()
	choices := [][]model.Time{tasks.Virtuals()}
	if failed.outcome.Virtuals != nil {
		choices = [][]model.Time{failed.outcome.Virtuals, tasks.Virtuals()}
	}
	for _, virtuals := range choices {
		overload := failed.judge(e.meter, virtuals, testAllowances*e.allowance).Overload
		if overload != nil && overload.Length > 0 && overload.Mode != model.ModeLO {
			return overload
		}
	}
	return nil
}
