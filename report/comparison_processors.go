package report

import (
	"fmt"
	"io"
	"slices"

	"mcsched"
	"mcsched/internal/present/terminal"
	"mcsched/internal/study/processors"
)

// This file words a comparison for several processors.

const (
	// matrixColumns is how many columns of verdicts fit a terminal beside the algorithms' names.
	matrixColumns = 5
	leftOutCell   = "left out"
)

func writeSystemComparison(w io.Writer, c mcsched.Comparison) {
	fmt.Fprintf(w, "%s (%s time)%s\n", c.Verdict, firstResult(c).TimeModel, terminal.Ignoring(c.Unused))
	terminal.Paragraph(w, c.Message)
	terminal.List(w, "Assumptions", comparisonAssumptions(c))
	for _, table := range verdictMatrix(c) {
		table.Write(w)
	}
	terminal.List(w, "Overloaded", overloads(c))
	terminal.List(w, "Left out", omissions(c))
	fmt.Fprintln(w, "\nFor the parameters, and what the kernel needs, use --processor NAME or --json.")
	writeSteps(w, c.Steps)
	if c.Steps != nil {
		writeSection(w, "The steps on each processor, with their factors", processorStepTable(c))
	}
}

func comparisonAssumptions(c mcsched.Comparison) []string {
	if len(c.Processors) < 2 {
		return firstResult(c).Assumptions
	}
	var names []string
	var assumptions [][]string
	for _, own := range c.Processors {
		names = append(names, own.Name)
		assumptions = append(assumptions, firstResult(own).Assumptions)
	}
	return processors.Assumptions(names, assumptions)
}

// overloads says why each infeasible processor is so.
func overloads(c mcsched.Comparison) []string {
	var sentences []string
	for _, own := range c.Processors {
		if own.Verdict == mcsched.Infeasible {
			sentences = append(sentences, own.Name+": "+firstResult(own).Message)
		}
	}
	return sentences
}

// verdictMatrix has a row for each algorithm that ran, and a column for all processors and for each.
// It is cut into tables of a readable width.
func verdictMatrix(c mcsched.Comparison) []terminal.Table {
	whole := c
	whole.Name = allProcessors
	algorithms := algorithmsRun(c)
	var tables []terminal.Table
	for columns := range slices.Chunk(append([]mcsched.Comparison{whole}, c.Processors...), matrixColumns) {
		table := terminal.Table{Header: []string{"algorithm"}, Labels: 1 + len(columns)}
		best := []string{"(any)"}
		for _, column := range columns {
			table.Header = append(table.Header, column.Name)
			best = append(best, string(column.Verdict))
		}
		for _, algorithm := range algorithms {
			row := []string{algorithm}
			for _, column := range columns {
				row = append(row, verdictBy(algorithm, column))
			}
			table.Add(row...)
		}
		table.Add(best...)
		tables = append(tables, table)
	}
	return tables
}

// algorithmsRun has those that cover every processor, and then those that cover some.
func algorithmsRun(c mcsched.Comparison) []string {
	var names []string
	for _, own := range append([]mcsched.Comparison{c}, c.Processors...) {
		for _, result := range own.Results {
			if !slices.Contains(names, result.Algorithm) {
				names = append(names, result.Algorithm)
			}
		}
	}
	return names
}

func verdictBy(algorithm string, c mcsched.Comparison) string {
	k := slices.IndexFunc(c.Results, func(r mcsched.Result) bool { return r.Algorithm == algorithm })
	if k < 0 {
		return leftOutCell
	}
	return string(c.Results[k].Verdict)
}

func processorStepTable(c mcsched.Comparison) terminal.Table {
	table := terminal.Table{Header: []string{"processor"}, Labels: 1 + len(c.Steps)}
	for _, step := range c.Steps {
		table.Header = append(table.Header, stepWords[step.Name].title)
	}
	for _, own := range c.Processors {
		row := []string{own.Name}
		for _, step := range own.Steps {
			row = append(row, fmt.Sprintf("%s (%s)", step.Verdict, stepFactor(step)))
		}
		table.Add(row...)
	}
	return table
}
