package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

const (
	// setsToCheck is how many sets each recipe gives. The release takes about a fifth of a second on some.
	setsToCheck = 40
	// smallSetsToCheck is more, since nearly every small set that fails the test is shown to miss.
	smallSetsToCheck = 2000
)

// check counts the misses that are found with untightened deadlines, and times the sets where there is none.
// Those run as one batch, so that starting up counts once.
func (b *bench) check() error {
	b.row("sets", "release misses", "now", "lost", "no miss found", "release", "now", "ratio")
	for _, kind := range []struct {
		label, recipe string
		sets          int
	}{
		{"paper", "generate --load 0.95 --band --deadlines skewed", smallSetsToCheck},
		{"round 24", roundPeriods + " --tasks 24", setsToCheck},
		{"industrial 24", industrial + " --tasks 24", setsToCheck},
		{"industrial 50", industrial + " --tasks 50", setsToCheck},
		{"industrial 200", industrial + " --tasks 200", setsToCheck},
	} {
		drawn, err := b.now.once(strings.Fields(fmt.Sprintf("%s --sets %d", kind.recipe, kind.sets))...)
		if err != nil {
			return err
		}
		if err := b.checkSets(kind.label, lines(drawn.output)); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) checkSets(label string, sets [][]byte) error {
	old, now, err := b.checkBatch(sets)
	if err != nil {
		return err
	}
	oldResults, nowResults := lines(old.output), lines(now.output)
	if len(oldResults) != len(sets) || len(nowResults) != len(sets) {
		return fmt.Errorf("%s: check did not give one line for each set", label)
	}
	var oldMisses, nowMisses, lost int
	var open [][]byte
	for k, set := range sets {
		missed, misses := hasVerdict(oldResults[k], "misses"), hasVerdict(nowResults[k], "misses")
		if missed {
			oldMisses++
		}
		if misses {
			nowMisses++
		}
		if !hasVerdict(nowResults[k], "not-proven") {
			continue
		}
		if missed {
			lost++
		} else {
			open = append(open, set)
		}
	}
	if len(open) == 0 {
		b.row(label, oldMisses, nowMisses, lost, 0)
		return nil
	}
	if old, now, err = b.checkBatch(open); err != nil {
		return err
	}
	b.row(label, oldMisses, nowMisses, lost, len(open), old.took, now.took, ratio(old.took, now.took))
	return nil
}

func (b *bench) checkBatch(sets [][]byte) (old, now measure, err error) {
	path := b.path("batch.jsonl")
	if err := os.WriteFile(path, bytes.Join(sets, []byte("\n")), 0o666); err != nil {
		return old, now, err
	}
	return b.both("check", path, "--json")
}

func lines(text []byte) [][]byte { return bytes.Split(bytes.TrimSpace(text), []byte("\n")) }

func hasVerdict(result []byte, verdict string) bool {
	return bytes.Contains(result, []byte(`"verdict":"`+verdict+`"`))
}

// baselines times ECDF near full utilisation.
func (b *bench) baselines() error {
	oldStart, nowStart, err := b.both("--version")
	if err != nil {
		return err
	}
	b.row("algorithm", "set", "release", "now", "ratio", "starting up", "now")
	for _, path := range shared("faults/slow-ecdf.csv") {
		old, now, err := b.both("analyze", path, "--algorithm", "ecdf")
		if err != nil {
			return err
		}
		b.row("ecdf", filepath.Base(path), old.took, now.took, ratio(old.took, now.took), oldStart.took, nowStart.took)
	}
	return nil
}
