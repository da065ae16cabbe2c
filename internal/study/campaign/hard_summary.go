package campaign

import (
	"fmt"
	"slices"
	"strings"
)

const (
	// leastPercent is the share of the schedulable sets that the default must accept in each of the rows.
	leastPercent = 98
	// shownLosses keeps the table of hard sets to one screen.
	shownLosses = 3
)

// HardSummary is the table of hard sets.
type HardSummary struct{ rows map[*row]*hardTally }

type hardTally struct {
	sets, separately, byDefault int
	// undecided sets count as schedulable, and so against the default.
	undecided int
	// lost have safe deadlines, though the default finds none. The smallest come first.
	lost []scheduled
}

func newHardSummary() *HardSummary {
	s := &HardSummary{rows: map[*row]*hardTally{}}
	for _, row := range hardRows {
		s.rows[row] = &hardTally{}
	}
	return s
}

func (s *HardSummary) add(set hardSet) {
	r := s.rows[set.row]
	r.sets++
	r.separately += int(oneIf(set.separately))
	r.byDefault += int(oneIf(set.byDefault))
	r.undecided += int(oneIf(set.undecided))
	if set.safe != nil {
		r.lost = append(r.lost, scheduled{System: set.With(set.safe)})
		slices.SortStableFunc(r.lost, func(a, b scheduled) int { return slices.Compare(a.size(), b.size()) })
	}
}

func (r *hardTally) schedulable() int { return r.byDefault + len(r.lost) + r.undecided }

// share words a count, and its percentage of the schedulable sets, rounded down.
func (r *hardTally) share(count int) string {
	perMille := 1000 * count / max(1, r.schedulable())
	return fmt.Sprintf("%d (%d.%d%%)", count, perMille/10, perMille%10)
}

// Err names the first row in which the default accepts too little, or is nil.
func (s *HardSummary) Err() error {
	for _, row := range rows {
		if r := s.rows[row]; 100*r.byDefault < leastPercent*r.schedulable() {
			return fmt.Errorf("too strict: the default accepts under %d%% in the row %q", leastPercent, row.name)
		}
	}
	return nil
}

func (s *HardSummary) String() string {
	var text strings.Builder
	const line = "%-26s %9v %12v %10v %15v %15v\n"
	fmt.Fprintf(&text, line, "", "hard sets", "schedulable", "undecided", "separate", "default")
	for _, row := range hardRows {
		r := s.rows[row]
		fmt.Fprintf(&text, line, row.name, r.sets, r.schedulable(), r.undecided,
			r.share(r.separately), r.share(r.byDefault))
	}
	for _, row := range hardRows {
		lost := s.rows[row].lost
		for _, set := range lost[:min(shownLosses, len(lost))] {
			fmt.Fprintf(&text, "lost, %s: %v\n", row.name, set)
		}
	}
	return text.String()
}
