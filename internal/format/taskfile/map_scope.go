package taskfile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"mcsched/internal/format/plaintext"
	"mcsched/task"
)

// keepInScope picks one processor's rows, and refuses what the model cannot express.
func (m *mapping) keepInScope() error {
	if err := m.pickProcessor(); err != nil {
		return err
	}
	for _, c := range m.columns {
		switch c.role {
		case roleOutside, rolePreemptive, roleProcessors:
			m.objectIfOutsideModel(c)
		case roleVersion:
			for _, r := range m.rows {
				if err := checkVersion(r.line, r.cell(c.index)); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// objectIfOutsideModel objects to the first such cell in a column.
func (m *mapping) objectIfOutsideModel(c column) {
	for _, r := range m.rows {
		value := r.cell(c.index)
		if !withinModel(c.role, value) {
			m.object(errOutsideModel(r.line, "column", c.header, value))
			return
		}
	}
}

// withinModel reports whether a value leaves the tasks independent, preemptive and on one processor.
func withinModel(meaning role, value string) bool {
	value = strings.ToLower(value)
	if absent(value) {
		return true
	}
	switch meaning {
	case rolePreemptive:
		return slices.Contains([]string{"yes", "y", "true", "1"}, value)
	case roleProcessors:
		return value == "1" || value == "1.0"
	case roleOutside, roleResource:
		return isZero(value) || slices.Contains([]string{"no", "n", "false", "unknown", "[]", "{}"}, value)
	}
	return true
}

// isZero takes either decimal mark.
func isZero(value string) bool {
	t, err := task.ParseTime(strings.Replace(value, ",", ".", 1))
	return err == nil && !t.Positive()
}

// errOutsideModel refuses a value. The noun is "column" or "key".
func errOutsideModel(line int, noun, header, value string) error {
	return errorAt(line, "%s %q holds %.40q, which is outside the model "+
		"(independent, preemptive tasks on one processor); "+
		"account for it in the budgets and deadlines, then waive it with ReadOptions.Ignore %[2]q",
		noun, header, value)
}

// pickProcessor keeps the rows of Options.Processor. Without that, all must share one.
func (m *mapping) pickProcessor() error {
	c := m.find(roleProcessor)
	wanted := m.options.Processor
	if wanted == "" {
		m.objectToSeveralProcessors(c)
		return nil
	}

	if c.index == noColumn {
		return errors.New("ReadOptions.Processor is given but no column names processors; " +
			"name it with ReadOptions.Columns processor=COLUMN")
	}
	for _, r := range m.rows {
		if absent(r.cell(c.index)) {
			return errorAt(r.line, "column %q gives no processor, so the task may run on %q; fill it in",
				c.header, wanted)
		}
	}
	names := m.processorNames(c)
	if !slices.Contains(names, wanted) {
		return fmt.Errorf("no task is on processor %q; use one of %.200s", wanted, plaintext.Names(names))
	}

	all := len(m.rows)
	m.rows = slices.DeleteFunc(m.rows, func(r row) bool { return r.cell(c.index) != wanted })
	m.note("Only processor %q is analysed, as asked: %d of %d tasks.", wanted, len(m.rows), all)
	return nil
}

func (m *mapping) objectToSeveralProcessors(c column) {
	if c.index == noColumn {
		return
	}
	names := m.processorNames(c)
	if len(names) > 1 {
		m.object(errorAt(m.headerLine, "column %q names %d processors (%.200s), which is outside the model; "+
			"pick one with ReadOptions.Processor, or put every task on one with ReadOptions.Ignore %[1]q",
			c.header, len(names), plaintext.Names(names)))
	}
}

// processorNames returns each name in a column once.
func (m *mapping) processorNames(c column) []string {
	var names []string
	for _, r := range m.rows {
		name := r.cell(c.index)
		if !absent(name) && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}
