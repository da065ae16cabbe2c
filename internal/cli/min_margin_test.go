package cli

import (
	"os"
	"strings"
	"testing"
)

func TestTheStatusFollowsTheRequiredMarginAndTheVerdictStays(t *testing.T) {
	t.Chdir(t.TempDir())
	// Each processor's margin is 1 over its utilisation: 1.25 and 2.
	writeFile(t, "one.csv", "name,criticality,period,wcet_lo\na,LO,10ms,8ms\n")
	writeFile(t, "two.csv", "name,processor,criticality,period,wcet_lo\nb,p,LO,10ms,5ms\na,q,LO,10ms,8ms\n")
	for _, command := range []string{"analyze", "check", "margin", "report -o page.html"} {
		for _, file := range []string{"one.csv", "two.csv"} {
			for factor, want := range map[string]int{"1": exitProved, "1.25": exitProved, "1.250001": exitNotProved} {
				call := command + " " + file + " --min-margin " + factor
				stdout, stderr, status := run("", strings.Fields(call)...)
				isToldSo := strings.Contains(stdout, "required margin") &&
					strings.Contains(stdout, "NOT met") == (want == exitNotProved)
				if status != want || !strings.HasPrefix(stdout, "schedulable") || !isToldSo {
					t.Errorf("%s: status %d\n%s%s", call, status, stderr, stdout)
				}
			}
		}
	}
	run("", "report", "two.csv", "-o", "page.html", "--min-margin", "1.3")
	if page := readFile(t, "page.html"); !strings.Contains(page, "The required margin of 1.3 is NOT met") {
		t.Error("the page does not say so")
	}
}

func TestOneSetOfABatchFailsTheRequiredMargin(t *testing.T) {
	t.Chdir(t.TempDir())
	const batch = `{"name":"roomy","tasks":[{"criticality":"LO","period":10,"wcet_lo":5}]}
{"name":"full","tasks":[{"criticality":"LO","period":10,"wcet_lo":9}]}
`
	for _, command := range []string{"analyze -o tuned.jsonl", "check", "margin"} {
		stdout, _, status := run(batch, strings.Fields(command+" - --min-margin 1.5")...)
		first, second, _ := strings.Cut(stdout, "\n")
		if status != exitNotProved || !strings.Contains(first, "is met") || !strings.Contains(second, "NOT met") {
			t.Errorf("%s: status %d\n%s", command, status, stdout)
		}
	}
	if tuned := readFile(t, "tuned.jsonl"); !strings.Contains(tuned, "roomy") || strings.Contains(tuned, "full") {
		t.Errorf("it wrote %s", tuned)
	}
}

func TestCheckPassesWhatAnalyzeWroteForARequiredMargin(t *testing.T) {
	inCopyOfExamples(t)
	for _, c := range []struct{ analyze, check, factor string }{
		{"examples/drone.csv", "", "1.06"},
		{"examples/drone.csv --time discrete --tick 10us", "", "1.03"},
		{"examples/drone.csv --context-switch 2us", "", "1.04"},
		{"examples/drone.csv --algorithm amc-max", "--own-priorities", "1.005"},
		{"examples/drone.csv --cores 2 --placement first-fit", "", "1.5"},
		{"examples/drone.csv --cores auto", "", "2.5"},
		{"examples/controller.csv --responses", "", "1.03"},
		{"examples/brakes.csv", "", "1.01"},
		{"examples/vehicle.csv", "", "1.1"},
	} {
		os.Remove("tuned.csv")
		mustRun(t, strings.Fields("analyze "+c.analyze+" -o tuned.csv --min-margin "+c.factor)...)
		mustRun(t, strings.Fields("check tuned.csv "+c.check+" --min-margin "+c.factor)...)
	}
}
