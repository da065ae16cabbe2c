package report

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"strings"

	"mcsched"
	"mcsched/internal/format/plaintext"
	"mcsched/internal/present/terminal"
	"mcsched/task"
)

// Diff writes a difference as the mcsched program prints it. The text is also Markdown, for a pull request.
func Diff(w io.Writer, d mcsched.Difference) error {
	var text bytes.Buffer
	writeDiffSummary(&text, d)
	writeMarkdownSection(&text, "Changes", editTable(d))
	writeMarkdownList(&text, "Assumptions added", d.AssumptionsAdded)
	writeMarkdownList(&text, "Assumptions removed", d.AssumptionsRemoved)
	writeMarkdownSection(&text, "Verdict and margins", standingTable(d))
	writeMarkdownSection(&text, "Each processor", processorStandingTable(d))
	writeMarkdownSection(&text, "Slack, the least first", slackTable(d))
	fmt.Fprintln(&text)
	terminal.Paragraph(&text, diffFootnote(d))
	_, err := text.WriteTo(w)
	return err
}

func writeDiffSummary(w io.Writer, d mcsched.Difference) {
	was := "as before"
	if d.Old.Verdict != d.New.Verdict {
		was = "was " + string(d.Old.Verdict)
	}
	fmt.Fprintf(w, "%s (%s)%s\n", d.New.Verdict, was, terminal.Literal(terminal.Ignoring(d.New.Unused)))
	var sentences []string
	if d.Partial {
		sentences = append(sentences, "This is partial: it was stopped before it finished.")
	}
	if d.New.Verdict != mcsched.Schedulable {
		sentences = append(sentences, d.New.Message)
	}
	sentences = append(sentences, countEdits(d)+marginMove(d))
	for _, sentence := range append(sentences, minMargin(d.MinMargin)...) {
		terminal.Paragraph(w, terminal.Literal(sentence))
	}
}

func countEdits(d mcsched.Difference) string {
	counts := map[string]int{}
	for _, edit := range d.Tasks {
		counts[edit.Kind]++
	}
	var parts []string
	add := func(count int, noun, verb string) {
		if count > 0 {
			parts = append(parts, plaintext.Count(count, noun)+" "+verb)
		}
	}
	for _, kind := range []string{"added", "removed", "renamed", "changed"} {
		add(counts[kind], "task", kind)
	}
	add(len(d.Settings), "setting", "changed")
	add(len(d.AssumptionsAdded), "assumption", "added")
	add(len(d.AssumptionsRemoved), "assumption", "removed")
	return cmp.Or(strings.Join(parts, ", "), "Nothing has changed in the table") + "."
}

func marginMove(d mcsched.Difference) string {
	before, after := d.Old.AllBudgets, d.New.AllBudgets
	if !before.Positive() || !after.Positive() {
		return ""
	}
	switch order := after.Compare(before.Time); {
	case order < 0:
		return fmt.Sprintf(" The margin falls from %s to %s.", before, after)
	case order > 0:
		return fmt.Sprintf(" The margin rises from %s to %s.", before, after)
	}
	return fmt.Sprintf(" The margin stays at %s.", after)
}

func editTable(d mcsched.Difference) terminal.Table {
	table := terminal.Table{Header: []string{"task", "what", "old", "new"}, Labels: 4}
	addValues := func(name string, values []mcsched.ValueEdit) {
		for _, value := range values {
			table.Add(name, value.Key, cmp.Or(value.Old, none), cmp.Or(value.New, none))
		}
	}
	addValues("(set)", d.Settings)
	for _, edit := range d.Tasks {
		switch edit.Kind {
		case "added", "removed":
			table.Add(edit.Name, edit.Kind, "", "")
			addValues("", edit.Values)
		case "renamed":
			table.Add(edit.Name, edit.Kind, edit.OldName, edit.Name)
			fallthrough
		default:
			addValues(edit.Name, edit.Values)
		}
	}
	return table
}

func diffFootnote(d mcsched.Difference) string {
	var note string
	switch {
	case d.Old.OwnDeadlines && d.New.OwnDeadlines:
		note = "Each file is judged with its own virtual deadlines."
	case d.Old.OwnDeadlines:
		note = "The new file gives no virtual deadlines, so they were searched for."
	case d.New.OwnDeadlines:
		note = "The old file gives no virtual deadlines, so they were searched for."
	default:
		note = "Neither file gives virtual deadlines, so they were searched for."
	}
	if d.Slacks == nil {
		return note
	}
	if !d.Old.OwnDeadlines || !d.New.OwnDeadlines {
		note += " A slack can then move just because other deadlines were found."
	}
	if d.Old.Verdict != mcsched.Schedulable || d.New.Verdict != mcsched.Schedulable {
		note += " A negative slack says that a job may be late."
	}
	if reason := cmp.Or(d.New.SlackReason, d.Old.SlackReason); reason != "" {
		note += " Some slacks are only loose bounds (" + reason + ")."
	}
	if d.Unit == task.Tick {
		note += " Times are in ticks."
	}
	return note
}

func writeMarkdownSection(w io.Writer, title string, table terminal.Table) {
	if len(table.Rows) > 0 {
		fmt.Fprintf(w, "\n%s\n", title)
		table.WriteMarkdown(w)
	}
}

func writeMarkdownList(w io.Writer, title string, sentences []string) {
	var items []string
	for _, sentence := range sentences {
		items = append(items, terminal.Literal(sentence))
	}
	terminal.List(w, title, items)
}
