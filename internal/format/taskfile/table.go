// Package taskfile reads and writes task sets. Every format comes down to one
// table, and one mapping turns a table into a [task.Set]. It reads what has one
// meaning and says how; it refuses the rest, naming place, cause and remedy.
package taskfile

import (
	"errors"
	"fmt"

	"mcsched/internal/format/plaintext"
	"mcsched/task"
)

// FormatVersion is the newest version of the task formats.
const FormatVersion = 1

// Options is short for [task.ReadOptions].
type Options = task.ReadOptions

// Error is a fault in a file.
type Error struct {
	File  string
	Line  int // 0 for the file as a whole
	Cause string
}

func (e *Error) Error() string {
	place := e.File
	if place == "" || place == "-" {
		place = "input"
	}
	if e.Line > 0 {
		place = fmt.Sprintf("%s:%d", place, e.Line)
	}
	return place + ": " + e.Cause
}

// errorAt leaves the file's name for [place] to fill in.
func errorAt(line int, format string, arguments ...any) error {
	return &Error{Line: line, Cause: fmt.Sprintf(format, arguments...)}
}

func asError(err error) *Error {
	placed := &Error{Cause: err.Error()}
	errors.As(err, &placed)
	return placed
}

// place makes err an [*Error] in the named file, at line if it has none.
func place(err error, name string, line int) error {
	placed := asError(err)
	if placed.File = name; placed.Line == 0 {
		placed.Line = line
	}
	return placed
}

// maxColumns bounds a table's width, so that rows times columns stays small.
const maxColumns = 200

type table struct {
	header     []string
	headerLine int
	rows       []row
	// settings are the keys beside the tasks, in a format that has such.
	settings []setting
	comments []string
	notes    []string
	// description says how the file was read.
	description string
	// commaMayBeDecimal is set where commas do not separate cells and numbers are typed as text.
	commaMayBeDecimal bool
}

type row struct {
	line  int
	cells []string // may be shorter than the header
}

func (r row) cell(column int) string {
	if column < 0 || column >= len(r.cells) {
		return ""
	}
	return r.cells[column]
}

type setting struct {
	key, value string
	line       int
}

func (t *table) addRow(r row) error {
	if len(t.rows) == task.MaxTasks {
		return errorAt(r.line, "more than %d tasks, which is the limit; analyse one processor's tasks at a time", task.MaxTasks)
	}
	t.rows = append(t.rows, r)
	return nil
}

func (t *table) addSetting(s setting) error {
	if t.settings = append(t.settings, s); len(t.settings) > maxColumns {
		return errorAt(s.line, "more than %d keys beside the tasks, which is the limit; remove the unused ones", maxColumns)
	}
	return nil
}

// set puts a keyed value in a row, adding a column for a new key.
func (t *table) set(r *row, key, value string) error {
	column := 0
	for column < len(t.header) && t.header[column] != key {
		column++
	}
	if column == maxColumns {
		return errorAt(r.line, "more than %d different keys, which is the limit; remove the unused ones", maxColumns)
	}
	if column == len(t.header) {
		t.header = append(t.header, key)
	}
	for len(r.cells) <= column {
		r.cells = append(r.cells, "")
	}
	r.cells[column] = value
	return nil
}

// File is a task set, and what else its file holds.
type File struct {
	Set task.Set
	// Description says how the file was read, such as "semicolon-separated text, header on line 3".
	Description string

	name     string
	line     int // where the set starts, in a batch
	rows     []row
	unused   []column
	settings []setting
	comments []string
}

// Summary says what was read, and how.
func (f *File) Summary() string {
	return fmt.Sprintf("read %s as %s", plaintext.Count(len(f.Set.Tasks), "task"), f.Description)
}

// InBatch reports whether the set is one line of a batch.
func (f *File) InBatch() bool { return f.line > 0 }

// Place adds the file's name to an error, and the line if it is about a task.
func (f *File) Place(err error) error {
	line := f.line
	if fault := (*task.Error)(nil); errors.As(err, &fault) && fault.Index < len(f.rows) {
		line = f.rows[fault.Index].line
	}
	return place(err, f.name, line)
}
