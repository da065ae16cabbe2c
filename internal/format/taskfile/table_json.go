package taskfile

import (
	"bytes"
	"errors"
	"io"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
)

// usualCells is room for the standard keys, so that a row is seldom allocated twice.
const usualCells = 8

// jsonNull is the kind of the token null.
const jsonNull = 'n'

// jsonReader reads a set: an object with "tasks", or the list of tasks itself.
type jsonReader struct {
	*jsontext.Decoder
	table   table
	data    []byte
	counted int64 // the offset up to which line has been counted
	line    int
}

func readJSON(data []byte, firstLine int) (*table, error) {
	r := &jsonReader{
		Decoder: jsontext.NewDecoder(bytes.NewBuffer(data)),
		table:   table{headerLine: firstLine, description: "JSON"},
		data:    data,
		line:    firstLine,
	}
	if err := r.readSet(); err != nil {
		return nil, r.explain(err)
	}
	if _, err := r.ReadToken(); err != io.EOF {
		return nil, errorAt(r.here(), "more follows the task set; "+
			"for one set a line, name the file .jsonl or use ReadOptions.Format jsonl")
	}
	return &r.table, nil
}

// explain gives an error of syntax its line and its remedy.
func (r *jsonReader) explain(err error) error {
	if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		return errorAt(r.lineAt(syntax.ByteOffset),
			"invalid JSON: %v; correct it (JSON has no comments, trailing commas or NaN)", syntax.Err)
	}
	return err
}

// here returns the line of the last token read.
func (r *jsonReader) here() int { return r.lineAt(r.InputOffset()) }

// lineAt counts on from the last offset asked about; it never goes back.
func (r *jsonReader) lineAt(offset int64) int {
	endOfLastLine := int64(len(bytes.TrimRight(r.data, "\r\n")))
	offset = min(offset, endOfLastLine)
	if offset > r.counted {
		r.line += bytes.Count(r.data[r.counted:offset], []byte("\n"))
		r.counted = offset
	}
	return r.line
}

func (r *jsonReader) readSet() error {
	if r.PeekKind() == '[' {
		return r.readTasks()
	}
	foundTasks := false
	err := r.readObject("a task set", func(key string) error {
		if isTasksKey(key) && !foundTasks {
			foundTasks = true
			return r.readTasks()
		}
		value, err := r.readAsText()
		if err != nil {
			return err
		}
		return r.table.addSetting(setting{key: key, value: value, line: r.here()})
	})
	if err != nil {
		return err
	}
	if !foundTasks {
		return r.table.errNoTasksKey()
	}
	return nil
}

// readObject calls readValue after each key of an object. An error calls the object what.
func (r *jsonReader) readObject(what string, readValue func(key string) error) error {
	opening, err := r.ReadToken()
	switch {
	case err == io.EOF:
		return errEmptyInput(r.here())
	case err != nil:
		return err
	case opening.Kind() != '{':
		return errorAt(r.here(), `%s must be an object with keys, such as {"name": ...}`, what)
	}
	for {
		token, err := r.ReadToken()
		if err != nil {
			return err
		}
		if token.Kind() == '}' {
			return nil
		}
		if err := readValue(token.String()); err != nil {
			return err
		}
	}
}

// readTasks reads a list of tasks, or an object of them keyed by name.
func (r *jsonReader) readTasks() error {
	if r.PeekKind() == '{' {
		return r.readObject("tasks", r.readTask)
	}
	opening, err := r.ReadToken()
	if err != nil {
		return err
	}
	if opening.Kind() != '[' {
		return errorAt(r.here(), `"tasks" must be a list, such as [{"period": ...}]`)
	}
	for r.PeekKind() != ']' {
		if err := r.readTask(""); err != nil {
			return err
		}
	}
	_, err = r.ReadToken() // the closing bracket
	return err
}

// readTask adds a row, whose line is that of the task's first key.
func (r *jsonReader) readTask(name string) error {
	taskRow := row{cells: make([]string, 0, max(usualCells, len(r.table.header)))}
	err := r.readObject("a task", func(key string) error {
		if taskRow.line == 0 {
			taskRow.line = r.here()
		}
		value, err := r.readAsText()
		if err != nil {
			return err
		}
		return r.table.setCellOrPair(&taskRow, key, value)
	})
	if err != nil {
		return err
	}
	if taskRow.line == 0 { // It has no keys.
		taskRow.line = r.here()
	}
	return r.table.addNamedRow(taskRow, name)
}

// readAsText returns a string's content, nothing for null, and otherwise compact JSON.
// A number thus keeps its digits as written.
func (r *jsonReader) readAsText() (string, error) {
	kind := r.PeekKind()
	if kind == '{' || kind == '[' {
		value, err := r.ReadValue()
		if err != nil {
			return "", err
		}
		value = value.Clone() // Compact would change the input.
		err = value.Compact()
		return string(value), err
	}

	token, err := r.ReadToken()
	if err != nil {
		return "", err
	}
	if token.Kind() == jsonNull {
		return "", nil
	}
	return strings.TrimSpace(token.String()), nil
}
