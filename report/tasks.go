package report

import (
	"cmp"
	"slices"
	"strings"

	"mcsched/internal/exact"
	"mcsched/internal/format/plaintext"
	"mcsched/internal/present/terminal"
	"mcsched/task"
)

// This file shows a set as it was read.

// inputColumn is shown if some task has a value in it.
type inputColumn struct {
	title string
	cell  func(task.Task) string
}

var jitterColumn = inputColumn{"jitter", func(t task.Task) string { return ifPositive(t.Jitter) }}

var ownPriorityColumn = inputColumn{"own priority", func(t task.Task) string {
	return cmp.Or(t.Priority.String(), none)
}}

// listSeparator is between the values of a task's modes, lowest first.
const listSeparator = "; "

var degradedColumn = inputColumn{"degraded to", degradedCell}

// inputTable has a row for each task and interrupt, in input order.
func inputTable(set task.Set, further []inputColumn) terminal.Table {
	table := terminal.Table{Header: []string{"task", "level", "period", "deadline"}, Labels: 2}
	moreLevels := set.Modes() > 2
	if moreLevels {
		table.Header = append(table.Header, "budgets")
	} else {
		table.Header = append(table.Header, "LO budget", "HI budget")
	}
	for i, t := range set.Tasks {
		level, budgets := t.Criticality.String(), twoBudgets(t)
		if moreLevels {
			level, budgets = set.LevelName(t.Level()), []string{budgetsCell(t)}
		}
		if t.Interrupt {
			level = "interrupt"
		}
		deadline := plaintext.Time(t.Deadline.Or(t.Period))
		if t.Interrupt && !t.Deadline.Given() {
			deadline = none
		}
		table.Add(append([]string{set.TaskName(i), level, plaintext.Time(t.Period), deadline}, budgets...)...)
	}

	for _, column := range append([]inputColumn{degradedColumn, jitterColumn}, further...) {
		if !slices.ContainsFunc(set.Tasks, func(t task.Task) bool { return column.cell(t) != none }) {
			continue
		}
		table.Header = append(table.Header, column.title)
		for i, t := range set.Tasks {
			table.Rows[i] = append(table.Rows[i], column.cell(t))
		}
	}
	return table
}

func twoBudgets(t task.Task) []string {
	if t.Criticality == task.HI || t.Interrupt && t.BudgetHI.Positive() {
		return []string{plaintext.Time(t.BudgetLO), plaintext.Time(t.BudgetHI)}
	}
	return []string{plaintext.Time(t.BudgetLO), none}
}

func budgetsCell(t task.Task) string {
	if t.Interrupt {
		return plaintext.Time(exact.Max(t.BudgetLO, t.BudgetHI))
	}
	var budgets []string
	for _, budget := range t.Budgets() {
		budgets = append(budgets, plaintext.Time(budget))
	}
	return strings.Join(budgets, listSeparator)
}

func degradedCell(t task.Task) string {
	budget, period, runs := t.Degraded()
	switch {
	case !runs:
		return none
	case period.Compare(t.Period) > 0:
		return plaintext.Time(budget) + " every " + plaintext.Time(period)
	case budget.Compare(t.Budgets()[t.Level()]) == 0:
		return "kept"
	}
	return plaintext.Time(budget)
}

func ifPositive(t task.Time) string {
	if !t.Positive() {
		return none
	}
	return plaintext.Time(t)
}

func sectionsCell(t task.Task) string {
	var parts []string
	for section := range t.Sections.All() {
		parts = append(parts, section.Resource+" "+plaintext.Time(section.Length))
	}
	return cmp.Or(strings.Join(parts, ", "), none)
}

func nonPreemptiveCell(t task.Task) string {
	switch {
	case t.Interrupt:
		return none
	case t.NonPreemptive:
		return "whole job"
	}
	return ifPositive(t.NonPreemptiveStretch)
}

// goesBeyondThePaper reports whether the task is an interrupt, or has jitter or blocking of any kind.
func goesBeyondThePaper(t task.Task) bool {
	blocks := !t.Sections.Empty() || t.NonPreemptive || t.NonPreemptiveStretch.Positive()
	return blocks || t.Blocking.Positive() || t.Interrupt || t.Jitter.Positive()
}
