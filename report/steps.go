package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"mcsched"
	"mcsched/internal/engine"
	"mcsched/internal/format/plaintext"
	"mcsched/internal/present/terminal"
)

// This file shows a set's own priorities, and the way from them to virtual deadlines.

// stepsSection is for the terminal and for the page.
type stepsSection struct {
	Title, Own, Legend string
	Table              terminal.Table
}

// stepWords say what each step is, and what it takes to get there.
var stepWords = map[string]struct{ title, change string }{
	"own-priorities":    {"the file's priorities", none},
	"best-priorities":   {"the best priorities", "new numbers: analyze --algorithm amc-max"},
	"virtual-deadlines": {"virtual deadlines", "an EDF kernel: analyze"},
}

// bindingColumn is the place of the processor that binds, just after the factor.
const bindingColumn = 3

func newStepsSection(steps []mcsched.Step) stepsSection {
	if len(steps) == 0 {
		return stepsSection{}
	}
	header := []string{"step", "verdict", "factor", "gain", "it takes"}
	section := stepsSection{
		Title: "From the file's priorities to virtual deadlines",
		Own:   steps[0].Message,
		Legend: "The factor is the largest found by which every budget may be multiplied; below 1 they must shrink. " +
			"The gain is over the step before. Where tasks can overrun, every step needs budgets and the mode switch.",
		Table: terminal.Table{Header: header, Labels: len(header)},
	}
	namesProcessors := slices.ContainsFunc(steps, func(step mcsched.Step) bool { return step.Processor != "" })
	if namesProcessors {
		section.Table.Header = slices.Insert(header, bindingColumn, "bound by")
		section.Table.Labels++
	}
	for _, step := range steps {
		words := stepWords[step.Name]
		if step.By != "" {
			words.change = strings.Replace(words.change, engine.AMCMax.Name, step.By, 1)
		}
		row := []string{words.title, string(step.Verdict), stepFactor(step), stepGain(step), words.change}
		if namesProcessors {
			row = slices.Insert(row, bindingColumn, cmp.Or(step.Processor, none))
		}
		section.Table.Add(row...)
	}
	return section
}

func stepFactor(step mcsched.Step) string {
	if !step.AllBudgets.Positive() {
		return none
	}
	return step.AllBudgets.String()
}

func stepGain(step mcsched.Step) string {
	switch step.Gain {
	case 0:
		return none
	case 1:
		return "none"
	}
	return fmt.Sprintf("%+.1f%%", 100*(step.Gain-1))
}

func writeSteps(w io.Writer, steps []mcsched.Step) {
	section := newStepsSection(steps)
	if section.Table.Rows == nil {
		return
	}
	writeSection(w, section.Title, section.Table)
	fmt.Fprintln(w)
	terminal.Paragraph(w, section.Own+" "+section.Legend)
}

// stepsInBrief returns what the steps add to a comparison's line.
func stepsInBrief(steps []mcsched.Step) []string {
	if len(steps) == 0 {
		return nil
	}
	var clauses []string
	for _, step := range steps {
		clauses = append(clauses, fmt.Sprintf("%s %s (%s)", stepWords[step.Name].title, step.Verdict, stepFactor(step)))
	}
	return []string{"Steps, with the factor on all budgets: " + strings.Join(clauses, ", ") + "."}
}

// ownPriorities returns the sentences on a set's own priorities, if it has any.
func ownPriorities(v *mcsched.PriorityVerdict) []string {
	switch {
	case v == nil:
		return nil
	case v.AllBudgets.Given():
		return []string{v.Message, allowance(v.AllBudgets, " with the file's priorities")}
	}
	return []string{v.Message}
}

// writeOwnPriorities does not wrap, so that a script finds each sentence on one line.
func writeOwnPriorities(w io.Writer, v *mcsched.PriorityVerdict) {
	for _, sentence := range ownPriorities(v) {
		fmt.Fprintln(w, plaintext.Terminal(sentence))
	}
}
