package mcsched

import (
	"context"
	"slices"
	"strings"

	"mcsched/internal/model"
	"mcsched/internal/work/progress"
)

// Partial marks an answer whose context ended before it was whole. What it has is still proved.
type Partial struct {
	// Missing names each part that is absent, or may fall short of what a whole run finds: "verdict", "details",
	// "all_budgets", "hi_budgets", "lo_service", "limits", "changes", "placement", "results", "steps" or "jobs".
	// An absent figure of such a part does not say that there is none.
	Missing []string `json:"missing"`
	// Message is for people, and may be reworded in any release.
	Message string `json:"message"`
}

// partWords has them in the order of [Partial.Missing].
var partWords = []struct{ part, words string }{
	{progress.Verdict, "the verdict"},
	{progress.Details, "the details beside the verdict"},
	{progress.AllBudgets, "the factor on all budgets"},
	{progress.HIBudgets, "the factor on the HI budgets"},
	{progress.LOService, "the LO service"},
	{progress.Limits, "the tasks' limits"},
	{progress.Changes, "the changes that would make the set pass"},
	{progress.Placement, "the search for a better placement"},
	{progress.Results, "the algorithms that say \"interrupted\""},
	{progress.Steps, "the steps from the file's priorities"},
	{progress.Jobs, "the rest of the run"},
}

// lacking returns the mark with more parts missing. No mark, with no more, stays nil.
func (p *Partial) lacking(parts ...string) *Partial {
	parts = slices.Concat(p.missing(), parts)
	if len(parts) == 0 {
		return nil
	}
	var missing, words []string
	for _, known := range partWords {
		if slices.Contains(parts, known.part) {
			missing, words = append(missing, known.part), append(words, known.words)
		}
	}
	message := "PARTIAL: the work was stopped before its end. Missing or unfinished: " + strings.Join(words, "; ") + "."
	return &Partial{Missing: missing, Message: message}
}

func (p *Partial) missing() []string {
	if p == nil {
		return nil
	}
	return p.Missing
}

func (p *Partial) lacks(part string) bool { return slices.Contains(p.missing(), part) }

// markIfStopped is for a result that has just been made. A verdict that claims something is final.
func (r *Result) markIfStopped(ctx context.Context) {
	switch {
	case ctx.Err() == nil:
	case r.Verdict == Schedulable || r.Verdict == Infeasible || r.Verdict == Misses:
		r.Partial = r.Partial.lacking(progress.Details)
	default:
		r.Partial = r.Partial.lacking(progress.Verdict)
	}
}

// unlessCutShort takes back a failure that came after ctx had ended, since that may be its cause.
func unlessCutShort(ctx context.Context, outcome model.Outcome) model.Outcome {
	if ctx.Err() == nil || outcome.Verdict != model.NotProven {
		return outcome
	}
	stopped := model.Failed(model.Interrupted, nil)
	stopped.Algorithm = outcome.Algorithm
	return stopped
}

func (c *Comparison) markIfStopped(ctx context.Context) {
	for _, own := range c.Processors {
		c.Partial = c.Partial.lacking(own.Partial.missing()...)
	}
	if slices.ContainsFunc(c.Results, func(r Result) bool { return r.Reason == string(model.Interrupted) }) {
		c.Partial = c.Partial.lacking(progress.Results)
	}
	if c.Partial.lacks(progress.Results) && c.Verdict == NotProven {
		c.Partial = c.Partial.lacking(progress.Verdict)
	}
	if c.Steps != nil && ctx.Err() != nil {
		c.Partial = c.Partial.lacking(progress.Steps)
	}
}
