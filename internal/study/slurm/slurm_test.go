package slurm

import (
	"os"
	"path/filepath"
	"regexp"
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
	return Work{Folder: t.TempDir(), Settings: "e.yaml", Program: sbatch, Shards: 3, Options: parse(t, "-p short")}
}

func parse(t *testing.T, words string) Options {
	t.Helper()
	options, err := ParseOptions(strings.Fields(words), 3)
	if err != nil {
		t.Fatal(err)
	}
	return options
}

func TestTheMergeWaitsForTheArray(t *testing.T) {
	w := withSbatch(t, `read -r first; read -r line; printf '%s\n' "$*" "$line" >>"$0.log"; echo '41;c'`)
	array, merge, err := Submit(t.Context(), w)
	if array != "41" || merge != "41" || err != nil {
		t.Fatalf("got %q, %q, %v", array, merge, err)
	}

	const want = `--job-name=mcsched -p short --array=1-3 --output=slurm/shard-%A-%a.log --parsable --chdir=DIR
exec slurm/mcsched experiment e.yaml --out . --shard "$SLURM_ARRAY_TASK_ID/3"
--job-name=mcsched -p short --clusters=c --dependency=afterany:41 --output=slurm/merge-%j.log --parsable --chdir=DIR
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

// calls returns the two calls of sbatch, each with its variables first.
func calls(t *testing.T, options string) (array, merge string) {
	t.Helper()
	w := withSbatch(t, `echo "[$SBATCH_ARRAY_INX$SBATCH_WAIT] $*" >>"$0.log"; echo 7`)
	w.Options = parse(t, options)
	if _, _, err := Submit(t.Context(), w); err != nil {
		t.Fatal(err)
	}
	log, _ := os.ReadFile(w.Program + ".log")
	fixed := regexp.MustCompile(` --(job-name|output|parsable|chdir)\S*`)
	array, merge, _ = strings.Cut(strings.TrimSpace(fixed.ReplaceAllString(string(log), "")), "\n")
	return array, merge
}

func TestEachOptionGoesToTheJobThatItSuits(t *testing.T) {
	const after = "--dependency=afterany:7"
	for _, c := range []struct{ given, array, merge string }{
		{"-Q --quiet --qui", "--array=1-3", after},
		{"-vQH", "-v -H --array=1-3", "-v -H " + after},
		{"-Qpshort", "-pshort --array=1-3", "-pshort --dependency=afterany:7"},
		{"-J -Q -qQ", "-J -Q -qQ --array=1-3", "-J -Q -qQ " + after},
		{"--array=%2", "--array=1-3%2", after},
		{"--arr 1-3%2 --time 5", "--time 5 --array=1-3%2", "--time 5 " + after},
		{"-a 1-3%1", "--array=1-3%1", after},
		{"-Wa%2", "--array=1-3%2", after + " --wait"},
		{"--wait --wait-all-nodes=1", "--wait-all-nodes=1 --array=1-3", "--wait-all-nodes=1 " + after + " --wait"},
	} {
		if array, merge := calls(t, c.given); array != "[] "+c.array || merge != "[] "+c.merge {
			t.Errorf("%s: got %q and %q", c.given, array, merge)
		}
	}
}

func TestEachVariableGoesToTheJobThatItSuits(t *testing.T) {
	t.Setenv("SBATCH_ARRAY_INX", "0-99%2")
	t.Setenv("SBATCH_WAIT", "1")
	if array, merge := calls(t, ""); array != "[] --array=1-3%2" || merge != "[1] --dependency=afterany:7" {
		t.Errorf("got %q and %q", array, merge)
	}
}

func TestOptionsThatWouldQueueOtherWorkAreRefused(t *testing.T) {
	for _, words := range []string{
		"--test-only", "--test", "--wrap=true", "--help", "-vV", "job.sh", "--wait job.sh", "-n1 : -n2", "--",
		"--array=0-2", "-a 1-9%2", "--array=%0",
	} {
		_, err := ParseOptions(strings.Fields(words), 3)
		if err == nil || !strings.Contains(err.Error(), "SubmitOptions.") {
			t.Errorf("%s: got %v", words, err)
		}
	}
}

func TestABannerIsNoJobID(t *testing.T) {
	for said, want := range map[string]string{
		`3 days to the outage\n52\n`:            "52",
		`52;west\n900 core hours are left\n`:    "52",
		`Submitted batch job 52 on cluster w\n`: "52",
		`2026-01-05: no jobs today\n`:           "",
	} {
		array, _, err := Submit(t.Context(), withSbatch(t, "printf '"+said+"'"))
		if array != want || (err == nil) != (want != "") {
			t.Errorf("%s: got %q, %v", said, array, err)
		}
	}
}

func TestAFailedMergeSaysWhatIsQueued(t *testing.T) {
	for merge, want := range map[string]string{
		"echo over the limit >&2": `queued as job 8, .*over the limit.*Experiment\.Run.*"scancel --clusters=w 8"`,
		"echo '9;w'":              `queued as job 8, but the merge, job 9, failed; see the logs`,
	} {
		w := withSbatch(t, `case "$*" in *--array*) echo '8;w';; *) `+merge+`; exit 1;; esac`)
		array, _, err := Submit(t.Context(), w)
		if array != "8" || err == nil || !regexp.MustCompile(want).MatchString(err.Error()) {
			t.Errorf("got %q, %v", array, err)
		}
	}
}
