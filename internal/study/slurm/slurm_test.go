package slurm

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

// withSbatch makes a shell script the only program on the PATH, and returns work to submit to it.
// The program's own tests use a real cluster.
func withSbatch(t *testing.T, script string) Work {
	if runtime.GOOS == "windows" {
		t.Skip("needs a shell")
	}
	bin := t.TempDir()
	sbatch := filepath.Join(bin, "sbatch")
	if err := os.WriteFile(sbatch, []byte("#!/bin/sh\n"+script), 0o755); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", bin)
	return Work{Folder: t.TempDir(), Settings: "e.yaml", Program: sbatch, Shards: 3, Options: []string{"-p", "short"}}
}

func TestTheMergeWaitsForTheArray(t *testing.T) {
	w := withSbatch(t, `read -r first; read -r line; printf '%s\n' "$*" "$line" >>"$0.log"; echo '41;cluster'`)
	array, merge, err := Submit(t.Context(), w)
	if array != "41" || merge != "41" || err != nil {
		t.Fatalf("got %q, %q, %v", array, merge, err)
	}

	const want = `--job-name=mcsched -p short --array=1-3 --output=slurm/shard-%A-%a.log --parsable --chdir=DIR
exec slurm/mcsched experiment e.yaml --out . --shard "$SLURM_ARRAY_TASK_ID/3"
--job-name=mcsched -p short --dependency=afterany:41 --output=slurm/merge-%j.log --parsable --chdir=DIR
exec slurm/mcsched experiment e.yaml --out .
`
	log, _ := os.ReadFile(w.Program + ".log")
	if got := strings.ReplaceAll(string(log), w.Folder, "DIR"); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
	if info, err := os.Stat(filepath.Join(w.Folder, "slurm", "mcsched")); err != nil || info.Mode().Perm() != 0o755 {
		t.Errorf("the program is not installed: %v", err)
	}
}

func TestAFailureRepeatsWhatSbatchSaid(t *testing.T) {
	w := withSbatch(t, "echo no such partition >&2; exit 1")
	_, _, err := Submit(t.Context(), w)
	if err == nil || !strings.Contains(err.Error(), "sbatch failed: no such partition;") {
		t.Errorf("got %v", err)
	}
}
