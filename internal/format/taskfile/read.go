package taskfile

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// MaxBytes bounds a file that holds one set, and a line of a batch.
const MaxBytes = 16 << 20

var errTooLarge = fmt.Errorf("more than %d MiB for one task set, which is the limit; "+
	"remove what is not needed, or put one set on each line of a .jsonl file", MaxBytes>>20)

// Formats lists the values of [Options.Format].
var Formats = []string{"csv", "tsv", "text", "xlsx", "json", "jsonl", "yaml", "xml"}

var extensions = map[string]string{
	".csv": "csv", ".tsv": "tsv", ".xlsx": "xlsx", ".xlsm": "xlsx", ".json": "json", ".jsonl": "jsonl", ".ndjson": "jsonl",
	".yaml": "yaml", ".yml": "yaml", ".xml": "xml",
}

// FormatOf returns the format that a file's name implies, or "".
func FormatOf(name string) string { return extensions[strings.ToLower(filepath.Ext(name))] }

// Source is an open input: one set, or a batch of them.
type Source struct {
	options  Options
	reader   *bufio.Reader
	encoding string
	line     int
	done     bool
}

// Open decides the format, from the options, the name or the first lines.
func Open(r io.Reader, options Options) (*Source, error) {
	if options.Format != "" && !slices.Contains(Formats, options.Format) {
		return nil, fmt.Errorf("--format %q is unknown; use one of %s", options.Format, strings.Join(Formats, ", "))
	}
	s := &Source{options: options}
	r, s.encoding = narrow(bufio.NewReaderSize(r, 1<<16))
	s.reader = bufio.NewReaderSize(r, 1<<16)
	if s.options.Format = cmp.Or(options.Format, FormatOf(options.Name)); s.options.Format != "" {
		return s, nil
	}
	var seen []byte
	var lines [][]byte
	for len(lines) < 2 && len(seen) <= MaxBytes {
		line, err := s.readLine(false)
		seen = append(seen, line...)
		if line = bytes.TrimSpace(bytes.TrimPrefix(line, byteOrderMark)); len(line) > 0 {
			lines = append(lines, line)
		}
		if err == io.EOF {
			break
		} else if err != nil {
			return nil, place(err, options.Name, 0)
		}
	}
	s.reader, s.options.Format = bufio.NewReaderSize(io.MultiReader(bytes.NewReader(seen), s.reader), 1<<16), sniff(lines)
	return s, nil
}

// sniff judges by the first two lines that are not blank. It cannot yet tell text from YAML.
func sniff(lines [][]byte) string {
	switch {
	case len(lines) == 2 && lines[0][0] == '{' && bytes.HasSuffix(lines[0], []byte("}")):
		return "jsonl"
	case len(lines) > 0 && (lines[0][0] == '{' || lines[0][0] == '['):
		return "json"
	case len(lines) > 0 && lines[0][0] == '<':
		return "xml"
	}
	return ""
}

// readLine returns a line with its ending. Past MaxBytes it is an error, and the
// rest of the line is skipped if asked, within reason.
func (s *Source) readLine(skip bool) (line []byte, err error) {
	for size := 0; ; {
		part, err := s.reader.ReadSlice('\n')
		if size += len(part); size <= MaxBytes {
			line = append(line, part...)
		} else if err != bufio.ErrBufferFull || !skip || size > 16*MaxBytes {
			s.done = err == bufio.ErrBufferFull
			return nil, errTooLarge
		}
		if err != bufio.ErrBufferFull {
			return line, err
		}
	}
}

// Batch reports whether the source holds one set a line.
func (s *Source) Batch() bool { return s.options.Format == "jsonl" }

// Ready reports whether more input has arrived, so that Next is unlikely to wait.
func (s *Source) Ready() bool { return s.reader.Buffered() > 0 }

// Entry is one set's bytes. Parsing is apart from reading, to run on any core.
type Entry struct {
	// Line is where the set stands in a batch, or 0.
	Line     int
	data     []byte
	err      error
	options  *Options
	encoding string
}

// Size returns the number of bytes.
func (e Entry) Size() int { return len(e.data) }

// Next returns the next set, or false at the end.
func (s *Source) Next() (Entry, bool) {
	entry := Entry{options: &s.options, encoding: s.encoding}
	if !s.Batch() && !s.done {
		s.done = true
		if entry.data, entry.err = io.ReadAll(io.LimitReader(s.reader, MaxBytes+1)); len(entry.data) > MaxBytes {
			entry.err = errTooLarge
		}
		return entry, true
	}
	for !s.done {
		s.line++
		entry.Line = s.line
		entry.data, entry.err = s.readLine(true)
		if entry.err != nil && !errors.Is(entry.err, errTooLarge) {
			s.done = true
		}
		if entry.err == io.EOF {
			entry.err = nil
		}
		if entry.err != nil || len(bytes.TrimSpace(entry.data)) > 0 {
			return entry, true
		}
	}
	return Entry{}, false
}

// Parse returns the set, which is valid.
func (e Entry) Parse() (*File, error) {
	t, err := e.table()
	var file *File
	if err == nil {
		file, err = t.toFile(*e.options)
	}
	if err != nil {
		return nil, place(err, e.options.Name, e.Line)
	}
	file.line = e.Line
	return file, nil
}

func (e Entry) table() (*table, error) {
	if e.err != nil {
		return nil, e.err
	}
	switch {
	case bytes.HasPrefix(e.data, []byte("\xD0\xCF\x11\xE0")):
		return nil, errOldWorkbook
	case bytes.HasPrefix(e.data, []byte("PK\x03\x04")):
		return readWorkbook(e.data, *e.options)
	case e.options.Sheet != "":
		return nil, errors.New("--sheet is given, but this is not a workbook; leave it out")
	}
	data, encoding, err := toUTF8(e.data)
	if err != nil {
		return nil, err
	}
	t, err := e.textTable(data)
	if encoding = cmp.Or(e.encoding, encoding); err == nil && encoding != "" {
		t.description += ", in " + encoding
	}
	return t, err
}

var yamlTasks = regexp.MustCompile(`(?mi)^(---|"?tasks"?\s*:|\s*- +\{? *"?[\w()\[\] -]+"?:\s)`)

func (e Entry) textTable(data []byte) (*table, error) {
	switch format := e.options.Format; {
	case format == "json", format == "jsonl":
		return readJSON(data, max(1, e.Line))
	case format == "xml":
		return readXML(data)
	case format == "yaml", format == "" && yamlTasks.Match(data[:min(len(data), 1<<14)]) && bytes.Contains(data, []byte(": ")):
		return readYAML(data)
	}
	return readText(data, *e.options)
}

// ErrEmpty returns the error for a batch without a set.
func (s *Source) ErrEmpty() error {
	return &Error{File: s.options.Name, Cause: "no tasks: the input is empty; give at least one set"}
}

// ReadOne reads an input that must hold exactly one set.
func ReadOne(r io.Reader, options Options) (*File, error) {
	source, err := Open(r, options)
	if err != nil {
		return nil, err
	}
	entry, ok := source.Next()
	if !ok {
		return nil, source.ErrEmpty()
	}
	if second, ok := source.Next(); ok {
		return nil, &Error{options.Name, second.Line, "a second task set, where only one can be used; give a file with one"}
	}
	return entry.Parse()
}
