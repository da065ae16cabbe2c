package report

import (
	"fmt"
	"io"

	"mcsched"
	"mcsched/internal/format/plaintext"
	"mcsched/internal/present/terminal"
	"mcsched/task"
)

// This file words the margins of several processors.

// writeSystemMargins writes those of the whole, a line for each processor, and then the details of each.
func writeSystemMargins(w io.Writer, set task.Set, m mcsched.Margins) {
	fmt.Fprintln(w, headline(m.Result))
	terminal.Paragraph(w, m.Message)
	terminal.Paragraph(w, marginsInBrief(m, ownDeadlines))
	writeMinMargin(w, m.MinMargin)
	writeOwnPriorities(w, m.OwnPriorities)
	processorMarginTable(m).Write(w)
	terminal.List(w, "Assumptions", m.Assumptions)
	writeSection(w, "The factors for all processors at once", factorTable(m, ownDeadlines))
	terminal.List(w, "What binds", whatBinds(m))
	terminal.List(w, serviceTitle(m), serviceFindings(set, m, ownDeadlines))

	for _, own := range m.Processors {
		writeProcessorHeading(w, own.Name, own.Verdict)
		writeMarginSummary(w, own, oneProcessor)
		writeMarginDetails(w, set.On(own.Name), own, oneProcessor)
	}
}

// marginsInBrief has the factor on all budgets, the processor that binds it, and the LO service.
func marginsInBrief(m mcsched.Margins, heldWith string) string {
	text := marginSummary(m, heldWith)
	if m.All.Processor != "" {
		text += " The processor " + plaintext.Names([]string{m.All.Processor}) + " binds."
	}
	return text + serviceInBrief(m)
}

// onProcessor is a clause that names one, or nothing for "".
func onProcessor(name string) string {
	if name == "" {
		return ""
	}
	return ", on " + plaintext.Names([]string{name})
}

// processorMarginTable has a row for each processor, and one for all.
func processorMarginTable(m mcsched.Margins) terminal.Table {
	header := []string{"processor", "verdict", "all budgets", "HI budgets", "LO service"}
	table := terminal.Table{Header: header, Labels: 2}
	add := func(name string, m mcsched.Margins) {
		table.Add(name, string(m.Verdict), factor(m.AllBudgets), factor(m.HIBudgets), shareCell(m))
	}
	for _, own := range m.Processors {
		add(own.Name, own)
	}
	add(allProcessors, m)
	return table
}

// allProcessors labels the whole in a table of processors.
const allProcessors = "(all)"

func shareCell(m mcsched.Margins) string {
	if !hasServiceToKeep(m) {
		return none
	}
	return percent(m.LOService)
}

// withoutHeld leaves out the figures for virtual deadlines that the page does not show.
func withoutHeld(m mcsched.Margins) mcsched.Margins {
	m.All.Held = mcsched.Quantity{}
	if m.HI != nil {
		hi := *m.HI
		hi.Held = mcsched.Quantity{}
		m.HI = &hi
	}
	if m.Service != nil {
		service := *m.Service
		service.Held = mcsched.Quantity{}
		m.Service = &service
	}
	return m
}
