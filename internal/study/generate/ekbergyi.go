package generate

import (
	"slices"

	"mcsched/internal/model"
)

// EkbergYi is the generator of Ekberg and Yi (ECRTS 2012), with implicit deadlines.
type EkbergYi struct {
	// Utilisation is the target for (ULO + UHI)/2, which is met to within 0.005.
	Utilisation Ratio
	HIShare     Ratio
	// MaxFactor bounds CH/CL. MaxFactor·MaxBudget is at most MaxPeriod.
	MaxFactor            Ratio
	MaxBudget, MaxPeriod Time
}

// Draw returns set number k. It starts over if the target is passed, if all tasks
// have one level, or if a utilisation exceeds 0.99.
func (r EkbergYi) Draw(seed, k uint64) (model.Set, error) {
	const whole, tolerance, most = Time(1e15), Ratio(5000), Ratio(990_000)
	random := newSource(seed, k)
	var tasks model.Set
	for draws := 0; draws < maxDraws; draws += len(tasks) {
		var inLO, inHI Time
		for tasks = tasks[:0]; len(tasks) == 0 || inLO+inHI < max(0, r.Utilisation-tolerance).of(2*whole); {
			task := r.task(random)
			if inLO += scale(whole, task.BudgetLO, task.Period); task.HI {
				inHI += scale(whole, task.BudgetHI, task.Period)
			}
			tasks = append(tasks, task)
		}
		mixed := slices.ContainsFunc(tasks, func(t model.Task) bool { return t.HI != tasks[0].HI })
		if mixed && inLO+inHI <= (r.Utilisation+tolerance).of(2*whole) && max(inLO, inHI) <= most.of(whole) {
			return tasks, nil
		}
	}
	return nil, ErrUnmet
}

func (r EkbergYi) task(random *source) model.Task {
	isHI, budget := random.chance(r.HIShare), random.between(1, r.MaxBudget)
	if !isHI {
		period := random.between(budget, r.MaxPeriod)
		return model.LO(period, period, budget)
	}
	budgetHI := random.between(budget, r.MaxFactor.of(budget))
	period := random.between(budgetHI, r.MaxPeriod)
	return model.HI(period, period, budget, budgetHI)
}
