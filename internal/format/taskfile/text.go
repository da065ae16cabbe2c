package taskfile

import (
	"encoding/csv"
	"errors"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/jedib0t/go-pretty/v6/text"
)

// dialect is a way of separating cells.
type dialect struct {
	name string
	// mark is the separator, or 0 for white space.
	mark rune
	// word matches a cell, if the separator is white space.
	word *regexp.Regexp
}

const alignedText = "aligned text"

var dialects = []dialect{
	{name: "comma-separated text", mark: ','}, {name: "semicolon-separated text", mark: ';'},
	{name: "tab-separated text", mark: '\t'}, {name: "text separated by |", mark: '|'},
	{name: alignedText, word: regexp.MustCompile(`\S+(?: \S+)*`)},
	{name: "space-separated text", word: regexp.MustCompile(`(?:"[^"]*"|\S+)(?: +(?:[(\[]\pL+[)\]]|(?:[nuµm]s|s|k?Hz)\b))?`)},
}

// split reads the record that starts at lines[0], and returns how many lines it takes.
func (d dialect) split(lines []string) (cells []string, taken int, err error) {
	record, taken := lines[0], 1
	trimmed := strings.TrimSpace(record)
	isComment := strings.HasPrefix(trimmed, "#") || strings.HasPrefix(trimmed, "//")
	switch {
	case d.word != nil:
		if cells = d.word.FindAllString(record, maxColumns+2); isComment && strings.Trim(cells[0], "#/") == "" && len(cells) > 1 {
			cells = append([]string{"# " + cells[1]}, cells[2:]...)
		}
		for i := range cells {
			cells[i] = strings.Trim(cells[i], `"`)
		}
	case !strings.Contains(record, `"`):
		cells = strings.SplitN(record, string(d.mark), 20*maxColumns)
	default:
		for cells, err = d.unquote(record, isComment); errors.Is(err, csv.ErrQuote) && taken < min(len(lines), 50) && strings.Count(record, `"`)%2 == 1; taken++ {
			record += "\n" + lines[taken]
			cells, err = d.unquote(record, false)
		}
	}
	for i := range cells {
		cells[i] = strings.TrimFunc(cells[i], func(r rune) bool { return unicode.IsSpace(r) || r == '\u200B' || r == '\uFEFF' })
	}
	return cells, taken, err
}

var spaceAfterQuote = regexp.MustCompile(`" +([,;|\t]|$)`)

func (d dialect) unquote(record string, lazy bool) ([]string, error) {
	read := func(record string, lazy bool) ([]string, error) {
		reader := csv.NewReader(strings.NewReader(record))
		reader.Comma, reader.LazyQuotes, reader.TrimLeadingSpace = d.mark, lazy, d.mark != '\t'
		return reader.Read()
	}
	cells, err := read(record, lazy)
	if errors.Is(err, csv.ErrBareQuote) { // as in 5" screen
		return read(record, true)
	} else if err != nil {
		return read(spaceAfterQuote.ReplaceAllString(record, `"$1`), lazy)
	}
	return cells, nil
}

// findHeader returns the line and the dialect in which most headers are known.
// A comment is the header only if no other line can be.
func findHeader(lines []string, options Options) (at int, best dialect, found bool) {
	var bestScore, looked int
	for i := 0; i < len(lines) && looked < headerReach; i++ {
		if len(lines[i]) > 1<<14 || strings.TrimSpace(lines[i]) == "" {
			continue
		}
		looked++
		for _, d := range dialects {
			cells, _, _ := d.split(lines[i:])
			cells, isComment := uncomment(cells)
			score := headerScore(cells, options)
			if d.name == alignedText && score >= 2 && !slices.ContainsFunc(cells, holdsSeveralHeaders) {
				score = maxColumns // Single spaces are then within headers, as in "Task Name".
			}
			if score >= 1 && 3*score >= len(slices.DeleteFunc(slices.Clone(cells), func(c string) bool { return c == "" })) || score >= 2 {
				if !isComment && score >= 2 && d.mark != 0 {
					score += maxColumns
				}
				if score > bestScore && len(cells) > 1 {
					at, best, bestScore = i, d, score
				}
			}
		}
		if bestScore > maxColumns+2 {
			break
		}
	}
	return at, best, bestScore > 0
}

func holdsSeveralHeaders(cell string) bool {
	meaning := classify(cell).role
	return (meaning == roleUnknown || meaning == roleLooksNeeded) && headerScore(strings.Fields(cell), Options{}) >= 2
}

func splitLines(data []byte) []string {
	return strings.Split(strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(string(data)), "\n")
}

// readText reads cells separated in any dialect.
func readText(data []byte, options Options) (*table, error) {
	lines := splitLines(data)
	at, d, found := findHeader(lines, options)
	switch {
	case strings.TrimSpace(string(data[:min(len(data), 1<<16)])) == "":
		return nil, errorAt(0, "no tasks: the input is empty; give at least one")
	case !found:
		return nil, errNoHeader()
	}
	var l layout
	var above []row
	for i, taken := 0, 1; i < len(lines); i += taken {
		if taken = 1; lines[i] == "" {
			continue
		}
		r := row{line: i + 1}
		var err error
		if i < at {
			r.cells, _, _ = d.split(lines[i : i+1])
			above = append(above, r)
			continue
		}
		if r.cells, taken, err = d.split(lines[i:]); err != nil {
			return nil, errorAt(i+1, "a quote is not closed where its cell ends; put the whole cell in quotes, and double each quote inside it")
		}
		if i == at {
			err = l.start(above, r)
		} else {
			if d.word != nil && len(r.cells) < len(l.header) {
				r.cells = d.align(lines[at], lines[i], r.cells, len(l.header))
			}
			err = l.add(r)
		}
		if err != nil {
			return nil, err
		}
	}
	l.commaMayBeDecimal, l.description = d.mark != ',', d.name+", "+l.describe("line")
	return &l.table, nil
}

// align puts a short row's cells under the headers that they overlap. It leaves
// the row as it is unless each cell overlaps exactly one.
func (d dialect) align(header, line string, cells []string, width int) []string {
	spans := func(line string) (spans [][2]int) {
		for _, at := range d.word.FindAllStringIndex(line, maxColumns+2) {
			spans = append(spans, [2]int{text.StringWidth(line[:at[0]]), text.StringWidth(line[:at[1]])})
		}
		return spans
	}
	columns, own := spans(strings.Replace(header, "# ", "  ", 1)), spans(line)
	if len(columns) != width || len(own) != len(cells) || strings.Contains(header+line, "\t") {
		return cells
	}
	aligned := make([]string, width)
	for i, span := range own {
		overlaps := func(column [2]int) bool { return span[0] < column[1] && column[0] < span[1] }
		at := slices.IndexFunc(columns, overlaps)
		if at < 0 || slices.ContainsFunc(columns[at+1:], overlaps) || aligned[at] != "" {
			return cells
		}
		aligned[at] = cells[i]
	}
	return aligned
}
