package margin

import (
	"fmt"
	"io"
	"math/big"
	"strings"

	"mcsched"
	"mcsched/internal/format/plaintext"
	"mcsched/internal/render"
	"mcsched/task"
)

// shownChanges is how many changes the terminal gets.
const shownChanges = 15

// Table is a header and rows, for a terminal or a page.
type Table struct {
	Header []string
	Rows   [][]string
}

func showFactor(q mcsched.Quantity) string {
	if q.Given() && !q.Positive() {
		return "none"
	}
	return render.Optional(q)
}

// Summary says in a sentence what the overall factor means.
func (r Result) Summary() string {
	if !r.AllBudgets.Positive() {
		return "No factor on the budgets makes the set pass."
	}
	// The speed is rounded up, so that it is proved too.
	factor := r.AllBudgets.Rat()
	speed := new(big.Int).Mul(factor.Denom(), big.NewInt(1000))
	speed.Quo(speed.Add(speed, factor.Num()).Sub(speed, big.NewInt(1)), factor.Num())
	percent := task.Ticks(speed.Int64()).Shift(-1)
	if r.AllBudgets.Compare(task.Ticks(1)) < 0 {
		return fmt.Sprintf("The set passes once every budget is multiplied by %s, or on a processor with %s%% of the speed.", r.AllBudgets, percent)
	}
	return fmt.Sprintf("Every budget may be multiplied by %s; equally, a processor with %s%% of the speed will do.", r.AllBudgets, percent)
}

// FactorTable returns the overall factors.
func (r Result) FactorTable() Table {
	t := Table{Header: []string{"factor on", "proved", "infeasible from", "plain EDF", "AMC"}}
	if r.All.Held.Given() {
		t.Header = append(t.Header, "with the file's deadlines")
	}
	for _, row := range r.factorRows() {
		cells := []string{row.name, showFactor(row.Proved), showFactor(row.Limit), showFactor(row.EDF), showFactor(row.AMC), showFactor(row.Held)}
		t.Rows = append(t.Rows, cells[:len(t.Header)])
	}
	return t
}

type factorRow struct {
	name string
	*Factors
}

func (r Result) factorRows() []factorRow {
	if r.HI == nil {
		return []factorRow{{"all budgets", &r.All}}
	}
	return []factorRow{{"all budgets", &r.All}, {"HI budgets", r.HI}}
}

// Binding says what fails just beyond each factor.
func (r Result) Binding() (sentences []string) {
	for _, row := range r.factorRows() {
		sentences = append(sentences, strings.ToUpper(row.name[:1])+row.name[1:]+": "+row.Binds)
	}
	return sentences
}

// LimitTable returns each task's limits, with what binds them.
func (r Result) LimitTable() Table {
	t := Table{Header: []string{"task", "largest LO budget", "largest HI budget", "shortest period"}}
	for _, l := range r.Limits {
		row := []string{l.Name}
		for _, limit := range []Limit{l.BudgetLO, l.BudgetHI, l.Period} {
			if row = append(row, render.Optional(limit.Value)); limit.Value.Given() {
				row[len(row)-1] += " (" + limit.Binds + ")"
			}
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// ChangeTable returns the changes, smallest first.
func (r Result) ChangeTable() Table {
	t := Table{Header: []string{"task", "change", "from", "to", "by"}}
	words := map[string]string{
		"wcet": "cut the budget", "wcet_lo": "cut the LO budget", "wcet_hi": "cut the HI budget",
		"deadline": "lengthen the deadline", "period": "lengthen the period", "remove": "remove it",
	}
	for _, c := range r.Changes {
		by := "-"
		if c.From.Positive() {
			from, _ := c.From.Rat().Float64()
			to, _ := c.To.Rat().Float64()
			by = fmt.Sprintf("%+.1f%%", 100*(to/from-1))
		}
		t.Rows = append(t.Rows, []string{c.Task, words[c.Key], render.Optional(c.From), render.Optional(c.To), by})
	}
	return t
}

// NoChange reports whether single changes were looked for and none passes.
func (r Result) NoChange(set task.Set) bool {
	return r.Verdict != mcsched.Schedulable && len(r.Changes) == 0 && len(set.Tasks) <= MaxDetailed
}

// WriteText writes the margins for a terminal.
func (r Result) WriteText(w io.Writer, set task.Set) {
	fmt.Fprintln(w, render.Headline(r.Result))
	if r.Verdict != mcsched.Schedulable {
		render.Paragraph(w, "", r.Message)
	}
	render.Paragraph(w, "", r.Summary())
	render.List(w, "Assumptions", r.Assumptions)
	section := func(title string, left int, t Table) {
		if len(t.Rows) > 0 {
			fmt.Fprint(w, title)
			render.Table(w, left, t.Header, t.Rows)
		}
	}
	section("", 1, r.FactorTable())
	render.List(w, "What binds", r.Binding())
	section("\nEach value alone may move this far; in brackets, what binds\n", 4, r.LimitTable())
	changes := r.ChangeTable()
	changes.Rows = changes.Rows[:min(len(changes.Rows), shownChanges)]
	section("\nAny one of these changes makes the set pass\n", 2, changes)
	if more := len(r.Changes) - len(changes.Rows); more > 0 {
		fmt.Fprintf(w, "\n--json lists %s.\n", plaintext.Count(more, "larger change"))
	}
	if r.NoChange(set) {
		fmt.Fprintln(w, "\nNo single change to one task was found that makes the set pass.")
	}
	if header, rows := render.TaskRows(set, r.Result); len(r.Tasks) > 0 {
		section("\nThe most robust virtual deadlines found\n", 2, Table{header, rows})
	}
}
