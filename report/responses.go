package report

import (
	"slices"
	"strings"

	"mcsched"
	"mcsched/internal/format/plaintext"
	"mcsched/internal/present/terminal"
	"mcsched/task"
)

// responseTable lists each task's responses and slack, or nothing if they were not asked for.
func responseTable(set task.Set, r mcsched.Result) terminal.Table {
	results := inOrderOf(set, r.Tasks)
	if r.Responses == nil || results == nil {
		return terminal.Table{}
	}
	hasHI := slices.ContainsFunc(set.Tasks, isHIJob)
	table := terminal.Table{Header: []string{"task", "response", "slack"}, Labels: 1}
	if hasHI {
		table.Header = []string{"task", "LO response", "LO slack", "HI response", "HI slack"}
	}
	for i, t := range results {
		row := []string{t.Name, responseCell(t, t.ResponseLO), slackCell(t.SlackLO)}
		switch {
		case !hasHI:
		case set.Tasks[i].Criticality == task.HI || runsOn(set.Tasks[i]):
			row = append(row, responseCell(t, t.ResponseHI), slackCell(t.SlackHI))
		default:
			row = append(row, none, none)
		}
		table.Add(row...)
	}
	return table
}

func isHIJob(t task.Task) bool { return t.Criticality == task.HI && !t.Interrupt }

func responseCell(t mcsched.TaskResult, response mcsched.Quantity) string {
	switch {
	case response.Given():
		return optional(response)
	case t.ResponseUnknown:
		return "unknown"
	}
	return "unbounded"
}

func slackCell(slack mcsched.Slack) string {
	if late := slack.Negated(); late.Positive() {
		return "-" + plaintext.Time(late)
	}
	return optional(slack.Quantity)
}

// besideResponses returns the results without what the table of responses shows.
func besideResponses(r mcsched.Result) []mcsched.TaskResult {
	if r.Responses == nil {
		return r.Tasks
	}
	results := slices.Clone(r.Tasks)
	for i := range results {
		results[i].ResponseLO = mcsched.Quantity{}
		results[i].ResponseHI = mcsched.Quantity{}
	}
	return results
}

// responsesInBrief is for a line of a batch, which has no room to name a HI response that is absent.
func responsesInBrief(r mcsched.Result) string {
	if r.Responses == nil {
		return ""
	}
	var without, with []string
	for _, t := range r.Tasks {
		without = append(without, strings.ReplaceAll(responseCell(t, t.ResponseLO), " ", ""))
		with = append(with, strings.ReplaceAll(optional(t.ResponseHI), " ", ""))
	}
	text := "; responses " + strings.Join(without, " ")
	if slices.ContainsFunc(with, func(cell string) bool { return cell != none }) {
		text += ", with overruns " + strings.Join(with, " ")
	}
	if r.Responses.Reason != "" {
		text += " (" + r.Responses.Reason + ")"
	}
	return text
}
