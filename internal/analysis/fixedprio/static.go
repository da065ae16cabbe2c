package fixedprio

import (
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// SMC is static mixed criticality (Baruah, Burns and Davis, RTSS 2011): a job is
// stopped at its own level's budget, and nothing else changes at run time.
//
//	R = CH + Σ ⌈R/T⌉·CH   over the tasks above, where a LO task has CH = CL
func SMC(meter *work.Meter, p model.Problem) model.Outcome {
	return assign(meter, p, func(c candidate, responseLO Time) (Time, bool) {
		return c.staticResponse(responseLO, nil)
	})
}

// Vestal is Vestal's test (RTSS 2007), for a kernel that enforces no budget. It is
// SMC with each LO task counted at its HI estimate, if it has one.
func Vestal(meter *work.Meter, p model.Problem) model.Outcome {
	return assign(meter, p, func(c candidate, responseLO Time) (Time, bool) {
		return c.staticResponse(responseLO, p.Estimates)
	})
}

// staticResponse solves the equation of [SMC], with each task above at the larger of
// its CH and its estimate. estimates may be nil.
func (c *candidate) staticResponse(responseLO Time, estimates []Time) (Time, bool) {
	return c.solve(c.task.BudgetHI, responseLO, func(j int, response Time) Time {
		other := &c.tasks[j]
		budget := other.BudgetHI
		if estimates != nil {
			budget = max(budget, estimates[j])
		}
		if budget >= other.Period {
			// It fills the processor, and the product below could overflow. With the
			// candidate's own budget, this delay passes the deadline.
			return c.task.Deadline
		}
		return releases(other, response) * budget
	})
}
