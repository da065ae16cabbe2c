package taskfile

import (
	"bytes"
	"cmp"
	"errors"
	"regexp"

	"mcsched/internal/format/charset"
)

// Entry is one set's bytes. Parsing is apart from reading, to run on any core.
type Entry struct {
	// Line is where the set stands in a batch, or 0.
	Line     int
	data     []byte
	err      error // from reading the bytes
	options  *Options
	encoding string // that of the Source
}

// Size returns the number of bytes.
func (e Entry) Size() int { return len(e.data) }

// Parse returns the set, which is valid.
func (e Entry) Parse() (*File, error) {
	t, err := e.toTable()
	if err != nil {
		return nil, place(err, e.options.Name, e.Line)
	}
	file, err := t.toFile(*e.options)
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

func (e Entry) toTable() (*table, error) {
	switch {
	case e.err != nil:
		return nil, e.err
	case bytes.HasPrefix(e.data, []byte(compoundFileSignature)):
		return nil, errors.New("this is an old or encrypted workbook; save it as xlsx or CSV, without a password")
	case bytes.HasPrefix(e.data, []byte(zipSignature)):
		return readWorkbook(e.data, *e.options)
	case e.options.Sheet != "":
		return nil, errors.New("ReadOptions.Sheet is given, but this is not a workbook; leave it out")
	}

	text, encoding, err := charset.DecodeNarrow(e.data)
	if err != nil {
		return nil, errors.New("this is neither text nor an xlsx workbook; save it as CSV or xlsx")
	}
	t, err := e.textToTable(text)
	if err != nil {
		return nil, err
	}
	encoding = cmp.Or(e.encoding, encoding)
	if encoding != "" {
		t.description += ", in " + encoding
	}
	return t, nil
}

func (e Entry) textToTable(text []byte) (*table, error) {
	switch e.options.Format {
	case "json", "jsonl":
		return readJSON(text, max(1, e.Line))
	case "xml":
		return readXML(text)
	case "yaml":
		return readYAML(text)
	}
	if e.options.Format == "" && looksLikeYAML(text) {
		return readYAML(text)
	}
	return readText(text, *e.options)
}

// yamlLine matches a line that starts with "---", with "tasks:", or as "- key: " does.
var yamlLine = regexp.MustCompile(`(?mi)^(---|"?tasks"?\s*:|\s*- +\{? *"?[\w()\[\] -]+"?:\s)`)

// yamlSniffBytes is how far yamlLine is sought: past a long opening comment, but
// not through the whole of a large table.
const yamlSniffBytes = 16 << 10

func looksLikeYAML(text []byte) bool {
	return yamlLine.Match(atMost(text, yamlSniffBytes)) && bytes.Contains(text, []byte(": "))
}

// atMost returns the first n elements, or all if there are fewer.
func atMost[T any](all []T, n int) []T { return all[:min(len(all), n)] }
