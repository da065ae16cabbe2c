package report

import (
	"fmt"
	"io"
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
	writeOwnPriorities(w, r.OwnPriorities)
	processorTable(set, r.Processors).Write(w)
	terminal.List(w, "Assumptions", r.Assumptions)
	if r.Unit == task.Tick {
		fmt.Fprintln(w, "\nTimes are in ticks.")
	}

	var names []string
	var ownRules [][]string
	for _, own := range r.Processors {
		part := set.On(own.Name)
		writeProcessorHeading(w, own.Name, own.Verdict)
		terminal.Paragraph(w, own.Message)
		writeDetails(w, part, own)
		if own.Verdict == mcsched.Schedulable {
			names = append(names, own.Name)
			ownRules = append(ownRules, rules(part, own))
		}
	}
	writeReplayHint(w, r)
	if r.Verdict == mcsched.Schedulable {
		terminal.List(w, rulesTitle, processors.Merge(names, ownRules))
	}
}

func writeProcessorHeading(w io.Writer, name string, verdict mcsched.Verdict) {
	fmt.Fprintf(w, "\nProcessor %s: %s\n", plaintext.Terminal(name), verdict)
}

// processorTable has a row for each processor.
func processorTable(set task.Set, results []mcsched.Result) terminal.Table {
	table := terminal.Table{Header: []string{"processor", "verdict", "tasks", "LO utilisation", "HI utilisation"}, Labels: 2}
	for _, r := range results {
		tasks := strconv.Itoa(len(processors.Places(set, r.Name)))
		table.Add(r.Name, string(r.Verdict), tasks,
			fmt.Sprintf("%.1f%%", 100*r.Utilisation.LO), fmt.Sprintf("%.1f%%", 100*r.Utilisation.HI))
	}
	return table
}
