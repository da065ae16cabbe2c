package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"mcsched"
	"mcsched/internal/format/plaintext"
	"mcsched/internal/present/terminal"
	"mcsched/task"
)

// jobPrioritiesWidth keeps the table of tasks within a terminal's width.
const jobPrioritiesWidth = 24

const rulesTitle = "The verdict assumes these run-time rules"

// headline returns the verdict, what decided it, the time model and the unused columns that could matter.
func headline(r mcsched.Result) string {
	return fmt.Sprintf("%s (%s, %s time)%s", r.Verdict, r.Algorithm, r.TimeModel, terminal.Ignoring(r.Unused))
}

// writeResult writes the verdict, its assumptions, the deadlines and the run-time rules.
func writeResult(w io.Writer, set task.Set, r mcsched.Result) {
	if len(r.Processors) > 1 {
		writeSystem(w, set, r)
		return
	}
	fmt.Fprintln(w, headline(r))
	terminal.Paragraph(w, r.Message)
	writeMinMargin(w, r.MinMargin)
	writeOwnPriorities(w, r.OwnPriorities)
	terminal.List(w, "Assumptions", r.Assumptions)

	fmt.Fprintf(w, "\nUtilisation: %s.", utilisations(r))
	if r.Unit == task.Tick {
		fmt.Fprint(w, " Times are in ticks.")
	}
	fmt.Fprintln(w)

	writeDetails(w, set, r)
	writeReplayHint(w, r)
	if r.Verdict == mcsched.Schedulable {
		terminal.List(w, rulesTitle, rules(set, r))
	}
}

// writeDetails writes what a result says of one processor's tasks.
func writeDetails(w io.Writer, set task.Set, r mcsched.Result) {
	if len(r.Tasks) > 0 {
		writeTasks(w, set, besideResponses(r))
	}
	if table := responseTable(set, r); table.Rows != nil {
		fmt.Fprintln(w)
		terminal.Paragraph(w, r.Responses.Message)
		table.Write(w)
	}
	writeStay(w, r)
}

func writeReplayHint(w io.Writer, r mcsched.Result) {
	if r.Scenario != nil {
		fmt.Fprintln(w, "\nTo see the miss, add --scenario-out miss.json, then run simulate with --scenario miss.json.")
	}
}

func utilisations(r mcsched.Result) string {
	if r.Modes == nil {
		return fmt.Sprintf("%.1f%% in LO mode, %.1f%% in HI mode", 100*r.Utilisation.LO, 100*r.Utilisation.HI)
	}
	var parts []string
	for _, mode := range r.Modes {
		parts = append(parts, fmt.Sprintf("%.1f%% in mode %s", 100*mode.Utilisation, plaintext.Terminal(mode.Name)))
	}
	return strings.Join(parts, ", ")
}

// writeTasks sets the file's own priorities beside a result's ranks, which could be mistaken for them.
func writeTasks(w io.Writer, set task.Set, results []mcsched.TaskResult) {
	if set.TopPriority == "" || !slices.ContainsFunc(results, isRanked) {
		taskTable(set, results).Write(w)
		return
	}
	taskTable(set, results, ownPriorityColumn).Write(w)
	fmt.Fprintln(w, "\nThe priority is a rank, and 1 is the highest. The own priority is the file's number.")
}

func isRanked(t mcsched.TaskResult) bool { return t.Priority > 0 }

func resultInBrief(r mcsched.Result) string {
	switch {
	case len(r.Tasks) == 0:
		return r.Message
	case r.Verdict == mcsched.Schedulable:
		return parameters(r) + responsesInBrief(r)
	}
	return r.Message + " The " + parameters(r) + responsesInBrief(r)
}

// resultColumns are shown if some task has a value in them.
var resultColumns = []struct {
	title string
	cell  func(mcsched.TaskResult) string
}{
	{"virtual deadline", virtualDeadlinesCell},
	{"search step", func(t mcsched.TaskResult) string { return optional(t.Step) }},
	{"priority", func(t mcsched.TaskResult) string { return positive(int64(t.Priority)) }},
	{"LO response", func(t mcsched.TaskResult) string { return optional(t.ResponseLO) }},
	{"HI response", func(t mcsched.TaskResult) string { return optional(t.ResponseHI) }},
	{"jobs", func(t mcsched.TaskResult) string { return positive(t.Jobs) }},
	{"job priorities", jobPriorities},
}

// virtualDeadlinesCell has one for each mode below the task's own.
func virtualDeadlinesCell(t mcsched.TaskResult) string {
	deadlines := []string{optional(t.VirtualDeadline)}
	for mode := 1; mode < len(t.VirtualDeadlines); mode++ {
		deadlines = append(deadlines, optional(t.VirtualDeadlines[mode]))
	}
	return strings.Join(deadlines, listSeparator)
}

func positive(count int64) string {
	if count <= 0 {
		return none
	}
	return strconv.FormatInt(count, 10)
}

func jobPriorities(t mcsched.TaskResult) string {
	list := strings.Trim(fmt.Sprint(t.JobPriorities), "[]")
	return cmp.Or(terminal.Shorten(list, jobPrioritiesWidth), none)
}

// taskTable lists the tasks, with whatever their results say of each.
func taskTable(set task.Set, results []mcsched.TaskResult, further ...inputColumn) terminal.Table {
	table := inputTable(set, further)
	results = inOrderOf(set, results)
	for i := range results {
		if set.Tasks[i].Interrupt { // It runs above every job, so no deadline orders it.
			results[i].VirtualDeadline = mcsched.Quantity{}
		}
	}
	for _, column := range resultColumns {
		if !slices.ContainsFunc(results, func(t mcsched.TaskResult) bool { return column.cell(t) != none }) {
			continue
		}
		title := column.title
		if title == "virtual deadline" && set.Modes() > 2 {
			title = "virtual deadlines"
		}
		table.Header = append(table.Header, title)
		for i, result := range results {
			table.Rows[i] = append(table.Rows[i], column.cell(result))
		}
	}
	return table
}

// inOrderOf returns the result for each task of the set, by name, or nil if they are about another set.
func inOrderOf(set task.Set, results []mcsched.TaskResult) []mcsched.TaskResult {
	if len(results) != len(set.Tasks) {
		return nil
	}
	byName := make(map[string]mcsched.TaskResult, len(results))
	for _, result := range results {
		byName[result.Name] = result
	}
	var ordered []mcsched.TaskResult
	for i := range set.Tasks {
		result, found := byName[set.TaskName(i)]
		if !found {
			return nil
		}
		ordered = append(ordered, result)
	}
	return ordered
}

// parameters sums up what a result says to run with.
func parameters(r mcsched.Result) string {
	var title string
	values := make([]string, len(r.Tasks))
	for i, t := range r.Tasks {
		switch {
		case t.Interrupt:
			values[i] = none
		case t.VirtualDeadline.Given():
			title = "virtual deadlines"
			values[i] = virtualDeadlinesInBrief(t)
		case t.Priority > 0:
			title = "priorities"
			values[i] = strconv.Itoa(t.Priority)
		case t.Jobs > 0:
			title = "jobs with priorities"
			values[i] = strconv.FormatInt(t.Jobs, 10)
		default:
			values[i] = none
		}
	}
	if r.Factor > 0 {
		title = fmt.Sprintf("%s test, factor %.4g, %s", r.Test, r.Factor, title)
	}
	return strings.TrimSpace(title+" "+strings.Join(values, " ")) + processorsInBrief(r)
}

// virtualDeadlinesInBrief has no space. It lists those of several modes as a task file does.
func virtualDeadlinesInBrief(t mcsched.TaskResult) string {
	return strings.ReplaceAll(virtualDeadlinesCell(t), " ", "")
}
