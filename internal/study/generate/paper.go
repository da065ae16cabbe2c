package generate

import (
	"context"

	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

const (
	// maxDraws is how many tasks may be drawn for one set.
	maxDraws = 50_000_000
	// loadBudget is the work allowed for one comparison of a load.
	loadBudget = 10_000_000
)

// Paper is the generator of Easwaran's experiments.
type Paper struct {
	// Load is lBound: neither mode's load exceeds it.
	Load Ratio
	// Band, if positive, keeps only sets with a load of at least Load − Band.
	Band Ratio
	// HIShare is pCriticality.
	HIShare Ratio
	// Skewed draws HI deadlines from the upper half of [CH, T].
	Skewed bool
	// Tasks, if positive, fixes their number. Otherwise tasks are added until
	// the next would pass Load, and that one is left out.
	Tasks int
	// MinPeriod is at least 4; the paper has 5 to 100, and 10 to 30.
	MinPeriod, MaxPeriod Time
}

// Draw returns set number k.
func (r Paper) Draw(seed, k uint64) (model.Set, error) {
	random := newSource(seed, k)
	loads := loadTester{meter: work.NewMeter(context.Background())}
	var tasks model.Set
	for draws := 0; draws < maxDraws; draws += len(tasks) + 1 {
		tasks = tasks[:0]
		if r.Tasks > 0 {
			for range r.Tasks {
				tasks = append(tasks, r.task(random))
			}
			if !loads.within(tasks, r.Load, false) {
				continue
			}
		} else {
			for loads.within(tasks, r.Load, false) {
				tasks = append(tasks, r.task(random))
			}
			tasks = tasks[:len(tasks)-1]
		}
		if len(tasks) > 0 && (r.Band <= 0 || r.Band >= r.Load || !loads.within(tasks, r.Load-r.Band, true)) {
			return tasks, nil
		}
	}
	return nil, ErrUnmet
}

func (r Paper) task(random *source) model.Task {
	period := random.between(r.MinPeriod, r.MaxPeriod)
	isHI := random.chance(r.HIShare)
	budget := random.between((period+49)/50, period/4)
	if !isHI {
		return model.LO(period, random.between(budget, period), budget)
	}
	budgetHI := random.between(2*budget, 4*budget)
	earliest := budgetHI
	if r.Skewed {
		earliest += (period - budgetHI + 1) / 2
	}
	return model.HI(period, random.between(earliest, period), budget, budgetHI)
}

// loadTester compares loads exactly, as EDF on a slower processor.
type loadTester struct {
	meter   *work.Meter
	streams []demand.Stream
}

// within reports whether both modes' loads are at most bound, or below it if
// strict. A comparison too costly to finish counts as no.
func (l *loadTester) within(tasks model.Set, bound Ratio, strict bool) (within bool) {
	common := model.GCD(Time(bound), Time(One))
	speed, full := Time(bound)/common, Time(One)/common
	fits := func(inHI bool) bool {
		l.streams = l.streams[:0]
		for i := range tasks {
			t := &tasks[i]
			stream := demand.Stream{Period: t.Period * speed, Deadline: t.Deadline * speed, Budget: t.BudgetLO * full}
			if strict {
				stream.Deadline--
			}
			if inHI {
				stream.Budget = t.BudgetHI * full
			}
			if t.HI || !inHI {
				l.streams = append(l.streams, stream)
			}
		}
		w := demand.Workload{Streams: l.streams}
		return !(strict && w.Utilisation().Full()) && w.Fits(l.meter)
	}
	l.meter.Within(loadBudget, func() { within = fits(true) && fits(false) })
	return within
}
