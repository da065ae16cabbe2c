package report

import (
	"fmt"
	"io"
	"math/big"
	"strings"

	"mcsched"
	"mcsched/internal/exact"
	"mcsched/internal/format/plaintext"
	"mcsched/internal/present/terminal"
	"mcsched/internal/study/margin"
	"mcsched/task"
)

// shownChanges is how many changes the terminal gets: with the rest, about a screen.
const shownChanges = 15

func writeMargins(w io.Writer, set task.Set, m mcsched.Margins) {
	fmt.Fprintln(w, headline(m.Result))
	if m.Verdict != mcsched.Schedulable {
		terminal.Paragraph(w, m.Message)
	}
	terminal.Paragraph(w, marginSummary(m))
	terminal.List(w, "Assumptions", m.Assumptions)
	factorTable(m).Write(w)
	terminal.List(w, "What binds", whatBinds(m))
	writeSection(w, "Each value alone may move this far; in brackets, what binds", limitTable(m))

	changes := changeTable(m)
	changes.Rows = changes.Rows[:min(len(changes.Rows), shownChanges)]
	writeSection(w, "Any one of these changes makes the set pass", changes)
	if more := len(m.Changes) - len(changes.Rows); more > 0 {
		fmt.Fprintf(w, "\n--json lists %s.\n", plaintext.Count(more, "larger change"))
	}
	if noChangeHelps(set, m) {
		fmt.Fprintln(w, "\nNo single change to one task was found that makes the set pass.")
	}
	if len(m.Tasks) > 0 {
		writeSection(w, "The most robust virtual deadlines found", taskTable(set, m.Tasks))
	}
}

func writeSection(w io.Writer, title string, table terminal.Table) {
	if len(table.Rows) > 0 {
		fmt.Fprintf(w, "\n%s\n", title)
		table.Write(w)
	}
}

// noChangeHelps reports whether single changes were looked for and none passes.
func noChangeHelps(set task.Set, m mcsched.Margins) bool {
	return m.Verdict != mcsched.Schedulable && len(m.Changes) == 0 && len(set.Tasks) <= margin.MaxDetailed
}

// marginSummary says in a sentence what the overall factor means.
func marginSummary(m mcsched.Margins) string {
	factor := m.AllBudgets
	if !factor.Positive() {
		return "No factor on the budgets makes the set pass."
	}
	// The speed is 1/factor, rounded up so that it is proved too.
	_, perMille := exact.Count(task.Ticks(1000), factor.Rat())
	percent := task.Ticks(perMille.Int64()).Shift(-1)
	if factor.Compare(task.Ticks(1)) < 0 {
		return fmt.Sprintf("The set passes once every budget is multiplied by %s, "+
			"or on a processor with %s%% of the speed.", factor, percent)
	}
	return fmt.Sprintf("Every budget may be multiplied by %s; "+
		"equally, a processor with %s%% of the speed will do.", factor, percent)
}

type namedFactors struct {
	name string
	mcsched.Factors
}

func factorsOf(m mcsched.Margins) []namedFactors {
	list := []namedFactors{{"all budgets", m.All}}
	if m.HI != nil {
		list = append(list, namedFactors{"HI budgets", *m.HI})
	}
	return list
}

func factorTable(m mcsched.Margins) terminal.Table {
	table := terminal.Table{Header: []string{"factor on", "proved", "infeasible from", "plain EDF", "AMC"}, Labels: 1}
	if m.All.Held.Given() {
		table.Header = append(table.Header, "with the file's deadlines")
	}
	for _, f := range factorsOf(m) {
		cells := []string{f.name, factor(f.Proved), factor(f.Limit), factor(f.EDF), factor(f.AMC), factor(f.Held)}
		table.Add(cells[:len(table.Header)]...)
	}
	return table
}

func factor(q mcsched.Quantity) string {
	if q.Given() && !q.Positive() {
		return "none"
	}
	return optional(q)
}

// whatBinds says what fails just beyond each factor.
func whatBinds(m mcsched.Margins) []string {
	var sentences []string
	for _, f := range factorsOf(m) {
		sentences = append(sentences, strings.ToUpper(f.name[:1])+f.name[1:]+": "+f.Binds)
	}
	return sentences
}

func limitTable(m mcsched.Margins) terminal.Table {
	header := []string{"task", "largest LO budget", "largest HI budget", "shortest period"}
	table := terminal.Table{Header: header, Labels: len(header)}
	cell := func(limit mcsched.Limit) string {
		if !limit.Value.Given() {
			return none
		}
		return optional(limit.Value) + " (" + limit.Binds + ")"
	}
	for _, limits := range m.Limits {
		table.Add(limits.Name, cell(limits.BudgetLO), cell(limits.BudgetHI), cell(limits.Period))
	}
	return table
}

var changeWords = map[string]string{
	margin.CutBudgets:       "cut the budget",
	margin.CutBudgetLO:      "cut the LO budget",
	margin.CutBudgetHI:      "cut the HI budget",
	margin.LengthenDeadline: "lengthen the deadline",
	margin.LengthenPeriod:   "lengthen the period",
	margin.Remove:           "remove it",
}

func changeTable(m mcsched.Margins) terminal.Table {
	table := terminal.Table{Header: []string{"task", "change", "from", "to", "by"}, Labels: 2}
	for _, c := range m.Changes {
		by := none
		if c.From.Positive() {
			by = fmt.Sprintf("%+.1f%%", 100*(float(c.To.Rat())/float(c.From.Rat())-1))
		}
		table.Add(c.Task, changeWords[c.Key], optional(c.From), optional(c.To), by)
	}
	return table
}

func float(x *big.Rat) float64 {
	nearest, _ := x.Float64()
	return nearest
}
