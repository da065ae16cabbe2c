package mcsched

import (
	"cmp"
	"context"
	"slices"

	"mcsched/internal/engine"
	"mcsched/internal/study/margin"
	"mcsched/task"
)

// This file makes the margins of several processors out of those of each: docs/margins.md, "Several processors".

func marginsOfAll(ctx context.Context, set task.Set, options Options) (Margins, error) {
	givesDeadlines := engine.GivesDeadlines(set)
	searches, err := onEachProcessor(set, options, func(part task.Set, options Options) (*marginSearch, error) {
		if givesDeadlines { // As for Check, those that are absent equal the deadlines.
			part = engine.StatingDeadlines(part)
		}
		return startMargins(ctx, part, options)
	})
	if err != nil {
		return Margins{}, err
	}
	if err := measure(ctx, searches, options.Workers); err != nil {
		return Margins{}, err
	}

	var all Margins
	var studies []*margin.Study
	var found []margin.Found
	for _, s := range searches {
		all.Processors = append(all.Processors, s.margins)
		studies = append(studies, s.study)
		found = append(found, s.found)
	}
	all.Result = combine(set, resultsOf(all.Processors), engine.Auto.Name)
	common, err := margin.FindCommon(ctx, studies, found, options.Workers)
	if err != nil {
		return Margins{}, err
	}
	all.setCommon(searches, common)
	all.gatherTaskFigures(set)
	if all.OwnPriorities != nil {
		all.OwnPriorities.AllBudgets = ownPrioritiesFactor(ctx, searches, options.Workers)
	}
	all.Robust, err = allAreRobust(ctx, searches, all.AllBudgets, options.Workers)
	if err != nil {
		return Margins{}, err
	}
	return all, nil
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

func (m *Margins) setCommon(searches []*marginSearch, common margin.Common) {
	factorsOf := func(reach *margin.CommonReach) *Factors {
		binding := searches[reach.Binding].set
		factors := newFactors(binding, &reach.Reach)
		factors.Processor = binding.Name
		return factors
	}
	m.All = *factorsOf(common.All)
	m.AllBudgets = m.All.Proved
	if common.HI != nil {
		m.HI = factorsOf(common.HI)
		m.HIBudgets = m.HI.Proved
	}
	if common.Service != nil {
		m.LOService = Quantity{common.Service.Share}
		m.Service = serviceOfAll(searches, common.Service)
	}
}

func serviceOfAll(searches []*marginSearch, common *margin.CommonService) *Service {
	all := &Service{Held: Quantity{common.Held}, Kept: []string{}, NotKept: []string{}}
	if binding := searches[common.Binding].set; common.Obstacle.Cause != margin.NoCause {
		all.Binds, all.Processor = describeObstacle(binding, common.Obstacle), binding.Name
	}
	for k, s := range searches {
		all.Budgets = append(all.Budgets, degradedBudgets(s.set, common.Budgets[k])...)
		all.Kept = append(all.Kept, s.margins.Service.Kept...)
		all.NotKept = append(all.NotKept, s.margins.Service.NotKept...)
	}
	if slices.ContainsFunc(searches, func(s *marginSearch) bool { return s.margins.Service.Kept == nil }) {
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
func ownPrioritiesFactor(ctx context.Context, searches []*marginSearch, workers int) Quantity {
	var factors []margin.MethodFactor
	for _, s := range searches {
		own := s.margins.OwnPriorities
		if !own.judged() {
			return Quantity{}
		}
		_, test := engine.AMCForSet(s.set)
		factors = append(factors, margin.MethodFactor{Study: s.study, Method: test, Factor: own.AllBudgets.Time})
	}
	factor, _ := margin.CommonFactorBy(ctx, factors, workers)
	return Quantity{factor}
}

// allAreRobust reports whether the deadlines that each processor found at its own factor hold at the common one too.
func allAreRobust(ctx context.Context, searches []*marginSearch, factor Quantity, workers int) (bool, error) {
	holds := make([]bool, len(searches))
	var checks []func()
	for k, s := range searches {
		checks = append(checks, func() { holds[k] = s.margins.Robust && s.holdsAt(ctx, factor) })
	}
	if err := margin.RunAll(ctx, workers, checks); err != nil {
		return false, err
	}
	return !slices.Contains(holds, false), nil
}

func (s *marginSearch) holdsAt(ctx context.Context, factor Quantity) bool {
	if factor.Compare(s.margins.AllBudgets.Time) == 0 {
		return true
	}
	checked, err := checkBy(ctx, s.margins.Apply(s.study.Scaled(factor.Time)), s.options, engine.WindowTest)
	return err == nil && checked.Verdict == Schedulable
}
