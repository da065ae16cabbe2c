package taskfile

import (
	"net/url"
	"slices"
	"strings"

	"mcsched/internal/format/plaintext"
	"mcsched/task"
)

// This file writes degraded service and more levels.

// moreLevelsKeys take the place of standardKeys in a set with more than two modes.
var moreLevelsKeys = []string{
	"name", "criticality", "period", "deadline", "wcet", "virtual_deadline", "virtual_deadlines",
}

// levelsOf returns the names that are written for a set's levels. Two levels are LO and HI, and have none.
func levelsOf(set task.Set) []string {
	modes := set.Modes()
	if modes == twoLevels {
		return nil
	}
	names := make([]string, max(modes, len(set.Levels)))
	for level := range names {
		names[level] = set.LevelName(level)
	}
	return names
}

// recordInModes returns a task's cells under moreLevelsKeys. An interrupt has no level.
func (d *draft) recordInModes(i int) []string {
	t := inModes(d.Set.Tasks[i])
	level, budgets, virtual, virtuals := "", t.BudgetHI.String(), "", ""
	if !t.Interrupt {
		level, budgets = d.levels[t.Level()], d.listCell(t.Budgets())
	}
	if given := givenVirtuals(t); t.Interrupt || t.Criticality == task.LO {
		virtual = t.VirtualDeadline.String()
	} else if slices.ContainsFunc(given, task.Time.Given) {
		virtuals = d.listCell(given)
	}
	return []string{d.Set.TaskName(i), level, t.Period.String(), t.Deadline.String(), budgets, virtual, virtuals}
}

// inModes returns a task without what has no meaning among more levels: a LO task's HI budget, and
// all budgets of an interrupt but its largest.
func inModes(t task.Task) task.Task {
	switch {
	case t.Interrupt:
		raiseToLargest(&t, nil)
		return t.WithBudgets(t.BudgetHI, t.BudgetHI)
	case t.Criticality == task.LO:
		t.BudgetHI = task.Time{}
	}
	return t
}

// givenVirtuals is [task.Task.VirtualDeadlines], without filling in those that are absent.
func givenVirtuals(t task.Task) []task.Time {
	virtuals := []task.Time{t.VirtualDeadline}
	for mode := range t.Middle.All() {
		virtuals = append(virtuals, mode.VirtualDeadline)
	}
	return virtuals
}

// listCell writes "1ms;2ms" in a table, and a list in JSON.
func (d *draft) listCell(times []task.Time) string {
	items := make([]string, len(times))
	for i, value := range times {
		items[i] = value.String()
	}
	if d.format == "csv" {
		return strings.Join(items, listSeparator)
	}
	for i, item := range items {
		switch {
		case item == "":
			items[i] = "null"
		case !readsBackAsJSON(item):
			items[i] = plaintext.JSON(item)
		}
	}
	return "[" + strings.Join(items, ",") + "]"
}

// namesInJSON returns the value of a key that lists names, or "".
func namesInJSON(names []string) string {
	if names == nil {
		return ""
	}
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = plaintext.JSON(name)
	}
	return "[" + strings.Join(quoted, ",") + "]"
}

// namesWord returns a word such as "levels=QM,A,B" for the record's comment.
func namesWord(key string, names []string) string {
	escaped := make([]string, len(names))
	for i, name := range names {
		escaped[i] = strings.ReplaceAll(url.PathEscape(name), "=", "%3D")
	}
	return key + "=" + strings.Join(escaped, ",")
}

// serviceOf returns a task's degraded budget and period, if they can ever apply among so many levels.
func serviceOf(t task.Task, levels []string) (budget, period string) {
	if _, _, runs := t.Degraded(); !runs || t.Level() == max(twoLevels, len(levels))-1 {
		return "", ""
	}
	return t.DegradedBudget.String(), t.DegradedPeriod.String()
}

func hasService(set task.Set) bool {
	return slices.ContainsFunc(set.Tasks, func(t task.Task) bool {
		_, _, runs := t.Degraded()
		return runs
	})
}

// addService adds the columns of degraded service that some task needs.
func (d *draft) addService() {
	if !hasService(d.Set) {
		return
	}
	budgets, periods := make([]string, len(d.Set.Tasks)), make([]string, len(d.Set.Tasks))
	for i, t := range d.Set.Tasks {
		budgets[i], periods[i] = serviceOf(t, d.levels)
	}
	if countFilled(budgets) > 0 {
		d.add(string(roleDegradedBudget), func(i int) string { return budgets[i] })
	}
	if countFilled(periods) > 0 {
		d.add(string(roleDegradedPeriod), func(i int) string { return periods[i] })
	}
}
