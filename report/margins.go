package report

import (
	"bytes"
	"fmt"
	"io"
	"strings"

	"mcsched"
	"mcsched/internal/format/plaintext"
	"mcsched/internal/present/terminal"
	"mcsched/internal/study/margin"
	"mcsched/internal/work/progress"
	"mcsched/task"
)

// shownChanges is how many changes the terminal gets: with the rest, about a screen.
const shownChanges = 15

// Overall writes how [Text] starts for the margins: the verdict, the overall factors, and what binds them.
func Overall(w io.Writer, m mcsched.Margins) error {
	var text bytes.Buffer
	writeOverall(&text, m)
	_, err := text.WriteTo(w)
	return err
}

// writeOverall must use nothing that is found after the factors.
func writeOverall(w io.Writer, m mcsched.Margins) {
	isSystem := len(m.Processors) > 1
	fmt.Fprintln(w, headline(m.Result))
	if isSystem {
		terminal.Paragraph(w, m.Message)
		terminal.Paragraph(w, factorInBrief(m, ownDeadlines))
	} else {
		writeMarginSummary(w, m, wholeSet)
	}
	writeMinMargin(w, m.MinMargin)
	writeOwnPriorities(w, m.OwnPriorities)
	terminal.List(w, "Assumptions", m.Assumptions)
	if isSystem {
		fmt.Fprintln(w, "\nThe factors for all processors at once")
	}
	writeFactors(w, m)
}

func writeFactors(w io.Writer, m mcsched.Margins) {
	factorTable(m, ownDeadlines).Write(w)
	terminal.List(w, "What binds", whatBinds(m))
}

func writeMargins(w io.Writer, set task.Set, m mcsched.Margins) {
	writeOverall(w, m)
	if len(m.Processors) > 1 {
		writeSystemMargins(w, set, m)
	} else {
		writeMarginDetails(w, set, m, wholeSet)
	}
	writePartial(w, m.Partial)
}

// subject is what some margins are about. A change that mends one processor need not mend the set.
type subject string

const (
	wholeSet     subject = "set"
	oneProcessor subject = "processor"
)

// reword takes a sentence of ours about the set's passing. It must hold no text of the user's.
func (s subject) reword(sentence string) string {
	return strings.ReplaceAll(sentence, "set pass", string(s)+" pass")
}

func writeMarginSummary(w io.Writer, m mcsched.Margins, about subject) {
	if m.Verdict != mcsched.Schedulable {
		terminal.Paragraph(w, m.Message)
	}
	if m.NoSwitch {
		terminal.Paragraph(w, noSwitchSummary)
	}
	terminal.Paragraph(w, about.reword(marginSummary(m, ownDeadlines)))
}

// writeMarginDetails is for one processor, and follows its factors.
func writeMarginDetails(w io.Writer, set task.Set, m mcsched.Margins, about subject) {
	terminal.List(w, serviceTitle(m), serviceFindings(set, m, ownDeadlines))
	writeIfAny(w, shareTable(set, m))
	writeSection(w, "Each value alone may move this far; in brackets, what binds", limitTable(m))
	writeIfAny(w, modeLimitTable(m))
	writeIfAny(w, blockingLimitTable(m))

	changes := changeTable(m)
	changes.Rows = changes.Rows[:min(len(changes.Rows), shownChanges)]
	writeSection(w, about.reword("Any one of these changes makes the set pass"), changes)
	if more := len(m.Changes) - len(changes.Rows); more > 0 {
		fmt.Fprintf(w, "\n--json lists %s.\n", plaintext.Count(more, "larger change"))
	}
	if noChangeHelps(set, m) {
		fmt.Fprintln(w, about.reword("\nNo single change to one task was found that makes the set pass."))
	}
	if len(m.Tasks) > 0 {
		writeSection(w, deadlinesTitle(m), taskTable(set, m.Tasks))
	}
	if note := earlyDeadlineNote(set, m.Tasks); note != "" {
		fmt.Fprintln(w)
		terminal.Paragraph(w, note)
	}
}

func writeSection(w io.Writer, title string, table terminal.Table) {
	if len(table.Rows) > 0 {
		fmt.Fprintf(w, "\n%s\n", title)
		table.Write(w)
	}
}

func writeIfAny(w io.Writer, table terminal.Table) {
	if len(table.Rows) > 0 {
		table.Write(w)
	}
}

// noChangeHelps reports whether single changes were looked for and none passes.
func noChangeHelps(set task.Set, m mcsched.Margins) bool {
	wereTried := len(set.Tasks) <= margin.MaxDetailed && !lacks(m.Partial, progress.Changes)
	return m.Verdict != mcsched.Schedulable && len(m.Changes) == 0 && wereTried
}

// The virtual deadlines that [mcsched.Factors.Held] is about.
const (
	ownDeadlines   = "the file's deadlines"
	shownOnThePage = "the deadlines shown"
)

// marginSummary says what the overall factor means, and which deadlines it needs.
func marginSummary(m mcsched.Margins, heldWith string) string {
	switch {
	case !lacks(m.Partial, progress.AllBudgets):
		return provedAllowance(m, heldWith)
	case !m.AllBudgets.Positive():
		return "The search was stopped before it proved a factor on the budgets."
	}
	return provedAllowance(m, heldWith) + " The search was stopped, so a larger factor may hold."
}

func provedAllowance(m mcsched.Margins, heldWith string) string {
	if !m.AllBudgets.Positive() {
		return allowance(m.AllBudgets, "")
	}
	held := m.All.Held
	retuned := allowance(m.AllBudgets, " with the virtual deadlines tuned afresh")
	switch {
	case !held.Given() && m.HI == nil: // There is nothing to tune.
		return allowance(m.AllBudgets, "")
	case !held.Given():
		return retuned
	case held.Compare(m.AllBudgets.Time) == 0:
		return allowance(held, " with "+heldWith)
	}
	return allowance(held, " with "+heldWith) + " " + retuned
}

// allowance words a factor on every budget, and its condition.
func allowance(factor mcsched.Quantity, condition string) string {
	switch {
	case !factor.Positive():
		return fmt.Sprintf("No factor on the budgets was found that makes the set pass%s.", condition)
	case factor.Compare(task.Ticks(1)) < 0:
		return fmt.Sprintf("The set passes%s once every budget is multiplied by %s.", condition, factor)
	}
	return fmt.Sprintf("Every budget may be multiplied by %s%s.", factor, condition)
}

func capital(text string) string { return strings.ToUpper(text[:1]) + text[1:] }

// deadlinesTitle says how far the deadlines that come with the margins hold.
func deadlinesTitle(m mcsched.Margins) string {
	if m.Robust {
		return fmt.Sprintf("The most robust virtual deadlines found, which hold at the factor %s", m.AllBudgets)
	}
	return "Virtual deadlines for the set as it is"
}

// earlyDeadlineNote explains a virtual deadline that looks like a fault, if there is one.
func earlyDeadlineNote(set task.Set, results []mcsched.TaskResult) string {
	for i, result := range inOrderOf(set, results) {
		t, virtual := set.Tasks[i], result.VirtualDeadline.Time
		tightened := virtual.Given() && virtual.Compare(t.Deadline.Or(t.Period)) < 0
		if tightened && virtual.Compare(t.BudgetLO) < 0 {
			return fmt.Sprintf("The virtual deadline of %s is shorter than its budget. "+
				"It only orders the jobs, and passing it is no miss.", result.Name)
		}
	}
	return ""
}
