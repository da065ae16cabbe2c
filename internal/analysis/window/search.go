package window

import (
	"slices"

	"mcsched/internal/analysis/collective"
	"mcsched/internal/analysis/complete"
	"mcsched/internal/analysis/demand"
	"mcsched/internal/analysis/ekbergyi"
	"mcsched/internal/analysis/tighten"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

const (
	// pressureScale is the pressure at which every task that can overrun is fully tightened.
	pressureScale = 256
	keptDeadEnds  = 2
	// fewHI is as many HI tasks as the complete search is usually quickest for.
	fewHI = 8
	// testBudget is for the untightened deadlines.
	testBudget = 600_000_000
	// fallbackBudget is what ECDF and GREEDY get, as much as when they run alone.
	fallbackBudget = 1_000_000_000
)

// searchBudget grows with the square of the tasks, as the cost of a step does.
func searchBudget(p model.Problem) int64 {
	n := int64(min(len(p.Tasks), 250))
	return p.Allowance(max(8_000_000, 10_000*n*n))
}

// Search finds virtual deadlines that pass the test. It makes cheap attempts,
// then searches completely for as long as its budget lasts.
func Search(meter *work.Meter, p model.Problem) model.Outcome {
	p.Tasks = p.Tasks.Untightened()
	if FitsAtLargest(meter, p) {
		return model.Proved(p.Tasks)
	}
	var s *search
	first := meter.Decide(p.Allowance(testBudget), func() model.Outcome {
		if failure, ok := precheck(meter, p.Tasks); !ok {
			return model.Failed(model.NoDeadlinesPass, failure.Overload)
		}
		if s = newSearch(meter, p); s.passes() {
			return model.Proved(s.tasks)
		}
		return model.Failed(model.TestFailed, nil)
	})
	if s == nil || first.Reason != model.TestFailed && first.Reason != model.HorizonOutOfReach {
		return first
	}
	for _, factor := range coarseGrids(p) {
		coarse := p.With(p.Tasks.Divided(factor))
		coarse.Tick, coarse.Continuous = 1, true // What holds over the reals holds on any grid.
		if c := newSearch(meter, coarse); c.run() == "" && s.passesWith(c.tasks.Scaled(factor).Virtuals()) {
			return model.Proved(s.tasks)
		}
	}
	reason := s.run()
	if reason == "" {
		return model.Proved(s.tasks)
	}
	outcome := model.Failed(reason, nil)
	if outcome.Virtuals = s.furthest; p.Hurried {
		return outcome
	}
	meter.Within(searchBudget(p), func() {
		for _, virtuals := range append(s.pressedMost, s.furthest) {
			s.load(virtuals)
			if violation, found := s.violation(0); found {
				if worst, best := s.explain(violation), outcome.Overload; best == nil || worst.Demand-worst.Length < best.Demand-best.Length {
					outcome.Virtuals, outcome.Overload = virtuals, worst
				}
			}
		}
	})
	return outcome
}

// coarseGrids returns the common factor of the times and the powers of ten that
// divide it. Searching those first means that a finer unit loses no set.
func coarseGrids(p model.Problem) (factors []Time) {
	common := p.Tasks.CommonFactor()
	for power := Time(1); common%power == 0; power *= 10 {
		factors = append(factors, power)
	}
	factors = slices.Compact(append(factors, common))
	slices.Reverse(factors)
	return slices.DeleteFunc(factors, func(factor Time) bool { return p.Hurried || factor == p.Tick || factor%p.Tick != 0 })
}

type search struct {
	*scan
	problem model.Problem
	last    Time // the t of the last violation, where the next look starts
	// deadEnds are the t of recent violations that could not be removed. They are
	// looked at first, since they tend to show that other choices are hopeless too.
	deadEnds []Time
	// furthest is the most tightened choice that met Proposition 1, for explaining a failure.
	furthest []Time
	gaps     Time
	// pressedMost holds the last cheap attempt, if one was made, for the same purpose.
	pressedMost [][]Time
}

func newSearch(meter *work.Meter, p model.Problem) *search {
	p.Tasks = slices.Clone(p.Tasks)
	return &search{scan: newScan(meter, p), problem: p, furthest: p.Tasks.Virtuals()}
}

func (s *search) load(virtuals []Time) {
	for i := range s.tasks {
		s.tasks[i].Virtual = virtuals[i]
	}
}

// look is one full test of the current deadlines, apart from Proposition 1.
func (s *search) look() (violation box, found bool) {
	for k := 0; k < len(s.deadEnds) && !found; k++ {
		violation, found = s.find(s.between(s.deadEnds[k], s.deadEnds[k]))
	}
	if !found {
		if violation, found = s.violation(s.last); !found {
			s.confirm()
			return violation, false
		}
	}
	s.last = violation.switched.low
	var gaps Time
	for _, task := range s.hi {
		gaps += task.Gap()
	}
	if gaps > s.gaps {
		s.furthest, s.gaps = s.tasks.Virtuals(), gaps
	}
	return violation, true
}

func (s *search) passes() bool {
	_, found := s.look()
	return !found
}

func (s *search) passesWith(virtuals []Time) bool {
	s.load(virtuals)
	return demand.InLO(s.tasks).Fits(s.meter) && s.passes()
}

// run returns "" with passing deadlines loaded, or why it has none.
func (s *search) run() model.Reason {
	budget, untightened := searchBudget(s.problem), s.tasks.Untightened().Virtuals()
	end := s.meter.Spent() + budget
	exhaust := func(budget int64) (reason model.Reason) {
		s.load(untightened)
		if stopped := s.meter.Within(budget, func() {
			if !s.descend(s.cuts) {
				reason = model.NoDeadlinesPass
			}
		}); stopped != "" {
			return stopped
		}
		return reason
	}
	fine := tighten.Fine(s.problem)
	if fine && s.own <= fewHI {
		if reason := exhaust(budget / 16); reason != model.BudgetExhausted {
			return reason
		}
	}
	if s.attempt(budget) {
		return ""
	}
	reason := exhaust(end - s.meter.Spent())
	if reason == model.BudgetExhausted && fine && !s.problem.Hurried && s.own == len(s.hi) && s.fallBack() {
		return ""
	}
	return reason
}

func (s *search) descend(cuts func(box) []complete.Cut) bool {
	return complete.Search(s.meter, s.problem, func(deadEnd bool) ([]complete.Cut, bool) {
		if deadEnd && !slices.Contains(s.deadEnds, s.last) {
			s.deadEnds = slices.Insert(s.deadEnds[:min(len(s.deadEnds), keptDeadEnds-1)], 0, s.last)
		}
		if violation, found := s.look(); found {
			return cuts(violation), false
		}
		return nil, true
	})
}

// attempt tightens every task at once, then takes long steps from there.
func (s *search) attempt(budget int64) (found bool) {
	var most Time
	s.meter.Within(budget/4, func() {
		most = farthest(0, pressureScale, func(pressure Time) bool {
			s.load(s.pressed(pressure))
			return demand.InLO(s.tasks).Fits(s.meter)
		})
		s.pressedMost = [][]Time{s.pressed(most)}
		found = s.passesWith(s.pressed(most/2)) || s.passesWith(s.pressed(most*7/8)) || s.passesWith(s.pressed(most))
	})
	for _, try := range []struct{ pressure, steps Time }{{most * 7 / 8, 32}, {most / 2, 16}, {most / 2, 128}, {0, 48}} {
		if !found {
			s.meter.Within(budget/6, func() {
				s.load(s.pressed(try.pressure))
				found = s.descend(func(v box) []complete.Cut { return s.roughCuts(v, try.steps) })
			})
		}
	}
	return found
}

// pressed tightens each task by a share of D − CL that grows with the pressure,
// and with the part of its HI budget that is overrun. More pressure never gives
// a later deadline.
func (s *search) pressed(pressure Time) []Time {
	virtuals := make([]Time, len(s.tasks))
	for i := range s.tasks {
		task := &s.tasks[i]
		room := max(0, task.Deadline-task.BudgetLO)
		gap := min(room, demand.Share(room, task.Overrun(), task.BudgetHI)*2*pressure/pressureScale)
		virtuals[i] = min(task.Deadline, s.problem.CeilToTick(task.Deadline-gap))
	}
	return virtuals
}

// fallBack makes sure of the sets that the published searches accept. What passes
// their tests passes this one.
func (s *search) fallBack() (found bool) {
	p := s.problem
	p.AsPrinted, p.Step = false, 0
	for _, published := range []func(*work.Meter, model.Problem) model.Outcome{ekbergyi.Greedy, collective.ECDF} {
		s.meter.Within(p.Allowance(fallbackBudget), func() {
			if !found {
				outcome := published(s.meter, p)
				found = outcome.Verdict == model.Schedulable && s.passesWith(outcome.Virtuals)
			}
		})
	}
	return found
}
