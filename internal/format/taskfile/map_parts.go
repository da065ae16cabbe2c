package taskfile

import (
	"maps"
	"slices"

	"mcsched/internal/format/plaintext"
	"mcsched/task"
)

// This file makes each processor of a whole file the set that Options.Processor gives. They could differ,
// since the rows together decide what some cells mean (docs/input.md, "Processors").

// part is the reading of one processor's rows alone.
type part struct {
	*mapping
	processor string
}

// splitByProcessor returns a mapping for each processor, which has not read its rows yet. It returns none
// if no processor can be picked, or there is only one.
func (m *mapping) splitByProcessor() []part {
	names := m.processorNames(m.find(roleProcessor))
	if len(names) < 2 || len(names) > task.MaxProcessors || m.options.Processor != "" || !m.placesEveryTask() {
		return nil
	}
	level := m.find(roleLevel).index
	rowsOn := map[string][]row{}
	levels := wordSet{}
	for _, r := range m.rows {
		r.cells = slices.Clone(r.cells)
		rowsOn[m.processorOf(r)] = append(rowsOn[m.processorOf(r)], r)
		levels[levelKey(r.cell(level))] = true
	}
	levelsOfAll := slices.Sorted(maps.Keys(levels))

	parts := make([]part, len(names))
	for k, name := range names {
		own, table := *m, *m.table
		table.rows, table.leftOut = rowsOn[name], nil
		own.table, own.columns, own.levelsElsewhere = &table, slices.Clone(m.columns), levelsOfAll
		own.file.Set.Notes, own.doubts, own.objections, own.coreCounts = nil, nil, nil, nil
		own.isPart, own.delays, table.gaps = true, 0, nil
		parts[k] = part{mapping: &own, processor: name}
	}
	return parts
}

// agreeWith takes each processor's own modes, and refuses any other difference from its part.
func (m *mapping) agreeWith(parts []part) error {
	if len(parts) == 0 || m.hasFaults() {
		return nil
	}
	set := &m.file.Set
	placesOn := map[string][]int{}
	for i, t := range set.Tasks {
		placesOn[t.Processor] = append(placesOn[t.Processor], i)
	}
	var read []part
	hasOwnModes := false
	for _, p := range parts {
		if p.readRows() != nil || p.hasFaults() || p.file.Set.Validate() != nil {
			continue // Its rows leave open what the others settle.
		}
		read = append(read, p)
		var inWhole task.Set // Cutting it from all tasks each time would be quadratic.
		for _, place := range placesOn[p.processor] {
			inWhole.Tasks = append(inWhole.Tasks, set.Tasks[place])
		}
		inWhole = inWhole.On(p.processor)
		modes := inWhole.Modes()
		for k, place := range placesOn[p.processor] {
			alone := p.file.Set.Tasks[k]
			if err := m.requireAlike(place, alone); err != nil {
				return err
			}
			hasOwnModes = hasOwnModes || !hasSameModes(inWhole.Tasks[k], alone, modes)
		}
	}
	if hasOwnModes {
		m.adoptModes(read, placesOn)
	}
	return nil
}

// aspects are what a task must have alike, however its processor is read.
var aspects = []struct {
	name, remedy string
	of           func(t task.Task) string
}{
	{"period", giveUnits, func(t task.Task) string { return t.Period.String() }},
	{"deadline", giveUnits, func(t task.Task) string { return t.Deadline.String() }},
	{"jitter", giveUnits, func(t task.Task) string { return ifPositive(t.Jitter) }},
	{"blocking", giveUnits, func(t task.Task) string { return ifPositive(t.Blocking) }},
	{"offset", "write every offset as a time", func(t task.Task) string { return ifPositive(t.Offset) }},
	{"priority", "give every task a whole number", func(t task.Task) string { return t.Priority.String() }},
	{
		"largest budget", "list each task's budget for every level under wcet, or use ReadOptions.HILevels",
		func(t task.Task) string { return t.Budgets()[t.Level()].String() },
	},
	{"interrupt", useKeys, func(t task.Task) string { return interruptCellOf(&t, "") }},
	{"sections", useKeys, func(t task.Task) string { return t.Sections.String() }},
	{"non_preemptive", useKeys, func(t task.Task) string {
		if t.NonPreemptive {
			return "true"
		}
		return ifPositive(t.NonPreemptiveStretch)
	}},
}

const (
	giveUnits = "give each time its unit, and use ReadOptions.Decimal"
	useKeys   = "give it under that key, as true or with its unit"
)

func ifPositive(t task.Time) string {
	if !t.Positive() {
		return ""
	}
	return t.String()
}

func (m *mapping) requireAlike(place int, alone task.Task) error {
	t := m.file.Set.Tasks[place]
	for _, aspect := range aspects {
		if inWhole, own := aspect.of(t), aspect.of(alone); inWhole != own {
			return errorAt(m.rows[place].line,
				"task %.60q: its %s is read as %.60q among the rows of processor %.40q, "+
					"but as %.60q among all; %s, or pick one with ReadOptions.Processor",
				m.file.Set.TaskName(place), aspect.name, own, t.Processor, inWhole, aspect.remedy)
		}
	}
	return nil
}

// hasSameModes compares the level and the times of each mode. With more than two, a LO task's wcet_hi is not used.
func hasSameModes(a, b task.Task, modes int) bool {
	meaning := func(t task.Task) string {
		t.Name = ""
		if modes > twoLevels && t.Criticality == task.LO {
			t.BudgetHI = task.Time{}
		}
		if t.Level() == modes-1 { // No mode of its processor degrades it.
			t.DegradedBudget, t.DegradedPeriod = task.Time{}, task.Time{}
		}
		return meaningOf(task.Set{Tasks: []task.Task{t}}, 0, nil)
	}
	return meaning(a) == meaning(b)
}

// adoptModes gives each processor the modes of its own levels. One list of names no longer fits them all.
func (m *mapping) adoptModes(parts []part, placesOn map[string][]int) {
	set := &m.file.Set
	notesOn := map[string][]string{}
	for processor := range placesOn {
		notesOn[processor] = m.notesOnLevels()
	}
	for _, p := range parts {
		notesOn[p.processor] = p.notesOnLevels()
		for k, place := range placesOn[p.processor] {
			t := p.file.Set.Tasks[k]
			t.Name = set.Tasks[place].Name
			set.Tasks[place] = t
		}
	}

	names := set.Processors()
	notes := make([][]string, len(names))
	for k, name := range names {
		notes[k] = notesOn[name]
	}
	merged := append([]string{"Each processor has modes only for the levels of its own tasks."},
		plaintext.Merge(names, notes)...)
	set.Notes = slices.Replace(slices.Clone(set.Notes), m.levelNotes.from, m.levelNotes.to, merged...)
	set.Levels = nil
	m.clearServiceOfTop()
	m.leaveOut("the names of its levels")
}

// notesOnLevels adds the names of the modes, which the whole set will not hold.
func (m *mapping) notesOnLevels() []string {
	set := m.file.Set
	notes := slices.Clone(set.Notes[m.levelNotes.from:m.levelNotes.to])
	if set.Modes() == twoLevels || set.Levels == nil {
		return notes
	}
	names := plaintext.Names(set.Levels[:set.Modes()])
	return append(notes, "The modes from L0 up are those of the levels "+names+".")
}

// hasMoreLevelsOn tells of each processor whether it has more than two modes, or may get more by placing.
func (m *mapping) hasMoreLevelsOn() func(processor string) bool {
	set := m.file.Set
	if set.Modes() == twoLevels || slices.ContainsFunc(set.Tasks, isFree) {
		hasMore := set.Modes() > twoLevels
		return func(string) bool { return hasMore }
	}
	hasMore := wordSet{}
	for _, t := range set.Tasks {
		hasMore[t.Processor] = hasMore[t.Processor] || t.Level() >= twoLevels && !t.Interrupt
	}
	return func(processor string) bool { return hasMore[processor] }
}
