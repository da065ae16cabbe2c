package taskfile

import (
	"fmt"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

const testSheet = "Sheet1"

// shown is a cell with a format: a code, or the number of a built-in one.
type shown struct{ value, format any }

// formula is a cell with a stored result, or nil for none.
type formula struct {
	text   string
	stored any
}

// sheetOf returns a workbook with the rows, after the changes.
func sheetOf(rows [][]any, changes ...func(*excelize.File)) string {
	book := excelize.NewFile()
	for line, cells := range rows {
		for column, cell := range cells {
			put(book, cellName(column, line+1), cell)
		}
	}
	for _, change := range changes {
		change(book)
	}
	buffer, _ := book.WriteToBuffer()
	return buffer.String()
}

func styleOf(book *excelize.File, format any) int {
	var style excelize.Style
	if code, ok := format.(string); ok {
		style.CustomNumFmt = &code
	} else {
		style.NumFmt = format.(int)
	}
	id, _ := book.NewStyle(&style)
	return id
}

func put(book *excelize.File, name string, cell any) {
	switch cell := cell.(type) {
	case shown:
		put(book, name, cell.value)
		book.SetCellStyle(testSheet, name, name, styleOf(book, cell.format))
	case formula:
		book.SetCellValue(testSheet, name, cell.stored)
		book.SetCellFormula(testSheet, name, cell.text)
	case nil:
	default:
		book.SetCellValue(testSheet, name, cell)
	}
}

func merging(areas ...string) func(*excelize.File) {
	return func(book *excelize.File) {
		for _, area := range areas {
			from, to, _ := strings.Cut(area, ":")
			book.MergeCell(testSheet, from, to)
		}
	}
}

func markedForRecalculation(book *excelize.File) {
	book.SetCalcProps(&excelize.CalcPropsOptions{FullCalcOnLoad: new(true)})
}

func TestNumberFormats(t *testing.T) {
	const day = 24 * 60 * 60
	for _, c := range []struct {
		value, format any
		// budget is the one read, or else says is part of the refusal.
		budget, says string
	}{
		{value: 1.4, format: `0 "μs"`, budget: "1.4us"},
		{value: 1.4, format: `0\ \µ\s`, budget: "1.4us"},
		{value: 1.4, format: `0.0 ms`, budget: "1.4ms"},
		{value: 1.4, format: `General" msec"`, budget: "1.4ms"},
		{value: 1.4, format: `0" [ms]"`, budget: "1.4ms"},
		{value: 1.4, format: `"ms "0`, budget: "1.4ms"},
		{value: 1.4, format: `#,##0\ [$µs-407]`, budget: "1.4us"},
		{value: 1.4, format: `[Blue]_(* 0" ns"_);[Red]\(0" s"\);"-";@`, budget: "1.4ns"},
		{value: 1.4, format: `0.0E+00" s"`, budget: "1.4s"},
		{value: 1.25, format: `# ?/4" ms"`, budget: "1.25ms"},
		{value: 1234.5, format: `#\ ##0" us"`, budget: "1234.5us"},
		{value: "2.5", format: `@" ms"`, budget: "2.5ms"},
		{value: 999, format: `[<1000]0" us";0.0," ms"`, budget: "999us"},
		{value: 1234, format: `[<1000]0" us";0.0," ms"`, budget: "1.234ms"},
		{value: 2500000, format: `[>=1000000]0.0,," s";[>=1000]0.0," ms";0" us"`, budget: "2.5s"},
		{value: 2500, format: `[>=1000000]0.0,," s";[>=1000]0.0," ms";0" us"`, budget: "2.5ms"},
		{value: 2500, format: `0,.0" ms"`, budget: "2.5ms"},
		{value: 0.07, format: 9, budget: "42s"},
		{value: 7, format: `0"%"`, budget: "42s"},
		{value: 2, format: `0" min"`, budget: "120s"},
		{value: 1.5 / day, format: `ss.000`, budget: "1.5s"},
		{value: 90.0 / day, format: 45, budget: "90s"},
		{value: 90.0 / day, format: `[s]`, budget: "90s"},
		{value: 90.0 / day, format: `[$-F400]hh:mm:ss`, budget: "90s"},

		{value: 2500, format: `0.0,`, says: "divides the value by 1000"},
		{value: 2500, format: `0.0,"k"`, says: `"k"`},
		{value: 2500, format: `0"."000" ms"`, says: "shows another value"},
		{value: 2, format: `0"000 us"`, says: "shows another value"},
		{value: 2, format: `"n/a"`, says: "shows another value"},
		{value: 2, format: `0" furlongs"`, says: "furlongs"},
		{value: 2, format: `0" cycles"`, says: "cycles"},
		{value: 45413, format: `dd.mm.yyyy`, says: "a date"},
		{value: 45413, format: `yyyymmdd`, says: "a date"},
		{value: 45413, format: `d.m`, says: "a date"},
		{value: 45413, format: 14, says: "a date"},
		{value: 45413, format: 31, says: "a date"},
		{value: 10, format: `mm:ss`, says: "a time of day"},
		{value: 90.0 / day, format: 20, says: "a time of day"},
		{value: 90.0 / day, format: `h:mm:ss AM/PM`, says: "a time of day"},
		{value: true, format: 0, says: "invalid time"},
	} {
		t.Run(fmt.Sprint(c.value, c.format), func(t *testing.T) {
			book := sheetOf([][]any{{"name", "period", "wcet"}, {"a", "600s", shown{c.value, c.format}}})
			want := ""
			if c.budget != "" {
				want = "a:HI:600s::" + c.budget + ":" + c.budget
			}
			readCase{input: book, want: want, says: c.says}.check(t)
		})
	}
}

func TestAwkwardWorkbooks(t *testing.T) {
	header := []any{"name", "period", "wcet"}
	first := []any{"a", 10, 6}
	dated := [][]any{{"name", "period", "wcet", "reviewed"}, {"a", 10, 6, shown{45413, 14}}}
	for name, c := range map[string]readCase{
		"a formula never calculated": {
			input: sheetOf([][]any{header, first, {"b", formula{"$B$2*2", nil}, formula{"(B3-C2)/4", nil}}}),
			want:  "a:HI:10::6:6 b:HI:20::3.5:3.5",
		},
		"a stale result": {
			input: sheetOf([][]any{header, first, {"b", 10, formula{"C2", 1}}}, markedForRecalculation),
			want:  "a:HI:10::6:6 b:HI:10::6:6",
		},
		"a stale function": {
			input: sheetOf([][]any{header, first, {"b", 10, formula{"MAX(C2,1)", 0}}}, markedForRecalculation),
			says:  "cell C3 holds a formula",
		},
		"a circular formula": {
			input: sheetOf([][]any{header, {"a", formula{"C2+1", nil}, formula{"B2", nil}}}),
			says:  "cell B2 holds a formula",
		},
		"a row of errors": {
			input: sheetOf([][]any{header, first, {"#BEZUG!", "#BEZUG!", "#BEZUG!"}}),
			says:  "spreadsheet's error",
		},
		"a hidden row": {
			input: sheetOf([][]any{header, first, {"b", 10, 5}}, func(book *excelize.File) {
				book.SetRowVisible(testSheet, 3, false)
			}),
			want: "a:HI:10::6:6 b:HI:10::5:5",
			says: "Hidden rows count",
		},
		"a date that does not matter": {input: sheetOf(dated), want: "a:HI:10::6:6"},
		"a unit merged downwards": {
			input: sheetOf([][]any{header, {"a", shown{10, `0" ms"`}, "1ms"}, {"b", nil, "2ms"}}, merging("B2:B3")),
			want:  "a:HI:10ms::1ms:1ms b:HI:10ms::2ms:2ms",
		},
		"a format on a mapped column": {
			input:   sheetOf([][]any{{"name", "period", "bcet"}, {"a", "10ms", shown{1.4, `0" us"`}}}),
			options: Options{Columns: map[string]string{"wcet": "bcet"}},
			want:    "a:HI:10ms::1.4us:1.4us",
		},
		"a cell without its column's format": {
			input: sheetOf(nil, func(book *excelize.File) {
				book.SetColStyle(testSheet, "B", styleOf(book, `0" s"`))
				book.SetSheetRow(testSheet, "A1", &header)
				book.SetSheetRow(testSheet, "A2", &first)
				book.SetCellStyle(testSheet, "B2", "B2", 0)
			}),
			says: "does not show the unit",
		},
		"hertz": {
			input: sheetOf([][]any{{"name", "rate", "wcet"}, {"a", shown{400, `0" Hz"`}, "1ms"}}),
			want:  "a:HI:0.0025s::1ms:1ms",
		},
		"a comment on a header": {
			input: sheetOf([][]any{{"name", "period (ms)", "wcet"}, first}, func(book *excelize.File) {
				book.AddComment(testSheet, excelize.Comment{Cell: "C1", Text: "measured, in us"})
			}),
			want: "a:HI:10ms::6us:6us",
		},
		"units merged above": {
			input: sheetOf([][]any{
				{"Rover, rev. B"},
				{nil, "Times [us]", nil, nil, "Worst case (ms)"},
				{"name", "period", "deadline", "wcet_lo", "wcet_hi", "level"},
				{"a", 9000, 8000, 500, 2, "HI"},
			}, merging("A1:F1", "B2:D2")),
			want: "a:HI:9000us:8000us:500us:2ms",
		},
		"three rows of header": {
			input: sheetOf([][]any{
				{"Task", "Level", "Period", "Execution time"},
				{nil, nil, nil, "HI mode", "LO mode"},
				{nil, nil, "ms", "us"},
				{"a", "HI", 10, 900, 300},
			}, merging("A1:A3", "B1:B3", "C1:C2", "D1:E1", "D3:E3")),
			want: "a:HI:10ms::300us:900us",
		},
		"a merged title over the whole table": {
			input: sheetOf([][]any{{"Task timing (draft)"}, header, first}, merging("A1:C1")),
			want:  "a:HI:10::6:6",
		},
	} {
		t.Run(name, c.check)
	}
}
