package report

import (
	"slices"

	"mcsched"
	"mcsched/internal/exact"
	"mcsched/internal/format/plaintext"
	"mcsched/internal/present/terminal"
	"mcsched/task"
)

// This file has the tables of a difference that set figures side by side.

// standingRows are shown if either set has a value in them.
var standingRows = []struct {
	title string
	cell  func(mcsched.Standing) string
}{
	{"verdict", func(s mcsched.Standing) string { return string(s.Verdict) }},
	{"virtual deadlines", deadlinesSource},
	{"factor on all budgets", func(s mcsched.Standing) string { return factor(s.AllBudgets) }},
	{"factor on HI budgets", func(s mcsched.Standing) string { return factor(s.HIBudgets) }},
	{"LO service", standingService},
	{"all budgets, tuned afresh", func(s mcsched.Standing) string { return factor(s.Retuned) }},
	{"the file's priorities", func(s mcsched.Standing) string { return string(prioritiesOf(s).Verdict) }},
	{"all budgets, with those", func(s mcsched.Standing) string { return factor(prioritiesOf(s).AllBudgets) }},
}

func deadlinesSource(s mcsched.Standing) string {
	if s.OwnDeadlines {
		return "the file's"
	}
	return "searched"
}

func standingService(s mcsched.Standing) string {
	if !s.LOService.Given() {
		return none
	}
	return percent(s.LOService)
}

func prioritiesOf(s mcsched.Standing) mcsched.PriorityVerdict {
	if s.OwnPriorities == nil {
		return mcsched.PriorityVerdict{Verdict: none}
	}
	return *s.OwnPriorities
}

func standingTable(d mcsched.Difference) terminal.Table {
	table := terminal.Table{Header: []string{"", "old", "new"}, Labels: 1}
	for _, row := range standingRows {
		if old, new := row.cell(d.Old), row.cell(d.New); old != none || new != none {
			table.Add(row.title, old, new)
		}
	}
	return table
}

func processorStandingTable(d mcsched.Difference) terminal.Table {
	header := []string{"processor", "old verdict", "new verdict", "old factor", "new factor"}
	table := terminal.Table{Header: header, Labels: 3}
	var names []string
	for _, own := range slices.Concat(d.New.Processors, d.Old.Processors) {
		if !slices.Contains(names, own.Name) {
			names = append(names, own.Name)
		}
	}
	for _, name := range names {
		old, new := standingOn(d.Old, name), standingOn(d.New, name)
		table.Add(name, string(old.Verdict), string(new.Verdict), factor(old.AllBudgets), factor(new.AllBudgets))
	}
	return table
}

func standingOn(all mcsched.Standing, processor string) mcsched.Standing {
	for _, own := range all.Processors {
		if own.Name == processor {
			return own
		}
	}
	return mcsched.Standing{Verdict: none}
}

func slackTable(d mcsched.Difference) terminal.Table {
	runsOn := func(s *mcsched.TaskSlack) bool { return s != nil && !s.Dropped }
	hasHI := slices.ContainsFunc(d.Slacks, func(e mcsched.SlackEdit) bool { return runsOn(e.Old) || runsOn(e.New) })
	table := terminal.Table{Header: []string{"task", "old", "new", "change"}, Labels: 1}
	if hasHI {
		table.Header = []string{"task", "old LO", "new LO", "change", "old HI", "new HI", "change"}
	}
	for _, edit := range d.Slacks {
		oldLO, oldHI := slackFigures(edit.Old)
		newLO, newHI := slackFigures(edit.New)
		row := []string{
			edit.Name,
			oldLO.text, newLO.text, slackMove(oldLO.time, newLO.time),
			oldHI.text, newHI.text, slackMove(oldHI.time, newHI.time),
		}
		table.Add(row[:len(table.Header)]...)
	}
	return table
}

type slackFigure struct {
	time task.Time
	text string
}

func slackFigures(s *mcsched.TaskSlack) (lo, hi slackFigure) {
	lo.text, hi.text = none, none
	if s == nil {
		return lo, hi
	}
	figure := func(slack mcsched.Slack) slackFigure {
		switch {
		case slack.Given():
			return slackFigure{slack.Time, slackCell(slack)}
		case s.Unknown:
			return slackFigure{text: "unknown"}
		}
		return slackFigure{text: "no bound"}
	}
	if s.Dropped {
		return figure(s.LO), hi
	}
	return figure(s.LO), figure(s.HI)
}

// slackMove is empty unless both are given, and differ.
func slackMove(old, new task.Time) string {
	if !old.Given() || !new.Given() || old.Compare(new) == 0 {
		return ""
	}
	if old.Compare(new) < 0 {
		return "+" + plaintext.Time(exact.Difference(new, old))
	}
	return "-" + plaintext.Time(exact.Difference(old, new))
}
