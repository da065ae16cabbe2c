package cli

import (
	"strings"
	"testing"
	"time"

	"mcsched/internal/work/progress"
)

func TestTheProgressLineHasTheCountsAndGuessesTheRest(t *testing.T) {
	var line progressLine
	counted := func(done int64) []progress.Step {
		return []progress.Step{{Name: "analysing"}, {Name: "tasks", Done: done, Total: 200}}
	}
	for second, c := range []struct {
		steps []progress.Step
		want  string
	}{
		{[]progress.Step{{Name: "analysing"}}, "analysing (0s)"},
		{[]progress.Step{{Name: "sets done", Done: 7}}, "sets done: 7 (1s)"},
		{counted(10), "tasks: 10 of 200 (2s)"},
		{counted(20), "tasks: 20 of 200 (3s)"},
		{counted(30), "tasks: 30 of 200 (4s, about 17s left)"},
	} {
		if got := line.text(c.steps, line.began.Add(time.Duration(second)*time.Second)); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestATimeoutGivesAPartialResultThatFailsABuild(t *testing.T) {
	validate := schemaValidator(t, "result")
	inCopyOfExamples(t)
	for _, call := range []string{
		"margin examples/drone.csv", "margin examples/vehicle.csv", "margin examples/drone.csv --min-margin 1",
		"analyze examples/drone.csv", "analyze examples/drone.csv --cores 2", "check examples/drone.csv",
		"compare examples/drone.csv --algorithms window,ecdf",
	} {
		arguments := strings.Fields(call + " --timeout 1ns")
		text, notes, status := run("", arguments...)
		if status != exitNotProved || !strings.Contains(text, "PARTIAL") || strings.Contains(text, " none") {
			t.Errorf("%s: status %d\n%s%s", call, status, notes, text)
		}
		line, _, _ := run("", append(arguments, "--json")...)
		isMarked := strings.Contains(line, `"partial":{"missing":["verdict"`) && strings.Count(line, "\n") == 1
		if err := validate(line); err != nil || !isMarked || strings.Contains(line, `"all_budgets":`) {
			t.Errorf("%s: %v\n%s", call, err, line)
		}
	}

	writeFile(t, "page.html", "older")
	text, _, status := run("", "report", "examples/drone.csv", "-o", "page.html", "--timeout", "1ns")
	isReplaced := strings.Contains(readFile(t, "page.html"), "This page is partial")
	if status != exitNotProved || !strings.Contains(text, "PARTIAL") || !isReplaced {
		t.Errorf("report: status %d\n%s", status, text)
	}
}
