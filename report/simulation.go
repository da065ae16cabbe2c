package report

import (
	"fmt"
	"io"
	"strconv"

	"mcsched"
	"mcsched/internal/exact"
	"mcsched/internal/format/plaintext"
	"mcsched/internal/present/terminal"
)

func writeSimulation(w io.Writer, s mcsched.Simulation) {
	fmt.Fprintf(w, "%s (%s)%s\n", s.Verdict, s.Algorithm, terminal.Ignoring(s.Unused))
	terminal.Paragraph(w, s.Message)
	terminal.List(w, "Assumptions", s.Assumptions)
	fmt.Fprintln(w)
	terminal.Paragraph(w, simulationSummary(s))
	simulationTable(s).Write(w)
}

func simulationTable(s mcsched.Simulation) terminal.Table {
	table := terminal.Table{Labels: 1}
	orderedBy := "virtual deadline"
	count := func(n int64) string { return strconv.FormatInt(n, 10) }
	for _, t := range s.Tasks {
		order := optional(t.VirtualDeadline)
		if t.Priority > 0 {
			orderedBy = "priority"
			order = strconv.Itoa(t.Priority)
		}
		if t.Interrupt {
			order = "interrupt"
		}
		table.Add(t.Name, order, count(t.Jobs), count(t.Misses), count(t.Lost), count(t.Overruns),
			count(t.Preemptions), optional(t.WorstResponse), optional(t.MeanResponse))
	}
	table.Header = []string{
		"task", orderedBy, "jobs", "missed", "lost", "overran", "preempted", "worst response", "mean",
	}
	return table
}

// simulationSummary returns the totals in a few sentences.
func simulationSummary(s mcsched.Simulation) string {
	summary := fmt.Sprintf("%s in %s. Preemptions: %d. Switches: %d. Time in HI mode: %s. LO jobs lost: %d.",
		plaintext.Count(s.Jobs, "job"), optional(s.Duration), s.Preemptions, s.Switches, optional(s.TimeInHI), s.Lost)
	if s.TimeInInterrupts.Given() {
		summary += " Time in interrupts: " + optional(s.TimeInInterrupts) + "."
	}
	return summary
}

// closestCall describes the HI job that came nearest to its deadline after a switch, if there was one.
func closestCall(s mcsched.Simulation) string {
	job := s.Closest
	if job == nil {
		return ""
	}
	when := "exactly at"
	if spare := exact.Difference(job.Deadline.Time, job.Finish.Time); spare.Positive() {
		when = plaintext.Time(spare) + " before"
	}
	return fmt.Sprintf("The job of %s released at %s finishes %s its deadline.", job.Task, optional(job.Release), when)
}
