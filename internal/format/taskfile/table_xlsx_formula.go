package taskfile

import (
	"go/ast"
	"go/parser"
	"go/token"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// calculator gives the value of a formula whose stored result is missing or stale. It knows
// only arithmetic on the sheet's own numbers, whose cost is bounded and whose result is beyond doubt.
type calculator struct {
	*sheet
	// stored holds the cells as they were loaded.
	stored []row
	// stale says that the workbook asks to be calculated when it is opened, or was not when it was saved.
	stale bool
	// values holds each cell that was needed. NaN stands for one that has no value, or none yet.
	values map[string]float64
	// depth is how far the formulas that are being calculated nest.
	depth int
}

// maxFormulaDepth bounds the recursion, and leaves room for a formula that refers to the row above in every row.
const maxFormulaDepth = 5 * maxSheetRows

func newCalculator(s *sheet) calculator {
	c := calculator{sheet: s, values: map[string]float64{}}
	for _, r := range s.rows {
		c.stored = append(c.stored, row{line: r.line, cells: slices.Clone(r.cells)})
	}
	p, err := s.book.GetCalcProps()
	isSet := func(flag *bool, value bool) bool { return flag != nil && *flag == value }
	isManual := p.CalcMode != nil && *p.CalcMode == "manual"
	c.stale = err != nil || isSet(p.FullCalcOnLoad, true) || isManual && !isSet(p.CalcOnSave, true)
	return c
}

// pendingFormula returns a cell's formula, unless the stored result can be trusted.
func (c *calculator) pendingFormula(name, stored string) string {
	if stored != "" && !c.stale {
		return ""
	}
	formula, _ := c.book.GetCellFormula(c.name, name)
	kind, _ := c.book.GetCellType(c.name, name)
	if kind == excelize.CellTypeFormula && strings.Contains(formula, `""`) && !c.stale {
		return "" // It gave empty text.
	}
	return formula
}

// value returns the number in a cell.
func (c *calculator) value(name string) (number float64, ok bool) {
	number, known := c.values[name]
	if !known {
		c.values[name] = math.NaN() // A formula that leads back here has no value.
		number = c.calculate(name)
		c.values[name] = number
	}
	return number, !math.IsNaN(number) && !math.IsInf(number, 0)
}

// arithmetic matches a formula of cells, decimal numbers and four operators, which Go writes alike.
var arithmetic = pattern(`^([A-Z\d.() +-]|[*/][A-Z\d.( +-]){1,500}$`)

func (c *calculator) calculate(name string) float64 {
	column, line, err := excelize.CellNameToCoordinates(name)
	at, found := findLine(c.stored, line)
	if err != nil || !found {
		return math.NaN()
	}
	stored := c.stored[at].cell(column - 1)
	formula := strings.ReplaceAll(strings.TrimPrefix(c.pendingFormula(name, stored), "="), "$", "")
	if formula == "" {
		if kind, _ := c.book.GetCellType(c.name, name); !isNumeric(kind) {
			return math.NaN()
		}
		return numberOrNaN(stored)
	}
	if !arithmetic().MatchString(formula) {
		return math.NaN()
	}
	expression, err := parser.ParseExpr(formula)
	if err != nil {
		return math.NaN()
	}
	return c.evaluate(expression)
}

func numberOrNaN(text string) float64 {
	number, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return math.NaN()
	}
	return number
}

func (c *calculator) evaluate(expression ast.Expr) float64 {
	if c.depth == maxFormulaDepth {
		return math.NaN()
	}
	c.depth++
	defer func() { c.depth-- }()

	switch e := expression.(type) {
	case *ast.BasicLit:
		return numberOrNaN(e.Value)
	case *ast.Ident:
		if number, ok := c.value(e.Name); ok {
			return number
		}
	case *ast.ParenExpr:
		return c.evaluate(e.X)
	case *ast.UnaryExpr:
		return operate(0, e.Op, c.evaluate(e.X))
	case *ast.BinaryExpr:
		return operate(c.evaluate(e.X), e.Op, c.evaluate(e.Y))
	}
	return math.NaN()
}

func operate(x float64, operator token.Token, y float64) float64 {
	switch {
	case operator == token.ADD:
		return x + y
	case operator == token.SUB:
		return x - y
	case operator == token.MUL:
		return x * y
	case operator == token.QUO && y != 0:
		return x / y
	}
	return math.NaN()
}
