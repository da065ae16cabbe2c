package taskfile

import (
	"slices"
	"strings"
)

const (
	// emptySniffBytes is how much white space at its start makes an input count as empty.
	emptySniffBytes = 64 << 10
	// maxHeaderLineBytes spares a vast line from being split in every dialect.
	maxHeaderLineBytes = 16 << 10
)

// readText reads cells separated in any dialect.
func readText(data []byte, options Options) (*table, error) {
	if strings.TrimSpace(string(atMost(data, emptySniffBytes))) == "" {
		return nil, errEmptyInput(0)
	}
	lines := splitLines(data)
	headerAt, d, found := findHeader(lines, options)
	if !found {
		return nil, errNoHeader()
	}

	header, taken, err := d.rowAt(lines, headerAt)
	if err != nil {
		return nil, err
	}
	l := layout{options: options, width: len(header.cells)}
	above := d.looseRows(lines[:headerAt])
	for i, r := range above {
		if d.word != nil && len(r.cells) < len(header.cells) && strings.HasPrefix(lines[r.line-1], " ") {
			above[i].cells = d.align(lines[headerAt], lines[r.line-1], r.cells, len(header.cells))
		}
	}
	if err := l.start(above, header); err != nil {
		return nil, err
	}

	next := headerAt + taken
	for next < len(lines) {
		if lines[next] == "" {
			next++
			continue
		}
		r, taken, err := d.rowAt(lines, next)
		if err != nil {
			return nil, err
		}
		if d.word != nil && len(r.cells) < len(l.header) {
			r.cells = d.align(lines[headerAt], lines[next], r.cells, len(l.header))
		}
		if err := l.add(r); err != nil {
			return nil, err
		}
		next += taken
	}

	l.commaMayBeDecimal = d.separator != ','
	l.description = d.name + ", " + l.describe("line")
	return &l.table, nil
}

func splitLines(data []byte) []string {
	lineEnds := strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")
	return strings.Split(lineEnds.Replace(string(data)), "\n")
}

// rowAt reads the row that starts at lines[at], and returns how many lines it takes.
func (d dialect) rowAt(lines []string, at int) (r row, taken int, err error) {
	cells, taken, err := d.split(lines[at:])
	if err != nil {
		return row{}, 0, errorAt(at+1, "a quote is not closed where its cell ends; "+
			"put the whole cell in quotes, and double each quote inside it")
	}
	r = row{line: at + 1, cells: cells}
	if startsComment(r.cell(0)) {
		r.text = d.prose(lines[at], cells)
	}
	return r, taken, nil
}

// prose returns a line as it was typed, without the quotes and empty cells that a spreadsheet adds.
func (d dialect) prose(line string, cells []string) string {
	line = strings.TrimFunc(line, isInvisible)
	if d.word != nil {
		return line
	}
	separator := string(d.separator)
	hasQuotedCell := strings.HasPrefix(line, `"`) || strings.Contains(line, separator+`"`)
	if hasQuotedCell && len(cells) > 0 {
		line = strings.Join(cells, separator)
	}
	return strings.Trim(line, separator+" ")
}

// looseRows reads the lines above the header. They may be prose, so each stands
// alone, and a stray quote is no fault.
func (d dialect) looseRows(lines []string) []row {
	var rows []row
	for i, line := range lines {
		if line != "" {
			cells, _, _ := d.split(lines[i : i+1])
			rows = append(rows, row{line: i + 1, cells: cells, text: d.prose(line, cells)})
		}
	}
	return rows
}

// A line's score as the header is its number of known headers, at most maxColumns.
// These lift the likelier forms above every such count.
const (
	// alignedScore is that of a header in aligned text.
	alignedScore = maxColumns
	// separatorBonus is for a header that has separators and is no comment.
	separatorBonus = maxColumns
	// sureScore ends the search.
	sureScore = separatorBonus + enoughHeaders + 1
)

// findHeader returns the line and the dialect in which most headers are known.
// A comment is the header only if no other line can be.
func findHeader(lines []string, options Options) (at int, best dialect, found bool) {
	bestScore := 0
	tried := 0
	for i, line := range lines {
		if len(line) > maxHeaderLineBytes || strings.TrimSpace(line) == "" || isDirective(line) {
			continue
		}
		for _, d := range dialects {
			score := d.headerScore(lines[i:], options)
			if score > bestScore {
				bestScore = score
				at = i
				best = d
			}
		}
		tried++
		if bestScore >= sureScore || tried == headerReach {
			break
		}
	}
	return at, best, bestScore > 0
}

// maxCellsAroundOneHeader is the most filled cells in a header of which only one is
// known. Among more, that one is likely a word in a sentence.
const maxCellsAroundOneHeader = 3

// proseWords show that a comment is a sentence, and no header.
var proseWords = setOf("in and are is the of")

// headerScore says how much the record at lines[0] is like a header: 0 for not at all.
func (d dialect) headerScore(lines []string, options Options) int {
	cells, _, _ := d.split(lines) // A faulty quote is reported once the header is chosen.
	cells, isComment := uncomment(cells)
	isSentence := isComment && d.word != nil && proseWords.hasAny(cells)
	if len(cells) < 2 || isSentence {
		return 0
	}
	known := countKnownHeaders(cells, options)
	switch {
	case known < enoughHeaders && countFilled(cells) > maxCellsAroundOneHeader:
		return 0
	case known < enoughHeaders:
		return known
	case d.name == alignedText && !slices.ContainsFunc(cells, holdsSeveralHeaders):
		return alignedScore // Single spaces are then within headers, as in "Task Name".
	case d.word == nil && !isComment:
		return known + separatorBonus
	}
	return known
}

func countFilled(cells []string) int {
	filled := 0
	for _, cell := range cells {
		if cell != "" {
			filled++
		}
	}
	return filled
}

// holdsSeveralHeaders is true of a cell such as "period wcet".
func holdsSeveralHeaders(cell string) bool {
	meaning := classify(cell).role
	if meaning != roleUnknown && meaning != roleLooksNeeded {
		return false
	}
	return countKnownHeaders(strings.Fields(cell), Options{}) >= enoughHeaders
}
