package taskfile

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
)

// jsonReader reads a set: an object with "tasks", or the list of tasks itself.
type jsonReader struct {
	*jsontext.Decoder
	table   table
	data    []byte
	counted int64 // the offset up to which line has been counted
	line    int
}

func readJSON(data []byte, firstLine int) (*table, error) {
	r := &jsonReader{Decoder: jsontext.NewDecoder(bytes.NewBuffer(data)), data: data, line: firstLine}
	r.table.headerLine, r.table.description = firstLine, "JSON"
	err := r.readSet()
	if err == nil {
		if _, end := r.ReadToken(); end != io.EOF {
			return nil, errorAt(r.here(), "more follows the task set; for one set a line, name the file .jsonl or use --format jsonl")
		}
		return &r.table, nil
	}
	if syntax := (*jsontext.SyntacticError)(nil); errors.As(err, &syntax) {
		return nil, errorAt(r.lineAt(syntax.ByteOffset), "invalid JSON: %v; correct it (JSON has no comments, trailing commas or NaN)", syntax.Err)
	}
	return nil, err
}

func (r *jsonReader) here() int { return r.lineAt(r.InputOffset()) }

func (r *jsonReader) lineAt(offset int64) int {
	if offset = min(offset, int64(len(bytes.TrimRight(r.data, "\r\n")))); offset > r.counted {
		r.line += bytes.Count(r.data[r.counted:offset], []byte("\n"))
		r.counted = offset
	}
	return r.line
}

func (r *jsonReader) readSet() error {
	if r.PeekKind() == '[' {
		return r.readTasks()
	}
	found := false
	err := r.members("a task set", func(key string) error {
		if squeeze(key) == "tasks" && !found {
			found = true
			return r.readTasks()
		}
		value, err := r.text()
		return cmp.Or(err, r.table.addSetting(setting{key, value, r.here()}))
	})
	if err == nil && !found {
		return r.table.noTasksKey()
	}
	return err
}

func (t *table) noTasksKey() error {
	keys := make([]string, len(t.settings))
	for i, s := range t.settings {
		keys[i] = s.key
	}
	return errorAt(t.headerLine, "no tasks: none of the keys %.40q is \"tasks\"; put the list of tasks under that key", keys)
}

// members calls visit with each key of an object, to read its value.
func (r *jsonReader) members(what string, visit func(key string) error) error {
	token, err := r.ReadToken()
	if err == io.EOF {
		return errorAt(r.here(), "no tasks: the input is empty; give at least one")
	}
	if err == nil && token.Kind() != '{' {
		return errorAt(r.here(), "%s must be an object with keys, such as {\"name\": ...}", what)
	}
	for err == nil {
		if token, err = r.ReadToken(); err != nil || token.Kind() == '}' {
			break
		}
		err = visit(token.String())
	}
	return err
}

// readTasks reads a list of tasks, or an object of them keyed by name.
func (r *jsonReader) readTasks() error {
	if r.PeekKind() == '{' {
		return r.members("tasks", r.readTask)
	}
	token, err := r.ReadToken()
	if err == nil && token.Kind() != '[' {
		return errorAt(r.here(), "\"tasks\" must be a list, such as [{\"period\": ...}]")
	}
	for err == nil && r.PeekKind() != ']' {
		err = r.readTask("")
	}
	if err == nil {
		_, err = r.ReadToken()
	}
	return err
}

func (r *jsonReader) readTask(name string) error {
	task := row{cells: make([]string, 0, max(8, len(r.table.header)))}
	err := r.members("a task", func(key string) error {
		if task.line == 0 {
			task.line = r.here()
		}
		value, err := r.text()
		if err != nil {
			return err
		}
		return r.table.setField(&task, key, value)
	})
	if err != nil {
		return err
	}
	if task.line == 0 {
		task.line = r.here()
	}
	return r.table.addNamedRow(task, name)
}

// text returns a string's content, nothing for null, and otherwise compact JSON.
func (r *jsonReader) text() (string, error) {
	if kind := r.PeekKind(); kind == '{' || kind == '[' {
		value, err := r.ReadValue()
		if err != nil {
			return "", err
		}
		value = value.Clone()
		err = value.Compact()
		return string(value), err
	}
	token, err := r.ReadToken()
	if err != nil || token.Kind() == 'n' {
		return "", err
	}
	return strings.TrimSpace(token.String()), nil
}

// setField is set for formats that can give two budgets as a pair.
func (t *table) setField(r *row, key, value string) error {
	if !strings.HasPrefix(value, "[") || classify(key).role != roleBudget {
		return t.set(r, key, value)
	}
	budgets := strings.Split(strings.Trim(value, "[]"), ",")
	if len(budgets) > 2 {
		return errorAt(r.line, "%q lists %d budgets, but the model has two levels; give [LO, HI]", key, len(budgets))
	}
	unit := ""
	if c := classify(key); c.unit != 0 {
		unit = " (" + c.unit.String() + ")"
	}
	for i, meaning := range []role{roleBudgetLO, roleBudgetHI}[:len(budgets)] {
		if err := t.set(r, string(meaning)+unit, strings.Trim(budgets[i], `" `)); err != nil {
			return err
		}
	}
	return nil
}

// addNamedRow adds a task that may be keyed by its name. A name of its own wins.
func (t *table) addNamedRow(r row, name string) error {
	if name != "" {
		if err := t.set(&r, string(roleID), name); err != nil {
			return err
		}
	}
	return t.addRow(r)
}
