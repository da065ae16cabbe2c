// Package margin finds how far a set's values may move. Every figure is a value
// at which the changed set was proved, just as analyze would prove it.
package margin

import (
	"slices"

	"mcsched/internal/engine"
	"mcsched/internal/exact"
	"mcsched/internal/model"
	"mcsched/internal/overhead"
	"mcsched/task"
)

const (
	// MaxLimited is the most tasks for which each gets its limits.
	MaxLimited = 1000
	// MaxDetailed is the most for which changes are looked for, and likewise the most sections that get a limit.
	MaxDetailed = 200
)

// Study is a set whose margins are to be found.
type Study struct {
	// OnlyOverall leaves out the limits, the changes, and the tasks to keep.
	OnlyOverall bool

	// given is the set as it came, and set is that without its virtual deadlines.
	given, set task.Set
	request    engine.Request
	// tick is the set's own. A task's figures are multiples of it.
	tick task.Time
	// hasJitter says that some task has. sections counts those of all tasks.
	hasJitter bool
	sections  int
	// top is the highest level.
	top int
}

// New starts a study of a set that has been analysed on the given tick.
func New(set task.Set, request engine.Request, tick task.Time) *Study {
	if request.Discrete {
		request.Tick = tick // A changed value must not change what discrete time means.
	}
	set.Tasks = slices.Clone(set.Tasks)
	for i := range set.Tasks {
		if t := &set.Tasks[i]; t.Interrupt && t.BudgetHI.Compare(t.BudgetLO) > 0 {
			t.Criticality = task.HI // Its larger budget counts, whatever its level.
		}
	}
	s := &Study{given: set, set: engine.WithoutDeadlines(set), request: request, tick: tick, top: set.Modes() - 1}
	for _, t := range set.Tasks {
		s.hasJitter = s.hasJitter || hasJitter(t)
		for range t.Sections.All() {
			s.sections++
		}
	}
	return s
}

// TooManySections reports whether they are too many for each to get figures of its own.
func (s *Study) TooManySections() bool { return s.sections > MaxDetailed }

// detailedSections returns the task's longest section on each resource, if sections get figures.
// Those of a non-preemptive job get none, since their lengths do not count.
func (s *Study) detailedSections(t task.Task) []task.Section {
	if s.TooManySections() || t.NonPreemptive {
		return nil
	}
	var longest []task.Section
	for section := range t.Sections.All() {
		at := slices.IndexFunc(longest, func(known task.Section) bool { return known.Resource == section.Resource })
		if at < 0 {
			longest = append(longest, section)
			continue
		}
		longest[at].Length = exact.Max(longest[at].Length, section.Length)
	}
	return longest
}

// HasOverheads reports whether the kernel costs anything.
func (s *Study) HasOverheads() bool { return overhead.Any(s.request.Overheads) }

// hasHIBudget is false of an interrupt, since that alone makes no HI mode.
func hasHIBudget(t task.Task) bool {
	return t.Criticality == task.HI && t.BudgetLO.Positive() && !t.Interrupt
}

// isBelowTop reports whether some mode drops or degrades the task. With two levels, it is a LO task.
func (s *Study) isBelowTop(t task.Task) bool {
	return t.Level() < s.top && t.BudgetLO.Positive() && !t.Interrupt
}

// ticks returns how many whole ticks fit in t, up to [model.MaxTime].
func (s *Study) ticks(t task.Time) int64 {
	count, _ := exact.Count(t, s.tick.Rat())
	if !count.IsInt64() {
		return int64(model.MaxTime)
	}
	return min(count.Int64(), int64(model.MaxTime))
}

// time undoes ticks. A time out of range is not given, so its set fails validation.
func (s *Study) time(ticks int64) task.Time { return exact.Times(s.tick, ticks) }
