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
	// By is "amc-rtb" if that judged them instead, as for degraded service or more than two levels.
	By string `json:"by,omitempty"`
	// Reason is as in a [Result], or "no-direction" or "missing-priorities" if they cannot be judged.
	Reason string `json:"reason,omitempty"`
	// Message is a sentence or two for people, and may be reworded in any release.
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

func hasPriorities(set task.Set) bool {
	return slices.ContainsFunc(set.Tasks, func(t task.Task) bool { return needsPriority(t) && t.Priority.Given() })
}

// judgeOwnPriorities returns nil if the set has none. What is wrong with them is never an error.
func judgeOwnPriorities(
	ctx context.Context, set task.Set, options Options,
	judge func(*engine.Method, context.Context, model.Problem) model.Outcome,
) *PriorityVerdict {
	if !hasPriorities(set) {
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

	_, test := engine.AMCForSet(set)
	g, err := options.forScheduler().prepare(set, test)
	if err != nil {
		return notJudged(string(model.NotCovered), err.Error())
	}
	return newPriorityVerdict(g, test, judge(test, ctx, g.Problem))
}

// standIn returns the name of a test that is used in place of amc-max, or "".
func standIn(test *engine.Method) string {
	if test == engine.AMCMaxTest {
		return ""
	}
	return test.Name
}

func notJudged(reason, cause string) *PriorityVerdict {
	message := "The file's priorities are not judged: " + cause + "."
	return &PriorityVerdict{Verdict: NotProven, Reason: reason, Message: message}
}

func newPriorityVerdict(g *grid.Grid, test *engine.Method, outcome model.Outcome) *PriorityVerdict {
	v := &PriorityVerdict{Verdict: Verdict(outcome.Verdict.String()), By: standIn(test), Reason: string(outcome.Reason)}
	for _, i := range outcome.Culprits {
		v.Late = append(v.Late, g.Name(i))
	}
	switch {
	case v.Verdict == Schedulable:
		v.Message = "The file's priorities hold, by " + test.Name + "."
	case v.Verdict == Misses && v.Late != nil:
		v.Message = "The file's priorities can miss: " + listLate(g, outcome, 1) + "."
	case v.Late != nil:
		v.Message = "The file's priorities fail " + test.Name + ": " + listLate(g, outcome, 1) + "."
	default:
		v.Message = "The file's priorities are not proved (" + v.Reason + "); check --test " + test.Name + " says more."
	}
	if feature := g.Problem.Features() & model.ModeModel; feature != 0 {
		v.Message += " The stronger amc-max does not cover " + engine.Noun(feature) + "."
	}
	return v
}
