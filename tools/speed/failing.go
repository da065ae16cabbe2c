package main

import (
	"errors"
	"path/filepath"
	"slices"

	"github.com/go-json-experiment/json/v1"
)

const (
	// failingSets is how many of each size are timed.
	failingSets = 3
	// changeTolerance is how many times the release's size a change may have.
	changeTolerance = 1.02
)

// change is one of margin --json.
type change struct {
	Task, Key string
	Size      float64
}

// failing times margin on sets that the release does not prove, and compares the changes.
func (b *bench) failing() error {
	fails := func(v verdict) bool { return v.Verdict != "schedulable" }
	b.row("set", "release", "now", "ratio", "release's changes", "now", "lost", "2% larger")
	for _, tasks := range []int{8, 24, 50} {
		paths, err := b.setsWhere(fails, "industrial", industrial, tasks, failingSets)
		if err != nil {
			return err
		}
		for _, path := range paths {
			old, now, err := b.both(b.arguments("margin", path)...)
			if err != nil {
				return err
			}
			var was, is struct{ Changes []change }
			if err := errors.Join(json.Unmarshal(old.output, &was), json.Unmarshal(now.output, &is)); err != nil {
				return err
			}
			lost, larger := compareChanges(was.Changes, is.Changes)
			b.row(filepath.Base(path), old.took, now.took, ratio(old.took, now.took),
				len(was.Changes), len(is.Changes), lost, larger)
		}
	}
	return nil
}

func compareChanges(old, now []change) (lost, larger int) {
	for _, was := range old {
		k := slices.IndexFunc(now, func(is change) bool { return is.Task == was.Task && is.Key == was.Key })
		switch {
		case k < 0:
			lost++
		case now[k].Size > changeTolerance*was.Size:
			larger++
		}
	}
	return lost, larger
}
