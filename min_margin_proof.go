package mcsched

import (
	"context"
	"slices"

	"mcsched/internal/engine"
	"mcsched/internal/study/margin"
	"mcsched/internal/study/processors"
	"mcsched/task"
)

// This file judges a required margin where nothing is to be tuned for it: docs/diff.md, "A required margin".

// marginProver proves the set of one processor at a factor.
type marginProver struct {
	ctx   context.Context
	study *margin.Study
}

// newMarginProver takes the result for the set as it is.
func newMarginProver(ctx context.Context, set task.Set, options Options, result Result) marginProver {
	return marginProver{ctx, margin.New(set, options.forScheduler().For(set).request(), result.Tick.Time)}
}

// largest returns the method's margin. It is not given for a method that is too slow to search with.
func (p marginProver) largest(method *engine.Method) Quantity {
	if method.Pace == engine.Exhaustive || method.Evidence != engine.Theorem {
		return Quantity{}
	}
	return factorBy(p.ctx, p.study, method)
}

// byTest judges the set's own deadlines or priorities. A test need not be monotone, so one that
// fails at the factor itself may still have a margin above it.
func (p marginProver) byTest(test *engine.Method, factor task.Time, with string) *MinMargin {
	if p.study.ProvesAt(p.ctx, test, factor) {
		return metMargin(factor, with)
	}
	found := p.largest(test)
	if found.Compare(factor) >= 0 {
		return metMargin(factor, with)
	}
	return shortMargin(factor, found, with)
}

// noteSwitch warns of a set that needs no switch as it is, but does at the factor.
func (p marginProver) noteSwitch(m *MinMargin, asItIs Result) *MinMargin {
	if m.Met && asItIs.NoSwitch && !p.study.ProvesAt(p.ctx, engine.EDF, m.Factor.Time) {
		m.NeedsSwitch = true
		m.Message += " That needs the mode switch, which the set as it is can do without."
	}
	return m
}

// checkMinMargin is for the result of a test on one processor.
func checkMinMargin(ctx context.Context, set task.Set, options Options, test *engine.Method, r Result) *MinMargin {
	return options.judgeMinMargin(ctx, r.Verdict, func(factor task.Time) *MinMargin {
		if test.JudgesPriorities { // It takes the set's own. The search for a margin also runs methods that take none.
			set = withPriorities(set, options.Priorities)
			options.Priorities, options.OwnPriorities = nil, false
		}
		p := newMarginProver(ctx, set, options, r)
		if test.JudgesPriorities || options.request().HasPriorities() {
			return p.byTest(test, factor, withThesePriorities)
		}
		return p.noteSwitch(p.byTest(test, factor, withTheseDeadlines), r)
	})
}

// withPriorities gives the set an order of names, if there is one, as its own.
func withPriorities(set task.Set, order []string) task.Set {
	if order == nil {
		return set
	}
	set.Tasks, set.TopPriority = slices.Clone(set.Tasks), task.Smallest
	for i := range set.Tasks {
		if t := &set.Tasks[i]; !t.Interrupt {
			t.Priority = task.PriorityOf(slices.Index(order, set.TaskName(i)))
		}
	}
	return set
}

// addMinMargin judges it by the margins that were measured. Where those fall short, it tries the factor
// itself, which may lie between two that their search can reach.
func (m *Margins) addMinMargin(ctx context.Context, set task.Set, options Options) {
	if options.MinMargin == "" {
		return
	}
	if !processors.Several(set) {
		m.MinMargin = m.minMarginAlone(ctx, set, options)
		return
	}
	for k := range m.Processors {
		own := &m.Processors[k]
		own.MinMargin = own.minMarginAlone(ctx, set.On(own.Name), options)
	}
	m.Result.Processors = resultsOf(m.Processors)
	m.MinMargin = minMarginOfAll(m.Result.Processors)
}

func (m *Margins) minMarginAlone(ctx context.Context, set task.Set, options Options) *MinMargin {
	return options.judgeMinMargin(ctx, m.Verdict, func(factor task.Time) *MinMargin {
		p := newMarginProver(ctx, set, options, m.Result)
		isMet := m.AllBudgets.Compare(factor) >= 0 || p.study.ProvesAt(ctx, engine.Auto, factor) ||
			engine.GivesDeadlines(set) && p.study.ProvesAt(ctx, engine.WindowTest, factor)
		if !isMet {
			return shortMargin(factor, m.AllBudgets, withFreshDeadlines)
		}
		met := metMargin(factor, withFreshDeadlines)
		met.Held = newMarginProver(ctx, m.Apply(set), options, m.Result).byTest(engine.WindowTest, factor, "").Met
		return p.noteSwitch(met, m.Result)
	})
}
