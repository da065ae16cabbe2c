package taskfile

import (
	"strings"
	"testing"
)

func TestACutThatDropsAHigherLevelGetsAWarning(t *testing.T) {
	for _, c := range []struct{ header, levels, high, warning string }{
		{"ASIL", "QM A B C D", "C D", ""},
		{"ASIL", "QM A B C D", "A B", "upside down"},
		{"ASIL", "A B C D", "B D", "hole"},
		{"level", "QM B D", "B", "upside down"},
		{"level", "ASIL-A ASIL-D", "A", "upside down"},
		{"DAL", "A B C E", "A B", ""},
		{"DAL", "A B C E", "C E", "upside down"},
		{"DAL", "A C E", "A C", ""},
		{"SIL", "1 2 3", "1", "upside down"},
		{"SIL", "1 2 3", "3 4", ""},
		{"level", "1 2 3", "1", ""},
		{"level", "1 2 3", "1 3", "hole"},
		{"level", "low medium high", "medium", "upside down"},
	} {
		input := c.header + ",period,wcet\n" + strings.ReplaceAll(c.levels+" ", " ", ",10,1\n")
		f, err := ReadOne(strings.NewReader(input), Options{HILevels: strings.Fields(c.high)})
		if err != nil {
			t.Errorf("%+v: %v", c, err)
			continue
		}
		_, warning, _ := strings.Cut(strings.Join(f.Set.Notes, " "), "Warning")
		if !strings.Contains(warning, c.warning) || (warning == "") != (c.warning == "") {
			t.Errorf("%+v: the notes are %q", c, f.Set.Notes)
		}
	}
}

func TestALevelThatNoTaskHasIsAnErrorOnlyIfItLooksLikeASlip(t *testing.T) {
	const twoCores = "level,core,period,wcet\nsafety,0,10,1\ncomfort,1,20,1"
	const comfort = `[{"level":"comfort","period":20,"wcet":1}]`
	const allLO = "task1:LO:20::1"
	high := func(level string) Options { return Options{HILevels: []string{level}} }
	checkAll(t, []readCase{
		{input: twoCores, options: Options{HILevels: []string{"safety"}, Processor: "1"}, want: allLO},
		{input: twoCores, options: Options{HILevels: []string{"safty"}, Processor: "1"}, says: "no task has"},
		{input: comfort, options: Options{HILevels: []string{"safety"}, Format: "jsonl"}, want: allLO},
		{input: comfort, options: Options{HILevels: []string{"comfrt"}, Format: "jsonl"}, says: "no task has"},
		{input: "ASIL,period,wcet\nQM,20,1", options: high("D"), want: allLO, says: "every task is LO"},
		{input: "level,period,wcet\nLO,20,1", options: high("HI"), want: allLO},
		{input: "ASIL,period,wcet\nD,20,1", options: high("X"), says: "no task has"},
		{input: "level,period,wcet\nHI,20,1", options: high("high"), says: "no task has"},
	})
}
