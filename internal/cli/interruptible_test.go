package cli

import (
	"bytes"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"testing"
)

// moreThanAPipeHolds makes a write return only once the program reads.
const moreThanAPipeHolds = 1 << 20

// The program says "interrupted" only if the command itself wound up.
func TestCtrlCEndsACommandThatWaitsForInput(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs signals")
	}
	for _, arguments := range []string{
		"analyze - -o tuned.csv", "check -", "report - -o page.html", "verify -", "export - --out c --clock 1MHz",
		"analyze /dev/stdin -o tuned.csv",
	} {
		var stderr bytes.Buffer
		command := exec.Command("mcsched", strings.Fields(arguments)...)
		command.Dir = t.TempDir()
		command.Stderr = &stderr
		input, err := command.StdinPipe()
		if err != nil {
			t.Fatal(err)
		}
		if err := command.Start(); err != nil {
			t.Fatal(err)
		}
		input.Write(bytes.Repeat([]byte("# more\n"), moreThanAPipeHolds/len("# more\n")))
		command.Process.Signal(os.Interrupt)
		command.Wait()

		left, _ := os.ReadDir(command.Dir)
		status := command.ProcessState.ExitCode()
		if status != ExitInterrupted || stderr.String() != "mcsched: interrupted\n" || len(left) > 0 {
			t.Errorf("%s: status %d, said %q, left %v", arguments, status, &stderr, left)
		}
	}
}
