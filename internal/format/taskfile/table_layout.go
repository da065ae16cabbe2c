package taskfile

import (
	"fmt"
	"slices"
	"strings"

	"mcsched/internal/format/plaintext"
	"mcsched/task"
)

const (
	// headerReach is how many rows that are not blank are searched for the header.
	headerReach = 200
	// enoughHeaders is how many known headers mark a row as a header: a period and a budget.
	enoughHeaders = 2
	// proseBytes is the length from which a cell is taken for prose, and for no header.
	proseBytes = 60
	// maxCommentNotes keeps a file of tasks that are commented out from burying the verdict.
	maxCommentNotes = 20
)

func startsComment(text string) bool {
	return strings.HasPrefix(text, "#") || strings.HasPrefix(text, "//")
}

// uncomment removes a comment mark from the first cell.
func uncomment(cells []string) (bare []string, wasComment bool) {
	if len(cells) == 0 || !startsComment(cells[0]) {
		return cells, false
	}
	bare = slices.Clone(cells)
	bare[0] = strings.TrimLeft(bare[0], "#/ \t")
	return bare, true
}

// countKnownHeaders counts the cells that are known headers, or that Options.Columns
// names. It is 0 unless one of them is a time.
func countKnownHeaders(cells []string, options Options) int {
	known := 0
	hasTime := false
	for _, cell := range atMost(cells, maxColumns) {
		meaning := roleAsHeader(cell, options)

		// These roles can come from one word in the cell, which a title may hold too.
		mayBeGuessed := meaning == roleLooksNeeded || meaning == roleOutside
		isTitle := mayBeGuessed && strings.Count(cell, " ") > 1
		if meaning != roleUnknown && !isTitle {
			known++
		}
		if meaning.givesTime() {
			hasTime = true
		}
	}
	if !hasTime {
		return 0
	}
	return known
}

// roleAsHeader returns what a cell would mean as a header. One that the user names
// counts as a period, whatever its key: it shows that its row is the header.
func roleAsHeader(cell string, options Options) role {
	for _, header := range options.Columns {
		if sameHeader(header, cell) {
			return rolePeriod
		}
	}
	if cell == "" || len(cell) >= proseBytes || startsWithDigit(cell) {
		return roleUnknown
	}
	return classify(cell).role
}

// isBlank is true of rules and of Markdown's fences too.
func isBlank(cells []string) bool {
	if len(cells) == 1 && strings.HasPrefix(cells[0], "```") {
		return true
	}
	for _, cell := range cells {
		if strings.Trim(cell, "-=:+ ") != "" {
			return false
		}
	}
	return true
}

// layout sorts rows into titles, the header, comments and tasks.
type layout struct {
	table
	// padded says that a row may leave out empty cells at its end.
	padded bool
	titles int
}

// start takes the header, and the rows above it.
func (l *layout) start(above []row, header row) error {
	l.headerLine = header.line
	l.header, _ = uncomment(header.cells)
	for len(l.header) > 0 && l.header[len(l.header)-1] == "" {
		l.header = l.header[:len(l.header)-1]
	}
	if len(l.header) > maxColumns {
		return errorAt(header.line, "more than %d columns, which is the limit; remove the unused ones", maxColumns)
	}
	removeGuards(l.header)

	for _, r := range above {
		cells, isComment := uncomment(r.cells)
		if isBlank(cells) {
			continue
		}
		switch {
		case isComment:
			l.comments = append(l.comments, strings.TrimSpace(strings.Join(cells, ", ")))
		case l.looksLikeTask(cells):
			return errorAt(r.line, "this looks like a task, but stands above the header on line %d; "+
				"move it, or start it with #", header.line)
		default:
			l.titles++
		}
	}
	return nil
}

// add takes a row below the header.
func (l *layout) add(r row) error {
	cells, isComment := uncomment(r.cells)
	if isBlank(cells) {
		return nil
	}
	if isComment && !l.looksLikeTask(cells) {
		return nil
	}
	if isComment && !l.isNumberedName(r.cells[0]) {
		if len(l.notes) < maxCommentNotes {
			l.notes = append(l.notes,
				fmt.Sprintf("Line %d looks like a task, but is a comment and is left out.", r.line))
		}
		return nil
	}

	if !l.fitsHeader(r.cells) {
		return errorAt(r.line, "uneven rows: %d cells under a header of %d; give each row a cell for each header, "+
			"with a dash for none, quote cells that hold the separator, and start notes with #",
			len(r.cells), len(l.header))
	}
	if len(l.rows) == 0 && l.holdsOnlyUnits(r.cells) {
		l.addUnitsToHeader(r.cells)
		return nil
	}
	removeGuards(r.cells)
	return l.addRow(r)
}

// removeGuards takes off the apostrophes that keep a spreadsheet from seeing formulas.
func removeGuards(cells []string) {
	for i := range cells {
		cells[i] = plaintext.FromCell(cells[i])
	}
}

// isNumberedName reports whether a row's first cell is a name such as "#1", and no comment.
func (l *layout) isNumberedName(cell string) bool {
	number, hasMark := strings.CutPrefix(cell, "#")
	return hasMark && startsWithDigit(number) && classify(l.header[0]).role != rolePeriod
}

// fitsHeader reports whether a row has a cell for each header, and nothing beyond.
func (l *layout) fitsHeader(cells []string) bool {
	if len(cells) < len(l.header) {
		return l.padded
	}
	return countFilled(cells[len(l.header):]) == 0
}

// looksLikeTask reports whether a row fits the header and has numbers enough for a task.
func (l *layout) looksLikeTask(cells []string) bool {
	const (
		numbersInTask = 2 // a period and a budget
		wordsInTime   = 2 // a number and a unit
	)
	numbers := 0
	for _, cell := range cells {
		if startsWithDigit(cell) && len(strings.Fields(cell)) <= wordsInTime {
			numbers++
		}
	}
	return numbers >= numbersInTask && l.fitsHeader(cells)
}

// unitWord returns "ms" for "(ms)" or "[ms]".
func unitWord(cell string) string { return strings.Trim(cell, "()[] ") }

func (l *layout) holdsOnlyUnits(cells []string) bool {
	for _, cell := range atMost(cells, len(l.header)) {
		word := unitWord(cell)
		_, err := task.ParseUnit(word)
		_, isHertz := hertzPowers[strings.ToLower(word)]
		if err != nil && !isHertz && !absent(word) {
			return false
		}
	}
	return true
}

// addUnitsToHeader appends each unit to its header, unless that names the same one.
func (l *layout) addUnitsToHeader(cells []string) {
	l.header = slices.Clone(l.header)
	for i, cell := range atMost(cells, len(l.header)) {
		word := unitWord(cell)
		if absent(word) {
			continue
		}
		c := classify(l.header[i])
		namesNone := c.unit == task.Tick && !c.inHertz
		namesAnother := c.unit != classify("t "+word).unit
		if namesNone || namesAnother {
			l.header[i] += " (" + word + ")"
		}
	}
}

// describe says where the header is. The noun is "line" or "row".
func (l *layout) describe(noun string) string {
	text := fmt.Sprintf("header on %s %d", noun, l.headerLine)
	if l.titles > 0 {
		text += ", below " + plaintext.Count(l.titles, "title "+noun)
	}
	return text
}

func errNoHeader() error {
	return errorAt(0, "no header: no row names a period and a budget; "+
		"start with one such as name,criticality,period,deadline,wcet_lo,wcet_hi, "+
		"or name your columns with ReadOptions.Columns period=COLUMN ReadOptions.Columns wcet=COLUMN")
}
