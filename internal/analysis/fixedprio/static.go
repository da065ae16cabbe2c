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
	p.Estimates = nil
	return Vestal(meter, p)
}

// Vestal is Vestal's test (RTSS 2007), for a kernel that enforces no budget. It is
// SMC with each LO task counted at its HI estimate, if it has one.
func Vestal(meter *work.Meter, p model.Problem) model.Outcome {
	return assign(meter, p, bothModes(func(l level, responseLO Time) (Time, bool) {
		return l.solve(l.task.BudgetHI, responseLO, func(j int, response Time) Time {
			other := &l.tasks[j]
			budget := other.BudgetHI
			if l.estimates != nil {
				budget = max(budget, l.estimates[j])
			}
			if budget >= other.Period {
				return l.task.Deadline // It fills the processor.
			}
			return releases(other, response) * budget
		})
	}))
}
