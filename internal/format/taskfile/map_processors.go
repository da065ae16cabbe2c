package taskfile

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"mcsched/internal/format/plaintext"
	"mcsched/task"
)

// This file gives the tasks their processors (docs/input.md, "Processors").

// processorOf returns "" for a task that is free.
func (m *mapping) processorOf(r row) string {
	return m.processorIn(r.cell(m.find(roleProcessor).index))
}

// processorIn reads "1.0" as "1": some programs write a column of numbers so once it has an empty cell.
func (m *mapping) processorIn(cell string) string {
	if absent(cell) || m.options.Placing && !m.isModel && leavesFree(cell) {
		return ""
	}
	return withoutFraction(cell)
}

func withoutFraction(cell string) string {
	if number := strings.TrimSuffix(cell, ".0"); isDigits(number) {
		return number
	}
	return cell
}

func isFree(t task.Task) bool { return t.Processor == "" }

// placesEveryTask reports whether each row names its processor.
func (m *mapping) placesEveryTask() bool {
	return m.everyCell(m.find(roleProcessor), func(cell string) bool { return m.processorIn(cell) != "" })
}

// assignProcessor gives a task the processor of its row, unless one was picked.
func (m *mapping) assignProcessor(r row, t *task.Task, repeated wordSet) {
	if m.options.Processor == "" {
		t.Processor = m.processorOf(r)
	}
	if repeated[t.Name] {
		t.Name = qualified(t.Name, t.Processor)
	}
}

// qualified tells a task or a resource from those of the same name on other processors.
func qualified(name, processor string) string { return name + "@" + processor }

// namesOnSeveralProcessors leaves out a name that a free task has too, which is then a duplicate.
func (m *mapping) namesOnSeveralProcessors() wordSet {
	if !m.has(roleProcessor) {
		return nil
	}
	names := m.nameColumn().index
	repeated, ofFree := wordSet{"": false}, wordSet{"": true}
	homes := map[string]string{}
	for _, r := range m.rows {
		name, processor := r.cell(names), m.processorOf(r)
		home, isSeen := homes[name]
		homes[name] = processor
		ofFree[name] = ofFree[name] || processor == ""
		repeated[name] = !ofFree[name] && (repeated[name] || isSeen && home != processor)
	}
	maps.DeleteFunc(repeated, func(_ string, isRepeated bool) bool { return !isRepeated })
	return repeated
}

func (m *mapping) noteRepeatedNames(repeated wordSet) {
	if len(repeated) == 0 {
		return
	}
	m.note("Several processors have a task named %s: each is a task of its own, with @ and its processor added.",
		plaintext.Names(slices.Sorted(maps.Keys(repeated))))
	m.leaveOut("the names that tasks of several processors share")
}

// withQualifiedNames lets a name that several processors have stand for each such task.
func (m *mapping) withQualifiedNames(names []string) []string {
	column := m.nameColumn().index
	tasksOf := map[string][]string{}
	for i, r := range m.rows {
		tasksOf[r.cell(column)] = append(tasksOf[r.cell(column)], m.file.Set.TaskName(i))
	}
	var all []string
	for _, name := range names {
		if tasks := tasksOf[name]; name != "" && tasks != nil {
			all = append(all, tasks...)
		} else {
			all = append(all, name)
		}
	}
	return all
}

// coreCount returns how many cores a key says that there are, or 0. A list must hold only their names.
func (s setting) coreCount() int {
	isOfEachTask := slices.ContainsFunc(strings.Split(s.key, "."), func(key string) bool {
		return defaultKeys[squeeze(key)]
	})
	if isOfEachTask || squeeze(s.leaf()) == "speed" || classify(s.leaf()).role != roleProcessors {
		return 0
	}
	list := jsonValue{data: []byte(s.value)}
	if !isList(s.value) || !list.isList() {
		count, _ := strconv.Atoi(strings.TrimSuffix(s.value, ".0"))
		return max(0, count)
	}
	count := 0
	for item := range list.members() {
		name := unquoted([]byte(item.data))
		if isList(name) || startsWithNumber(name) && !isDigits(name) { // It may tell of a speed.
			return 0
		}
		count++
	}
	return count
}

// judgeCoreCounts objects to several cores, unless the file or the caller says where each task runs.
func (m *mapping) judgeCoreCounts() {
	for _, s := range m.coreCounts {
		named := len(m.processorNames(m.find(roleProcessor)))
		switch {
		case named > s.coreCount():
			m.object(errorAt(s.line, "key %q holds %.40q, but the tasks name %d processors; "+
				"correct it, or if each is a core of its own, waive it with ReadOptions.Ignore %[1]q",
				s.key, s.value, named))
		case !m.options.Placing && !m.placesEveryTask():
			m.object(errOutsideModel(s.line, "key", s.key, s.value,
				"place the tasks with PlaceOptions.Cores, give each its processor, or to put all on one,"))
		}
	}
}
