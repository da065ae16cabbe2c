package generate

import (
	"slices"

	"mcsched/internal/model"
)

// UUniFast draws LO utilisations uniformly among those with a given sum (Bini and
// Buttazzo, Real-Time Systems 2005). It takes the gaps between sorted uniform
// points, which has that distribution and needs no roots.
type UUniFast struct {
	Tasks       int
	Utilisation Ratio // of LO mode, before budgets are rounded
	// HIShare of the tasks are HI: that many, to the nearest task.
	HIShare Ratio
	// CH is CL times a uniform factor in this range.
	MinFactor, MaxFactor Ratio
	// D is uniform from CH + MinDeadline·(T − CH) to T; One gives D = T.
	MinDeadline Ratio
	// Periods are log-uniform in this range (Emberson, Stafford and Davis, WATERS
	// 2010), unless Periods lists some to choose from with equal chance.
	MinPeriod, MaxPeriod Time
	Periods              []Time
	// Granularity, if positive, divides every log-uniform period and both limits.
	Granularity Time
}

// Draw returns set number k. It draws again if some CH would exceed its period.
func (r UUniFast) Draw(seed, k uint64) (model.Set, error) {
	random := newSource(seed, k)
	for draws := 0; draws < maxDraws/10; draws += r.Tasks {
		if tasks, ok := r.attempt(random); ok {
			return tasks, nil
		}
	}
	return nil, ErrUnmet
}

func (r UUniFast) attempt(random *source) (model.Set, bool) {
	const whole = Time(1) << 40
	cuts := make([]Time, r.Tasks+1)
	cuts[r.Tasks] = r.Utilisation.of(whole)
	for i := 1; i < r.Tasks; i++ {
		cuts[i] = random.between(0, cuts[r.Tasks])
	}
	slices.Sort(cuts)
	countHI := int(r.HIShare.of(Time(2*r.Tasks))+1) / 2
	tasks := make(model.Set, r.Tasks)
	for i := range tasks {
		period := r.period(random)
		budget := max(1, (scale(2*period, cuts[i+1]-cuts[i], whole)+1)/2)
		task := model.LO(period, period, budget)
		if i < countHI {
			factor := Ratio(random.between(Time(r.MinFactor), Time(r.MaxFactor)))
			task = model.HI(period, period, budget, factor.of(budget))
		}
		if task.BudgetHI > period {
			return nil, false
		}
		task.Deadline = random.between(period-(One-r.MinDeadline).of(period-task.BudgetHI), period)
		tasks[i] = task.Due(task.Deadline)
	}
	return tasks, true
}

func (r UUniFast) period(random *source) Time {
	if len(r.Periods) > 0 {
		return r.Periods[random.between(0, Time(len(r.Periods)-1))]
	}
	step := max(1, r.Granularity)
	return step * random.logUniform(r.MinPeriod/step, r.MaxPeriod/step)
}
