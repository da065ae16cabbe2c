package taskfile

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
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
	t, err = s.toTable(options)
	if err != nil {
		return nil, err
	}
	others := slices.DeleteFunc(book.GetSheetList(), func(name string) bool { return name == s.name })
	if len(others) > 0 {
		t.description += "; sheets not used: " + plaintext.Names(others)
		t.leaveOut("other sheets")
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
		filled := slices.DeleteFunc(slices.Clone(cells), func(cell string) bool { return cell == "" })
		s.rows = append(s.rows, row{line: line, cells: cells, text: strings.Join(filled, ", ")})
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

func (s *sheet) toTable(options Options) (*table, error) {
	merged, err := s.book.GetMergeCells(s.name)
	if err != nil || len(merged) > maxMergedAreas {
		return nil, fmt.Errorf("sheet %q is damaged, or has over %d merged cells; save it as CSV",
			s.name, maxMergedAreas)
	}
	above, header, rows := s.rows[:s.headerAt], s.rows[s.headerAt], s.rows[s.headerAt+1:]
	cells := newCellReader(s, options)
	if err := cells.refuseUncalculatedHeader(header); err != nil {
		return nil, err
	}
	cells.avoidPoint = slices.ContainsFunc(rows, hasTypedComma)

	// Only the rows of a header are merged sideways to some purpose.
	isTask := func(r row) bool { return slices.ContainsFunc(r.cells, startsWithDigit) }
	firstTask := max(0, slices.IndexFunc(rows, isTask))
	for _, area := range merged {
		spreadSideways(above, area)
		spreadSideways(rows[:firstTask], area)
		s.spreadDownwards(rows, area)
	}

	l := layout{options: options, padded: true, width: maxColumns}
	if err := l.start(above, header); err != nil {
		return nil, err
	}
	l.commaMayBeDecimal = cells.avoidPoint
	for _, r := range rows {
		if l.takeIntoHeader(r) {
			continue
		}
		r.padTo(len(l.header))
		if err := cells.rewrite(r, &l.table); err != nil {
			return nil, err
		}
		if err := l.add(r); err != nil {
			return nil, err
		}
	}
	s.noteHiddenRows(&l.table)
	if err := s.addCellComments(&l.table); err != nil {
		return nil, err
	}
	l.description = fmt.Sprintf("sheet %q of a workbook, %s", s.name, l.describe("row"))
	return &l.table, nil
}

// typedComma matches a number that was typed as text, such as "2,5 ms".
var typedComma = pattern(`^\d+,\d+\s*[\pL%]*$`)

func hasTypedComma(r row) bool { return slices.ContainsFunc(r.cells, typedComma().MatchString) }

// findLine returns the place of the row on a line.
func findLine(rows []row, line int) (at int, found bool) {
	return slices.BinarySearchFunc(rows, line, func(r row, line int) int { return r.line - line })
}

// spreadSideways gives a merged cell to every column that it covers.
func spreadSideways(rows []row, area excelize.MergeCell) {
	// These count from 1. A name that is invalid gives -1, which matches no row.
	first, line, _ := excelize.CellNameToCoordinates(area.GetStartAxis())
	last, _, _ := excelize.CellNameToCoordinates(area.GetEndAxis())
	at, found := findLine(rows, line)
	if !found || first < 1 || last > maxColumns {
		return
	}
	rows[at].padTo(last)
	for column := first; column < last; column++ {
		rows[at].cells[column] = rows[at].cells[first-1]
	}
}

// spreadDownwards gives a merged cell, with its format, to every row that it covers.
func (s *sheet) spreadDownwards(rows []row, area excelize.MergeCell) {
	column, firstLine, _ := excelize.CellNameToCoordinates(area.GetStartAxis())
	_, lastLine, _ := excelize.CellNameToCoordinates(area.GetEndAxis())
	top, found := findLine(rows, firstLine)
	if !found || column < 1 || column > maxColumns {
		return
	}
	last := top
	for last+1 < len(rows) && rows[last+1].line <= lastLine {
		last++
		rows[last].padTo(column)
		rows[last].cells[column-1] = rows[top].cell(column - 1)
	}
	// Both cells have been loaded. A style that does not exist is refused where it is read.
	style, _ := s.book.GetCellStyle(s.name, area.GetStartAxis())
	_ = s.book.SetCellStyle(s.name, area.GetStartAxis(), cellName(column-1, rows[last].line), style)
}

// cellName returns "A1" for column 0 on line 1.
func cellName(column, line int) string {
	name, _ := excelize.CoordinatesToCellName(column+1, line) // A cell that was loaded has a name.
	return name
}

// noteHiddenRows says that tasks count though they are out of sight, as behind a filter.
func (s *sheet) noteHiddenRows(t *table) {
	var hidden []int
	for _, r := range t.rows {
		if visible, err := s.book.GetRowVisible(s.name, r.line); err == nil && !visible {
			hidden = append(hidden, r.line)
		}
	}
	if len(hidden) > 0 {
		t.notes = append(t.notes, fmt.Sprintf("Hidden rows count like the others: %s, from row %d.",
			plaintext.Count(len(hidden), "task"), hidden[0]))
	}
}

// addCellComments adds the comments on times and titles as remarks, since one may give a unit.
func (s *sheet) addCellComments(t *table) error {
	comments, err := s.book.GetComments(s.name)
	if err != nil {
		return fmt.Errorf("the comments of sheet %q are damaged: %w; save it again, or as CSV", s.name, err)
	}
	for _, c := range comments {
		t.leaveOut("comments")
		text := c.Text
		for _, run := range c.Paragraph {
			text += run.Text
		}
		column, line, _ := excelize.CellNameToCoordinates(c.Cell)
		if line >= t.headerLine {
			header := row{cells: t.header}.cell(column - 1)
			if !classify(header).role.givesTime() {
				continue
			}
			text = parseHeader(header).words + ": " + text
		}
		t.remarks = append(t.remarks, text)
	}
	return nil
}
