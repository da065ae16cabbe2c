package report

import (
	"io"

	"mcsched"
	"mcsched/internal/format/plaintext"
	"mcsched/internal/present/terminal"
	"mcsched/internal/work/progress"
	"mcsched/task"
)

// This file words the margins of several processors.

// writeSystemMargins follows the factors of the whole. It writes a line for each processor, and then its details.
func writeSystemMargins(w io.Writer, set task.Set, m mcsched.Margins) {
	writeSection(w, "Each processor", processorMarginTable(m))
	terminal.List(w, serviceTitle(m), serviceFindings(set, m, ownDeadlines))
	for _, own := range m.Processors {
		writeProcessorHeading(w, own.Name, own.Verdict)
		writeMarginSummary(w, own, oneProcessor)
		writeFactors(w, own)
		writeMarginDetails(w, set.On(own.Name), own, oneProcessor)
	}
}

// factorInBrief has the factor on all budgets, and the processor that binds it.
func factorInBrief(m mcsched.Margins, heldWith string) string {
	text := marginSummary(m, heldWith)
	if m.All.Processor != "" {
		text += " The processor " + plaintext.Names([]string{m.All.Processor}) + " binds."
	}
	return text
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
		all, hi := factorOf(m, progress.AllBudgets, m.AllBudgets), factorOf(m, progress.HIBudgets, m.HIBudgets)
		table.Add(name, string(m.Verdict), all, hi, shareCell(m))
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
	switch {
	case hasServiceToKeep(m):
		return percent(m.LOService)
	case lacks(m.Partial, progress.LOService):
		return unknown
	}
	return none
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
