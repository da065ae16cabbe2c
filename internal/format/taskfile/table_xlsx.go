package taskfile

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"mcsched/internal/format/plaintext"
	"mcsched/task"
)

// A small workbook can unpack to a vast one. These bound the time and memory that it takes.
const (
	maxUnpackedBytes = 24 * mebibyte
	// maxSheets is how many are searched for a header.
	maxSheets = 50
	// maxSheetRows leaves room for titles and blank rows among the most tasks.
	maxSheetRows = 2 * task.MaxTasks
	// maxSheetColumns leaves room for a wide sheet beside the one with the tasks.
	maxSheetColumns = 5 * maxColumns
	// maxMergedAreas is bounded since each may cover every row.
	maxMergedAreas = 1000
)

// spreadsheetDigits is how many a spreadsheet holds; any further ones are noise from binary fractions.
const spreadsheetDigits = 15

// sheet is a worksheet with a header.
type sheet struct {
	book     *excelize.File
	name     string
	rows     []row
	headerAt int // in rows
}

func readWorkbook(data []byte, options Options) (t *table, err error) {
	if bytes.HasPrefix(data, []byte(compoundFileSignature)) {
		return nil, errors.New("this is an old or encrypted workbook; save it as xlsx or CSV, without a password")
	}
	defer func() { // The library indexes by numbers that the file supplies.
		if cause := recover(); cause != nil {
			t = nil
			err = fmt.Errorf("the workbook is damaged (%v); save it again, or as CSV", cause)
		}
	}()
	limits := excelize.Options{UnzipSizeLimit: maxUnpackedBytes, UnzipXMLSizeLimit: maxUnpackedBytes}
	book, err := excelize.OpenReader(bytes.NewReader(data), limits)
	if err != nil {
		return nil, fmt.Errorf("cannot open the workbook: %w; "+
			"save the task sheet alone, as xlsx or CSV (it may unpack to %d MiB)", err, maxUnpackedBytes/mebibyte)
	}
	defer book.Close()

	s, err := findTaskSheet(book, options)
	if err != nil {
		return nil, err
	}
	t, err = s.toTable()
	if err != nil {
		return nil, err
	}
	others := slices.DeleteFunc(book.GetSheetList(), func(name string) bool { return name == s.name })
	if len(others) > 0 {
		t.description += "; sheets not used: " + plaintext.Names(others)
	}
	return t, nil
}

// findTaskSheet returns the one sheet that has a header, among those that the options allow.
func findTaskSheet(book *excelize.File, options Options) (*sheet, error) {
	all := book.GetSheetList()
	var allowed []string
	for _, name := range all {
		if options.Sheet == "" || strings.EqualFold(name, options.Sheet) {
			allowed = append(allowed, name)
		}
	}
	if len(allowed) == 0 || len(allowed) > maxSheets {
		return nil, fmt.Errorf("the workbook has the sheets %.300s; pick one with ReadOptions.Sheet",
			plaintext.Names(all))
	}

	var found *sheet
	var withHeader []string
	for _, name := range allowed {
		s := &sheet{book: book, name: name}
		if err := s.load(); err != nil {
			return nil, err
		}
		if s.findHeader(options) {
			found = s
			withHeader = append(withHeader, name)
		}
	}
	switch len(withHeader) {
	case 0:
		return nil, errNoHeader()
	case 1:
		return found, nil
	}
	return nil, fmt.Errorf("the sheets %s all hold tasks; pick one with ReadOptions.Sheet",
		plaintext.Names(withHeader))
}

// load reads the stored values, not their rounded display.
func (s *sheet) load() error {
	rows, err := s.book.Rows(s.name)
	if err != nil {
		return err
	}
	defer rows.Close()

	line := 0
	for rows.Next() {
		line++
		if line > excelize.TotalRows {
			break
		}
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return errorAt(line, "sheet %q is damaged: %v; save it again", s.name, err)
		}
		if len(cells) == 0 {
			continue
		}
		if len(cells) > maxSheetColumns || line > maxSheetRows {
			return errorAt(line, "sheet %q is larger than the limit of %d rows and %d columns; "+
				"pick another with ReadOptions.Sheet, or trim it", s.name, maxSheetRows, maxColumns)
		}
		for i := range cells {
			cells[i] = strings.TrimSpace(cells[i])
		}
		s.rows = append(s.rows, row{line: line, cells: cells})
	}
	return rows.Error()
}

// findHeader picks the first row with the most known headers, and reports whether they are enough.
func (s *sheet) findHeader(options Options) bool {
	most := 0
	for i, r := range atMost(s.rows, headerReach) {
		cells, _ := uncomment(r.cells)
		known := countKnownHeaders(cells, options)
		if known > most {
			most = known
			s.headerAt = i
		}
	}
	return most >= enoughHeaders
}

func (s *sheet) toTable() (*table, error) {
	l := layout{padded: true}
	if err := l.start(s.rows[:s.headerAt], s.rows[s.headerAt]); err != nil {
		return nil, err
	}
	rows := s.rows[s.headerAt+1:]

	merged, err := s.book.GetMergeCells(s.name)
	if err != nil || len(merged) > maxMergedAreas {
		return nil, fmt.Errorf("sheet %q is damaged, or has over %d merged cells; save it as CSV",
			s.name, maxMergedAreas)
	}
	for _, area := range merged {
		spreadMerged(rows, area)
	}

	l.commaMayBeDecimal = slices.ContainsFunc(rows, hasTypedComma)
	for _, r := range rows {
		r.padTo(len(l.header))
		if err := s.rewriteNumbers(r, &l.table); err != nil {
			return nil, err
		}
		if err := l.add(r); err != nil {
			return nil, err
		}
	}
	l.description = fmt.Sprintf("sheet %q of a workbook, %s", s.name, l.describe("row"))
	return &l.table, nil
}

// spreadMerged gives a cell that is merged downwards to every row that it covers.
func spreadMerged(rows []row, area excelize.MergeCell) {
	// These count from 1. A name that is invalid gives -1, which matches no row.
	column, firstLine, _ := excelize.CellNameToCoordinates(area.GetStartAxis())
	_, lastLine, _ := excelize.CellNameToCoordinates(area.GetEndAxis())

	top, found := slices.BinarySearchFunc(rows, firstLine, func(r row, line int) int { return r.line - line })
	if !found || column < 1 || column > maxColumns {
		return
	}
	for i := top + 1; i < len(rows) && rows[i].line <= lastLine; i++ {
		rows[i].padTo(column)
		rows[i].cells[column-1] = rows[top].cell(column - 1)
	}
}

var (
	// typedComma matches a number that was typed as text, such as "2,5 ms".
	typedComma = regexp.MustCompile(`^\d+,\d+\s*\pL*$`)
	// plainDisplay matches a number as a format shows it, and captures any unit.
	plainDisplay = regexp.MustCompile(`^-?[\d.,' ]*(?:E[+-]?\d+)?\s*(ns|us|µs|ms|s|Hz|kHz)?$`)
)

func hasTypedComma(r row) bool { return slices.ContainsFunc(r.cells, typedComma.MatchString) }

// rewriteNumbers applies cellText to each cell whose value can bear on the verdict.
func (s *sheet) rewriteNumbers(r row, t *table) error {
	for column, header := range t.header {
		meaning := classify(header).role
		if meaning == roleName || meaning == roleUnused {
			continue
		}
		text, err := s.cellText(r, column, t.commaMayBeDecimal)
		if err != nil {
			return err
		}
		r.cells[column] = text
	}
	return nil
}

// cellText returns a cell as text. A number gets the unit that its format shows,
// and a date or percentage stays one, to be refused.
func (s *sheet) cellText(r row, column int, avoidPoint bool) (string, error) {
	// The cell has been loaded, so its name is valid and its sheet exists.
	stored := r.cells[column]
	name, _ := excelize.CoordinatesToCellName(column+1, r.line)
	formula, _ := s.book.GetCellFormula(s.name, name)
	kind, _ := s.book.GetCellType(s.name, name)

	mayYieldEmptyText := kind == excelize.CellTypeFormula && strings.Contains(formula, `""`)
	if stored == "" && formula != "" && !mayYieldEmptyText {
		return "", errorAt(r.line, "cell %s holds a formula without a stored result; "+
			"open the workbook in a spreadsheet and save it", name)
	}

	number, err := strconv.ParseFloat(stored, 64)
	isNumeric := kind == excelize.CellTypeNumber || kind == excelize.CellTypeUnset
	if err != nil || !isNumeric {
		return stored, nil
	}

	shown, _ := s.book.GetCellValue(s.name, name)
	match := plainDisplay.FindStringSubmatch(strings.TrimSpace(shown))
	if match == nil {
		return shown, nil
	}
	unit := match[1]

	text := strconv.FormatFloat(number, 'g', spreadsheetDigits, 64)
	if avoidPoint {
		text = withoutPoint(text)
	}
	return text + unit, nil
}

// withoutPoint writes 2.5 as 25e-1, which reads alike under either decimal mark.
func withoutPoint(number string) string {
	value, err := task.ParseTime(number)
	if err != nil || !strings.Contains(number, ".") {
		return number
	}
	digits, exponent, _ := value.Decimal()
	return fmt.Sprintf("%de%d", digits, exponent)
}
