package taskfile

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"slices"

	"github.com/go-json-experiment/json/v1"

	"mcsched/internal/format/plaintext"
)

// writtenKeys ends with the times, in the order of task.Task.Times.
var writtenKeys = []string{"name", "criticality", "period", "deadline", "wcet_lo", "wcet_hi", "virtual_deadline"}

// firstTimeKey is where the times start in writtenKeys.
const firstTimeKey = 2

// replacedPrefix marks a column that another has replaced.
const replacedPrefix = "unused:"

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
	switch format {
	case "csv":
		return f.encodeCSV()
	case "json":
		return indented(f.encodeJSON())
	}
	return f.encodeJSON()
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
	meaning := classify(c.header).role
	if meaning.givesTime() || meaning == roleName || meaning == roleLevel || meaning == roleUnit {
		return replacedPrefix + c.header
	}
	return c.header
}

func (f *File) encodeCSV() []byte {
	var out bytes.Buffer
	for _, comment := range f.comments {
		fmt.Fprintln(&out, "#", comment)
	}
	writer := csv.NewWriter(&out)

	header := slices.Clone(writtenKeys)
	for _, c := range f.unused {
		header = append(header, carriedHeader(c))
	}
	writeGuarded(writer, header)

	for i := range f.Set.Tasks {
		cells := f.record(i)
		for _, c := range f.unused {
			cells = append(cells, f.rows[i].cell(c.index))
		}
		writeGuarded(writer, cells)
	}
	writer.Flush()
	return out.Bytes()
}

// writeGuarded writes a row in which a spreadsheet finds no formula. It changes cells.
func writeGuarded(writer *csv.Writer, cells []string) {
	for i, cell := range cells {
		if !absent(cell) {
			cells[i] = plaintext.Cell(cell)
		}
	}
	_ = writer.Write(cells) // A buffer cannot fail.
}

// encodeJSON writes one line.
func (f *File) encodeJSON() []byte {
	var out jsonWriter
	fmt.Fprintf(&out, `{"format_version":%d`, FormatVersion)
	out.text("name", f.Set.Name)
	for _, s := range f.settings {
		out.literal(s.key, s.value)
	}
	out.WriteString(`,"tasks":[`)
	for i := range f.Set.Tasks {
		if i > 0 {
			out.WriteByte(',')
		}
		f.encodeJSONTask(&out, i)
	}
	out.WriteString("]}\n")
	return out.Bytes()
}

func (f *File) encodeJSONTask(out *jsonWriter, i int) {
	out.WriteByte('{')
	for k, cell := range f.record(i) {
		if k < firstTimeKey {
			out.text(writtenKeys[k], cell)
		} else {
			out.literal(writtenKeys[k], cell)
		}
	}
	for _, c := range f.unused {
		out.literal(carriedHeader(c), f.rows[i].cell(c.index))
	}
	out.WriteByte('}')
}

// jsonWriter adds members to an object that is open. It leaves out empty values.
type jsonWriter struct{ bytes.Buffer }

// text writes the value as a string.
func (w *jsonWriter) text(key, value string) {
	if value != "" {
		w.member(key, plaintext.JSON(value))
	}
}

// literal writes a value that is JSON, such as a number or a list, as it is, and any
// other as a string.
func (w *jsonWriter) literal(key, value string) {
	if value != "" && value[0] != '"' && json.Valid([]byte(value)) {
		w.member(key, value)
	} else {
		w.text(key, value)
	}
}

func (w *jsonWriter) member(key, encoded string) {
	isFirst := w.Bytes()[w.Len()-1] == '{'
	if !isFirst {
		w.WriteByte(',')
	}
	w.WriteString(plaintext.JSON(key) + ":" + encoded)
}

func indented(compact []byte) []byte {
	var out bytes.Buffer
	if err := json.Indent(&out, compact, "", "  "); err != nil {
		return compact
	}
	return out.Bytes()
}
