package report

import (
	"fmt"
	"slices"

	"mcsched"
	"mcsched/internal/format/plaintext"
	"mcsched/internal/present/terminal"
	"mcsched/internal/study/margin"
	"mcsched/internal/work/progress"
	"mcsched/task"
)

// This file says how much LO service can be kept after the switch.

const noSwitchSummary = "Nothing need ever be dropped: " +
	"plain EDF meets every deadline with every job at its largest budget."

// percentPlaces turns a share into a percentage.
const percentPlaces = 2

func percent(share mcsched.Quantity) string { return share.Shift(percentPlaces).String() + "%" }

func isWhole(share mcsched.Quantity) bool { return share.Compare(task.Ticks(1)) == 0 }

// hasMoreLevels reports whether some processor has more than two.
func hasMoreLevels(m mcsched.Margins) bool {
	return m.Modes != nil || slices.ContainsFunc(m.Processors, hasMoreLevels)
}

func serviceTitle(m mcsched.Margins) string {
	if hasMoreLevels(m) {
		return "Service of each task in the modes above its level"
	}
	return "LO service after the switch"
}

// hasServiceToKeep is false if no share is proved, or no task is below the highest level, or none can overrun.
func hasServiceToKeep(m mcsched.Margins) bool {
	return m.Service != nil && len(m.Service.Budgets) > 0 && m.HI != nil
}

// serviceSummary words the share, for a set that has service to keep.
func serviceSummary(m mcsched.Margins) string {
	tasks, when := "LO task", "after the switch"
	switch {
	case m.Modes != nil:
		tasks, when = "task below level "+m.Modes[len(m.Modes)-1].Name, "in every higher mode"
	case hasMoreLevels(m):
		tasks, when = "task below its processor's highest level", "in every higher mode"
	}
	switch {
	case isWhole(m.LOService):
		return fmt.Sprintf("Every %s can keep its whole budget %s.", tasks, when)
	case !m.LOService.Positive():
		return fmt.Sprintf("No share of its budget was found that every %s can keep %s.", tasks, when)
	}
	return fmt.Sprintf("Every %s can keep %s of its budget %s.", tasks, percent(m.LOService), when)
}

// serviceInBrief goes after another sentence.
func serviceInBrief(m mcsched.Margins) string {
	if !hasServiceToKeep(m) {
		return ""
	}
	return " " + serviceSummary(m)
}

func serviceFindings(set task.Set, m mcsched.Margins, heldWith string) []string {
	if !hasServiceToKeep(m) {
		return nil
	}
	share := serviceSummary(m)
	if held := m.Service.Held; held.Given() && held.Compare(m.LOService.Time) != 0 {
		share += fmt.Sprintf(" With %s the share is %s.", heldWith, percent(held))
	}
	givesService := slices.ContainsFunc(set.Tasks, runsOn)
	if givesService {
		share += " That is in place of the service that the set gives, and at the full rate."
	}
	if isWhole(m.LOService) {
		return []string{share}
	}

	where := "Just beyond that"
	if !m.LOService.Positive() {
		where = "At the least share tried"
	}
	findings := []string{share, where + onProcessor(m.Service.Processor) + ": " + m.Service.Binds}
	others := "are dropped"
	if givesService {
		others = "have the service that the set gives"
	}
	switch kept := m.Service.Kept; {
	case kept == nil && m.Verdict == mcsched.Schedulable && !lacks(m.Partial, progress.LOService):
		return append(findings, fmt.Sprintf("With more than %d tasks, none is tried whole.", margin.MaxDetailed))
	case kept == nil:
		return findings
	case len(kept) == 0:
		return append(findings, "No task can be kept whole, as far as was proved.")
	case len(m.Service.NotKept) == 0:
		return append(findings, "Every task can be kept whole with --keep all.")
	}
	return append(findings, fmt.Sprintf("Instead, --keep can keep %s whole while the others %s. "+
		"A short search added no other task. Another choice may keep more.",
		plaintext.Names(m.Service.Kept), others))
}

func runsOn(t task.Task) bool {
	_, _, runs := t.Degraded()
	return runs
}

// shareTable has each task's budget at a share between 0 and 1.
func shareTable(set task.Set, m mcsched.Margins) terminal.Table {
	if !hasServiceToKeep(m) || !m.LOService.Positive() || isWhole(m.LOService) {
		return terminal.Table{}
	}
	own := make(map[string]task.Time, len(set.Tasks))
	for i, t := range set.Tasks {
		own[set.TaskName(i)] = t.Budgets()[t.Level()]
	}
	table := terminal.Table{Header: []string{"task", "budget", "wcet_degraded at " + percent(m.LOService)}, Labels: 1}
	for _, degraded := range m.Service.Budgets {
		table.Add(degraded.Task, plaintext.Time(own[degraded.Task]), optional(degraded.Budget))
	}
	return table
}
