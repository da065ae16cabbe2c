package taskfile

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"mcsched/internal/format/plaintext"
	"mcsched/task"
)

const (
	maxUnpacked = 24 << 20
	maxSheets   = 50
	maxRows     = 2 * task.MaxTasks
)

// sheet is a worksheet with a header.
type sheet struct {
	book   *excelize.File
	name   string
	rows   []row
	header int // its place in rows
}

func readWorkbook(data []byte, options Options) (_ *table, err error) {
	defer func() { // The library indexes by numbers that the file supplies.
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the workbook is damaged (%v); save it again, or as CSV", cause)
		}
	}()
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: maxUnpacked, UnzipXMLSizeLimit: maxUnpacked})
	if err != nil {
		return nil, fmt.Errorf("cannot open the workbook: %w; save the task sheet alone, as xlsx or CSV (it may unpack to %d MiB)", err, maxUnpacked>>20)
	}
	defer book.Close()
	all := book.GetSheetList()
	names := slices.DeleteFunc(slices.Clone(all), func(name string) bool { return options.Sheet != "" && !strings.EqualFold(name, options.Sheet) })
	if len(names) == 0 || len(names) > maxSheets {
		return nil, fmt.Errorf("the workbook has the sheets %.300s; pick one with --sheet", plaintext.Names(all))
	}
	var found []*sheet
	var foundNames []string
	for _, name := range names {
		s := &sheet{book: book, name: name}
		if err := s.load(); err != nil {
			return nil, err
		}
		if s.findHeader(options) {
			found, foundNames = append(found, s), append(foundNames, name)
		}
	}
	switch {
	case len(found) == 0:
		return nil, errNoHeader()
	case len(found) > 1:
		return nil, fmt.Errorf("the sheets %s all hold tasks; pick one with --sheet", plaintext.Names(foundNames))
	}
	t, err := found[0].table()
	if others := slices.DeleteFunc(all, func(name string) bool { return name == foundNames[0] }); err == nil && len(others) > 0 {
		t.description += "; sheets not used: " + plaintext.Names(others)
	}
	return t, err
}

// load reads the stored values, not their rounded display.
func (s *sheet) load() error {
	rows, err := s.book.Rows(s.name)
	if err != nil {
		return err
	}
	defer rows.Close()
	for line := 1; rows.Next() && line <= excelize.TotalRows; line++ {
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		switch {
		case err != nil:
			return errorAt(line, "sheet %q is damaged: %v; save it again", s.name, err)
		case len(cells) > 5*maxColumns, len(cells) > 0 && line > maxRows:
			return errorAt(line, "sheet %q is larger than the limit of %d rows and %d columns; pick another with --sheet, or trim it", s.name, maxRows, maxColumns)
		case len(cells) > 0:
			for i := range cells {
				cells[i] = strings.TrimSpace(cells[i])
			}
			s.rows = append(s.rows, row{line, cells})
		}
	}
	return rows.Error()
}

func (s *sheet) findHeader(options Options) bool {
	best := 1
	for i, r := range s.rows[:min(len(s.rows), headerReach)] {
		cells, _ := uncomment(r.cells)
		if score := headerScore(cells, options); score > best {
			best, s.header = score, i
		}
	}
	return best > 1
}

func (s *sheet) table() (*table, error) {
	l := layout{padded: true}
	if err := l.start(s.rows[:s.header], s.rows[s.header]); err != nil {
		return nil, err
	}
	rows := s.rows[s.header+1:]
	merged, err := s.book.GetMergeCells(s.name)
	if err != nil || len(merged) > 1000 {
		return nil, fmt.Errorf("sheet %q is damaged, or has over 1000 merged cells; save it as CSV", s.name)
	}
	for _, area := range merged {
		spread(rows, area)
	}
	l.commaMayBeDecimal = slices.ContainsFunc(rows, func(r row) bool { return slices.ContainsFunc(r.cells, typedComma.MatchString) })
	for _, r := range rows {
		r.cells = append(r.cells, make([]string, max(0, len(l.header)-len(r.cells)))...)
		for column, header := range l.header {
			if meaning := classify(header).role; meaning != roleName && meaning != roleUnused {
				if r.cells[column], err = s.value(r, column, l.commaMayBeDecimal); err != nil {
					return nil, err
				}
			}
		}
		if err := l.add(r); err != nil {
			return nil, err
		}
	}
	l.description = fmt.Sprintf("sheet %q of a workbook, %s", s.name, l.describe("row"))
	return &l.table, nil
}

// spread gives a cell that is merged downwards to every row that it covers.
func spread(rows []row, area excelize.MergeCell) {
	column, first, _ := excelize.CellNameToCoordinates(area.GetStartAxis())
	_, last, _ := excelize.CellNameToCoordinates(area.GetEndAxis())
	at, found := slices.BinarySearchFunc(rows, first, func(r row, line int) int { return r.line - line })
	for i := at + 1; found && column >= 1 && column <= maxColumns && i < len(rows) && rows[i].line <= last; i++ {
		rows[i].cells = append(rows[i].cells, make([]string, max(0, column-len(rows[i].cells)))...)
		rows[i].cells[column-1] = rows[at].cell(column - 1)
	}
}

var (
	typedComma = regexp.MustCompile(`^\d+,\d+\s*\pL*$`)
	// plainDisplay matches a number as a format shows it, perhaps with a unit.
	plainDisplay = regexp.MustCompile(`^-?[\d.,' ]*(?:E[+-]?\d+)?\s*(ns|us|µs|ms|s|Hz|kHz)?$`)
)

// value returns a cell as text. A number gets the unit that its format shows,
// and a date or percentage stays one, to be refused.
func (s *sheet) value(r row, column int, avoidPoint bool) (string, error) {
	cell := r.cells[column]
	name, _ := excelize.CoordinatesToCellName(column+1, r.line)
	if formula, _ := s.book.GetCellFormula(s.name, name); cell == "" && formula != "" {
		if kind, _ := s.book.GetCellType(s.name, name); kind != excelize.CellTypeFormula || !strings.Contains(formula, `""`) {
			return "", errorAt(r.line, "cell %s holds a formula without a stored result; open the workbook in a spreadsheet and save it", name)
		}
	}
	number, err := strconv.ParseFloat(cell, 64)
	if kind, _ := s.book.GetCellType(s.name, name); err != nil || kind != excelize.CellTypeNumber && kind != excelize.CellTypeUnset {
		return cell, nil
	}
	shown, _ := s.book.GetCellValue(s.name, name)
	match := plainDisplay.FindStringSubmatch(strings.TrimSpace(shown))
	if match == nil {
		return shown, nil
	}
	// A spreadsheet holds 15 digits; any further ones are noise from binary fractions.
	cell = strconv.FormatFloat(number, 'g', 15, 64)
	if exact, err := task.ParseTime(cell); avoidPoint && err == nil && strings.Contains(cell, ".") {
		digits, exponent, _ := exact.Decimal()
		cell = fmt.Sprintf("%de%d", digits, exponent)
	}
	return cell + match[1], nil
}
