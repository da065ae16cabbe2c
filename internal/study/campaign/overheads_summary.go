package campaign

import (
	"errors"
	"fmt"
	"hash/maphash"
	"maps"
	"slices"
	"strings"

	"mcsched/internal/model"
	"mcsched/internal/truth/explore"
)

// Fault is an accepted set that can miss.
type Fault struct {
	Method    string
	Tasks     model.Set
	Overheads model.Overheads
	// Run counts its time in ticks divided by Scale.
	Run   *explore.Run
	Scale Time
}

func (f Fault) String() string { return fmt.Sprintf("%v with %+v", f.Tasks, f.Overheads) }

// size is less for a fault that is easier to follow.
func (f Fault) size() []Time {
	var times Time
	for _, t := range f.Tasks {
		times += t.Period + t.Deadline + t.BudgetHI
	}
	return []Time{Time(len(f.Tasks)), total(f.Overheads), times}
}

// OverheadSummary is what a campaign with overheads saw. Only Weaker and Undecided count the weaker chargings' sets.
type OverheadSummary struct {
	// Accepted counts each method's verdicts of schedulable, all of them explored.
	Accepted map[string]int
	// BySize counts the different sets, by their number of tasks.
	BySize map[int]int
	Faults []Fault
	// Undecided are the explorations that did not end.
	Undecided []string
	Weaker    map[string]*Power[Fault]

	seen map[uint64]bool // the hashes of the sets with their overheads
}

func newOverheadSummary() *OverheadSummary {
	s := &OverheadSummary{
		Accepted: map[string]int{},
		BySize:   map[int]int{},
		Weaker:   map[string]*Power[Fault]{},
		seen:     map[uint64]bool{},
	}
	for _, w := range weakerChargings {
		s.Weaker[w.name] = &Power[Fault]{}
	}
	return s
}

// Sets returns how many different sets were accepted and explored. Other overheads make another set.
func (s *OverheadSummary) Sets() int { return len(s.seen) }

func (s *OverheadSummary) add(walk edgeWalk) {
	s.Undecided = append(s.Undecided, walk.undecided...)
	if walk.weaker != nil {
		s.addWeaker(walk)
		return
	}
	s.Accepted[walk.method] += len(walk.accepted)
	s.Faults = append(s.Faults, walk.faults...)
	kernel := fmt.Sprint(walk.overheads)
	for _, tasks := range walk.accepted {
		hash := maphash.String(hashSeed, kernel+key(tasks))
		if !s.seen[hash] {
			s.seen[hash] = true
			s.BySize[len(tasks)]++
		}
	}
}

func (s *OverheadSummary) addWeaker(walk edgeWalk) {
	power := s.Weaker[walk.weaker.name]
	power.Accepted += len(walk.accepted)
	for _, fault := range walk.faults {
		power.addWrong(fault)
	}
}

// Err says why the campaign has failed, or is nil.
func (s *OverheadSummary) Err() error {
	if len(s.Faults) > 0 {
		return errUnsound
	}
	if len(s.Undecided) > 0 {
		return errUndecided
	}
	for _, w := range weakerChargings {
		if w.mustCatch && s.Weaker[w.name].Wrong == 0 {
			return errors.New("too weak: the charging with " + w.name + " was not caught; use more sets")
		}
	}
	return nil
}

func (s *OverheadSummary) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%d different sets accepted and explored\n", s.Sets())
	for _, size := range slices.Sorted(maps.Keys(s.BySize)) {
		fmt.Fprintf(&text, "  of %d tasks: %d\n", size, s.BySize[size])
	}
	writeAccepted(&text, s.Accepted)

	fmt.Fprintln(&text, "weaker chargings:")
	for _, w := range weakerChargings {
		s.Weaker[w.name].write(&text, w.name)
	}

	var faults []string
	for _, f := range s.Faults {
		faults = append(faults, fmt.Sprintf("%s accepts %v. In ticks divided by %d: %v", f.Method, f, f.Scale, f.Run))
	}
	writeList(&text, "not explored to the end", s.Undecided)
	writeList(&text, "wrongly accepted", faults)
	return text.String()
}
