package report

import (
	"cmp"
	"slices"
	"strconv"

	"mcsched"
	"mcsched/internal/exact"
	"mcsched/internal/work/progress"
	"mcsched/task"
)

// column is one of the table of tasks. It is shown if some task has a value in it.
type column struct {
	group, title string
	// class is "words" for one that is no number.
	class string
	cell  func(taskRow) cell
}

const (
	placeTitle = "#"
	nameTitle  = "task"
	roomTitle  = "budget may grow"
)

func inGroup(group string, columns ...column) []column {
	for k := range columns {
		columns[k].group = group
	}
	return columns
}

func timeColumn(title string, value func(taskRow) task.Time) column {
	return column{title: title, cell: func(r taskRow) cell { return timeCell(value(r)) }}
}

// writtenColumn has the words of a terminal's table, in the order of a time.
func writtenColumn(title string, words func(task.Task) string, order func(task.Task) task.Time) column {
	return column{title: title, cell: func(r taskRow) cell { return textCell(words(r.Task)).orderedBy(order(r.Task)) }}
}

func (c *content) columns() []column {
	return slices.Concat(
		inGroup("",
			column{title: placeTitle, class: "place", cell: func(r taskRow) cell { return countCell(r.place + 1) }},
			column{title: nameTitle, class: "words name", cell: func(r taskRow) cell { return cell{text: r.name} }},
			column{title: roomTitle, class: "room", cell: c.roomCell},
		),
		inGroup("as given", slices.Concat(timingColumns(c.set), furtherColumns())...),
		inGroup("run with", c.orderColumns()...),
		inGroup("worst case", c.responseColumns()...),
		inGroup("limits", taskLimitColumns(c.margins)...),
	)
}

func timingColumns(set task.Set) []column {
	modes := set.Modes()
	level := func(r taskRow) cell {
		switch {
		case r.Interrupt:
			return cell{text: "interrupt", value: strconv.Itoa(modes)}
		case modes == 2:
			return cell{text: r.Criticality.String(), value: strconv.Itoa(r.Level())}
		}
		return cell{text: set.LevelName(r.Level()), value: strconv.Itoa(r.Level())}
	}
	columns := []column{
		{title: "level", class: "words", cell: level},
		timeColumn("period", func(r taskRow) task.Time { return r.Period }),
		timeColumn("deadline", deadlineOf),
	}
	for mode := range modes {
		name := task.Criticality(mode).String()
		if modes > 2 {
			name = set.LevelName(mode)
		}
		columns = append(columns, timeColumn(name+" budget", func(r taskRow) task.Time {
			if r.Interrupt && r.BudgetHI.Positive() && mode > 0 {
				return r.BudgetHI
			}
			return elementOf(r.Budgets(), mode)
		}))
	}
	return columns
}

// deadlineOf is not given for an interrupt that has none.
func deadlineOf(r taskRow) task.Time {
	if r.Interrupt {
		return r.Deadline
	}
	return r.Deadline.Or(r.Period)
}

func furtherColumns() []column {
	degradedBudget := func(t task.Task) task.Time {
		budget, _, _ := t.Degraded()
		return budget
	}
	longestSection := func(t task.Task) (longest task.Time) {
		for section := range t.Sections.All() {
			longest = exact.Max(section.Length, longest)
		}
		return longest
	}
	stretch := func(t task.Task) task.Time {
		if t.NonPreemptive {
			return t.Budgets()[t.Level()]
		}
		return t.NonPreemptiveStretch
	}
	blocking := func(t task.Task) task.Time { return t.Blocking }
	return []column{
		writtenColumn(degradedColumn.title, degradedCell, degradedBudget),
		writtenColumn(jitterColumn.title, jitterColumn.cell, func(t task.Task) task.Time { return t.Jitter }),
		writtenColumn("sections", sectionsCell, longestSection),
		writtenColumn("non-preemptive", nonPreemptiveCell, stretch),
		writtenColumn("given blocking", func(t task.Task) string { return ifPositive(t.Blocking) }, blocking),
		{title: ownPriorityColumn.title, cell: func(r taskRow) cell {
			return cell{text: r.Priority.String(), value: r.Priority.String()}
		}},
	}
}

// orderColumns have a virtual deadline for each mode below the highest, or else the priority.
func (c *content) orderColumns() []column {
	if c.searchFailed() {
		return nil
	}
	if slices.ContainsFunc(c.Result.Tasks, isRanked) {
		return []column{{title: "priority", cell: func(r taskRow) cell {
			if !isRanked(r.result) {
				return cell{}
			}
			return countCell(r.result.Priority)
		}}}
	}
	var columns []column
	modes := c.set.Modes()
	for mode := range modes - 1 {
		title := "virtual deadline"
		if modes > 2 {
			title += " in " + c.set.LevelName(mode)
		}
		columns = append(columns, column{title: title, cell: func(r taskRow) cell { return virtualCell(r, mode) }})
	}
	return columns
}

func virtualCell(r taskRow, mode int) cell {
	if r.Interrupt { // It runs above every job, so no deadline orders it.
		return cell{}
	}
	virtual := elementOf(r.VirtualDeadlines(), mode)
	shown := timeCell(virtual)
	if virtual.Compare(deadlineOf(r)) < 0 {
		shown.class = "tightened"
	}
	return shown
}

func (c *content) responseColumns() []column {
	if c.Result.Responses == nil {
		return nil
	}
	calm := []column{
		{title: "response", cell: func(r taskRow) cell { return responseOf(r, r.result.ResponseLO) }},
		{title: "slack", cell: func(r taskRow) cell { return slackOf(r, r.result.SlackLO) }},
	}
	if !slices.ContainsFunc(c.set.Tasks, isHIJob) {
		return calm
	}
	calm[0].title, calm[1].title = "LO response", "LO slack"
	afterSwitch := func(r taskRow) cell {
		if r.Criticality != task.HI && !runsOn(r.Task) {
			return cell{}
		}
		return responseOf(r, r.result.ResponseHI)
	}
	return append(calm,
		column{title: "HI response", cell: afterSwitch},
		column{title: "HI slack", cell: func(r taskRow) cell { return slackOf(r, r.result.SlackHI) }})
}

func responseOf(r taskRow, response mcsched.Quantity) cell {
	if response.Given() {
		return timeCell(response.Time)
	}
	return cell{text: responseCell(r.result, response), value: "Infinity", class: "late"}
}

func slackOf(r taskRow, slack mcsched.Slack) cell {
	shown := textCell(slackCell(slack)).orderedBy(slack.Time)
	switch {
	case slack.Positive():
		shown.bar = strconv.Itoa(int(100 * approximate(slack.Time) / approximate(deadlineOf(r))))
	case slack.Negated().Positive():
		shown.class = "late"
	}
	return shown
}

func (c *content) roomCell(r taskRow) cell {
	switch {
	case r.limits.Name == "" && lacks(c.margins.Partial, progress.Limits):
		return cell{text: "?", value: "Infinity", class: "missing"}
	case !r.hasRoom():
		return cell{}
	}
	return cell{text: growth(r.room), value: strconv.FormatFloat(r.room, 'g', -1, 64)}
}

func taskLimitColumns(m mcsched.Margins) []column {
	var columns []column
	for _, each := range limitColumns {
		columns = append(columns, column{title: withLevels(m, each.title), cell: func(r taskRow) cell {
			limit := each.limit(r.limits)
			shown := timeCell(limit.Value.Time)
			if limit.Value.Given() {
				shown.note = cmp.Or(limit.Binds, "the most tried")
			}
			return shown
		}})
	}
	return columns
}
