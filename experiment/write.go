package experiment

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"mcsched/internal/study/acceptance"
	"mcsched/internal/study/parts"
	"mcsched/task"
)

// The versions of a file whose recipe has a parameter for real systems, one for degraded service or
// more levels, or cores. The upper bound needs the last too. Its parts keep their version.
const (
	generalVersion = 2
	modesVersion   = 3
	coresVersion   = 4
)

// Write validates the experiment and writes its file, with every default spelt out.
func (e Experiment) Write(w io.Writer) error {
	if err := e.Validate(); err != nil {
		return err
	}
	_, err := io.WriteString(w, e.text())
	return err
}

// text returns the experiment's file, written one way. Each part holds a digest of it,
// so it must never change. It quotes nothing: valid values are plain words and numbers.
func (e Experiment) text() string {
	anyPoint := e.settingsAt(make([]string, len(e.Sweep)))
	version := parts.FormatVersion
	switch {
	case anyPoint.HasCores() || slices.Contains(e.Algorithms, acceptance.UpperBound):
		version = coresVersion
	case anyPoint.HasModes():
		version = modesVersion
	case anyPoint.HasGeneral():
		version = generalVersion
	}

	var text strings.Builder
	fmt.Fprintf(&text, "format_version: %d\n", version)
	fmt.Fprintf(&text, "sets: %d\nseed: %d\ntime: %s\neffort: %d\n", e.Sets, e.Seed, e.Time, e.Effort)

	text.WriteString("recipe:\n")
	fixed, _ := anyPoint.Complete() // A faulty recipe is written as an empty one.
	for _, axis := range e.Sweep {
		delete(fixed, axis.Name)
	}
	for _, name := range slices.Sorted(maps.Keys(fixed)) {
		fmt.Fprintf(&text, "  %s: %s\n", name, canonical(fixed[name]))
	}

	text.WriteString("sweep:\n")
	for _, axis := range e.Sweep {
		fmt.Fprintf(&text, "  %s: [%s]\n", axis.Name, strings.Join(axis.canonicalValues(), ", "))
	}

	fmt.Fprintf(&text, "algorithms: [%s]\n", strings.Join(e.Algorithms, ", "))
	return text.String()
}

// canonical writes a value one way, so that 0.50 and 0.5 are the same setting.
func canonical(value string) string {
	if number, err := task.ParseTime(value); err == nil {
		return number.String()
	}
	return value
}

func (a Axis) canonicalValues() []string {
	values := make([]string, len(a.Values))
	for i, value := range a.Values {
		values[i] = canonical(value)
	}
	return values
}
