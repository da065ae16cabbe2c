package report

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"mcsched"
	"mcsched/internal/present/terminal"
)

// parametersWidth keeps the last column of a comparison to about half a wide terminal.
const parametersWidth = 64

// firstResult has what all of a comparison's results share.
func firstResult(c mcsched.Comparison) mcsched.Result {
	switch {
	case len(c.Results) > 0:
		return c.Results[0]
	case len(c.Processors) > 0: // No algorithm covers them all.
		return firstResult(c.Processors[0])
	}
	return mcsched.Result{}
}

func comparisonTable(c mcsched.Comparison) terminal.Table {
	header := []string{"algorithm", "verdict", "the kernel needs", "parameters, or the reason"}
	table := terminal.Table{Header: header, Labels: len(header)}
	for _, r := range c.Results {
		detail := r.Reason
		if len(r.Tasks) > 0 {
			detail = parameters(r)
		}
		table.Add(r.Algorithm, string(r.Verdict), schedulerOf(r).Summary, detail)
	}
	return table
}

// writeComparison writes each algorithm's verdict, needs and parameters.
func writeComparison(w io.Writer, c mcsched.Comparison) {
	if len(c.Processors) > 1 {
		writeSystemComparison(w, c)
		return
	}
	first := firstResult(c)
	fmt.Fprintf(w, "%s (%s time)%s\n", c.Verdict, first.TimeModel, terminal.Ignoring(c.Unused))
	if c.Verdict == mcsched.Infeasible {
		terminal.Paragraph(w, first.Message)
	}
	terminal.List(w, "Assumptions", first.Assumptions)

	table := comparisonTable(c)
	for _, row := range table.Rows {
		last := len(row) - 1
		row[last] = terminal.Shorten(row[last], parametersWidth)
	}
	table.Write(w)
	terminal.List(w, "Left out", omissions(c))
	fmt.Fprintln(w, "\nParameters are in task order. For all of them, use --json or analyze --algorithm NAME.")
	writeSteps(w, c.Steps)
}

// omissions has a sentence for each cause for which algorithms were left out.
func omissions(c mcsched.Comparison) []string {
	var causes []string
	names := map[string][]string{}
	for _, omission := range c.LeftOut {
		if names[omission.Message] == nil {
			causes = append(causes, omission.Message)
		}
		names[omission.Message] = append(names[omission.Message], omission.Name)
	}
	var sentences []string
	for _, cause := range causes {
		sentences = append(sentences, fmt.Sprintf("%s, for which %s.", strings.Join(names[cause], ", "), cause))
	}
	return sentences
}

// comparisonNotes returns what follows a comparison on its line.
func comparisonNotes(c mcsched.Comparison) []string {
	var notes []string
	for _, sentence := range omissions(c) {
		notes = append(notes, "Left out: "+sentence)
	}
	return slices.Concat(partial(c.Partial), notes, stepsInBrief(c.Steps), comparisonAssumptions(c))
}

// comparisonInBrief returns the verdict, and then the algorithms that succeed, or else any message.
func comparisonInBrief(c mcsched.Comparison) []string {
	var succeeded []string
	for _, r := range c.Results {
		if r.Verdict == mcsched.Schedulable {
			succeeded = append(succeeded, r.Algorithm)
		}
	}
	verdict := string(c.Verdict) + terminal.Ignoring(c.Unused)
	switch {
	case succeeded != nil:
		return []string{verdict, strings.Join(succeeded, " ")}
	case c.Message != "":
		return []string{verdict, c.Message}
	}
	return []string{verdict}
}
