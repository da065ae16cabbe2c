package generate

import "mcsched/internal/model"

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
	// Tasks counts those of all the Cores. Zero cores are one.
	Tasks, Cores int
	Utilisation  Ratio // of LO mode for each core, before budgets are rounded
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
	attempt := r.attempt
	if r.Cores > 1 {
		attempt = r.attemptOnCores
	}
	for draws := 0; draws < maxUUniFastDraws; draws += r.Tasks {
		if tasks, ok := attempt(random); ok {
			return tasks, nil
		}
	}
	return nil, ErrUnmet
}

// attempt draws one set, with its HI tasks first. It fails if some CH exceeds its period.
func (r UUniFast) attempt(random *source) (model.Set, bool) {
	tasks := make(model.Set, r.Tasks)
	for i, share := range random.shares(r.Tasks, r.total()) {
		period := r.period(random)
		budget := max(1, scaleToNearest(period, share, shareGrid))
		tasks[i] = r.task(i, period, budget, r.factor(random, i))
		if tasks[i].BudgetHI > period {
			return nil, false
		}
		r.drawDeadline(random, &tasks[i])
	}
	return tasks, true
}

// attemptOnCores draws the factors first, and then shares at which every task fits one core.
// It fails if the factors allow none, or one is above its task's period.
func (r UUniFast) attemptOnCores(random *source) (model.Set, bool) {
	factors := make([]Ratio, r.Tasks)
	periods := make([]Time, r.Tasks)
	caps := make([]Time, r.Tasks)
	for i := range caps {
		factors[i] = r.factor(random, i)
		periods[i] = r.period(random)
		caps[i] = factors[i].into(shareGrid)
		if factors[i].of(1) > periods[i] {
			return nil, false
		}
	}
	if sum(caps) < r.total() {
		return nil, false
	}

	tasks := make(model.Set, r.Tasks)
	for i, share := range random.cappedShares(caps, r.total()) {
		period := periods[i]
		budget := min(scaleToNearest(period, share, shareGrid), factors[i].into(period))
		tasks[i] = r.task(i, period, max(1, budget), factors[i])
		r.drawDeadline(random, &tasks[i])
	}
	return tasks, true
}

// total returns the sum of the shares.
func (r UUniFast) total() Time { return r.Utilisation.on(r.Cores).of(shareGrid) }

// mostTotal returns the largest sum of shares at which every task can fit one core.
func (r UUniFast) mostTotal() Time {
	countHI := Time(r.countHI())
	return countHI*r.MinFactor.into(shareGrid) + (Time(r.Tasks)-countHI)*shareGrid
}

func (r UUniFast) countHI() int { return int(r.HIShare.nearestOf(Time(r.Tasks))) }

// factor returns CH/CL for task number i.
func (r UUniFast) factor(random *source, i int) Ratio {
	if i >= r.countHI() {
		return One
	}
	return Ratio(random.between(Time(r.MinFactor), Time(r.MaxFactor)))
}

// task returns number i, with D = T.
func (r UUniFast) task(i int, period, budget Time, factor Ratio) model.Task {
	if i >= r.countHI() {
		return model.LO(period, period, budget)
	}
	return model.HI(period, period, budget, factor.of(budget))
}

func (r UUniFast) drawDeadline(random *source, t *model.Task) {
	earliest := t.Period - (One - r.MinDeadline).of(t.Period-t.BudgetHI)
	t.Deadline = random.between(earliest, t.Period)
	t.Virtual = t.Deadline
}

func (r UUniFast) period(random *source) Time {
	if len(r.Periods) > 0 {
		return r.Periods[random.between(0, Time(len(r.Periods)-1))]
	}
	step := max(1, r.Granularity)
	return step * random.logUniform(r.MinPeriod/step, r.MaxPeriod/step)
}
