package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"text/tabwriter"
	"time"
)

const (
	release = "86990cc"
	// A short run is repeated until it has taken so long in all, and its median counts.
	leastTime = 500 * time.Millisecond
	// badInput is the program's exit status for an error. A lower one is a verdict.
	badInput = 2
)

// bench has the two programs, and a folder for sets.
type bench struct {
	folder   string
	old, now program
	table    *tabwriter.Writer
}

func newBench(folder string) (*bench, error) {
	b := &bench{folder: folder}
	b.old, b.now = program(b.path("old")), program(b.path("now"))
	archive, source := b.path("release.tar"), b.path("release")
	if err := os.Mkdir(source, 0o777); err != nil {
		return nil, err
	}
	for _, step := range [][]string{
		{"git", "archive", "-o", archive, release},
		{"tar", "-xf", archive, "-C", source},
		{"go", "build", "-C", source, "-o", string(b.old), "./cmd/mcsched"},
		{"go", "build", "-o", string(b.now), "./cmd/mcsched"},
	} {
		if output, err := exec.Command(step[0], step[1:]...).CombinedOutput(); err != nil {
			return nil, fmt.Errorf("%q: %w: %s", step, err, output)
		}
	}
	return b, nil
}

func (b *bench) path(name string) string { return filepath.Join(b.folder, name) }

// row adds one to the table.
func (b *bench) row(cells ...any) {
	for _, cell := range cells {
		if took, isTime := cell.(time.Duration); isTime {
			cell = fmt.Sprintf("%.3f s", took.Seconds())
		}
		fmt.Fprint(b.table, cell, "\t")
	}
	fmt.Fprintln(b.table)
}

// shared returns the paths of those files of the folder "shared" that are there.
func shared(names ...string) []string {
	var paths []string
	for _, name := range names {
		path := filepath.Join("..", "shared", name)
		if _, err := os.Stat(path); err == nil {
			paths = append(paths, path)
		}
	}
	return paths
}

// program is the path of one.
type program string

// measure is one run.
type measure struct {
	output []byte
	// took is processor time, starting up included.
	took time.Duration
	// megabytes is the peak, or 0 where the system does not tell.
	megabytes int64
}

func (p program) once(arguments ...string) (measure, error) {
	command := exec.Command(string(p), arguments...)
	command.Env = append(os.Environ(), "GOMAXPROCS=1")
	var notes bytes.Buffer
	command.Stderr = &notes
	output, err := command.Output()
	state := command.ProcessState
	if state == nil || !state.Exited() || state.ExitCode() >= badInput {
		return measure{}, fmt.Errorf("%q: %w: %s", arguments, err, &notes)
	}
	m := measure{output: output, took: state.UserTime() + state.SystemTime()}
	if kilobytes := reflect.ValueOf(state.SysUsage()).Elem().FieldByName("Maxrss"); kilobytes.IsValid() {
		m.megabytes = kilobytes.Int() / 1000 // Linux counts so.
	}
	return m, nil
}

// time returns the median of some runs.
func (p program) time(arguments ...string) (measure, error) {
	var runs []measure
	for total := time.Duration(0); total < leastTime; {
		m, err := p.once(arguments...)
		if err != nil {
			return measure{}, err
		}
		runs = append(runs, m)
		total += max(m.took, time.Millisecond)
	}
	slices.SortFunc(runs, func(a, b measure) int { return int(a.took - b.took) })
	return runs[len(runs)/2], nil
}

// both times the release, and then the program as it is.
func (b *bench) both(arguments ...string) (old, now measure, err error) {
	if old, err = b.old.time(arguments...); err != nil {
		return old, now, err
	}
	now, err = b.now.time(arguments...)
	return old, now, err
}

func ratio(old, now time.Duration) string { return fmt.Sprintf("%.1f", old.Seconds()/now.Seconds()) }
