package taskfile

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"mcsched/task"
)

// spreadsheetDigits is how many a spreadsheet holds; any further ones are noise from binary fractions.
const spreadsheetDigits = 15

// cellReader turns a sheet's stored values into the text that they mean.
type cellReader struct {
	*sheet
	options Options
	// avoidPoint is set where other cells have a decimal comma.
	avoidPoint bool
	calculator calculator
	// meanings holds each column's role, and formats the format of each style, once needed.
	meanings []role
	formats  map[int]numberFormat
}

func newCellReader(s *sheet, options Options) *cellReader {
	return &cellReader{sheet: s, options: options, calculator: newCalculator(s), formats: map[int]numberFormat{}}
}

// refuseUncalculatedHeader refuses a header whose text a formula has yet to give.
func (c *cellReader) refuseUncalculatedHeader(header row) error {
	for column, cell := range atMost(header.cells, maxColumns) {
		name := cellName(column, header.line)
		if (cell == "" || cell == "0") && c.calculator.pendingFormula(name, cell) != "" {
			return errUncalculated(header.line, name)
		}
	}
	return nil
}

func errUncalculated(line int, name string) error {
	return errorAt(line, "cell %s holds a formula without a stored result that is up to date; "+
		"open the workbook in a spreadsheet, recalculate it and save it", name)
}

// rewrite applies text to each cell whose value can bear on the verdict.
func (c *cellReader) rewrite(r row, t *table) error {
	if c.meanings == nil {
		options := t.followRenamings(c.options)
		for _, header := range t.header {
			c.meanings = append(c.meanings, meaningOfCells(header, options))
		}
	}
	for column, meaning := range atMost(c.meanings, len(r.cells)) {
		if meaning == roleName {
			continue
		}
		text, err := c.text(r, column, meaning)
		switch {
		case err == nil:
			r.cells[column] = text
		case meaning != roleUnused && (meaning != roleUnknown || r.cells[column] == ""):
			return err
		}
	}
	return nil
}

// meaningOfCells returns a column's role once the options are applied.
func meaningOfCells(header string, options Options) role {
	for key, named := range options.Columns {
		if sameHeader(named, header) {
			return role(key)
		}
	}
	if isWaived(header, options) {
		return roleUnused
	}
	c := classify(header)
	if h := recognise(header); c.mayBeGeneral() && h.role.isTime() && !h.isUnit {
		return h.role
	}
	return c.role
}

// text returns a cell's value with all its digits, in the unit that its format shows.
func (c *cellReader) text(r row, column int, meaning role) (string, error) {
	// The cell has been loaded, so its name is valid and its sheet exists.
	stored := r.cells[column]
	name := cellName(column, r.line)
	kind, _ := c.book.GetCellType(c.name, name)
	number, err := strconv.ParseFloat(stored, 64)
	isNumber := err == nil && isNumeric(kind)

	if c.calculator.pendingFormula(name, stored) != "" {
		if number, isNumber = c.calculator.value(name); !isNumber {
			return "", errUncalculated(r.line, name)
		}
	}
	switch {
	case isNumber && !math.IsInf(number, 0) && !math.IsNaN(number):
		text, err := c.numberText(name, number, meaning)
		if err != nil {
			return "", errorAt(r.line, "cell %s %v; type the value as a plain number, in the format General, "+
				"with its unit in the header", name, err)
		}
		return text, nil
	case kind == excelize.CellTypeBool && meaning != roleLevel:
		return strconv.FormatBool(stored == "1"), nil
	case isErrorValue(stored) && meaning.givesTime():
		return "", errErrorValue(r.line, stored)
	case startsWithDigit(stored) && meaning.givesTime():
		return withUnit(stored, c.formatOf(name).textUnit()), nil
	}
	return stored, nil
}

func isNumeric(kind excelize.CellType) bool {
	return kind == excelize.CellTypeNumber || kind == excelize.CellTypeUnset
}

func (c *cellReader) numberText(name string, number float64, meaning role) (string, error) {
	format := c.formatOf(name)
	value, unit, err := format.read(number)
	isLabel := meaning == roleID || meaning == roleLevel || meaning == roleProcessor || meaning == roleUnit
	mayBeProse := meaning == roleUnknown || meaning == roleUnused
	if isLabel && (err != nil || unit != "") || mayBeProse && err != nil {
		return c.book.GetCellValue(c.name, name) // such as "T1", or a date
	}
	if unit != "" && meaning.givesTime() && c.lacksColumnFormat(name) {
		return "", errors.New("does not show the unit that its column's format has")
	}
	if err != nil {
		return "", fmt.Errorf("has the format %.40q, which %w", format.code, err)
	}

	text := strconv.FormatFloat(value, 'g', spreadsheetDigits, 64)
	if c.avoidPoint {
		text = withoutPoint(text)
	}
	return withUnit(text, unit), nil
}

// lacksColumnFormat reports whether a cell shows a bare number, though formatOf gives it its column's format.
func (c *cellReader) lacksColumnFormat(name string) bool {
	column, _, _ := excelize.SplitCellName(name)
	ofColumn, _ := c.book.GetColStyle(c.name, column)
	ofCell, _ := c.book.GetCellStyle(c.name, name)
	if ofCell != ofColumn {
		return false
	}
	shown, _ := c.book.GetCellValue(c.name, name)
	return !math.IsNaN(numberOrNaN(shown))
}

func withUnit(number, unit string) string {
	if unit == "" || unit == "%" {
		return number + unit
	}
	return number + " " + unit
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

// formatOf returns a cell's format, or that of its row or column if it has none.
func (c *cellReader) formatOf(name string) numberFormat {
	style, _ := c.book.GetCellStyle(c.name, name)
	format, ok := c.formats[style]
	if !ok {
		format = parseFormat(c.formatCode(style))
		c.formats[style] = format
	}
	return format
}

func (c *cellReader) formatCode(style int) string {
	styles := c.book.Styles
	if styles == nil || styles.CellXfs == nil || style < 0 || style >= len(styles.CellXfs.Xf) {
		return generalFormat
	}
	id := styles.CellXfs.Xf[style].NumFmtID
	if id == nil {
		return generalFormat
	}
	if styles.NumFmts != nil {
		for _, custom := range styles.NumFmts.NumFmt {
			if custom.NumFmtID == *id {
				return custom.FormatCode
			}
		}
	}
	return builtInFormat(*id)
}
