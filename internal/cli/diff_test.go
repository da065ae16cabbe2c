package cli

import (
	"maps"
	"strings"
	"testing"
)

const diffTable = "name,criticality,period,wcet_lo,wcet_hi\na,HI,10ms,1ms,2ms\nb,LO,20ms,5ms,\n"

func TestDiffReadsStandardInputInAnotherFormatAndWritesNoFile(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "new.csv", diffTable)
	const old = `{"tasks":[{"name":"b","criticality":"LO","period":"0.02s","wcet_lo":"5000us"},
		{"name":"a","criticality":"HI","period":"10ms","deadline":"10ms","wcet_lo":"1ms","wcet_hi":"2ms"}]}`
	before := filesIn(t, ".")
	for _, call := range []string{"diff - new.csv", "diff new.csv -", "diff - new.csv --format json"} {
		stdout, stderr, status := run(old, strings.Fields(call)...)
		if status != exitProved || !strings.Contains(stdout, "Nothing has changed") {
			t.Errorf("%s: status %d\n%s%s", call, status, stderr, stdout)
		}
	}
	if !maps.Equal(before, filesIn(t, ".")) {
		t.Error("it wrote something")
	}
}

func TestDiffsStatusFollowsTheNewSet(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "good.csv", diffTable)
	writeFile(t, "bad.csv", diffTable+"c,LO,10ms,9ms,\n")
	writeFile(t, "side.csv", "name,wcet_lo\nb,19ms\n")
	writeFile(t, "mild.csv", "name,wcet_lo\nb,6ms\n")
	for call, want := range map[string]int{
		"bad.csv good.csv":                      exitProved,
		"good.csv bad.csv":                      exitNotProved,
		"bad.csv good.csv --min-margin 2":       exitProved,
		"bad.csv good.csv --min-margin 3":       exitNotProved,
		"good.csv good.csv --old-with side.csv": exitProved,

		"good.csv good.csv --old-with mild.csv --with side.csv": exitNotProved,
		"good.csv good.csv --min-margin 1 --timeout 1ns":        exitNotProved,

		"good.csv":                   exitBadInput,
		"- -":                        exitBadInput,
		"good.csv good.csv --with -": exitBadInput,
		"absent.csv good.csv":        exitBadInput,
	} {
		if stdout, stderr, status := run(diffTable, strings.Fields("diff "+call)...); status != want {
			t.Errorf("%s: status %d\n%s%s", call, status, stderr, stdout)
		}
	}
}

func TestANameStaysTextInADiff(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "old.csv", diffTable)
	stdout, stderr, _ := run(diffTable+"<b>x|[y](z)_,LO,1s,1ms,\n", "diff", "old.csv", "-")
	if !strings.Contains(stdout, `| \<b>x\|\[y\](z)\_ |`) || strings.Contains(stdout, " <b>") {
		t.Errorf("got %s%s", stderr, stdout)
	}
}

func TestDiffFollowsItsSchema(t *testing.T) {
	validate := schemaValidator(t, "diff")
	t.Chdir("testdata/inputs")
	for _, call := range []string{
		"diff-old.csv diff-new.csv --min-margin 3",
		"diff-new.csv diff-cores.csv --min-margin 1",
		"diff-cores.csv diff-old.csv --timeout 1ns",
	} {
		stdout, stderr, _ := run("", strings.Fields("diff --json "+call)...)
		if err := validate(stdout); err != nil {
			t.Errorf("%s: %v\n%s%s", call, err, stderr, stdout)
		}
	}
	if validate(`{"format_version":1,"unit":"ms","old":{},"new":{}}`) == nil {
		t.Error("it accepts a difference without verdicts")
	}
}
