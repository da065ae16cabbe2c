package taskfile

import (
	"encoding/csv"
	"slices"
	"strings"
	"testing"
)

func convertText(input string, options Options, format string) (Conversion, error) {
	source, err := Open(strings.NewReader(input), options)
	if err != nil {
		return Conversion{}, err
	}
	entry, _ := source.Next()
	return entry.Convert(format)
}

func TestAConvertedFileIsTheSameSetAndRepeatsEveryNote(t *testing.T) {
	cases := slices.Concat(mappingCases, serviceCases, levelCases)
	for _, c := range slices.Concat(generalCases, lockCases, priorityCases) {
		cases = append(cases, readCase(c))
	}
	for _, c := range cases {
		if c.want == "" {
			continue
		}
		for _, format := range []string{"csv", "json"} {
			checkConversion(t, c, format)
		}
	}
}

func checkConversion(t *testing.T, c readCase, format string) {
	t.Helper()
	conversion, err := convertText(c.input, c.options, format)
	if err != nil {
		t.Errorf("%.200q: %v", c.input, err)
		return
	}
	again, err := convertText(string(conversion.Data), Options{Format: format, Ignore: conversion.Waivers}, format)
	if err != nil {
		t.Errorf("%.200q became %q: %v", c.input, conversion.Data, err)
		return
	}
	before, after := conversion.File.Set, again.File.Set
	notes := strings.Join(after.Notes, "\n")
	isLost := func(note string) bool { return !strings.Contains(notes, note) }
	losesText := slices.ContainsFunc(before.Notes, isLost) || len(without(before.Unused, after.Unused)) > 0
	if requireSame(before, after) != nil || losesText || before.SectionsAssumed != after.SectionsAssumed {
		t.Errorf("%.200q became %q, which reads as %+v, not %+v", c.input, conversion.Data, after, before)
	}
}

func TestATunedModelKeepsItsWaiversAndDoubts(t *testing.T) {
	model := &table{
		header:   []string{"name", "period", "wcet"},
		rows:     []row{{line: 1, cells: []string{"a", "10", "2"}}},
		settings: []setting{{key: "memory", value: "waived"}},
		unjudged: []string{"chains"},
		isModel:  true,
	}
	f, err := model.toFile(Options{Ignore: []string{"memory"}})
	if err != nil {
		t.Fatal(err)
	}
	f.KeepDoubts("csv")
	again, err := ReadOne(strings.NewReader(string(f.Encode("csv"))), Options{})
	if err != nil {
		t.Fatal(err)
	}
	keepsWaiver := slices.Contains(again.Set.Notes, "Before conversion: "+waiverNote+`"memory".`)
	if !keepsWaiver || !slices.Equal(again.Set.Unused, []string{"chains"}) {
		t.Errorf("got the notes %q and the doubts %q", again.Set.Notes, again.Set.Unused)
	}
}

func TestANoteGivesNoUnit(t *testing.T) {
	readCase{
		input: "# mcsched note: Times are in ms.\nname,period,wcet\na,10,1",
		want:  "a:HI:10::1:1", says: "Before conversion: Times are in ms.",
	}.check(t)
	readCase{input: `{"source_notes":3,"tasks":[{"period":5,"wcet":1}]}`, says: "a list of strings"}.check(t)
}

func TestAConvertedTableHoldsNoFormula(t *testing.T) {
	const input = "# a,=1+1\nname,period,wcet,\"x,=2+2\"\n=a,10,1,@b"
	conversion, err := convertText(input, Options{Columns: map[string]string{"name": "x,=2+2"}}, "csv")
	if err != nil {
		t.Fatal(err)
	}
	reader := csv.NewReader(strings.NewReader(string(conversion.Data)))
	reader.FieldsPerRecord, reader.LazyQuotes = -1, true
	rows, err := reader.ReadAll()
	isFormula := func(cell string) bool { return strings.IndexAny(strings.TrimSpace(cell), "=@") == 0 }
	if err != nil || slices.ContainsFunc(slices.Concat(rows...), isFormula) {
		t.Errorf("%v in %s", err, conversion.Data)
	}
}

func TestSeveralProcessorsAreConvertedWhole(t *testing.T) {
	const input = "name,Node,level,period,wcet\na,x,HI,10,1\nb,y,LO,20,2\nc,y,HI,30,3"
	options := Options{Columns: map[string]string{"processor": "Node"}, Keep: []string{"b"}}
	conversion, err := convertText(input, options, "csv")
	if err != nil || !slices.Equal(conversion.File.Set.Processors(), []string{"x", "y"}) || conversion.Waivers != nil {
		t.Fatalf("%+v, %v", conversion, err)
	}
	written := string(conversion.Data)
	readCase{input: written, options: Options{Processor: "y"}, want: "b:LO:20::2>2/ c:HI:30::3:3"}.check(t)
	readCase{input: written, want: "a:HI:10::1:1 b:LO:20::2>2/ c:HI:30::3:3"}.check(t)
}
