package taskfile

import (
	"bytes"
	"cmp"
	"errors"

	"mcsched/internal/format/charset"
)

// Entry is one set's bytes. Parsing is apart from reading, to run on any core.
type Entry struct {
	// Line is where the set stands in a batch, or 0.
	Line     int
	data     []byte
	err      error // from reading the bytes
	options  *Options
	encoding string   // unless it is UTF-8
	set      *jsonSet // in a file of JSON or YAML
}

// Size returns the number of bytes.
func (e Entry) Size() int { return len(e.data) }

// Parse returns the set, which is valid.
func (e Entry) Parse() (*File, error) {
	t, err := e.toTable()
	if err != nil {
		return nil, place(err, e.options.Name, e.Line)
	}
	file, err := t.toFile(t.followRenamings(*e.options))
	if err != nil {
		return nil, place(err, e.options.Name, e.Line)
	}
	file.line = e.Line
	return file, nil
}

// The first bytes of the two kinds of workbook.
const (
	compoundFileSignature = "\xD0\xCF\x11\xE0" // xls, or xlsx with a password
	zipSignature          = "PK\x03\x04"       // xlsx
)

func (e Entry) isWorkbook() bool {
	return bytes.HasPrefix(e.data, []byte(compoundFileSignature)) || bytes.HasPrefix(e.data, []byte(zipSignature))
}

// decoded returns the entry with its text in UTF-8.
func (e Entry) decoded() Entry {
	if e.err != nil || e.isWorkbook() {
		return e
	}
	if e.options.Sheet != "" {
		e.err = errors.New("ReadOptions.Sheet is given, but this is not a workbook; leave it out")
		return e
	}
	text, encoding, err := charset.DecodeNarrow(e.data)
	if err != nil {
		e.err = errors.New("this is neither text nor an xlsx workbook; save it as CSV or xlsx")
	}
	e.data = text
	e.encoding = cmp.Or(e.encoding, encoding)
	return e
}

// split returns an entry for each set in a whole input. Only JSON and YAML can hold several.
func (e Entry) split() []Entry {
	e = e.decoded()
	var sets []jsonSet
	format := e.options.Format
	switch {
	case e.err != nil || e.isWorkbook():
	case e.isAADL():
		e.err = errAADL
	case e.isMAST():
	case format == "json", format == "" && looksLikeCommentedJSON(e.data):
		sets, e.err = findJSONSets(e.data, 1, *e.options)
	case format == "yaml", format == "" && looksLikeYAML(e.data):
		sets, e.err = findYAMLSets(e.data, *e.options)
	}
	if len(sets) == 0 {
		return []Entry{e}
	}

	entries := make([]Entry, len(sets))
	for i := range sets {
		e.set = &sets[i]
		e.data = e.set.data
		if e.set.isPart {
			e.Line = e.set.line
		}
		entries[i] = e
	}
	return entries
}

func (e Entry) toTable() (*table, error) {
	if e.options.Format == "jsonl" {
		e = e.decoded() // Other formats are decoded whole, to be split.
	}
	t, err := e.readFormat()
	if err != nil {
		return nil, err
	}
	if e.encoding != "" {
		t.description += ", in " + e.encoding
	}
	t.isModel = t.isModel || e.options.Format == "xml" || e.isMAST()
	t.tidyVersions()
	return t, nil
}

func (e Entry) readFormat() (*table, error) {
	switch {
	case e.err != nil:
		return nil, e.err
	case e.set != nil:
		return e.set.toTable(*e.options)
	case e.isWorkbook():
		return readWorkbook(e.data, *e.options)
	case e.options.Format == "jsonl", e.options.Format == "json":
		return readJSONLine(bytes.Clone(e.data), max(1, e.Line), *e.options)
	case e.isMAST():
		return readMAST(e.data, *e.options)
	case e.options.Format == "xml":
		return readXML(e.data, *e.options)
	}
	return readText(e.data, *e.options)
}

// atMost returns the first n elements, or all if there are fewer.
func atMost[T any](all []T, n int) []T { return all[:min(len(all), n)] }
