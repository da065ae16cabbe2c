package export

import (
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"mcsched"
	"mcsched/task"
)

// declaredMicroseconds are the kernel's overheads, by the labels under which the firmware measures them.
var declaredMicroseconds = map[string]int64{
	"context-switch": 20,
	"release-cost":   20,
	"timer-latency":  3,
	"mode-switch":    20,
	"non-preemptive": 15,
}

func exportedDrone(t *testing.T) string {
	t.Helper()
	file, err := os.Open("../examples/drone.csv")
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	set, err := mcsched.Read(file, mcsched.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}

	declared := func(label string) task.Time { return task.Of(declaredMicroseconds[label], task.Microsecond) }
	overheads := mcsched.Overheads{
		ContextSwitch: declared("context-switch"),
		Release:       declared("release-cost"),
		TimerLatency:  declared("timer-latency"),
		ModeSwitch:    declared("mode-switch"),
		NonPreemptive: declared("non-preemptive"),
	}
	return exported(t, set, mcsched.Options{Overheads: overheads}, Timer{Hertz: 25e6, Bits: 32})
}

// runFirmware makes a target, and returns the lines "LABEL: NUMBER" that it prints.
func runFirmware(t *testing.T, folder, target string) (map[string]int64, error) {
	output, err := exec.Command("make", "-s", "-C", filepath.Join(folder, "cortex-m3"), target).CombinedOutput()
	t.Logf("%s:\n%s", target, output)
	counts := map[string]int64{}
	for line := range strings.Lines(string(output)) {
		label, value, _ := strings.Cut(strings.TrimSpace(line), ": ")
		counts[label], _ = strconv.ParseInt(value, 10, 64)
	}
	return counts, err
}

func TestTheExampleRunsOnACortexM3(t *testing.T) {
	need(t, "arm-none-eabi-gcc", "qemu-system-arm", "make")
	folder := exportedDrone(t)

	counts, err := runFirmware(t, folder, "run")
	if err != nil || counts["HI deadlines missed"] != 0 {
		t.Errorf("the tightened firmware failed: %v", err)
	}
	// A run that did little would prove little.
	for label, least := range map[string]int64{
		"jobs finished":    1000,
		"switches":         20,
		"LO jobs dropped":  1,
		"release-cost, ns": 1,
	} {
		if counts[label] < least {
			t.Errorf("%s: %d, want at least %d", label, counts[label], least)
		}
	}
	for label, microseconds := range declaredMicroseconds {
		nanoseconds, measured := counts[label+", ns"]
		if !measured || nanoseconds > 1000*microseconds {
			t.Errorf("%s took %d ns, and %d us are declared", label, nanoseconds, microseconds)
		}
	}

	counts, err = runFirmware(t, folder, "run-untightened")
	if err == nil || counts["HI deadlines missed"] == 0 {
		t.Error("the untightened firmware missed no HI deadline")
	}
}
