package mcsched

import (
	"context"
	"fmt"

	"mcsched/internal/engine"
	"mcsched/internal/study/margin"
	"mcsched/internal/work/progress"
	"mcsched/task"
)

// marginSearch is that for the margins of one processor.
type marginSearch struct {
	set     task.Set
	options Options
	study   *margin.Study
	found   margin.Found
	// margins has only its Result at first. finish adds the factors, and all that rests on them.
	margins Margins
}

func startMargins(ctx context.Context, set task.Set, options Options) (*marginSearch, error) {
	result, err := analyzeBy(ctx, engine.WithoutDeadlines(set), options, engine.Auto)
	if err != nil {
		return nil, err
	}
	result.markIfStopped(ctx)
	study := margin.New(set, options.request(), result.Tick.Time)
	study.OnlyOverall = options.onlyOverall
	return &marginSearch{set: set, options: options, study: study, margins: Margins{Result: result}}, nil
}

func (s *marginSearch) survey(ctx context.Context) margin.Survey {
	passes := s.margins.Verdict == Schedulable
	return margin.Survey{Study: s.study, Passes: passes, Found: &s.found, AfterFactors: func() { s.finish(ctx) }}
}

func (s *marginSearch) finish(ctx context.Context) {
	m := &s.margins
	m.setFactors(s.set, s.found.All, s.found.HI)
	m.noteLimits(s.set, s.options, s.study)
	mayGrow := m.Verdict == Schedulable && m.AllBudgets.Compare(task.Ticks(1)) > 0
	if mayGrow && !s.study.OnlyOverall && ctx.Err() == nil {
		m.adoptRobust(ctx, s)
	}
	m.OwnPriorities = judgeOwnPriorities(ctx, s.set, s.options, (*engine.Method).Itemise)
	if m.OwnPriorities.judged() {
		_, test := engine.AMCForSet(s.set)
		m.OwnPriorities.AllBudgets = factorBy(ctx, s.study, test)
	}
	m.markDetailsIfStopped(ctx)
}

func (m *Margins) markDetailsIfStopped(ctx context.Context) {
	if ctx.Err() != nil {
		m.Partial = m.Partial.lacking(progress.Details)
	}
}

// addRest adds the service and the figures of each task to the processor's margins.
func (s *marginSearch) addRest(m *Margins) {
	m.setService(s.set, s.found.Service)
	m.setLimits(s.set, s.found.Limits)
	m.setChanges(s.set, s.found.Changes)
	if s.found.ServiceStopped {
		m.Partial = m.Partial.lacking(progress.LOService)
	}
	mayPass := m.Verdict == Schedulable || m.Partial.lacks(progress.Verdict)
	if mayPass && s.study.DetailsTasks(true) && len(m.Limits) < len(s.set.Tasks) {
		m.Partial = m.Partial.lacking(progress.Limits)
	}
	if m.Verdict != Schedulable && s.found.TasksStopped {
		m.Partial = m.Partial.lacking(progress.Changes)
	}
}

// noteLimits says what the figures do not claim.
func (m *Margins) noteLimits(set task.Set, options Options, study *margin.Study) {
	note := func(sentence string) { m.Assumptions = append(m.Assumptions, sentence) }
	if engine.GivesDeadlines(set) {
		note("The verdict is with the virtual deadlines tuned afresh; check judges those in the input.")
	}
	if study.HasOverheads() {
		note("The factors are on the budgets alone. The overheads stay as declared, so no factor is a change of speed.")
	}
	if scaling := margin.ScalingNote(set); scaling != "" {
		note(scaling)
	}
	if m.TimeModel == Discrete {
		note("A budget that is multiplied is then rounded up to the tick.")
	}
	mostTasks := margin.MaxDetailed
	if m.Verdict == Schedulable {
		mostTasks = margin.MaxLimited
	}
	if len(set.Tasks) > mostTasks {
		note(fmt.Sprintf("With more than %d tasks, only the overall factors are given.", mostTasks))
	}
	if len(set.Tasks) <= mostTasks && study.TooManySections() {
		note(fmt.Sprintf("With more than %d sections, none gets a figure of its own.", margin.MaxDetailed))
	}
	if options.Algorithm != "" && options.Algorithm != engine.Auto.Name {
		m.noteIgnored("Options.Algorithm", "Margin uses the default algorithm")
	}
	if options.Test != "" && options.Test != engine.WindowTest.Name {
		m.noteIgnored("Options.Test", "Margin uses the default test")
	}
}

// adoptRobust replaces the deadlines by some that were proved at the largest factor.
func (m *Margins) adoptRobust(ctx context.Context, s *marginSearch) {
	for tuned := range s.study.RobustDeadlines(ctx, s.found.All) {
		found := Result{Verdict: Schedulable, Tasks: taskResults(tuned.Grid, tuned.Outcome)}
		if m.adoptIfProved(ctx, found.Apply(engine.WithoutDeadlines(s.set)), s.options) {
			m.Algorithm = tuned.Outcome.Algorithm
			m.Tick = Quantity{tuned.Tick}
			return
		}
	}
	if m.All.Held.Compare(m.AllBudgets.Time) == 0 {
		m.adoptIfProved(ctx, s.set, s.options)
	}
}

// adoptIfProved takes deadlines that hold at the largest factor, if they hold for the set as it is too.
func (m *Margins) adoptIfProved(ctx context.Context, tuned task.Set, options Options) bool {
	checked, err := checkBy(ctx, tuned, options, engine.WindowTest)
	if err != nil || checked.Verdict != Schedulable {
		return false
	}
	m.Algorithm = checked.Algorithm
	m.Tick = checked.Tick
	m.Tasks = checked.Tasks
	m.Message = checked.Message
	m.Rules = checked.Rules
	m.Resources = checked.Resources
	if !m.NoSwitch {
		m.Stay = checked.Stay
	}
	m.Robust = true
	return true
}
