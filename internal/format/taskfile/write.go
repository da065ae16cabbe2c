package taskfile

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"net/url"
	"slices"
	"strings"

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

// formulaInComment matches where a spreadsheet would start a cell with a formula.
var formulaInComment = pattern(`[,;\t][\s"]*[-=+@]`)

// writeComment makes the comment one quoted cell, if a spreadsheet would otherwise find a formula in it.
func writeComment(out *bytes.Buffer, comment string) {
	line := "# " + oneLine.Replace(comment)
	if formulaInComment().MatchString(line) {
		line = `"` + strings.ReplaceAll(line, `"`, `""`) + `"`
	}
	fmt.Fprintln(out, line)
}

func (d *draft) encodeCSV() []byte {
	var out bytes.Buffer
	for _, line := range d.opening {
		fmt.Fprintln(&out, line)
	}
	for _, comment := range d.comments {
		if !d.origin.isOutdated(comment) {
			writeComment(&out, comment)
		}
	}
	if d.opening == nil { // Otherwise that has them.
		for _, comment := range d.history.comments() {
			writeComment(&out, comment)
		}
	}
	if words := d.recordWords(); len(words) > 0 {
		writeComment(&out, recordMark+" "+strings.Join(words, " "))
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
	for _, s := range slices.Concat(d.proved, d.direction, d.beside, d.history.flags(), d.coreFlags()) {
		words = append(words, s.key+"="+url.PathEscape(s.value))
	}
	if d.levels != nil {
		words = append(words, namesWord(levelsKey, d.levels))
	}
	if names := d.coreNames(); names != nil {
		words = append(words, namesWord(coreNamesKey, names))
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
