package taskfile

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"mcsched/internal/format/charset"
)

// MaxBytes bounds a file that holds one set, and a line of a batch.
const MaxBytes = 16 << 20

const (
	mebibyte = 1 << 20
	// bufferBytes trades memory for fewer reads.
	bufferBytes = 64 << 10
	// maxSkippedBytes is how far a batch is read in search of the end of a line that
	// is too long. An input that never ends its line must not be read for ever.
	maxSkippedBytes = 16 * MaxBytes
	// sniffedLines is as many as tell a batch from one JSON object.
	sniffedLines = 2
)

var errTooLarge = fmt.Errorf("more than %d MiB for one task set, which is the limit; "+
	"remove what is not needed, or put one set on each line of a .jsonl file", MaxBytes/mebibyte)

// Formats lists the values of [Options.Format].
var Formats = []string{"csv", "tsv", "text", "xlsx", "json", "jsonl", "yaml", "xml", "mast"}

var formatOfExtension = map[string]string{
	".csv":    "csv",
	".tsv":    "tsv",
	".xlsx":   "xlsx",
	".xlsm":   "xlsx",
	".json":   "json",
	".jsonl":  "jsonl",
	".ndjson": "jsonl",
	".yaml":   "yaml",
	".yml":    "yaml",
	".xml":    "xml",
	".xmlv3":  "xml",
	".amxmi":  "xml",
}

// FormatOf returns the format that a file's name implies, or "".
func FormatOf(name string) string { return formatOfExtension[strings.ToLower(filepath.Ext(name))] }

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
		return nil, &Error{
			File:  options.Name,
			Line:  second.Line,
			Cause: "a second task set, where only one can be used; give a file with one",
		}
	}
	return entry.Parse()
}

// Source is an open input: one set, or a batch of them.
type Source struct {
	options  Options
	reader   *bufio.Reader
	encoding string // "UTF-16" or "UTF-32", if the reader decodes that
	line     int    // the last one read, in a batch
	done     bool
	// waiting are the sets of an input that was read whole, which isList if it has several.
	waiting []Entry
	isList  bool
}

// Open decides the format, from the options, the name or the first lines. It reads
// the whole input, unless that has one set a line.
func Open(r io.Reader, options Options) (*Source, error) {
	if options.Format != "" && !slices.Contains(Formats, options.Format) {
		return nil, fmt.Errorf("ReadOptions.Format %q is unknown; use one of %s",
			options.Format, strings.Join(Formats, ", "))
	}
	options.Format = cmp.Or(options.Format, FormatOf(options.Name))

	decoded, encoding := charset.DecodeWide(buffered(r))
	s := &Source{options: options, reader: buffered(decoded), encoding: encoding}
	if options.Format == "" {
		lines, err := s.peekLines(sniffedLines)
		if err != nil {
			return nil, place(err, options.Name, 0)
		}
		s.options.Format = sniff(lines)
	}
	if s.options.Format != "jsonl" {
		s.waiting = s.wholeInput().split()
		s.isList = len(s.waiting) > 1
	}
	return s, nil
}

func buffered(r io.Reader) *bufio.Reader { return bufio.NewReaderSize(r, bufferBytes) }

// peekLines returns the first lines that are not blank, trimmed, and leaves them to be read again.
func (s *Source) peekLines(count int) ([][]byte, error) {
	var consumed []byte
	var lines [][]byte
	for len(lines) < count && len(consumed) <= MaxBytes {
		line, err := s.readLine(MaxBytes)
		if err != nil && err != io.EOF {
			return nil, err
		}
		consumed = append(consumed, line...)
		trimmed := bytes.TrimSpace(bytes.TrimPrefix(line, []byte(charset.ByteOrderMark)))
		if len(trimmed) > 0 {
			lines = append(lines, trimmed)
		}
		if err == io.EOF {
			break
		}
	}
	s.reader = buffered(io.MultiReader(bytes.NewReader(consumed), s.reader))
	return lines, nil
}

// sniff judges the format by the first lines that are not blank. It returns "" for
// text, YAML and workbooks, which [Entry.Parse] tells apart.
func sniff(lines [][]byte) string {
	if len(lines) == 0 {
		return ""
	}
	first := lines[0]
	isWholeObject := first[0] == '{' && bytes.HasSuffix(first, []byte("}"))
	switch {
	case isWholeObject && len(lines) > 1:
		return "jsonl"
	case first[0] == '{', first[0] == '[':
		return "json"
	case first[0] == '<':
		return "xml"
	}
	return ""
}

// readLine returns a line with its ending. A line of more than MaxBytes is an error.
// It is skipped if it ends within giveUpAfter bytes, and otherwise ends the source.
func (s *Source) readLine(giveUpAfter int) ([]byte, error) {
	var line []byte
	size := 0
	for {
		part, err := s.reader.ReadSlice('\n')
		ended := err != bufio.ErrBufferFull
		size += len(part)
		switch {
		case size <= MaxBytes:
			line = append(line, part...)
			if ended {
				return line, err
			}
		case ended:
			return nil, errTooLarge
		case size > giveUpAfter:
			s.done = true
			return nil, errTooLarge
		}
	}
}

// Batch reports whether the source holds one set a line, or a list of several.
func (s *Source) Batch() bool { return s.options.Format == "jsonl" || s.isList }

// Ready reports whether more input has arrived, so that Next is unlikely to wait.
func (s *Source) Ready() bool { return len(s.waiting) > 0 || s.reader.Buffered() > 0 }

// ErrEmpty returns the error for a batch without a set.
func (s *Source) ErrEmpty() error {
	return &Error{File: s.options.Name, Cause: "no tasks: the input is empty; give at least one set"}
}

// Next returns the next set, or false at the end.
func (s *Source) Next() (Entry, bool) {
	if len(s.waiting) > 0 {
		entry := s.waiting[0]
		s.waiting = s.waiting[1:]
		return entry, true
	}
	for !s.done {
		entry := s.nextLine()
		if entry.err != nil || len(bytes.TrimSpace(entry.data)) > 0 {
			return entry, true
		}
	}
	return Entry{}, false
}

func (s *Source) wholeInput() Entry {
	s.done = true
	limit, tooLarge := MaxBytes, errTooLarge
	if s.options.Format == "xml" {
		limit, tooLarge = maxXMLBytes, errXMLTooLarge
	}
	data, err := io.ReadAll(io.LimitReader(s.reader, int64(limit)+1))
	if len(data) > limit {
		err = tooLarge
	}
	return Entry{data: data, err: err, options: &s.options, encoding: s.encoding}
}

func (s *Source) nextLine() Entry {
	s.line++
	data, err := s.readLine(maxSkippedBytes)
	if err != nil && !errors.Is(err, errTooLarge) {
		s.done = true
	}
	if err == io.EOF {
		err = nil
	}
	return Entry{Line: s.line, data: data, err: err, options: &s.options, encoding: s.encoding}
}
