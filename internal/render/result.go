// Package render writes results for a terminal.
package render

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/jedib0t/go-pretty/v6/table"
	"github.com/jedib0t/go-pretty/v6/text"

	"mcsched"
	"mcsched/internal/engine"
	"mcsched/internal/format/plaintext"
	"mcsched/task"
)

const width = 92

// Paragraph writes wrapped text after a prefix, with later lines indented as far.
func Paragraph(w io.Writer, prefix, content string) {
	line, empty := prefix, true
	for word := range strings.FieldsSeq(plaintext.Terminal(content)) {
		if !empty && text.StringWidth(line+" "+word) > width {
			fmt.Fprintln(w, line)
			line, empty = strings.Repeat(" ", len(prefix)), true
		}
		if !empty {
			line += " "
		}
		line, empty = line+word, false
	}
	fmt.Fprintln(w, line)
}

// List writes a titled list, if it has items.
func List(w io.Writer, title string, items []string) {
	if len(items) > 0 {
		fmt.Fprintf(w, "\n%s\n", title)
	}
	for _, item := range items {
		Paragraph(w, "  - ", item)
	}
}

// Table writes rows under a header. The first columns, up to left, are aligned
// left and the others right.
func Table(w io.Writer, left int, header []string, rows [][]string) {
	writer := table.NewWriter()
	style := table.StyleDefault
	style.Options, style.Format = table.OptionsNoBordersAndSeparators, table.FormatOptions{}
	style.Box.PaddingLeft, style.Box.PaddingRight = "  ", ""
	writer.SetStyle(style)
	configs := make([]table.ColumnConfig, len(header))
	for i := range header {
		configs[i] = table.ColumnConfig{Number: i + 1, Align: text.AlignLeft}
		if i >= left {
			configs[i].Align = text.AlignRight
		}
	}
	writer.SetColumnConfigs(configs)
	for _, cells := range append([][]string{header}, rows...) {
		row := make(table.Row, len(cells))
		for i, cell := range cells {
			row[i] = plaintext.Terminal(cell)
		}
		writer.AppendRow(row)
	}
	fmt.Fprintln(w)
	for line := range strings.Lines(writer.Render()) {
		fmt.Fprintln(w, strings.TrimRight(line, " \n"))
	}
}

// Headline returns the verdict, what decided it and the time model.
func Headline(r mcsched.Result) string {
	return fmt.Sprintf("%s (%s, %s time)", r.Verdict, r.Algorithm, r.TimeModel)
}

// Line writes a result of a batch.
func Line(w io.Writer, line int, r mcsched.Result) {
	label := strings.TrimSpace(fmt.Sprintf("line %d %s", line, r.Name))
	detail := r.Message
	if len(r.Tasks) > 0 {
		detail = Parameters(r)
		if r.Verdict != mcsched.Schedulable {
			detail = r.Message + " The " + detail
		}
	}
	fmt.Fprintln(w, plaintext.Terminal(WithAssumptions(label+": "+Headline(r)+": "+detail, r.Assumptions)))
}

// WithAssumptions adds them to a line of a batch.
func WithAssumptions(line string, assumptions []string) string {
	return strings.Join(append([]string{line}, assumptions...), " | ")
}

// Result writes the verdict, its assumptions, the deadlines and the run-time rules.
func Result(w io.Writer, set task.Set, r mcsched.Result) {
	fmt.Fprintln(w, Headline(r))
	Paragraph(w, "", r.Message)
	List(w, "Assumptions", r.Assumptions)
	fmt.Fprintf(w, "\nUtilisation: %.1f%% in LO mode, %.1f%% in HI mode.", 100*r.Utilisation.LO, 100*r.Utilisation.HI)
	if r.Unit == task.Tick {
		fmt.Fprint(w, " Times are in ticks.")
	}
	fmt.Fprintln(w)
	if len(r.Tasks) > 0 {
		header, rows := TaskRows(set, r)
		Table(w, 2, header, rows)
	}
	if r.Scenario != nil {
		fmt.Fprintln(w, "\nTo see the miss, add --scenario-out miss.json, then run simulate with --scenario miss.json.")
	}
	if r.Verdict == mcsched.Schedulable {
		List(w, "The verdict assumes these run-time rules", Rules(r))
	}
}

// TaskRows returns the table of tasks, with whatever the result says of each.
func TaskRows(set task.Set, r mcsched.Result) (header []string, rows [][]string) {
	header = []string{"task", "level", "period", "deadline", "LO budget", "HI budget"}
	for i, t := range set.Tasks {
		budgetHI := "-"
		if t.Criticality == task.HI {
			budgetHI = plaintext.Time(t.BudgetHI)
		}
		rows = append(rows, []string{
			set.TaskName(i), t.Criticality.String(), plaintext.Time(t.Period), plaintext.Time(t.Deadline.Or(t.Period)), plaintext.Time(t.BudgetLO), budgetHI,
		})
	}
	addColumn := func(title string, cell func(mcsched.TaskResult) string) {
		used := false
		for _, t := range r.Tasks {
			used = used || cell(t) != "-"
		}
		for i := 0; used && i < len(rows); i++ {
			rows[i] = append(rows[i], cell(r.Tasks[i]))
		}
		if used {
			header = append(header, title)
		}
	}
	addColumn("virtual deadline", func(t mcsched.TaskResult) string { return Optional(t.VirtualDeadline) })
	addColumn("search step", func(t mcsched.TaskResult) string { return Optional(t.Step) })
	addColumn("priority", func(t mcsched.TaskResult) string { return positive(int64(t.Priority)) })
	addColumn("LO response", func(t mcsched.TaskResult) string { return Optional(t.ResponseLO) })
	addColumn("HI response", func(t mcsched.TaskResult) string { return Optional(t.ResponseHI) })
	addColumn("jobs", func(t mcsched.TaskResult) string { return positive(t.Jobs) })
	addColumn("job priorities", func(t mcsched.TaskResult) string {
		return cmp.Or(text.Snip(strings.Trim(fmt.Sprint(t.JobPriorities), "[]"), 24, "..."), "-")
	})
	return header, rows
}

func positive(count int64) string {
	if count <= 0 {
		return "-"
	}
	return strconv.FormatInt(count, 10)
}

// Optional writes a time that may be absent.
func Optional(q mcsched.Quantity) string {
	if !q.Given() {
		return "-"
	}
	return plaintext.Time(q.Time)
}

// KernelOf returns the scheduler that a result is about.
func KernelOf(r mcsched.Result) *engine.Kernel {
	if method, err := engine.Algorithms.Find(r.Algorithm); err == nil {
		return method.Needs()
	}
	if slices.ContainsFunc(r.Tasks, func(t mcsched.TaskResult) bool { return t.Priority > 0 }) {
		return engine.AMC
	}
	return engine.VirtualDeadlines
}

// Parameters sums up what a result says to run with.
func Parameters(r mcsched.Result) string {
	title, values := "", make([]string, len(r.Tasks))
	for i, t := range r.Tasks {
		switch values[i] = "-"; {
		case t.VirtualDeadline.Given():
			title, values[i] = "virtual deadlines", strings.ReplaceAll(plaintext.Time(t.VirtualDeadline.Time), " ", "")
		case t.Priority > 0:
			title, values[i] = "priorities", strconv.Itoa(t.Priority)
		case t.Jobs > 0:
			title, values[i] = "jobs with priorities", strconv.FormatInt(t.Jobs, 10)
		}
	}
	if r.Factor > 0 {
		title = fmt.Sprintf("%s test, factor %.4g, %s", r.Test, r.Factor, title)
	}
	return strings.TrimSpace(title + " " + strings.Join(values, " "))
}

// Rules returns what a kernel must do for a schedulable verdict to hold.
func Rules(r mcsched.Result) []string {
	rules := append(slices.Clone(KernelOf(r).Rules), "No HI job runs beyond its HI budget, and a task's releases are at least a period apart.",
		"Tasks are independent, and the budgets include any overhead of the kernel that is not declared.")
	if r.TimeModel == mcsched.Discrete {
		rules = append(rules, fmt.Sprintf("Every release and completion falls on a multiple of %s.", plaintext.Time(r.Tick.Time)))
	}
	return rules
}
