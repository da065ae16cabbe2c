package generate

import (
	"context"

	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// loadAllowance is the work allowed for one comparison of a load, so that a set
// very near the bound cannot hold up the generator. It decides which sets are drawn.
const loadAllowance = 10_000_000

// loadTester compares loads exactly. A mode's load is the largest dbf(t)/t. It is at
// most p/q if and only if EDF schedules the mode on a processor of that speed: that
// is, with periods and deadlines times p, and budgets times q.
//
// A comparison too costly to finish counts as no.
type loadTester struct {
	meter   *work.Meter
	streams []demand.Stream // reused by every comparison
}

// loadBound is numerator/denominator, in lowest terms. A strict one must not be reached.
type loadBound struct {
	numerator, denominator Time
	strict                 bool
}

func newLoadTester() loadTester { return loadTester{meter: work.NewMeter(context.Background())} }

func newLoadBound(limit Ratio) loadBound {
	common := model.GCD(Time(limit), Time(One))
	return loadBound{numerator: Time(limit) / common, denominator: Time(One) / common}
}

// atMost reports whether neither mode's load exceeds the limit.
func (l *loadTester) atMost(tasks model.Set, limit Ratio) bool {
	return l.bothModesFit(tasks, newLoadBound(limit))
}

// below reports whether neither mode's load reaches the limit.
func (l *loadTester) below(tasks model.Set, limit Ratio) bool {
	bound := newLoadBound(limit)
	bound.strict = true
	return l.bothModesFit(tasks, bound)
}

func (l *loadTester) bothModesFit(tasks model.Set, bound loadBound) bool {
	fit := false
	l.meter.Within(loadAllowance, func() {
		fit = l.fits(tasks, model.ModeHI, bound) && l.fits(tasks, model.ModeLO, bound)
	})
	return fit
}

func (l *loadTester) fits(tasks model.Set, mode model.Mode, bound loadBound) bool {
	inHI := mode == model.ModeHI
	l.streams = l.streams[:0]
	for i := range tasks {
		t := &tasks[i]
		budget := t.BudgetLO
		if inHI {
			if !t.HI {
				continue
			}
			budget = t.BudgetHI
		}
		stream := demand.Stream{
			Period:   t.Period * bound.numerator,
			Deadline: t.Deadline * bound.numerator,
			Budget:   budget * bound.denominator,
		}
		if bound.strict {
			stream.Deadline-- // In whole numbers, dbf(t) < t is dbf(t) ≤ t − 1.
		}
		l.streams = append(l.streams, stream)
	}

	workload := demand.Workload{Streams: l.streams}
	if bound.strict && workload.Utilisation().Full() {
		return false // dbf(t)/t tends to the utilisation.
	}
	return workload.Fits(l.meter)
}
