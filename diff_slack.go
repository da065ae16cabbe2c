package mcsched

import (
	"cmp"
	"math/big"
	"slices"

	"mcsched/internal/study/edits"
	"mcsched/task"
)

// SlackEdit is a task's slack before and after. One is nil if that set lacks the task, or gives it no deadline.
type SlackEdit struct {
	Name string     `json:"name"`
	Old  *TaskSlack `json:"old,omitempty"`
	New  *TaskSlack `json:"new,omitempty"`
}

// TaskSlack has [TaskResult.SlackLO] and [TaskResult.SlackHI]. One is absent if the response has no bound.
type TaskSlack struct {
	LO Slack `json:"slack_lo,omitzero"`
	HI Slack `json:"slack_hi,omitzero"`
	// Dropped says that the task has no jobs after a switch, and so no HI slack.
	Dropped bool `json:"dropped,omitempty"`
	// Unknown says that one is absent only because no bound was found.
	Unknown bool `json:"unknown,omitempty"`
}

// least returns nil if some slack is absent, which is worse than any.
func (s *TaskSlack) least() *big.Rat {
	switch {
	case !s.LO.Given() || !s.Dropped && !s.HI.Given():
		return nil
	case s.Dropped || s.LO.Compare(s.HI.Time) < 0:
		return s.LO.Rat()
	}
	return s.HI.Rat()
}

// slackOf takes a place in the set, or [edits.Absent].
func (s *diffSide) slackOf(place int, unit task.Unit) *TaskSlack {
	if place == edits.Absent {
		return nil
	}
	t := &s.set.Tasks[place]
	if t.Interrupt && !t.Deadline.Given() {
		return nil
	}
	found := s.result.Tasks[place]
	return &TaskSlack{
		LO:      found.SlackLO.in(unit),
		HI:      found.SlackHI.in(unit),
		Dropped: !hasResponseHI(t),
		Unknown: found.ResponseUnknown,
	}
}

func (s Slack) in(unit task.Unit) Slack {
	if s.Given() {
		s.Time = s.In(unit)
	}
	return s
}

func slackEdits(before, after *diffSide, pairs []edits.Pair, unit task.Unit) []SlackEdit {
	var list []SlackEdit
	for _, p := range pairs {
		edit := SlackEdit{Old: before.slackOf(p.Old, unit), New: after.slackOf(p.New, unit)}
		if p.New == edits.Absent {
			edit.Name = before.set.TaskName(p.Old)
		} else {
			edit.Name = after.set.TaskName(p.New)
		}
		if edit.Old != nil || edit.New != nil {
			list = append(list, edit)
		}
	}
	slices.SortStableFunc(list, func(a, b SlackEdit) int {
		return cmp.Or(compareSlacks(a.New, b.New), cmp.Compare(a.Name, b.Name))
	})
	return list
}

// compareSlacks puts the worse first.
func compareSlacks(a, b *TaskSlack) int {
	if a == nil || b == nil {
		return compareTruths(a == nil, b == nil)
	}
	leastOfA, leastOfB := a.least(), b.least()
	if leastOfA == nil || leastOfB == nil {
		return compareTruths(leastOfA != nil, leastOfB != nil)
	}
	return leastOfA.Cmp(leastOfB)
}

// compareTruths puts false first.
func compareTruths(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return 1
	}
	return -1
}
