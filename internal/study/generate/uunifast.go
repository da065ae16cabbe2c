package generate

import (
	"slices"

	"mcsched/internal/model"
)

const (
	// shareGrid is a utilisation of 1, on the grid from which the tasks' shares are drawn.
	shareGrid Time = 1 << 40
	// maxUUniFastDraws is below maxDraws, since each task takes more draws, and a sort.
	maxUUniFastDraws = maxDraws / 10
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
	for draws := 0; draws < maxUUniFastDraws; draws += r.Tasks {
		if tasks, ok := r.attempt(random); ok {
			return tasks, nil
		}
	}
	return nil, ErrUnmet
}

// attempt draws one set, with its HI tasks first. It fails if some CH exceeds its period.
func (r UUniFast) attempt(random *source) (model.Set, bool) {
	cuts := r.cuts(random)
	countHI := int(r.HIShare.nearestOf(Time(r.Tasks)))

	tasks := make(model.Set, r.Tasks)
	for i := range tasks {
		period := r.period(random)
		share := cuts[i+1] - cuts[i]
		budget := max(1, scaleToNearest(period, share, shareGrid))
		task := model.LO(period, period, budget)
		if i < countHI {
			factor := Ratio(random.between(Time(r.MinFactor), Time(r.MaxFactor)))
			task = model.HI(period, period, budget, factor.of(budget))
		}
		if task.BudgetHI > period {
			return nil, false
		}

		earliest := period - (One - r.MinDeadline).of(period-task.BudgetHI)
		task.Deadline = random.between(earliest, period)
		task.Virtual = task.Deadline
		tasks[i] = task
	}
	return tasks, true
}

// cuts returns sorted points from 0 to the utilisation, with a gap between them for each task.
func (r UUniFast) cuts(random *source) []Time {
	total := r.Utilisation.of(shareGrid)
	cuts := make([]Time, r.Tasks+1)
	cuts[r.Tasks] = total
	for i := 1; i < r.Tasks; i++ {
		cuts[i] = random.between(0, total)
	}
	slices.Sort(cuts)
	return cuts
}

func (r UUniFast) period(random *source) Time {
	if len(r.Periods) > 0 {
		return r.Periods[random.between(0, Time(len(r.Periods)-1))]
	}
	step := max(1, r.Granularity)
	return step * random.logUniform(r.MinPeriod/step, r.MaxPeriod/step)
}
