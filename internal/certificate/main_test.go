package certificate

import (
	"go/build"
	"strings"
	"testing"

	"mcsched/internal/testsets/seeded"
)

func TestMain(m *testing.M) { seeded.Main(m) }

func TestTheCheckerImportsNoAnalysis(t *testing.T) {
	for _, folder := range []string{".", "../../task"} {
		pkg, err := build.ImportDir(folder, 0)
		if err != nil {
			t.Fatal(err)
		}
		for _, path := range pkg.Imports {
			if strings.HasPrefix(path, "mcsched") && path != "mcsched/task" {
				t.Errorf("%s imports %s", folder, path)
			}
		}
	}
}

// refusalOf returns the text of the refusal that checks end in, or "" if they pass.
func refusalOf(checks func()) string {
	if err := Guard(checks); err != nil {
		return err.Error()
	}
	return ""
}
