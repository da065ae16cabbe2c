package taskfile

import (
	"errors"
	"slices"

	"mcsched/internal/format/yamltree"
)

// readYAML reads the same shapes as readJSON.
func readYAML(data []byte) (*table, error) {
	root, err := yamltree.Parse(data)
	if fault := (*yamltree.Error)(nil); errors.As(err, &fault) {
		return nil, errorAt(fault.Line, "%s", fault.Cause)
	}
	t, tasks := &table{headerLine: root.Line, description: "YAML"}, root
	if root.Kind == yamltree.Map {
		at := slices.IndexFunc(root.Keys, func(key string) bool { return squeeze(key) == "tasks" })
		for k, key := range root.Keys {
			if k != at {
				if err := t.addSetting(setting{key, root.Items[k].Flat(), root.Items[k].Line}); err != nil {
					return nil, err
				}
			}
		}
		if at < 0 {
			return nil, t.noTasksKey()
		}
		tasks = root.Items[at]
	}
	for k, item := range tasks.Items {
		if item.Kind != yamltree.Map {
			return nil, errorAt(item.Line, "a task must have keys, such as \"period: 10ms\"")
		}
		r, name := row{line: item.Line}, ""
		if tasks.Kind == yamltree.Map {
			name = tasks.Keys[k]
		}
		for i, key := range item.Keys {
			if err := t.setField(&r, key, item.Items[i].Flat()); err != nil {
				return nil, err
			}
		}
		if err := t.addNamedRow(r, name); err != nil {
			return nil, err
		}
	}
	return t, nil
}
