package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// The files in testdata/released/86990cc were written by that release, and are never
// written again. Each must open whole in every later build.
func TestFilesThatRelease86990ccWrote(t *testing.T) {
	folder := t.TempDir()
	copyFolder(t, "testdata/released/86990cc", folder)
	t.Chdir(folder)

	for _, c := range []struct {
		command string
		status  int
		want    []string
	}{
		{"check tuned.csv --json", 0, []string{tasksOf(t, readFile(t, "result.json"))}},
		{"check tuned.json", 0, []string{"=drive", "姿勢", `"owner", "site"`}},
		{"check tuned-names.csv", 0, []string{" =drive", "<b>log", `"owner"`}},
		{"check tuned-spreadsheet.csv", 0, []string{"motor control", `"Owner"`}},
		{"check tuned.jsonl --json", 0, []string{`"name":"set 0"`}},
		{"verify proof.json tuned.csv", 0, []string{"They are those of tuned.csv"}},
		{"verify proof-edf.json", 0, []string{"discrete time"}},
		{"verify proof-every-rule.json", 0, []string{"its 6 tasks"}},
		{"verify proof-overheads.json drone.csv", 0, []string{"context switch 20, release 20, timer latency 3"}},
		{"verify proof-exported.json", 0, []string{"context switch 500, release 500, timer latency 75"}},
		{"verify proof-exported.json drone.csv --clock 25MHz", 0, []string{"exported from drone.csv"}},
		{"verify proof-overheads.json --release-cost 20us", 1, []string{"does not cover the overheads"}},
		{"verify proof-roomy.json --non-preemptive 1", 0, []string{"that it states.\n"}},
		{"verify proof-masked.json", 1, []string{"deadlines can miss"}},
		{"simulate omitted-job.csv --scenario scenario.json --json", 1, []string{`"verdict":"misses"`}},
		{"simulate omitted-job.csv --scenario scenario-amc.json --json", 1,
			[]string{`"verdict":"misses"`, `"priority":4`}},
		{"simulate drone.csv --scenario result-misses.json --json", 1, []string{`"verdict":"misses"`}},
	} {
		stdout, stderr, status := run("", strings.Fields(c.command)...)
		unwrapped := strings.ReplaceAll(stdout, "\n    ", " ")
		for _, want := range c.want {
			if status != c.status || !strings.Contains(unwrapped, want) {
				t.Errorf("%s: status %d, want %d and %q in\n%s%s", c.command, status, c.status, want, stderr, stdout)
			}
		}
	}
}

func TestAnExperimentThatRelease86990ccBegan(t *testing.T) {
	const stored = "testdata/released/86990cc"
	folder := t.TempDir()
	copyFolder(t, filepath.Join(stored, "half-done"), folder)
	before := filesIn(t, folder)
	if _, err := os.Stat(filepath.Join(folder, "results.csv")); err == nil {
		t.Fatal("the stored experiment is finished already")
	}

	mustRun(t, "experiment", filepath.Join(folder, "experiment.yaml"), "--out", folder)

	after := filesIn(t, folder)
	if after["results.csv"] != readFile(t, stored, "half-done-results.csv") {
		t.Errorf("the results differ from the release's:\n%s", after["results.csv"])
	}
	for name, content := range before {
		if after[name] != content {
			t.Errorf("%s was done again", name)
		}
	}
}

// tasksOf returns the list of tasks in a result's JSON.
func tasksOf(t *testing.T, result string) string {
	_, rest, found := strings.Cut(result, `"tasks":`)
	tasks, _, _ := strings.Cut(rest, "]")
	if !found {
		t.Fatalf("no tasks in %s", result)
	}
	return tasks
}
