package taskfile

import (
	"slices"

	"mcsched/internal/format/plaintext"
	"mcsched/task"
)

// hold is one thing that a row's jobs keep to themselves for a while.
type hold struct {
	column   int // the one that gives its length, if any does
	kind     holdKind
	resource string // of a lock; "" if the file does not name it
	text     string // the length as written; "" if the file does not give it
	length   task.Time
}

type holdKind uint8

const (
	holdsLock holdKind = iota
	// holdsProcessor is a stretch somewhere in the job.
	holdsProcessor
	// holdsWholeJob is the processor from the job's start to its end.
	holdsWholeJob
	// holdsLockVaguely is a pair of numbers, of which the length is at most this one.
	holdsLockVaguely
)

func (h hold) isLock() bool { return h.kind == holdsLock || h.kind == holdsLockVaguely }

// The assumptions by which a hold is bounded, each with a place for a column and for tasks.
const (
	assumedLength = "Column %q gives no length for a lock of %s, so it may be held for the whole budget, " +
		"one lock at a time."
	assumedStretch = "Column %q leaves open for how long %s cannot be preempted, so that may be the whole budget " +
		"or any part; under non_preemptive write true, or a time with its unit."
	assumedUnnamed = "Column %q names no resource for a lock of %s, so it is read as a non-preemptive stretch, " +
		"which can block any task."
	assumedPair = "Column %q has pairs of numbers for %s. The larger of each is read as a non-preemptive stretch, " +
		"which can block any task; write them like bus:20us."
	assumedMasking = "Column %q is read as a non-preemptive stretch of %s. That holds up no interrupt, so with " +
		"overheads give its longest time as the overhead non_preemptive too."
)

// assumption is one of those, made of a column.
type assumption struct {
	text   string
	header string
}

// settleHolds gives the tasks their sections and stretches. It needs the budgets.
func (m *mapping) settleHolds() error {
	var made []assumption
	tasksOf := map[assumption][]string{}
	for i, r := range m.rows {
		if len(r.holds) == 0 {
			continue
		}
		if r.isInterrupt && r.hasLock() {
			return errorAt(r.line, "an interrupt cannot wait for a lock; remove it from this row, and give the "+
				"longest time that a task masks the interrupt as Options.Overheads.NonPreemptive")
		}
		name := m.file.Set.TaskName(i)
		for _, a := range m.applyHolds(r.holds, &m.file.Set.Tasks[i]) {
			if tasksOf[a] == nil {
				made = append(made, a)
			}
			tasksOf[a] = append(tasksOf[a], name)
		}
	}
	for _, a := range made {
		m.file.Set.SectionsAssumed = m.file.Set.SectionsAssumed || a.text != assumedMasking
		m.note(a.text, a.header, plaintext.Names(slices.Compact(tasksOf[a])))
	}
	return nil
}

// applyHolds returns what it had to assume.
func (m *mapping) applyHolds(holds []hold, t *task.Task) (made []assumption) {
	budget := t.BudgetLO
	if isHI(*t) {
		budget = t.BudgetHI
	}
	var sections []task.Section
	for _, h := range holds {
		c := m.columns[h.column]
		if text := h.assumes(); text != "" {
			made = append(made, assumption{text: text, header: c.header})
		}
		if c.role == roleMasking {
			made = append(made, assumption{text: assumedMasking, header: c.header})
		}
		length := h.length.Or(budget)
		if h.kind == holdsLockVaguely && length.Compare(budget) > 0 && !onlyOneHasUnit(length, budget) {
			length = budget
		}
		switch {
		case h.kind == holdsWholeJob:
			t.NonPreemptive = true
		case h.resource != "":
			sections = append(sections, task.Section{Resource: h.resource, Length: length})
		case length.Compare(t.NonPreemptiveStretch) > 0 || onlyOneHasUnit(length, budget): // Validate refuses that.
			t.NonPreemptiveStretch = length
		}
	}
	t.Sections = task.SectionsOf(sections...)
	return made
}

// assumes returns "" if the hold is read as it is written.
func (h hold) assumes() string {
	switch {
	case h.kind == holdsWholeJob:
		return ""
	case h.kind == holdsLockVaguely:
		return assumedPair
	case h.kind == holdsLock && h.resource == "":
		return assumedUnnamed
	case h.length.Given():
		return ""
	case h.kind == holdsLock:
		return assumedLength
	}
	return assumedStretch
}
