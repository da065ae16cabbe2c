// Package tasktimes reaches the times that [task.Task.Times] leaves out: the jitter, the
// blocking, and the lengths of a stretch and of sections. Whatever converts a set uses it,
// so that none of them is overlooked.
package tasktimes

import "mcsched/task"

// Further returns those of the times that are given.
func Further(t *task.Task) []task.Time {
	var times []task.Time
	for _, value := range [...]*task.Time{&t.Jitter, &t.Blocking, &t.NonPreemptiveStretch} {
		if value.Given() {
			times = append(times, *value)
		}
	}
	for section := range t.Sections.All() {
		times = append(times, section.Length)
	}
	return times
}

// ChangeFurther replaces each of them.
func ChangeFurther(t *task.Task, change func(task.Time) task.Time) {
	for _, value := range [...]*task.Time{&t.Jitter, &t.Blocking} {
		if value.Given() {
			*value = change(*value)
		}
	}
	ChangeLengths(t, change)
}

// ChangeLengths replaces the times that are part of the budget: those of the stretch and the sections.
func ChangeLengths(t *task.Task, change func(task.Time) task.Time) {
	if t.NonPreemptiveStretch.Given() {
		t.NonPreemptiveStretch = change(t.NonPreemptiveStretch)
	}
	var sections []task.Section
	for section := range t.Sections.All() {
		section.Length = change(section.Length)
		sections = append(sections, section)
	}
	t.Sections = task.SectionsOf(sections...)
}
