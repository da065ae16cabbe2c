package taskfile

import (
	"errors"
	"slices"

	"mcsched/internal/format/yamltree"
)

// readYAML reads the same shapes as readJSON.
func readYAML(data []byte) (*table, error) {
	root, err := yamltree.Parse(data)
	if fault, ok := errors.AsType[*yamltree.Error](err); ok {
		return nil, errorAt(fault.Line, "%s", fault.Cause)
	}
	if err != nil {
		return nil, err
	}

	t := &table{headerLine: root.Line, description: "YAML"}
	tasks := root
	if root.Kind == yamltree.Map {
		tasks, err = t.addYAMLSettings(root)
		if err != nil {
			return nil, err
		}
	}
	for i, item := range tasks.Items {
		name := ""
		if tasks.Kind == yamltree.Map {
			name = tasks.Keys[i]
		}
		if err := t.addYAMLTask(item, name); err != nil {
			return nil, err
		}
	}
	return t, nil
}

// addYAMLSettings adds every key of a set but "tasks", whose value it returns.
func (t *table) addYAMLSettings(set *yamltree.Node) (*yamltree.Node, error) {
	tasksAt := slices.IndexFunc(set.Keys, isTasksKey)
	for i, key := range set.Keys {
		if i == tasksAt {
			continue
		}
		value := set.Items[i]
		if err := t.addSetting(setting{key: key, value: value.Flat(), line: value.Line}); err != nil {
			return nil, err
		}
	}
	if tasksAt < 0 {
		return nil, t.errNoTasksKey()
	}
	return set.Items[tasksAt], nil
}

func (t *table) addYAMLTask(item *yamltree.Node, name string) error {
	if item.Kind != yamltree.Map {
		return errorAt(item.Line, `a task must have keys, such as "period: 10ms"`)
	}
	r := row{line: item.Line}
	for i, key := range item.Keys {
		if err := t.setCellOrPair(&r, key, item.Items[i].Flat()); err != nil {
			return err
		}
	}
	return t.addNamedRow(r, name)
}
