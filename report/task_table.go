package report

import (
	"cmp"
	"fmt"
	"html/template"
	"math"
	"slices"
	"strconv"

	"mcsched"
	"mcsched/internal/study/margin"
	"mcsched/internal/work/progress"
	"mcsched/task"
)

// This file is the page's one table of tasks. task_columns.go has its columns.

const (
	// mostMarked is how many tasks are marked as the tightest, and fewer if that would be over a third.
	mostMarked  = 3
	markedShare = 3
	// rowsOnAScreen is the most that stay in the file's order. With more, the tightest come first.
	rowsOnAScreen = 20
	// About so many letters fit across a laptop's screen, in the usual type and in the smaller. A heading takes some.
	lettersOnAScreen = 140
	lettersWhenDense = 190
	lettersInHeading = 8
)

// taskRow is all that is known of a task. It has the virtual deadlines shown.
type taskRow struct {
	task.Task
	place  int
	name   string
	result mcsched.TaskResult
	limits mcsched.TaskLimits
	// room is the least ratio of a budget's limit to that budget, or infinite if none is known.
	room float64
}

func (r taskRow) hasRoom() bool { return !math.IsInf(r.room, 1) }

func (c *content) taskRows() []taskRow {
	results := inOrderOf(c.set, c.Result.Tasks)
	limits := map[string]mcsched.TaskLimits{}
	for _, own := range c.margins.Limits {
		limits[own.Name] = own
	}
	rows := make([]taskRow, len(c.shown.Tasks))
	for i, t := range c.shown.Tasks {
		name := c.shown.TaskName(i)
		own := limits[name]
		room := min(roomOf(t.BudgetLO, own.BudgetLO), roomOf(t.BudgetHI, own.BudgetHI))
		rows[i] = taskRow{Task: t, place: i, name: name, result: elementOf(results, i), limits: own, room: room}
	}
	return rows
}

func roomOf(budget task.Time, limit mcsched.Limit) float64 {
	if !budget.Positive() || !limit.Value.Given() {
		return math.Inf(1)
	}
	return approximate(limit.Value.Time) / approximate(budget)
}

func byRoom(rows []taskRow) []taskRow {
	return slices.SortedStableFunc(slices.Values(rows), func(a, b taskRow) int { return cmp.Compare(a.room, b.room) })
}

// tightest returns the few tasks of a proved set whose budgets may grow least, and less than some other's.
func (c *content) tightest(rows []taskRow) []taskRow {
	known := slices.DeleteFunc(byRoom(rows), func(r taskRow) bool { return !r.hasRoom() })
	if !c.Passes() || len(known) == 0 || lacks(c.margins.Partial, progress.Limits) {
		return nil
	}
	loosest := known[len(known)-1].room
	count := min(mostMarked, (len(known)+markedShare-1)/markedShare)
	return slices.DeleteFunc(known[:count], func(r taskRow) bool { return r.room == loosest })
}

func (c *content) rowID(row taskRow) string { return c.ID + "task" + strconv.Itoa(row.place+1) }

func (c *content) taskTable(rows []taskRow) template.HTML {
	columns := slices.DeleteFunc(c.columns(), func(column column) bool {
		return !slices.ContainsFunc(rows, func(row taskRow) bool { return column.cell(row).text != "" })
	})
	marked := c.tightest(rows)
	sortedBy := placeTitle
	if len(rows) > rowsOnAScreen && len(marked) > 0 {
		rows, sortedBy = byRoom(rows), roomTitle
	}

	var m markup
	m.add(`<div class="scroll" tabindex="0" role="region" aria-label="The table of tasks">`)
	m.add(`<table class="tasks`, density(columns, rows), `">`)
	m.addHeader(columns, sortedBy)
	m.add("<tbody>")
	for _, row := range rows {
		m.add("\n<tr")
		if slices.ContainsFunc(marked, func(other taskRow) bool { return other.place == row.place }) {
			m.attribute("id", c.rowID(row))
			m.attribute("class", "tightest")
		}
		m.add(">")
		for k, column := range columns {
			tag := "td"
			if column.title == nameTitle {
				tag = "th"
			}
			m.addCell(tag, classOf(columns, k), column.cell(row))
		}
		m.add("</tr>")
	}
	m.add("</tbody></table></div>")
	return m.html()
}

// density returns the classes that give a wide table smaller type.
func density(columns []column, rows []taskRow) string {
	letters := 0
	for _, column := range columns {
		widest := lettersInHeading
		for _, row := range rows {
			widest = max(widest, len(column.cell(row).text))
		}
		letters += widest
	}
	switch {
	case letters > lettersWhenDense:
		return " dense densest"
	case letters > lettersOnAScreen:
		return " dense"
	}
	return ""
}

func startsGroup(columns []column, k int) bool {
	return k > 0 && columns[k].group != columns[k-1].group
}

func classOf(columns []column, k int) string {
	if startsGroup(columns, k) {
		return columns[k].class + " edge"
	}
	return columns[k].class
}

// addHeader has a row for the groups of columns, and one for the columns.
func (m *markup) addHeader(columns []column, sortedBy string) {
	m.add(`<thead><tr class="groups">`)
	for from := 0; from < len(columns); {
		to := from + 1
		for to < len(columns) && !startsGroup(columns, to) {
			to++
		}
		m.add(`<th scope="colgroup" colspan="`, strconv.Itoa(to-from), `">`, escape(columns[from].group), "</th>")
		from = to
	}
	m.add("</tr>\n<tr>")
	for k, column := range columns {
		m.add(`<th scope="col"`)
		m.attribute("class", classOf(columns, k))
		if column.title == sortedBy {
			m.attribute("aria-sort", "ascending")
		}
		m.add(">", escape(column.title), "</th>")
	}
	m.add("</tr></thead>")
}

// Missing names the columns that are left out or have gaps, since the analysis was stopped.
func (c *content) Missing() []string {
	var missing []string
	if c.origin == fromMargin && c.Result.Responses == nil {
		missing = append(missing, "The responses and the slack")
	}
	if lacks(c.margins.Partial, progress.Limits) {
		missing = append(missing, "The limits of each task marked ?")
	}
	return missing
}

// taskNotes stand below the table.
func (c *content) taskNotes() []string {
	var notes []string
	if c.searchFailed() {
		notes = append(notes, "No virtual deadlines were proved, so none is tightened here or in any chart.")
	}
	if c.Result.Responses != nil {
		notes = append(notes, c.Result.Responses.Message+" A slack's bar is its share of the deadline.")
	}
	if note := earlyDeadlineNote(c.shown, c.Result.Tasks); note != "" {
		notes = append(notes, note)
	}
	if slices.ContainsFunc(c.Result.Tasks, isRanked) {
		notes = append(notes, "The priority is a rank, and 1 is the highest.")
	}
	switch {
	case c.margins.Limits != nil:
		notes = append(notes, "A limit is for that one change alone, with the virtual deadlines tuned afresh. "+
			"Below it is what binds. How far a budget may grow is by the nearer of those limits. ◆ marks the tightest.")
	case c.Passes() && len(c.set.Tasks) > margin.MaxLimited:
		notes = append(notes, fmt.Sprintf("With more than %d tasks, none gets its limits.", margin.MaxLimited))
	}
	return notes
}
