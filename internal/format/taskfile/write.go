package taskfile

import (
	"bytes"
	"encoding/csv"
	"fmt"

	"github.com/go-json-experiment/json/v1"

	"mcsched/internal/format/plaintext"
	"mcsched/task"
)

var writtenKeys = []string{"name", "criticality", "period", "deadline", "wcet_lo", "wcet_hi", "virtual_deadline"}

// WritableFormat returns the format in which to write the named file.
func WritableFormat(name string) (string, error) {
	format := FormatOf(name)
	if format != "csv" && format != "json" && format != "jsonl" {
		return "", fmt.Errorf("cannot tell which format to write %q in; end its name in .csv, .json or .jsonl", name)
	}
	return format, nil
}

// Encode writes the set under the standard keys, followed by the columns and
// keys of its file that were not used.
func (f *File) Encode(format string) []byte {
	if format == "csv" {
		return f.encodeCSV()
	}
	var compact, indented bytes.Buffer
	f.encodeJSON(&compact)
	if format == "json" && json.Indent(&indented, compact.Bytes(), "", "  ") == nil {
		return indented.Bytes()
	}
	return compact.Bytes()
}

// record returns a task's cells under writtenKeys.
func (f *File) record(i int) []string {
	t := f.Set.Tasks[i]
	cells := []string{f.Set.TaskName(i), t.Criticality.String()}
	for _, value := range t.Times() {
		cells = append(cells, value.String())
	}
	return cells
}

// carriedHeader keeps an unused column from being taken for a standard one when read again.
func carriedHeader(c column) string {
	switch meaning := classify(c.header).role; {
	case isTime(meaning), meaning == roleName, meaning == roleLevel, meaning == roleFrequency, meaning == roleUnit:
		return replacedPrefix + c.header
	}
	return c.header
}

// replacedPrefix marks a column that another has replaced.
const replacedPrefix = "unused:"

func (f *File) encodeCSV() []byte {
	var out bytes.Buffer
	for _, comment := range f.comments {
		fmt.Fprintln(&out, "#", comment)
	}
	writer := csv.NewWriter(&out)
	write := func(cells []string) {
		for i := range cells {
			if !absent(cells[i]) {
				cells[i] = plaintext.Cell(cells[i])
			}
		}
		_ = writer.Write(cells) // A buffer cannot fail.
	}
	header := append([]string(nil), writtenKeys...)
	for _, c := range f.unused {
		header = append(header, carriedHeader(c))
	}
	write(header)
	for i := range f.Set.Tasks {
		cells := f.record(i)
		for _, c := range f.unused {
			cells = append(cells, f.rows[i].cell(c.index))
		}
		write(cells)
	}
	writer.Flush()
	return out.Bytes()
}

func (f *File) encodeJSON(out *bytes.Buffer) {
	member := func(key, value string, literal bool) {
		if value == "" {
			return
		}
		if !literal || value[0] == '"' || !json.Valid([]byte(value)) {
			value = quote(value)
		}
		if last := out.Bytes()[out.Len()-1]; last != '{' {
			out.WriteByte(',')
		}
		out.WriteString(quote(key) + ":" + value)
	}
	fmt.Fprintf(out, `{"format_version":%d`, FormatVersion)
	member("name", f.Set.Name, false)
	for _, s := range f.settings {
		member(s.key, s.value, true)
	}
	out.WriteString(`,"tasks":[`)
	for i := range f.Set.Tasks {
		if i > 0 {
			out.WriteByte(',')
		}
		out.WriteByte('{')
		for k, cell := range f.record(i) {
			member(writtenKeys[k], cell, k >= 2)
		}
		for _, c := range f.unused {
			member(carriedHeader(c), f.rows[i].cell(c.index), true)
		}
		out.WriteByte('}')
	}
	out.WriteString("]}\n")
}

func quote(text string) string {
	quoted, _ := json.Marshal(text) // A string cannot fail.
	return string(quoted)
}

// New returns a file that holds only the set.
func New(set task.Set) *File { return &File{Set: set} }
