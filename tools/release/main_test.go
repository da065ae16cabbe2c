package main

import (
	"os/exec"
	"runtime"
	"strings"
	"testing"
)

func TestTheArchiveRunsOutsideTheCheckout(t *testing.T) {
	if runtime.GOOS != "linux" || testing.Short() {
		t.Skip("builds and unpacks the archive for Linux")
	}
	out := t.TempDir()
	if err := release("../..", out, "9.9.9", []string{"linux/" + runtime.GOARCH}); err != nil {
		t.Fatal(err)
	}
	const script = `
		sha256sum -c SHA256SUMS
		tar xf *.tar.gz
		cd mcsched-*/
		./mcsched --version
		./mcsched analyze examples/drone.csv
		cat man/mcsched-analyze.1 completions/mcsched.bash`
	command := exec.Command("sh", "-ec", script)
	command.Dir = out
	output, err := command.CombinedOutput()
	for _, want := range []string{"mcsched version 9.9.9", "\nschedulable (window", "--algorithm", "bash completion"} {
		if err != nil || !strings.Contains(string(output), want) {
			t.Fatalf("%v: no %q in\n%.2000s", err, want, output)
		}
	}
}
