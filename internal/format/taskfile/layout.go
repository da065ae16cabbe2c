package taskfile

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"mcsched/internal/format/plaintext"
	"mcsched/task"
)

// headerReach is how many rows that are not blank may stand above the header.
const headerReach = 200

// uncomment removes a comment mark from the first cell.
func uncomment(cells []string) (_ []string, wasComment bool) {
	if len(cells) == 0 || !strings.HasPrefix(cells[0], "#") && !strings.HasPrefix(cells[0], "//") {
		return cells, false
	}
	cells = slices.Clone(cells)
	cells[0] = strings.TrimLeft(cells[0], "#/ \t")
	return cells, true
}

// headerScore counts the cells that are known headers, or that --map names. It
// is 0 unless one of them is a time.
func headerScore(cells []string, options Options) (score int) {
	var hasTime bool
	for _, cell := range cells[:min(len(cells), maxColumns)] {
		meaning := roleUnknown
		if cell != "" && len(cell) < 60 && !startsWithDigit(cell) {
			meaning = classify(cell).role
		}
		for _, header := range options.Columns {
			if sameHeader(header, cell) {
				meaning = rolePeriod
			}
		}
		if meaning != roleUnknown && (meaning != roleLooksNeeded && meaning != roleOutside || strings.Count(cell, " ") < 2) {
			score++
		}
		hasTime = hasTime || isTime(meaning) || meaning == roleFrequency
	}
	if !hasTime {
		return 0
	}
	return score
}

func startsWithDigit(cell string) bool { return cell != "" && unicode.IsDigit(rune(cell[0])) }

// isBlank is true of rules and of Markdown's fences too.
func isBlank(cells []string) bool {
	return len(cells) == 1 && strings.HasPrefix(cells[0], "```") ||
		!slices.ContainsFunc(cells, func(cell string) bool { return strings.Trim(cell, "-=:+ ") != "" })
}

// layout sorts rows into titles, the header, comments and tasks.
type layout struct {
	table
	// padded says that a row may leave out empty cells at its end.
	padded bool
	titles int
}

// looksLikeTask reports whether a row has a number for the period, and no further cells.
func (l *layout) looksLikeTask(cells []string) bool {
	numbers := 0
	for i, cell := range cells {
		if i >= len(l.header) && cell != "" {
			return false
		}
		if startsWithDigit(cell) && len(strings.Fields(cell)) <= 2 {
			numbers++
		}
	}
	return numbers >= 2 && (l.padded || len(cells) >= len(l.header))
}

// start takes the header, and the rows above it.
func (l *layout) start(above []row, header row) error {
	l.header, _ = uncomment(header.cells)
	for len(l.header) > 0 && l.header[len(l.header)-1] == "" {
		l.header = l.header[:len(l.header)-1]
	}
	if l.headerLine = header.line; len(l.header) > maxColumns {
		return errorAt(header.line, "more than %d columns, which is the limit; remove the unused ones", maxColumns)
	}
	for i := range l.header {
		l.header[i] = plaintext.FromCell(l.header[i])
	}
	for _, r := range above {
		cells, isComment := uncomment(r.cells)
		switch {
		case isBlank(cells):
		case isComment:
			l.comments = append(l.comments, strings.TrimSpace(strings.Join(cells, ", ")))
		case l.looksLikeTask(cells):
			return errorAt(r.line, "this looks like a task, but stands above the header on line %d; move it, or start it with #", header.line)
		default:
			l.titles++
		}
	}
	return nil
}

// add takes a row below the header.
func (l *layout) add(r row) error {
	cells, isComment := uncomment(r.cells)
	numbered := isComment && len(r.cells[0]) > 1 && r.cells[0][0] == '#' && startsWithDigit(r.cells[0][1:]) && classify(l.header[0]).role != rolePeriod
	switch {
	case isBlank(cells):
		return nil
	case isComment && !(numbered && l.looksLikeTask(cells)): // "#1" can be a task's name.
		if l.looksLikeTask(cells) && len(l.notes) < 20 {
			l.notes = append(l.notes, fmt.Sprintf("Line %d looks like a task, but is a comment and is left out.", r.line))
		}
		return nil
	case len(r.cells) < len(l.header) && !l.padded, len(r.cells) > len(l.header) && strings.Join(r.cells[len(l.header):], "") != "":
		return errorAt(r.line, "uneven rows: %d cells under a header of %d; give each row a cell for each header, "+
			"with a dash for none, quote cells that hold the separator, and start notes with #", len(r.cells), len(l.header))
	}
	if len(l.rows) == 0 && l.takeUnits(r.cells) {
		return nil
	}
	for i := range r.cells {
		r.cells[i] = plaintext.FromCell(r.cells[i])
	}
	return l.addRow(r)
}

// takeUnits adds a row that holds nothing but units to the header.
func (l *layout) takeUnits(cells []string) bool {
	header := slices.Clone(l.header)
	for i, cell := range cells[:min(len(cells), len(header))] {
		word := strings.Trim(cell, "()[] ")
		_, err := task.ParseUnit(word)
		if _, isHertz := hertzPowers[strings.ToLower(word)]; err != nil && !isHertz && !absent(word) {
			return false
		}
		if c := classify(header[i]); !absent(word) && (c.unit == task.Tick && !c.inHertz || c.unit != classify("t "+word).unit) {
			header[i] += " (" + word + ")"
		}
	}
	l.header = header
	return true
}

// describe says where the header is.
func (l *layout) describe(unit string) string {
	text := fmt.Sprintf("header on %s %d", unit, l.headerLine)
	if l.titles > 0 {
		text += ", below " + plaintext.Count(l.titles, "title "+unit)
	}
	return text
}

func errNoHeader() error {
	return errorAt(0, "no header: no row names a period and a budget; start with one such as "+
		"name,criticality,period,deadline,wcet_lo,wcet_hi, or name your columns with --map period=COLUMN --map wcet=COLUMN")
}
