package report

import (
	"fmt"
	"io"
	"slices"
	"strconv"

	"mcsched"
	"mcsched/internal/format/plaintext"
	"mcsched/internal/present/terminal"
	"mcsched/internal/study/processors"
	"mcsched/task"
)

// This file words a result for several processors.

// writeSystem writes the verdict for all, a line for each processor, and then what each has to say.
func writeSystem(w io.Writer, set task.Set, r mcsched.Result) {
	if r.Placement != nil {
		set = r.Apply(set)
	}
	fmt.Fprintln(w, headline(r))
	terminal.Paragraph(w, r.Message)
	writeMinMargin(w, r.MinMargin)
	writeOwnPriorities(w, r.OwnPriorities)
	processorTable(set, r.Processors).Write(w)
	terminal.List(w, "Assumptions", r.Assumptions)
	if r.Unit == task.Tick {
		fmt.Fprintln(w, "\nTimes are in ticks.")
	}

	for _, own := range r.Processors {
		writeProcessorHeading(w, own.Name, own.Verdict)
		terminal.Paragraph(w, own.Message)
		writeDetails(w, set.On(own.Name), own)
	}
	writeReplayHint(w, r)
	if r.Verdict == mcsched.Schedulable {
		terminal.List(w, rulesTitle, systemRules(set, r))
	}
}

// systemRules lists each rule once. If one processor needs the general wording, all get it.
func systemRules(set task.Set, r mcsched.Result) []string {
	general := slices.ContainsFunc(r.Processors, func(own mcsched.Result) bool { return own.Rules != nil })
	var schedulers, closings [][]string
	for _, own := range r.Processors {
		schedulers = append(schedulers, schedulerRules(set.On(own.Name), own))
		closings = append(closings, closingRules(own, general))
	}
	return slices.Concat(processors.Merge(set.Processors(), schedulers), processors.Merge(set.Processors(), closings))
}

// processorsInBrief lists each task's, in input order, if there are several.
func processorsInBrief(r mcsched.Result) string {
	if len(r.Processors) < 2 {
		return ""
	}
	list := ", on"
	for _, t := range r.Tasks {
		list += " " + t.Processor
	}
	return list
}

func writeProcessorHeading(w io.Writer, name string, verdict mcsched.Verdict) {
	fmt.Fprintf(w, "\nProcessor %s: %s\n", plaintext.Terminal(name), verdict)
}

// processorTable has a row for each processor.
func processorTable(set task.Set, results []mcsched.Result) terminal.Table {
	header := []string{"processor", "verdict", "tasks", "LO utilisation", "HI utilisation"}
	table := terminal.Table{Header: header, Labels: 2}
	for _, r := range results {
		tasks := strconv.Itoa(len(processors.Places(set, r.Name)))
		table.Add(r.Name, string(r.Verdict), tasks,
			fmt.Sprintf("%.1f%%", 100*r.Utilisation.LO), fmt.Sprintf("%.1f%%", 100*r.Utilisation.HI))
	}
	return table
}
