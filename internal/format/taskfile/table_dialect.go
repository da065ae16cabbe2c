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

// dialect is a way of separating cells. It has either a separator or a word.
type dialect struct {
	name      string
	separator rune
	// word matches a cell, where white space separates cells.
	word func() *regexp.Regexp
}

const alignedText = "aligned text"

var (
	// alignedCell may hold single spaces; it takes two to end it.
	alignedCell = pattern(`\S+(?: \S+)*`)
	// spacedCell is one word or a quoted text, with the unit that may follow: "2.5 ms", "T (ms)".
	spacedCell = pattern(`(?:"[^"]*"|\S+)(?: +(?:[(\[]\pL+[)\]]|(?:[nuµm]s|s|k?Hz)\b))?`)
)

// dialects are tried in this order, and the first wins a tie.
var dialects = []dialect{
	{name: "comma-separated text", separator: ','},
	{name: "semicolon-separated text", separator: ';'},
	{name: "tab-separated text", separator: '\t'},
	{name: "text separated by |", separator: '|'},
	{name: alignedText, word: alignedCell},
	{name: "space-separated text", word: spacedCell},
}

// These limits keep a hostile line from costing much time or memory.
const (
	// maxWords is enough to show that a row is too wide, even after a comment mark.
	maxWords = maxColumns + 2
	// maxSeparatedCells leaves room for the empty cells that a spreadsheet adds to a row.
	maxSeparatedCells = 20 * maxColumns
	// maxRecordLines is how far the end of a quoted cell is sought.
	maxRecordLines = 50
)

// split reads the record that starts at lines[0], and returns how many lines it takes.
func (d dialect) split(lines []string) (cells []string, taken int, err error) {
	taken = 1
	switch {
	case d.word != nil:
		cells = d.splitWords(lines[0])
	case strings.Contains(lines[0], `"`):
		cells, taken, err = d.splitQuoted(lines)
	default:
		cells = strings.SplitN(lines[0], string(d.separator), maxSeparatedCells)
	}
	for i := range cells {
		cells[i] = strings.TrimFunc(cells[i], isInvisible)
	}
	return cells, taken, err
}

func isInvisible(r rune) bool {
	const zeroWidthSpace, zeroWidthNoBreakSpace = '\u200B', '\uFEFF'
	return unicode.IsSpace(r) || r == zeroWidthSpace || r == zeroWidthNoBreakSpace
}

func (d dialect) splitWords(line string) []string {
	cells := d.word().FindAllString(line, maxWords)

	// A comment mark that stands alone is no cell: it joins the next one.
	isComment := startsComment(strings.TrimSpace(line))
	if isComment && len(cells) > 1 && strings.Trim(cells[0], "#/") == "" {
		cells = cells[1:]
		cells[0] = "# " + cells[0]
	}
	for i := range cells {
		cells[i] = strings.Trim(cells[i], `"`)
	}
	return cells
}

// splitQuoted takes further lines for as long as a quote is open.
func (d dialect) splitQuoted(lines []string) (cells []string, taken int, err error) {
	record := lines[0]
	isComment := startsComment(strings.TrimSpace(record))
	cells, err = d.unquote(record, isComment)

	taken = 1
	for taken < min(len(lines), maxRecordLines) {
		quoteIsOpen := errors.Is(err, csv.ErrQuote) && strings.Count(record, `"`)%2 == 1
		if !quoteIsOpen {
			break
		}
		record += "\n" + lines[taken]
		taken++
		cells, err = d.unquote(record, false)
	}
	return cells, taken, err
}

var spaceAfterQuote = pattern(`" +([,;|\t]|$)`)

// unquote reads a record as CSV, and forgives two common slips. If lenient, it
// forgives every misplaced quote.
func (d dialect) unquote(record string, lenient bool) ([]string, error) {
	cells, err := d.readCSV(record, lenient)
	switch {
	case errors.Is(err, csv.ErrBareQuote): // as in 5" screen
		return d.readCSV(record, true)
	case err != nil: // perhaps as in "a" ,b
		return d.readCSV(spaceAfterQuote().ReplaceAllString(record, `"$1`), lenient)
	}
	return cells, nil
}

func (d dialect) readCSV(record string, lenient bool) ([]string, error) {
	reader := csv.NewReader(strings.NewReader(record))
	reader.Comma = d.separator
	reader.LazyQuotes = lenient
	reader.TrimLeadingSpace = d.separator != '\t'
	return reader.Read()
}

// span is where a cell shows on a screen: from start up to, but not including, end.
type span struct{ start, end int }

func (s span) overlaps(other span) bool { return s.start < other.end && other.start < s.end }

func (d dialect) spans(line string) []span {
	var spans []span
	for _, at := range d.word().FindAllStringIndex(line, maxWords) {
		spans = append(spans, span{start: text.StringWidth(line[:at[0]]), end: text.StringWidth(line[:at[1]])})
	}
	return spans
}

// align puts a short row's cells under the headers that they overlap. It leaves
// the row as it is unless each cell overlaps exactly one.
func (d dialect) align(header, line string, cells []string, columns int) []string {
	headerSpans := d.spans(strings.Replace(header, "# ", "  ", 1))
	cellSpans := d.spans(line)
	hasTabs := strings.Contains(header+line, "\t") // Their width is unknown.
	if len(headerSpans) != columns || len(cellSpans) != len(cells) || hasTabs {
		return cells
	}

	aligned := make([]string, columns)
	for i, cell := range cellSpans {
		column := slices.IndexFunc(headerSpans, cell.overlaps)
		overlapsOne := column >= 0 && !slices.ContainsFunc(headerSpans[column+1:], cell.overlaps)
		if !overlapsOne || aligned[column] != "" {
			return cells
		}
		aligned[column] = cells[i]
	}
	return aligned
}
