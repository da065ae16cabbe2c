package edits

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"mcsched/internal/engine"
	"mcsched/internal/format/plaintext"
	"mcsched/task"
)

const listSeparator = "; "

// cell is one value of a task. It has changed only if both of its texts have. So a deadline that
// follows its period has not, and neither has one that is now spelled out.
type cell struct {
	key string
	// written is empty for a value that is left out. meant is what counts then.
	written, meant string
	// isChoice marks what analyze can write into a table.
	isChoice bool
}

// row is a task. Every row has the same keys in the same order.
type row struct {
	// name is as results give it. One that is not written follows the task's place.
	name    string
	isNamed bool
	cells   []cell
}

func rowsOf(set task.Set) []row {
	givesDeadlines := engine.GivesDeadlines(set)
	levels := levelNames(set)
	rows := make([]row, len(set.Tasks))
	for i, t := range set.Tasks {
		rows[i] = row{set.TaskName(i), t.Name != "", slices.Concat(
			timingCells(t, levels), systemCells(t), serviceCells(t), choiceCells(t, givesDeadlines))}
	}
	return rows
}

func (r row) isRenamedTo(next row) bool { return r.name != next.name && (r.isNamed || next.isNamed) }

func plain(key, text string) cell { return cell{key: key, written: text, meant: text} }

func timingCells(t task.Task, levels []string) []cell {
	deadline := t.Deadline.Or(t.Period)
	if t.Interrupt {
		deadline = t.Deadline
	}
	var middle []task.Time
	for mode := range t.Middle.All() {
		middle = append(middle, mode.Budget)
	}
	budgetHI := t.BudgetHI
	if t.Criticality == task.LO && budgetHI.Compare(t.BudgetLO) == 0 {
		budgetHI = task.Time{} // It says nothing more.
	}
	level := levels[min(t.Level(), len(levels)-1)] // An interrupt's may be above those of the jobs.
	return []cell{
		{key: "criticality", written: strconv.Itoa(t.Level()), meant: level},
		plain("period", text(t.Period)),
		{key: "deadline", written: text(t.Deadline), meant: text(deadline)},
		plain("wcet_lo", text(t.BudgetLO)),
		plain("wcet_middle", texts(middle)),
		plain("wcet_hi", text(budgetHI)),
		plain("offset", text(t.Offset)), // One of zero makes the task periodic.
	}
}

func systemCells(t task.Task) []cell {
	sections := slices.SortedFunc(t.Sections.All(), func(a, b task.Section) int {
		return cmp.Or(strings.Compare(a.Resource, b.Resource), a.Length.Compare(b.Length))
	})
	var held []string
	for _, section := range sections {
		held = append(held, section.Resource+": "+text(section.Length))
	}
	return []cell{
		plain("jitter", unlessZero(t.Jitter)),
		plain("sections", strings.Join(held, listSeparator)),
		plain("non_preemptive", cmp.Or(truth(t.NonPreemptive), unlessZero(t.NonPreemptiveStretch))),
		plain("blocking", unlessZero(t.Blocking)),
		plain("interrupt", truth(t.Interrupt)),
	}
}

func serviceCells(t task.Task) []cell {
	budget, period, runs := t.Degraded()
	if !runs {
		budget, period = task.Time{}, task.Time{}
	}
	return []cell{
		{key: "wcet_degraded", written: text(t.DegradedBudget), meant: text(budget)},
		{key: "period_degraded", written: text(t.DegradedPeriod), meant: text(period)},
	}
}

// choiceCells takes an absent virtual deadline for the real one only in a set that gives some.
func choiceCells(t task.Task, givesDeadlines bool) []cell {
	virtuals := cell{key: "virtual_deadline", isChoice: true}
	written := []task.Time{t.VirtualDeadline}
	for mode := range t.Middle.All() {
		written = append(written, mode.VirtualDeadline)
	}
	if slices.ContainsFunc(written, task.Time.Given) {
		virtuals.written = texts(written)
	}
	if givesDeadlines {
		virtuals.meant = texts(t.VirtualDeadlines())
	}
	return []cell{
		virtuals,
		{key: "priority", written: t.Priority.String(), meant: t.Priority.String(), isChoice: true},
		{key: "processor", written: t.Processor, meant: t.Processor, isChoice: true},
	}
}

func (r row) changesTo(next row) []Value {
	var values []Value
	for k, old := range r.cells {
		if new := next.cells[k]; old.written != new.written && old.meant != new.meant {
			values = append(values, Value{old.key, old.meant, new.meant})
		}
	}
	return values
}

func (r row) given(value func(key, text string) Value) []Value {
	var values []Value
	for _, c := range r.cells {
		if c.written != "" && c.meant != "" {
			values = append(values, value(c.key, c.meant))
		}
	}
	return values
}

// text is the same for equal times, whatever their units.
func text(t task.Time) string {
	if !t.Given() {
		return ""
	}
	return plaintext.Time(t)
}

func texts(times []task.Time) string {
	var list []string
	for _, t := range times {
		list = append(list, text(t))
	}
	return strings.Join(list, listSeparator)
}

func unlessZero(t task.Time) string {
	if !t.Positive() {
		return ""
	}
	return text(t)
}

func truth(is bool) string {
	if is {
		return "true"
	}
	return ""
}
