package campaign

import (
	"errors"
	"fmt"
	"hash/maphash"
	"maps"
	"slices"
	"strings"

	"mcsched/internal/model"
)

// shownFaults keeps a summary to one screen.
const shownFaults = 10

// The reasons for which any campaign can fail.
var (
	errUnsound   = errors.New("unsound: an accepted set can miss")
	errUndecided = errors.New("incomplete: a set was not explored to the end")
)

// Summary is what a campaign saw.
type Summary struct {
	// Sets counts visits, and Distinct the different sets among them.
	Sets, Distinct, Unsafe int
	// Accepted counts each method's verdicts of schedulable, all of them explored.
	Accepted map[string]int
	// PrintedWrong counts the visits to unsafe sets that the printed Theorem 2 accepts.
	// The known faults that walks start from do not count.
	PrintedWrong int
	// Faults are the wrong verdicts.
	Faults []string
	// Undecided are the explorations that did not end.
	Undecided []string

	hashes []uint64 // one for each visit
}

var hashSeed = maphash.MakeSeed()

func newSummary() Summary { return Summary{Accepted: map[string]int{}} }

func (s *Summary) countVisit(tasks model.Set) {
	s.Sets++
	s.hashes = append(s.hashes, maphash.String(hashSeed, key(tasks)))
}

// add takes in all but Distinct, which is no sum.
func (s *Summary) add(part Summary) {
	s.Sets += part.Sets
	s.Unsafe += part.Unsafe
	s.PrintedWrong += part.PrintedWrong
	s.Faults = append(s.Faults, part.Faults...)
	s.Undecided = append(s.Undecided, part.Undecided...)
	s.hashes = append(s.hashes, part.hashes...)
	for name, count := range part.Accepted {
		s.Accepted[name] += count
	}
}

func (s *Summary) countDistinct() {
	slices.Sort(s.hashes)
	s.hashes = slices.Compact(s.hashes)
	s.Distinct = len(s.hashes)
}

// Err says why the campaign has failed, or is nil.
func (s Summary) Err() error {
	switch {
	case len(s.Faults) > 0:
		return errUnsound
	case len(s.Undecided) > 0:
		return errUndecided
	case s.PrintedWrong == 0:
		return errors.New("too weak: the printed Theorem 2 was not caught; use more sets")
	}
	return nil
}

func (s Summary) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%d visits to %d different sets; %d visits to sets that can miss\n",
		s.Sets, s.Distinct, s.Unsafe)
	writeAccepted(&text, s.Accepted)
	writeList(&text, "not explored to the end", s.Undecided)
	fmt.Fprintf(&text, "wrongly accepted by Theorem 2 as printed: %d\n", s.PrintedWrong)
	writeList(&text, "wrongly accepted otherwise", s.Faults)
	return text.String()
}

func writeAccepted(text *strings.Builder, accepted map[string]int) {
	for _, name := range slices.Sorted(maps.Keys(accepted)) {
		fmt.Fprintf(text, "  %-30s accepted %d\n", name, accepted[name])
	}
}

// writeList gives the number of items, and the first few.
func writeList(text *strings.Builder, title string, items []string) {
	fmt.Fprintf(text, "%s: %d\n", title, len(items))
	for _, item := range items[:min(shownFaults, len(items))] {
		fmt.Fprintln(text, " ", item)
	}
}
