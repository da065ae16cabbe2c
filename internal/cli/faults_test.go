package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"mcsched/internal/testsets"
)

// outcomeHolds judges a run of analyze --json, for each outcome that expected.tsv names.
var outcomeHolds = map[string]func(stdout string, status int) bool{
	"fails":  func(_ string, status int) bool { return status != 0 },
	"passes": func(_ string, status int) bool { return status == 0 },
	"read":   func(stdout string, _ int) bool { return strings.Contains(stdout, `"verdict":`) },
	"open": func(stdout string, _ int) bool {
		return !strings.Contains(stdout, `"verdict":"infeasible"`) && !strings.Contains(stdout, `"verdict":"misses"`)
	},
}

func TestAwkwardFilesGetTheirOutcomes(t *testing.T) {
	list := testsets.Shared(t, "faults/expected.tsv")
	data, err := os.ReadFile(list)
	if err != nil {
		t.Fatal(err)
	}
	rows := strings.Split(strings.TrimSpace(string(data)), "\n")[1:]
	if len(rows) == 0 {
		t.Fatalf("%s has no rows", list)
	}
	for _, row := range rows {
		cells := strings.Split(row, "\t")
		if len(cells) != 4 || outcomeHolds[cells[2]] == nil {
			t.Fatalf("%q is not a file, its flags, an outcome and a reading", row)
		}
		name, flags, outcome, reading := cells[0], strings.Fields(cells[1]), cells[2], cells[3]
		t.Run(name, func(t *testing.T) {
			path := testsets.Shared(t, filepath.Join("faults", name))
			stdout, stderr, status := run("", append([]string{"analyze", path, "--json"}, flags...)...)
			if !outcomeHolds[outcome](stdout, status) {
				t.Errorf("want %q (%s), got status %d:\n%s%s", outcome, reading, status, stdout, stderr)
			}
		})
	}
}
