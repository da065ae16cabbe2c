package taskfile

import (
	"archive/zip"
	"bytes"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"mcsched/internal/testsets"
	"mcsched/task"
)

const (
	clean = "name,criticality,period (ms),deadline (ms),wcet_lo (ms),wcet_hi (ms)\n" +
		"räte,HI,2.5,2,0.3,0.55\n" +
		"log,LO,2000,,10,\n"
	cleanRead = "räte:HI:2.5ms:2ms:0.3ms:0.55ms log:LO:2000ms::10ms"
)

func encoded(text string, e encoding.Encoding) string {
	text, _ = e.NewEncoder().String(text)
	return text
}

func workbook(change func(*excelize.File)) string {
	book := excelize.NewFile()
	for i, row := range [][]any{
		{"name", "criticality", "period (ms)", "deadline (ms)", "wcet_lo (ms)", "wcet_hi (ms)"},
		{"räte", "HI", 2.5, 2, math.Nextafter(0.3, 1), 0.55},
		{"log", "LO", 2000, nil, 10},
	} {
		book.SetSheetRow("Sheet1", fmt.Sprint("A", i+1), &row)
	}
	change(book)
	buffer, _ := book.WriteToBuffer()
	return buffer.String()
}

func formatted(cell, format string) func(*excelize.File) {
	return func(book *excelize.File) {
		style, _ := book.NewStyle(&excelize.Style{CustomNumFmt: &format})
		book.SetCellStyle("Sheet1", cell, cell, style)
	}
}

func TestVariantsReadAlike(t *testing.T) {
	semicolons := strings.ReplaceAll(clean, ",", ";")
	for _, input := range []string{
		clean,
		semicolons,
		strings.ReplaceAll(semicolons, ".", ","),
		"sep=;\n" + semicolons,
		strings.ReplaceAll(semicolons, "2000", "2 000"),
		strings.ReplaceAll(clean, ",", "\t"),
		strings.ReplaceAll(clean, "\n", "\r"),
		strings.ReplaceAll(clean, "\n", ",,\r\n\r\n"),
		"Task budgets, by period\n,,\n# name, period\n" + clean + "// end",
		"#" + clean,
		strings.ReplaceAll(clean, "räte,", `"räte" , `),
		strings.NewReplacer("(ms)", "（ms）", "2.5", "２．５").Replace(clean),
		encoded(clean, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		encoded(clean, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		encoded(clean, charmap.Windows1252),
		"name,level,T,D,clo,chi\n,,ms,[ms],ms,ms\nräte,HI,2.5,2,0.3,0.55\nlog,LO,2000,,10,",
		"name level period deadline clo chi\n" +
			"räte HI 2.5 ms 2ms 0.3ms 0.55ms\n" +
			"log LO 2000ms - 10ms -",
		"Task Name  Level  Period (ms)  Deadline  C(LO)  C(HI)\n" +
			"räte       HI             2.5         2    0.3   0.55\n" +
			"log        LO            2000               10",
		"| name | level | T (ms) | D | clo | chi |\n" +
			"|---|---|--:|--:|--:|--:|\n" +
			"| räte | HI | 2.5 | 2 | 0.3 | 0.55 |\n" +
			"| log | LO | 2000 | | 10 | |",
		"unit: ms\n" +
			"tasks:\n" +
			"  räte: {level: HI, period: 2.5, deadline: 2, wcet: [0.3, 0.55]}\n" +
			"  log:\n" +
			"    <<: &slow {period: 02000}\n" +
			"    level: LO\n" +
			"    wcet_lo: 10\n",
		workbook(func(*excelize.File) {}),
		workbook(formatted("E2", "0")),
		workbook(formatted("C3", "#,##0.00")),
		workbook(func(book *excelize.File) { book.SetCellStr("Sheet1", "C2", "2,5") }),
		workbook(func(book *excelize.File) {
			book.InsertRows("Sheet1", 1, 2)
			book.SetCellStr("Sheet1", "A1", "Budgets")
			book.NewSheet("Notes")
		}),
	} {
		readCase{input: input, want: cleanRead}.check(t)
	}
}

func zipBomb() string {
	var buffer bytes.Buffer
	archive := zip.NewWriter(&buffer)
	archive.CreateRaw(&zip.FileHeader{Name: "xl/sharedStrings.xml", Method: zip.Deflate, UncompressedSize64: 5 << 30})
	archive.Close()
	return buffer.String()
}

func TestFormats(t *testing.T) {
	twoSheets := workbook(func(book *excelize.File) {
		book.NewSheet("Spare")
		book.SetSheetRow("Spare", "A1", &[]any{"period", "wcet"})
		book.SetSheetRow("Spare", "A2", &[]any{5, 1})
	})
	const simso = `<simulation><sched overhead="0"/><processors>%s</processors>` +
		`<tasks><task name="a" ACET="1" WCET="2.0" period="10" deadline="8" task_type="%s"/></tasks></simulation>`
	const mcdag = `<mcsystem><mcdag deadline="9"><actor name="a"><clo>1</clo><chi>0</chi></actor></mcdag>` +
		`<cores number="1"/></mcsystem>`
	laughs := "a0: &a0 [x, x, x, x]\n"
	for k := 1; k < 30; k++ {
		laughs += fmt.Sprintf("a%d: &a%[1]d [*a%d, *a%[2]d, *a%[2]d]\n", k, k-1)
	}
	for _, c := range []readCase{
		{input: "period;wcet\n1.500;1", says: "ReadOptions.Decimal"},
		{input: "period;wcet\n1.500;0,5", says: "ReadOptions.Decimal"},
		{input: "period;wcet\n1.500;0,5", options: Options{Decimal: "comma"}, want: "task1:HI:1500::0.5:0.5"},
		{input: "period;wcet\n1,500;0,5", want: "task1:HI:1.5::0.5:0.5"},
		{input: "name,period,wcet\n#1,5,1\n# b,6,1", want: "#1:HI:5::1:1", says: "Line 3 looks like a task"},
		{input: "a,5,1\nname,period,wcet\nb,6,1", says: "above the header"},
		{input: "name,period,wcet\na,5,1\nTotal,5,1", says: "row of totals"},
		{input: "a,5,1\nb,6,1", says: "no header"},
		{
			input:   "x,cycle,cost\na,5,1",
			options: Options{Columns: map[string]string{"period": "cycle", "wcet": "cost"}},
			want:    "task1:HI:5::1:1",
		},
		{input: "name period deadline wcet\na 5 1", says: "uneven rows"},
		{input: "name,period,wcet\n\"a,5,1\nb,6,1", says: "quote is not closed"},
		{input: "P T IN E3 E2 E1\n1 A 05 02 01 01", says: "budgets for 3 levels"},
		{input: "period,wcet,copies,cores\n5,1,1,2\n5,1,2,1", says: `Also, on line 2: column "cores"`},
		{input: twoSheets, says: "pick one with ReadOptions.Sheet"},
		{input: twoSheets, options: Options{Sheet: "spare"}, want: "task1:HI:5::1:1"},
		{input: workbook(formatted("E3", `0" us"`)), says: "units disagree"},
		{input: workbook(formatted("C3", "yyyy-mm-dd")), says: "shows a date"},
		{
			input: workbook(func(book *excelize.File) { book.MergeCell("Sheet1", "D2", "D3") }),
			want:  strings.Replace(cleanRead, "::", ":2ms:", 1),
		},
		{
			input: workbook(func(book *excelize.File) { book.SetCellFormula("Sheet1", "D3", "MIN(C3,5)") }),
			says:  "without a stored result",
		},
		{input: zipBomb(), says: "may unpack to 24 MiB"},
		{input: "\xD0\xCF\x11\xE0\xA1\xB1", says: "save it as xlsx"},
		{input: fmt.Sprintf(simso, `<processor speed="1.0"/>`, "Periodic"), want: "a:HI:10ms:8ms:2ms:2ms"},
		{input: fmt.Sprintf(simso, `<processor/><processor/>`, "Periodic"), says: "among 2 processors"},
		{
			input: fmt.Sprintf(simso, `<processor speed="0.5" cs_overhead="3"/>`, "APeriodic"),
			says:  `"cs_overhead" holds "3"`,
		},
		{input: mcdag, want: "a:LO:9::1:0"},
		{input: strings.Repeat("<a>", 1e5), says: "nested too deeply"},
		{input: "tasks: " + strings.Repeat("[", 1e5), says: "nested too deeply"},
		{input: laughs + "tasks: *a29", says: "too many values"},
		{
			input: "idle: {period: 5, wcet: 1}\ntasks:\n  - {period: 5, wcet: 1}",
			want:  "task1:HI:5::1:1",
			says:  "not counted again",
		},
		{input: "idle: {period: 6, wcet: 1}\ntasks:\n  - {period: 5, wcet: 1}", says: "looks like a task"},
		{input: strings.Repeat("x", MaxBytes+1), says: "more than 16 MiB"},
		{input: "<a>\n<b/>\n" + strings.Repeat(" ", maxXMLBytes), says: "more than 64 MiB of XML"},
	} {
		c.check(t)
	}
}

func TestWildFiles(t *testing.T) {
	columns := func(pairs ...string) map[string]string {
		m := map[string]string{}
		for i := 0; i < len(pairs); i += 2 {
			m[pairs[i]] = pairs[i+1]
		}
		return m
	}
	for _, c := range []struct {
		file string
		// refusals are named without the options, which then settle them.
		refusals    []string
		options     Options
		tasks, hi   int
		utilisation float64
	}{
		{
			file:  "opam-esail.csv",
			tasks: 25, hi: 20, utilisation: 0.8464,
		},
		{
			file:     "opam-ics.csv",
			refusals: []string{"Dependency"},
			options:  Options{Ignore: []string{"Dependency"}},
			tasks:    6, hi: 3, utilisation: 1.0042,
		},
		{
			file:     "safe-adcs.csv",
			refusals: []string{"range"},
			options:  Options{Columns: columns("wcet", "WCET min")},
			tasks:    34, hi: 23, utilisation: 0.2428,
		},
		{
			file:  "nmr-hc-lc.csv",
			tasks: 20, hi: 15, utilisation: 3.1468,
		},
		{
			file:     "mcdag-px4.xml",
			refusals: []string{"precedence", "cores"},
			options:  Options{Ignore: []string{"precedence", "cores"}},
			tasks:    21, hi: 13, utilisation: 2.6333,
		},
		{
			file:    "toro-two-cores.csv",
			options: Options{Processor: "core_1"},
			tasks:   3, hi: 3, utilisation: 0.6,
		},
		{
			file:     "toro-no-wcet.csv",
			refusals: []string{"LET_T1", "execution time"},
		},
		{
			file:    "generator-jitter-pe.csv",
			options: Options{Ignore: []string{"PE"}},
			tasks:   15, hi: 15, utilisation: 0.4991,
		},
		{
			file:  "letters-ntdcp.csv",
			tasks: 4, hi: 4, utilisation: 0.8625,
		},
		{
			file:  "edfvd-hash-header.txt",
			tasks: 3, hi: 2, utilisation: 0.6,
		},
		{
			file:     "three-levels-t-is-name.txt",
			refusals: []string{"not numeric", "3 levels"},
			options:  Options{Columns: columns("period", "IN", "name", "T", "wcet", "E1")},
			tasks:    12, hi: 12, utilisation: 1.7755,
		},
		{
			file:     "wcet-pairs.json",
			refusals: []string{"backup_WCET", "ReadOptions.HILevels"},
			options:  Options{Ignore: []string{"backup_WCET"}, HILevels: []string{"2"}},
			tasks:    15, hi: 8, utilisation: 4.3983,
		},
		{
			file:     "zero-one-long-decimals.csv",
			refusals: []string{"ReadOptions.HILevels"},
			options:  Options{HILevels: []string{"1"}},
			tasks:    10, hi: 2, utilisation: 2.0924,
		},
		{
			file:  "simso-seat-heater.xml",
			tasks: 11, hi: 11, utilisation: 0.734,
		},
		{
			file:  "workload-dispatcher.yml",
			tasks: 4, hi: 4, utilisation: 1.05,
		},
	} {
		c.options.Name = testsets.Shared(t, "wild/"+c.file)
		data, _ := os.ReadFile(c.options.Name)
		for _, cause := range c.refusals {
			readCase{input: string(data), options: Options{Name: c.file}, says: cause}.check(t)
		}
		file, err := ReadOne(bytes.NewReader(data), c.options)
		if (err != nil) != (c.tasks == 0) {
			t.Errorf("%s: %v", c.file, err)
		}
		if err != nil {
			continue
		}
		var hi int
		var utilisation float64
		for _, k := range file.Set.Tasks {
			budget, _ := k.BudgetLO.Rat().Float64()
			period, _ := k.Period.Rat().Float64()
			utilisation += budget / period
			if k.Criticality == task.HI {
				hi++
			}
		}
		if len(file.Set.Tasks) != c.tasks || hi != c.hi || math.Abs(utilisation-c.utilisation) > 1e-4 {
			t.Errorf("%s: %d tasks, %d HI, utilisation %v; %q",
				c.file, len(file.Set.Tasks), hi, utilisation, file.Set.Notes)
		}
	}
}
