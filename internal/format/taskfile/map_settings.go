package taskfile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"
	"github.com/go-json-experiment/json/v1"

	"mcsched/task"
)

// holdsTask matches JSON that has a period or a budget among its keys.
var holdsTask = pattern(`(?i)^(\{.*"(period|t|wcet\w*)|\[.*"(period\w*|t|wcet\w*))":`)

// applySettings reads the record and the other keys beside the tasks.
func (m *mapping) applySettings() error {
	m.file.origin = m
	m.file.rowsRead = len(m.rows)

	if err := m.adoptTopPriority(); err != nil {
		return err
	}
	if err := m.adoptLevels(); err != nil {
		return err
	}
	m.takeHistoryComments()
	settings, err := m.takeRecord()
	if err != nil {
		return err
	}
	var escapes []setting
	for _, s := range settings {
		if s.key == escapedNamesKey {
			escapes = append(escapes, s)
		} else if err := m.applySetting(s); err != nil {
			return err
		}
	}
	if len(escapes) > 0 {
		return m.unescapeNames(escapes[0]) // The set's name is known by now.
	}
	return nil
}

func (m *mapping) applySetting(s setting) error {
	const orWaive = ", or waive it with ReadOptions.Ignore %[1]q"
	c := classifySetting(s)
	key := squeeze(s.key)
	switch {
	case isHistoryKey(s.key):
		return m.file.history.read(s)
	case slices.Contains(coreKeys, s.key):
		return m.readCoreKey(s)
	case m.waived(s.key):
		m.file.settings = append(m.file.settings, s)
	case key == squeeze(topPriorityKey):
		return m.setTopPriority(s)
	case key == levelsKey:
		return m.setLevels(s)
	case key == "name":
		m.file.Set.Name = s.value
	case key == "virtualdeadlines":
		return m.spreadVirtualDeadlines(s)
	case c.role == roleVersion:
		return checkVersion(s.line, s.value)
	case c.role == roleUnit:
		return m.setUnit(s)
	case s.givesUnit():
		m.units.keyed = append(m.units.keyed, s.asStatement())
		m.leaveOut(fmt.Sprintf("the key %.40q", s.key))
	case c.role == roleLooksNeeded:
		return errorAt(s.line, "key %.60q is unknown but looks like %q; correct it"+orWaive, s.key, c.like)
	case looksLikeTasksKey(s.key):
		return errorAt(s.line, `key %q is unknown but looks like "tasks"; correct it`+orWaive, s.key)
	case c.role.givesTime() || c.role == roleLevel:
		return errorAt(s.line, "key %q belongs in each task; move it there"+orWaive, s.key)
	case !s.isWithinModel(c.role) && s.coreCount() > 0:
		m.coreCounts = append(m.coreCounts, s)
		m.takeListedCores(s)
		m.file.settings = append(m.file.settings, s)
	case !s.isWithinModel(c.role):
		m.objectToFeature(s.key, errKeyOutsideModel(s))
	case !holdsTask().MatchString(s.value):
		m.file.settings = append(m.file.settings, s)
	case m.repeatsListedTask(s.value):
		m.note("Key %q repeats the values of a listed task, and is not counted again.", s.key)
	default:
		return errorAt(s.line, `key %q looks like a task, but is not under "tasks"; move it there`+orWaive, s.key)
	}
	return nil
}

func looksLikeTasksKey(key string) bool {
	const tooLong = 2 * len("tasks")
	if len(key) < minSlipBytes || len(key) >= tooLong {
		return false
	}
	return levenshtein.ComputeDistance(squeeze(key), "tasks") <= maxSlipEdits
}

// repeatsListedTask reports whether some row has every value of a JSON object, as it
// does when the object is the target of a YAML alias.
func (m *mapping) repeatsListedTask(object string) bool {
	var fields map[string]json.RawMessage
	if err := json.Unmarshal([]byte(object), &fields); err != nil {
		return false
	}
	hasAllFields := func(r row) bool {
		for key, value := range fields {
			if r.cell(slices.Index(m.header, key)) != unquoted(value) {
				return false
			}
		}
		return true
	}
	return slices.ContainsFunc(m.rows, hasAllFields)
}

func unquoted(value json.RawMessage) string { return strings.Trim(string(value), `"`) }

func checkVersion(line int, value string) error {
	if value == "" {
		return nil
	}
	version, err := strconv.Atoi(value)
	if err != nil || version < 1 || version > FormatVersion {
		return errorAt(line, "format_version %.20s is not one that this release reads (1 to %d); "+
			"use a newer mcsched", value, FormatVersion)
	}
	return nil
}

func (m *mapping) setUnit(s setting) error {
	if s.value == "" {
		return nil
	}
	unit, err := task.ParseUnit(s.value)
	if err != nil {
		return errorAt(s.line, "%v", err)
	}
	asked := m.options.Unit
	if asked != task.Tick && unit != task.Tick && unit != asked {
		return errorAt(s.line, "the set's unit is %s but ReadOptions.Unit says %s; leave the flag out", unit, asked)
	}
	m.unit = unit
	return nil
}

// spreadVirtualDeadlines turns a list of virtual deadlines, in task order, into a column.
func (m *mapping) spreadVirtualDeadlines(s setting) error {
	if s.value == "" {
		return nil
	}
	var values []json.RawMessage
	err := json.Unmarshal([]byte(s.value), &values)
	if err != nil || len(values) != len(m.rows) {
		return errorAt(s.line, "%q must list one time for each of the %d tasks; "+
			"correct it, or waive it with ReadOptions.Ignore %[1]q", s.key, len(m.rows))
	}
	for _, header := range m.header {
		if meaning := classify(header).role; meaning == roleVirtual || meaning == roleVirtuals {
			return errorAt(s.line, "both %q and the tasks give virtual deadlines; "+
				"remove one, or use ReadOptions.Ignore %[1]q", s.key)
		}
	}
	for i, value := range values {
		key := roleVirtual
		if isList(string(value)) {
			key = roleVirtuals
		}
		if err := m.setCell(&m.rows[i], string(key), unquoted(value)); err != nil {
			return err
		}
	}
	return nil
}
