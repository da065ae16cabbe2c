package taskfile

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
	"github.com/go-json-experiment/json/v1"

	"mcsched/internal/format/plaintext"
)

// WritableFormat returns the format in which to write the named file.
func WritableFormat(name string) (string, error) {
	format := FormatOf(name)
	if format != "csv" && format != "json" && format != "jsonl" {
		return "", fmt.Errorf("cannot tell which format to write %q in; end its name in .csv, .json or .jsonl", name)
	}
	return format, nil
}

// Encode writes the set and its record under the standard keys, followed by the columns
// and keys of its file that were not used.
func (f *File) Encode(format string) []byte { return f.draft(format).encode(format) }

func (d *draft) encode(format string) []byte {
	switch format {
	case "csv":
		return d.encodeCSV()
	case "json":
		return indented(d.encodeJSON())
	}
	return d.encodeJSON()
}

// oneLine keeps a comment that came from a workbook's cell to its line.
var oneLine = strings.NewReplacer("\r", " ", "\n", " ")

func (d *draft) encodeCSV() []byte {
	var out bytes.Buffer
	for _, comment := range d.comments {
		fmt.Fprintln(&out, "#", oneLine.Replace(comment))
	}
	if words := d.recordWords(); len(words) > 0 {
		fmt.Fprintln(&out, "#", recordMark, strings.Join(words, " "))
	}

	writer := csv.NewWriter(&out)
	writeGuarded(writer, d.header())
	for i := range d.Set.Tasks {
		writeGuarded(writer, d.cells(i))
	}
	writer.Flush()
	return out.Bytes()
}

// recordWords returns all that a table says in its record's comment.
func (d *draft) recordWords() []string {
	var words []string
	for _, s := range slices.Concat(d.proved, d.beside) {
		words = append(words, s.key+"="+url.PathEscape(s.value))
	}
	if d.escaped {
		words = append(words, escapedNamesKey+"=true")
	}
	return words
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
func (d *draft) encodeJSON() []byte {
	var out jsonWriter
	fmt.Fprintf(&out, `{"format_version":%d`, d.version)
	out.text("name", d.written(d.Set.Name))
	if d.escaped {
		out.literal(escapedNamesKey, "true")
	}
	if d.proved != nil {
		out.member(recordKey, "{")
		for _, s := range d.proved {
			out.literal(s.key, s.value)
		}
		out.WriteByte('}')
	}
	for _, s := range d.beside {
		out.literal(s.key, s.value)
	}

	out.WriteString(`,"tasks":[`)
	header := d.header()
	for i := range d.Set.Tasks {
		if i > 0 {
			out.WriteByte(',')
		}
		out.task(header, d.cells(i))
	}
	out.WriteString("]}\n")
	return out.Bytes()
}

// jsonWriter adds members to an object that is open. It leaves out empty values.
type jsonWriter struct{ bytes.Buffer }

// text writes the value as a string.
func (w *jsonWriter) text(key, value string) {
	if value != "" {
		w.member(key, plaintext.JSON(value))
	}
}

func (w *jsonWriter) task(header, cells []string) {
	w.WriteByte('{')
	for k, cell := range cells {
		if k < firstTimeKey {
			w.text(header[k], cell)
		} else {
			w.literal(header[k], cell)
		}
	}
	w.WriteByte('}')
}

// literal writes a value that is JSON, such as a number or a list, as it is, and any
// other as a string.
func (w *jsonWriter) literal(key, value string) {
	if readsBackAsJSON(value) {
		w.member(key, value)
	} else {
		w.text(key, value)
	}
}

// readsBackAsJSON is false of what reading would change: a string loses its quotes, null
// is no value, and a list or an object loses its spaces.
func readsBackAsJSON(value string) bool {
	if value == "" || value == "null" || value[0] == '"' {
		return false
	}
	compact := jsontext.Value(value)
	return compact.IsValid() && compact.Compact() == nil && string(compact) == value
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
