package taskfile

import (
	"slices"
	"strings"

	"mcsched/internal/format/plaintext"
	"mcsched/task"
)

// addGeneral adds a column for each thing beyond the paper's model that some task has.
func (d *draft) addGeneral(format string) {
	tasks := d.Set.Tasks
	for _, column := range []struct {
		header string
		cell   func(t *task.Task, format string) string
	}{
		{string(roleJitter), func(t *task.Task, _ string) string { return t.Jitter.String() }},
		{string(roleBlocking), func(t *task.Task, _ string) string { return t.Blocking.String() }},
		{string(roleSections), sectionsCell},
		{string(roleNonPreemptive), nonPreemptiveCell},
		{string(roleInterrupt), interruptCellOf},
		{d.priorityHeader(), func(t *task.Task, _ string) string { return t.Priority.String() }},
	} {
		for i := range tasks {
			if column.cell(&tasks[i], format) != "" {
				d.add(column.header, func(i int) string { return column.cell(&tasks[i], format) })
				break
			}
		}
	}
	if top := d.Set.TopPriority; top != "" {
		d.direction = []setting{{key: topPriorityKey, value: string(top)}}
	}
}

// priorityHeader keeps a header such as "Task Priority", so that tuning in place loses nothing.
func (f *File) priorityHeader() string {
	if f.origin != nil && !f.hasNewPriorities() {
		c := f.origin.find(rolePriority)
		if c.general.role == rolePriority && !strings.Contains(c.header, ".") {
			return c.header
		}
	}
	return string(rolePriority)
}

// hasNewPriorities reports whether the tasks have priorities, and not those that the file gave them.
func (f *File) hasNewPriorities() bool {
	isSame := func(t task.Task, read task.Priority) bool { return t.Priority == read }
	return f.origin != nil && slices.ContainsFunc(f.Set.Tasks, hasPriority) &&
		!slices.EqualFunc(f.Set.Tasks, f.origin.priorities, isSame)
}

func hasPriority(t task.Task) bool { return t.Priority.Given() }

// sectionsCell writes a list in JSON, and in a table too if a name needs its quotes.
func sectionsCell(t *task.Task, format string) string {
	if t.Sections.Empty() {
		return ""
	}
	sections := slices.Collect(t.Sections.All())
	needsQuotes := func(s task.Section) bool { return !isPlainResource(s.Resource) }
	if format == "csv" && !slices.ContainsFunc(sections, needsQuotes) {
		return t.Sections.String()
	}
	items := make([]string, len(sections))
	for i, section := range sections {
		var item jsonWriter
		item.WriteByte('{')
		item.member("resource", plaintext.JSON(section.Resource))
		item.literal("length", section.Length.String())
		items[i] = item.String() + "}"
	}
	return "[" + strings.Join(items, ",") + "]"
}

func nonPreemptiveCell(t *task.Task, format string) string {
	stretch := t.NonPreemptiveStretch.String()
	switch {
	case t.NonPreemptive:
		return "true"
	case format == "csv" && isFlagOne(stretch):
		return "1e0" // In a table a 1 could mean yes.
	}
	return stretch
}

func interruptCellOf(t *task.Task, _ string) string {
	if t.Interrupt {
		return "true"
	}
	return ""
}

// generalMeaning returns those parts of a task in a form that is the same for every way of writing them.
func generalMeaning(t task.Task) []string {
	if t.NonPreemptive {
		t.NonPreemptiveStretch = task.Time{} // The whole job includes it.
	}
	parts := []string{t.Sections.String(), t.Priority.String(), interruptCellOf(&t, "")}
	for _, delay := range []*task.Time{&t.Jitter, &t.Blocking, &t.NonPreemptiveStretch} {
		if !delay.Positive() {
			*delay = task.Time{}
		}
	}
	return append(parts, t.Jitter.String(), t.Blocking.String(), nonPreemptiveCell(&t, ""))
}
