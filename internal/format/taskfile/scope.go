package taskfile

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"
	"github.com/go-json-experiment/json/v1"

	"mcsched/internal/format/plaintext"
	"mcsched/task"
)

// neutral reports whether a value keeps the task within the model.
func neutral(meaning role, value string) bool {
	value = strings.ToLower(value)
	switch {
	case absent(value):
		return true
	case meaning == rolePreemptive:
		return slices.Contains([]string{"yes", "y", "true", "1"}, value)
	case meaning == roleProcessors:
		return value == "1" || value == "1.0"
	case meaning != roleOutside && meaning != roleResource:
		return true
	}
	t, err := task.ParseTime(strings.Replace(value, ",", ".", 1))
	return err == nil && !t.Positive() || slices.Contains([]string{"no", "n", "false", "unknown", "[]", "{}"}, value)
}

func outsideModel(line int, what, header, value string) error {
	return errorAt(line, "%s %q holds %.40q, which is outside the model (independent, preemptive tasks on one processor); "+
		"account for it in the budgets and deadlines, then waive it with --ignore-column %[2]q", what, header, value)
}

// keepInScope picks one processor's rows, and refuses what the model cannot express.
func (m *mapping) keepInScope() error {
	if err := m.pickProcessor(); err != nil {
		return err
	}
columns:
	for _, c := range m.columns {
		for _, r := range m.rows {
			switch value := r.cell(c.index); c.role {
			case roleOutside, rolePreemptive, roleProcessors:
				if !neutral(c.role, value) {
					m.objections = append(m.objections, outsideModel(r.line, "column", c.header, value))
					continue columns
				}
			case roleVersion:
				if err := checkVersion(r.line, value); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func (m *mapping) pickProcessor() error {
	c, wanted := m.find(roleProcessor), m.options.Processor
	if c.index < 0 {
		if wanted != "" {
			return errors.New("--processor is given but no column names processors; name it with --map processor=COLUMN")
		}
		return nil
	}
	var names []string
	for _, r := range m.rows {
		name := r.cell(c.index)
		if absent(name) && wanted != "" {
			return errorAt(r.line, "column %q gives no processor, so the task may run on %q; fill it in", c.header, wanted)
		}
		if !absent(name) && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	switch {
	case wanted == "" && len(names) > 1:
		m.objections = append(m.objections, errorAt(m.headerLine, "column %q names %d processors (%.200s), which is outside the model; pick one with --processor, "+
			"or put every task on one with --ignore-column %[1]q", c.header, len(names), plaintext.Names(names)))
		return nil
	case wanted == "":
		return nil
	case !slices.Contains(names, wanted):
		return fmt.Errorf("no task is on processor %q; use one of %.200s", wanted, plaintext.Names(names))
	}
	all := len(m.rows)
	m.rows = slices.DeleteFunc(m.rows, func(r row) bool { return r.cell(c.index) != wanted })
	m.note("Only processor %q is analysed, as asked: %d of %d tasks.", wanted, len(m.rows), all)
	return nil
}

func checkVersion(line int, value string) error {
	if version, err := strconv.Atoi(value); value != "" && (err != nil || version < 1 || version > FormatVersion) {
		return errorAt(line, "format_version %.20s is not one that this release reads (1 to %d); use a newer mcsched", value, FormatVersion)
	}
	return nil
}

// applySettings reads the keys beside the tasks.
func (m *mapping) applySettings() error {
	for _, s := range m.settings {
		c := classify(s.key)
		var err error
		switch {
		case m.waived(s.key):
			m.file.settings = append(m.file.settings, s)
		case squeeze(s.key) == "name":
			m.file.Set.Name = s.value
		case squeeze(s.key) == "virtualdeadlines":
			err = m.spreadVirtuals(s)
		case c.role == roleVersion:
			err = checkVersion(s.line, s.value)
		case c.role == roleUnit:
			err = m.setUnit(s)
		case c.role == roleLooksNeeded:
			err = errorAt(s.line, "key %.60q is unknown but looks like %q; correct it, or waive it with --ignore-column %[1]q", s.key, c.like)
		case len(s.key) >= 5 && len(s.key) < 10 && levenshtein.ComputeDistance(squeeze(s.key), "tasks") <= 2:
			err = errorAt(s.line, "key %q is unknown but looks like \"tasks\"; correct it, or waive it with --ignore-column %[1]q", s.key)
		case isTime(c.role) || c.role == roleLevel || c.role == roleFrequency:
			err = errorAt(s.line, "key %q belongs in each task; move it there, or waive it with --ignore-column %[1]q", s.key)
		case !neutral(c.role, s.value):
			m.objections = append(m.objections, outsideModel(s.line, "key", s.key, s.value))
		case holdsPeriod.MatchString(s.value):
			err = m.strayTask(s)
		default:
			m.file.settings = append(m.file.settings, s)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

var holdsPeriod = regexp.MustCompile(`(?i)^[\[{].*"(period|t|wcet\w*)":`)

// strayTask refuses a task beside the list, unless it repeats one in it.
func (m *mapping) strayTask(s setting) error {
	var fields map[string]json.RawMessage
	if json.Unmarshal([]byte(s.value), &fields) == nil && slices.ContainsFunc(m.rows, func(r row) bool {
		for key, value := range fields {
			if r.cell(slices.Index(m.header, key)) != strings.Trim(string(value), `"`) {
				return false
			}
		}
		return true
	}) {
		m.note("Key %q repeats the values of a listed task, and is not counted again.", s.key)
		return nil
	}
	return errorAt(s.line, "key %q looks like a task, but is not under \"tasks\"; move it there, or waive it with --ignore-column %[1]q", s.key)
}

func (m *mapping) setUnit(s setting) error {
	if s.value == "" {
		return nil
	}
	unit, err := task.ParseUnit(s.value)
	if err != nil {
		return errorAt(s.line, "%v", err)
	}
	if m.options.Unit != task.Tick && unit != task.Tick && unit != m.options.Unit {
		return errorAt(s.line, "the set's unit is %s but --unit says %s; leave the flag out", unit, m.options.Unit)
	}
	m.unit = unit
	return nil
}

// spreadVirtuals turns a list of virtual deadlines, in task order, into a column.
func (m *mapping) spreadVirtuals(s setting) error {
	var values []json.RawMessage
	if s.value == "" {
		return nil
	}
	if json.Unmarshal([]byte(s.value), &values) != nil || len(values) != len(m.rows) {
		return errorAt(s.line, "%q must list one time for each of the %d tasks; correct it, or waive it with --ignore-column %[1]q", s.key, len(m.rows))
	}
	if slices.ContainsFunc(m.header, func(header string) bool { return classify(header).role == roleVirtual }) {
		return errorAt(s.line, "both %q and the tasks give virtual deadlines; remove one, or use --ignore-column %[1]q", s.key)
	}
	for i, value := range values {
		if err := m.set(&m.rows[i], string(roleVirtual), strings.Trim(string(value), `"`)); err != nil {
			return err
		}
	}
	return nil
}
