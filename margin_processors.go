package mcsched

import (
	"cmp"
	"context"
	"slices"

	"mcsched/internal/engine"
	"mcsched/internal/study/margin"
	"mcsched/internal/work/progress"
	"mcsched/task"
)

// This file makes the margins of several processors out of those of each: docs/margins.md, "Several processors".

// overallOfAll is for when each processor has its factors.
func (y *marginSurvey) overallOfAll(ctx context.Context) Margins {
	var m Margins
	for _, s := range y.searches {
		m.Processors = append(m.Processors, s.margins)
	}
	m.Result = combine(y.set, resultsOf(m.Processors), engine.Auto.Name)
	all, hi := y.system.Factors(ctx)
	m.All = *m.commonFactors(y.searches, all, progress.AllBudgets)
	m.AllBudgets = m.All.Proved
	if hi != nil {
		m.HI = m.commonFactors(y.searches, hi, progress.HIBudgets)
		m.HIBudgets = m.HI.Proved
	}
	if m.OwnPriorities != nil {
		m.OwnPriorities.AllBudgets = ownPrioritiesFactor(ctx, y.searches)
	}
	isFrail := func(s *marginSearch) bool { return !s.margins.Robust || !s.holdsAt(ctx, m.AllBudgets) }
	m.Robust = m.AllBudgets.Given() && !slices.ContainsFunc(y.searches, isFrail)
	m.markDetailsIfStopped(ctx)
	return m
}

func (m *Margins) commonFactors(searches []*marginSearch, reach *margin.CommonReach, part string) *Factors {
	binding := searches[reach.Binding].set
	factors := newFactors(binding, &reach.Reach)
	if reach.Partial {
		m.Partial = m.Partial.lacking(part)
		return factors
	}
	factors.Processor = binding.Name
	return factors
}

// addRestOfAll adds the service and the figures of each task.
func (y *marginSurvey) addRestOfAll(m *Margins) {
	m.Processors = slices.Clone(m.Processors)
	for k, s := range y.searches {
		s.addRest(&m.Processors[k])
		m.Partial = m.Partial.lacking(m.Processors[k].Partial.missing()...)
	}
	m.Result.Processors = resultsOf(m.Processors)
	if y.service != nil {
		m.LOService = Quantity{y.service.Share}
		m.Service = m.serviceOfAll(y.searches, y.service)
	}
	if y.serviceStopped {
		m.Partial = m.Partial.lacking(progress.LOService)
	}
	m.gatherTaskFigures(y.set)
}

// onItsProcessor adds the keys of a system to the margins of a set that names one processor.
func (m Margins) onItsProcessor(set task.Set) Margins {
	own := m
	m.Result = m.Result.onItsProcessor(set)
	for _, result := range m.Result.Processors {
		own.Result = result
		m.Processors = append(m.Processors, own)
	}
	return m
}

func resultsOf(margins []Margins) []Result {
	var results []Result
	for _, m := range margins {
		results = append(results, m.Result)
	}
	return results
}

func (m *Margins) serviceOfAll(searches []*marginSearch, common *margin.CommonService) *Service {
	all := &Service{Held: Quantity{common.Held}, Kept: []string{}, NotKept: []string{}}
	if binding := searches[common.Binding].set; common.Obstacle.Cause != margin.NoCause {
		all.Binds, all.Processor = describeObstacle(binding, common.Obstacle), binding.Name
	}
	for k, s := range searches {
		all.Budgets = append(all.Budgets, degradedBudgets(s.set, common.Budgets[k])...)
		all.Kept = append(all.Kept, m.Processors[k].Service.Kept...)
		all.NotKept = append(all.NotKept, m.Processors[k].Service.NotKept...)
	}
	if slices.ContainsFunc(m.Processors, func(own Margins) bool { return own.Service.Kept == nil }) {
		all.Kept, all.NotKept = nil, nil
	}
	return all
}

// gatherTaskFigures takes those that hold for the whole, and puts all in input order. A change to a task leaves
// the other processors as they are. So a limit holds if they all pass, and a change helps if no other fails.
func (m *Margins) gatherTaskFigures(set task.Set) {
	var failing []Margins
	for _, own := range m.Processors {
		if own.Verdict != Schedulable {
			failing = append(failing, own)
		}
	}
	switch len(failing) {
	case 0:
		for _, own := range m.Processors {
			m.Limits = append(m.Limits, own.Limits...)
			m.SectionLimits = append(m.SectionLimits, own.SectionLimits...)
			m.MiddleLimits = append(m.MiddleLimits, own.MiddleLimits...)
		}
	case 1:
		m.Changes = slices.Clone(failing[0].Changes)
	}

	places := map[string]int{}
	for i, name := range taskNames(set) {
		places[name] = i
	}
	sortByTask(m.Limits, places, func(l TaskLimits) string { return l.Name })
	sortByTask(m.SectionLimits, places, func(l SectionLimit) string { return l.Task })
	sortByTask(m.MiddleLimits, places, func(l MiddleLimit) string { return l.Task })
	if m.Service != nil {
		itself := func(name string) string { return name }
		sortByTask(m.Service.Budgets, places, func(b DegradedBudget) string { return b.Task })
		sortByTask(m.Service.Kept, places, itself)
		sortByTask(m.Service.NotKept, places, itself)
	}
}

func sortByTask[T any](list []T, places map[string]int, taskOf func(T) string) {
	slices.SortStableFunc(list, func(a, b T) int { return cmp.Compare(places[taskOf(a)], places[taskOf(b)]) })
}

// ownPrioritiesFactor is not given unless those of every processor were judged.
func ownPrioritiesFactor(ctx context.Context, searches []*marginSearch) Quantity {
	var factors []margin.MethodFactor
	for _, s := range searches {
		own := s.margins.OwnPriorities
		if !own.judged() {
			return Quantity{}
		}
		_, test := engine.AMCForSet(s.set)
		factors = append(factors, margin.MethodFactor{Study: s.study, Method: test, Factor: own.AllBudgets.Time})
	}
	factor, _ := margin.CommonFactorBy(ctx, factors, 1)
	return Quantity{factor}
}

// holdsAt reports whether the deadlines that the processor found at its own factor hold at the common one too.
func (s *marginSearch) holdsAt(ctx context.Context, factor Quantity) bool {
	if factor.Compare(s.margins.AllBudgets.Time) == 0 {
		return true
	}
	checked, err := checkBy(ctx, s.margins.Apply(s.study.Scaled(factor.Time)), s.options, engine.WindowTest)
	return err == nil && checked.Verdict == Schedulable
}
