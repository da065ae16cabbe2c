package mcsched

import (
	"context"

	"mcsched/internal/engine"
	"mcsched/internal/model"
	"mcsched/internal/study/processors"
	"mcsched/task"
)

// diffSide is one set of a [Diff].
type diffSide struct {
	set    task.Set
	isNew  bool
	result Result
	// margins is nil if ctx ended first.
	margins *Margins
}

// forDiff leaves out the required margin, for which a search would tune the new set's deadlines and not the old's.
func (o Options) forDiff() Options {
	o = o.forScheduler()
	o.Algorithm, o.Test, o.MinMargin = "", "", ""
	o.Responses, o.onlyOverall = true, true
	return o
}

func (s *diffSide) blame(err error) error {
	if err == nil {
		return nil
	}
	return &DiffError{IsNew: s.isNew, Err: err}
}

func (s *diffSide) judge(ctx context.Context, options Options) (err error) {
	judge := Analyze
	if engine.GivesDeadlines(s.set) {
		judge = Check
	}
	s.result, err = judge(ctx, s.set, options.forDiff())
	return s.blame(err)
}

func (s *diffSide) measure(ctx context.Context, options Options) error {
	margins, err := Margin(ctx, s.set, options.forDiff())
	if ctx.Err() != nil { // A figure that falls short would pass for a change.
		return nil
	}
	s.margins = &margins
	return s.blame(err)
}

func (s *diffSide) standing() Standing {
	ownDeadlines := engine.GivesDeadlines(s.set)
	all := newStanding(s.result, s.margins, ownDeadlines)
	if !processors.Several(s.set) {
		return all
	}
	for k, result := range s.result.Processors {
		var margins *Margins
		if s.margins != nil {
			margins = &s.margins.Processors[k]
		}
		own := newStanding(result, margins, ownDeadlines)
		own.Name = result.Name
		all.Processors = append(all.Processors, own)
	}
	return all
}

func newStanding(r Result, m *Margins, ownDeadlines bool) Standing {
	s := Standing{Verdict: r.Verdict, Reason: r.Reason, Message: r.Message, Unused: r.Unused}
	s.OwnDeadlines, s.SlackReason = ownDeadlines, slackReason(r)
	if m == nil {
		return s
	}
	s.OwnPriorities = m.OwnPriorities
	if !ownDeadlines {
		s.AllBudgets, s.HIBudgets, s.LOService = m.AllBudgets, m.HIBudgets, m.LOService
		return s
	}
	s.AllBudgets, s.Retuned = m.All.Held, m.AllBudgets
	if m.HI != nil {
		s.HIBudgets = m.HI.Held
	}
	if m.Service != nil {
		s.LOService = m.Service.Held
	}
	return s
}

// slackReason is that of any processor. A stop comes first, since its bounds are the loosest.
func slackReason(r Result) string {
	reason := r.Responses.Reason
	for _, own := range r.Processors {
		if reason == "" || own.Responses.Reason == string(model.Interrupted) {
			reason = own.Responses.Reason
		}
	}
	return reason
}

// minMargin is that of check for a set that gives deadlines, and otherwise that of margin.
func (s *diffSide) minMargin(ctx context.Context, options Options) *MinMargin {
	required := options.forDiff().For(s.set)
	required.MinMargin = options.MinMargin
	switch {
	case options.MinMargin == "" || s.margins == nil:
		return required.judgeMinMargin(ctx, NotProven, nil)
	case !engine.GivesDeadlines(s.set):
		margins := *s.margins
		margins.addMinMargin(ctx, s.set, required)
		if margins.MinMargin.Met {
			margins.MinMargin.Held = false // A difference lists no deadlines.
		}
		return margins.MinMargin
	case !processors.Several(s.set):
		return checkMinMargin(ctx, s.set, required, engine.WindowTest, s.result)
	}
	var results []Result
	for _, own := range s.result.Processors {
		own.MinMargin = checkMinMargin(ctx, s.set.On(own.Name), required, engine.WindowTest, own)
		results = append(results, own)
	}
	return minMarginOfAll(results)
}
