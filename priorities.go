package mcsched

import (
	"context"
	"slices"

	"mcsched/internal/engine"
	"mcsched/internal/engine/grid"
	"mcsched/internal/format/plaintext"
	"mcsched/internal/model"
	"mcsched/task"
)

// The reasons for which a set's own priorities cannot be judged.
const (
	noDirection       = "no-direction"
	missingPriorities = "missing-priorities"
)

// PriorityVerdict says whether a set's own priorities hold, by the test "amc-max".
// [Check] says more, and looks for a miss.
type PriorityVerdict struct {
	Verdict Verdict `json:"verdict"`
	// Reason is as in a [Result], or "no-direction" or "missing-priorities" if they cannot be judged.
	Reason string `json:"reason,omitempty"`
	// Message is one sentence for people, and may be reworded in any release.
	Message string `json:"message"`
	// Late names the tasks that the test finds late.
	Late []string `json:"late,omitempty"`
	// AllBudgets comes from [Margin]. It is [Margins.AllBudgets] under these priorities.
	AllBudgets Quantity `json:"all_budgets,omitzero"`
}

func (v *PriorityVerdict) judged() bool {
	return v != nil && v.Reason != noDirection && v.Reason != missingPriorities
}

// forScheduler leaves out the options that are meant for one call or one method.
func (o Options) forScheduler() Options {
	o.AsPrinted = false
	o.Step = task.Time{}
	o.Responses = false
	return o
}

// needsPriority leaves out interrupts, and tasks that do nothing.
func needsPriority(t task.Task) bool { return !t.Interrupt && t.BudgetLO.Positive() }

// judgeOwnPriorities returns nil if the set has none. What is wrong with them is never an error.
func judgeOwnPriorities(
	ctx context.Context, set task.Set, options Options, judge func(context.Context, model.Problem) model.Outcome,
) *PriorityVerdict {
	if !slices.ContainsFunc(set.Tasks, func(t task.Task) bool { return needsPriority(t) && t.Priority.Given() }) {
		return nil
	}
	var missing []string
	for i, t := range set.Tasks {
		if needsPriority(t) && !t.Priority.Given() {
			missing = append(missing, set.TaskName(i))
		}
	}
	switch {
	case missing != nil:
		return notJudged(missingPriorities, "there is none for "+plaintext.Names(missing)+"; give every task one")
	case set.TopPriority == "":
		return notJudged(noDirection, "they have no stated direction; give --top-priority smallest or largest")
	}

	g, err := options.forScheduler().prepare(set, engine.AMCMaxTest)
	if err != nil {
		return notJudged(string(model.NotCovered), err.Error())
	}
	return newPriorityVerdict(g, judge(ctx, g.Problem))
}

func notJudged(reason, cause string) *PriorityVerdict {
	message := "The file's priorities are not judged: " + cause + "."
	return &PriorityVerdict{Verdict: NotProven, Reason: reason, Message: message}
}

func newPriorityVerdict(g *grid.Grid, outcome model.Outcome) *PriorityVerdict {
	v := &PriorityVerdict{Verdict: Verdict(outcome.Verdict.String()), Reason: string(outcome.Reason)}
	for _, i := range outcome.Culprits {
		v.Late = append(v.Late, g.Name(i))
	}
	switch {
	case v.Verdict == Schedulable:
		v.Message = "The file's priorities hold, by amc-max."
	case v.Verdict == Misses && v.Late != nil:
		v.Message = "The file's priorities can miss: " + listLate(g, outcome, 1) + "."
	case v.Late != nil:
		v.Message = "The file's priorities fail amc-max: " + listLate(g, outcome, 1) + "."
	default:
		v.Message = "The file's priorities are not proved (" + v.Reason + "); check --test amc-max says more."
	}
	return v
}
