package taskfile

import (
	"fmt"
	"maps"
	"slices"

	"mcsched/internal/format/plaintext"
	"mcsched/task"
)

// noteTasks says what was assumed of which tasks.
func (a *amaltheaTable) noteTasks() {
	tasksOf := map[string][]string{} // by a note, which has a place for them
	for _, t := range a.model.Tasks {
		add := func(note string) { tasksOf[note] = append(tasksOf[note], t.Name) }
		if !a.isPicked(t.Core) {
			continue
		}
		if t.Period == nil {
			add("Outside the model, and left out: %s.")
			continue
		}
		if t.Deadline == nil && !t.Interrupt {
			add("The deadline is the period where the model sets no limit on the response time: %s.")
		}
		if t.Budget.Sign() == 0 {
			add("Warning: the model gives no execution time to %s.")
		}
		if t.Stretch != nil {
			a.sectionsAssumed = true
			add("A task may be non-preemptive for " + t.StretchReason + ": %s.")
		}
	}
	for _, note := range slices.Sorted(maps.Keys(tasksOf)) {
		a.notes = append(a.notes, fmt.Sprintf(note, plaintext.Names(tasksOf[note])))
	}
	if a.model.Uncalled > 0 {
		a.notes = append(a.notes, "No task calls "+plaintext.Count(a.model.Uncalled, "runnable")+" of the model.")
	}
}

// addUnjudged names the constraints and schedulers that no verdict is about, and gives priorities their direction.
func (a *amaltheaTable) addUnjudged() error {
	var algorithms []string
	hasPriorities := false
	for _, t := range a.model.Tasks {
		if !a.isPicked(t.Core) || t.Interrupt || t.Period == nil {
			continue
		}
		switch t.Algorithm {
		case "OSEK", "FixedPriorityPreemptive":
			hasPriorities = hasPriorities || t.Priority != ""
		case "RateMonotonic", "DeadlineMonotonic":
			algorithms = append(algorithms, t.Algorithm)
		}
	}
	slices.Sort(algorithms)
	if err := a.leaveUnjudged("scheduler", slices.Compact(algorithms)); err != nil {
		return err
	}
	if err := a.leaveUnjudged("other_constraints", a.model.Constraints); err != nil {
		return err
	}
	if !hasPriorities {
		return nil
	}
	return a.addSetting(setting{key: topPriorityKey, value: string(task.Largest), line: a.headerLine})
}

func (a *amaltheaTable) leaveUnjudged(key string, kinds []string) error {
	if len(kinds) == 0 {
		return nil
	}
	if !isWaived(key, a.options) {
		a.unjudged = append(a.unjudged, key)
		a.notes = append(a.notes, fmt.Sprintf("Not judged (%s): %.300s.", key, plaintext.Names(kinds)))
	}
	return a.addSetting(setting{key: key, value: "not judged", line: a.headerLine})
}
