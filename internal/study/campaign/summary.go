package campaign

import (
	"fmt"
	"hash/maphash"
	"maps"
	"slices"
	"strings"

	"mcsched/internal/model"
)

// shownFaults keeps a summary to one screen.
const shownFaults = 10

// Summary is what a campaign saw.
type Summary struct {
	// Sets counts visits, and Distinct the different sets among them.
	Sets, Distinct, Unsafe int
	// Accepted counts each method's verdicts of schedulable, all of them explored.
	Accepted map[string]int
	// PrintedWrong counts the visits to unsafe sets that the printed Theorem 2 accepts. The
	// known fault that a walk starts from counts only if its first nudge changes nothing.
	PrintedWrong int
	// Faults are the wrong verdicts.
	Faults []string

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

func (s Summary) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%d visits to %d different sets; %d visits to sets that can miss\n",
		s.Sets, s.Distinct, s.Unsafe)
	for _, name := range slices.Sorted(maps.Keys(s.Accepted)) {
		fmt.Fprintf(&text, "  %-30s accepted %d\n", name, s.Accepted[name])
	}
	fmt.Fprintf(&text, "wrongly accepted by Theorem 2 as printed: %d\n", s.PrintedWrong)
	fmt.Fprintf(&text, "wrongly accepted otherwise: %d\n", len(s.Faults))
	for _, fault := range s.Faults[:min(shownFaults, len(s.Faults))] {
		fmt.Fprintln(&text, " ", fault)
	}
	return text.String()
}
