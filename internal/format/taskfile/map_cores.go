package taskfile

import (
	"fmt"
	"slices"

	"github.com/go-json-experiment/json/v1"
)

// This file reads what a table says of its cores (docs/writing.md, "Processors").

// These stand beside the tasks in JSON, and in the record's comment in a table.
const (
	unlikeKey    = "unlike_processors"
	freeTasksKey = "free_tasks"
	coreNamesKey = "core_names"
)

var coreKeys = []string{unlikeKey, freeTasksKey, coreNamesKey}

func (m *mapping) readCoreKey(s setting) error {
	set := &m.file.Set
	switch {
	case s.key == coreNamesKey:
		if json.Unmarshal([]byte(s.value), &set.CoreNames) != nil {
			return errorAt(s.line, "%s is %.40q; make it a list of strings, or remove it", s.key, s.value)
		}
		return nil
	case s.value != "true":
		return errorAt(s.line, "%s is %.40q; make it true, or remove it", s.key, s.value)
	case s.key == unlikeKey:
		set.UnlikeProcessors = true
	default:
		m.hasFreeTasks = true
	}
	if m.waived(s.key) {
		note := fmt.Sprintf(waiverNote+"%q.", s.key)
		m.note("%s", note)
		m.coreWaivers = append(m.coreWaivers, note)
	}
	return nil
}

// takeListedCores takes the names from a key such as "cores: [2, 3]".
func (m *mapping) takeListedCores(s setting) {
	list := jsonValue{data: []byte(s.value)}
	if !isList(s.value) || !list.isList() {
		return
	}
	for item := range list.members() {
		m.file.Set.CoreNames = append(m.file.Set.CoreNames, unquoted([]byte(item.data)))
	}
}

// bindsTasks reports whether a table's tasks must stay where it has them. A model's reader sees to its own.
func (m *mapping) bindsTasks() bool {
	return m.file.Set.UnlikeProcessors && !m.isModel && !m.waived(unlikeKey)
}

// obeyCoreKeys refuses to move a task among unlike processors, and to judge free tasks on one.
func (m *mapping) obeyCoreKeys() error {
	isPassedOver := func(c column) bool { return classify(c.header).role == roleProcessor && c.role != roleProcessor }
	switch {
	case m.bindsTasks() && slices.ContainsFunc(m.columns, isPassedOver):
		return errMovesOnUnlikeCores(m.headerLine, "the tasks would leave their processors")
	case m.bindsTasks() && m.options.Placing && !m.placesEveryTask():
		return errMovesOnUnlikeCores(m.headerLine, "a free task would be placed")
	case m.hasFreeTasks && !m.waived(freeTasksKey) && !m.options.Placing && !m.placesEveryTask():
		return errorAt(m.headerLine, "the file says that its tasks are free to run on several cores; place them with "+
			"PlaceOptions.Cores, give each its processor, or to put all on one, waive that with ReadOptions.Ignore %q",
			freeTasksKey)
	}
	return nil
}

func errMovesOnUnlikeCores(line int, move string) error {
	return errorAt(line, "%s, but the file says that the processors are unlike, so a task's times hold only on its "+
		"own; leave the tasks where they are, or make their times hold wherever they go, and then waive that "+
		"with ReadOptions.Ignore %q", move, unlikeKey)
}
