package margin

import (
	"mcsched/internal/engine"
	"mcsched/internal/model"
)

// This file says what binds a factor, from a failure that its search already has.

// obstacleAt is for a rung that is known to fail.
func (f *factorSearch) obstacleAt(rung int64) Obstacle {
	t := f.at(rung)
	if proof := f.infeasibleAt(t, rung); proof != nil {
		return f.describe(proof)
	}
	return f.describe(&attempt{t, rung, t.run(f.meter, engine.Auto, 1, f.allowance)})
}

// tellsNothing reports whether a failure has neither an interval nor deadlines that have one.
func (a *attempt) tellsNothing() bool { return a.outcome.Overload == nil && a.outcome.Virtuals == nil }

func (f *factorSearch) describe(failed *attempt) Obstacle {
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
	return failed.obstacleOf(Failure{Cause: SwitchNotProved}, f.violationOf(failed))
}

// violationOf returns an interval in which the deadlines that were tried last fail. If there
// are none, or they fail in LO mode, it takes the real deadlines.
func (f *factorSearch) violationOf(failed *attempt) *model.Overload {
	tasks := failed.grid.Problem.Tasks.Untightened()
	choices := [][]model.Time{tasks.Virtuals()}
	if failed.outcome.Virtuals != nil {
		choices = [][]model.Time{failed.outcome.Virtuals, tasks.Virtuals()}
	}
	for _, virtuals := range choices {
		overload := failed.judge(f.meter, virtuals, testAllowances*f.allowance).Overload
		if overload != nil && overload.Length > 0 && overload.Mode != model.ModeLO {
			return overload
		}
	}
	return nil
}
