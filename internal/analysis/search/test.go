// Package search finds virtual deadlines that pass a busy-window test: docs/window.md, "The search".
// It serves that test and the one of docs/general.md. No verdict rests on it, since
// deadlines are returned only after the whole test.
package search

import (
	"mcsched/internal/analysis/boxes"
	"mcsched/internal/analysis/complete"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// Time is short for [model.Time].
type Time = model.Time

// Theory is a test whose violations have the type V.
type Theory[V any] struct {
	// FitsAtLargest is its shortcut through plain EDF.
	FitsAtLargest func(*work.Meter, model.Problem) bool
	// CheckEachMode tests its premises. Tightening cannot mend a failure of those.
	CheckEachMode func(*work.Meter, model.Problem) (failure model.Outcome, ok bool)
	// New needs both utilisations to be at most 1. The test reads the problem's deadlines afresh at every call.
	New func(*work.Meter, model.Problem) Test[V]
	// Fallbacks are other searches. What passes their tests passes this one.
	Fallbacks []func(*work.Meter, model.Problem) model.Outcome
	// Pressed, if not nil, guesses the deadlines for a pressure up to [FullPressure]. More gives no later one.
	Pressed func(p model.Problem, pressure Time) []Time
	// Tasks, if not 0, is what the allowance is for, in place of the number of deadlines.
	Tasks int
}

// Test judges the deadlines that are loaded.
type Test[V any] interface {
	// FitsLO tests LO mode on its own, and PremiseLO returns a quicker way for one descent.
	FitsLO() bool
	PremiseLO() complete.Premise

	// Violation looks at every length from the switch to the miss: from a given one on, then before it.
	Violation(from Time) (V, bool)
	// ViolationAt looks at one length.
	ViolationAt(t Time) (V, bool)
	// Confirm must be called before concluding that there is no violation.
	Confirm()
	// PremisesHold tests what is left of the premises. It must be called before returning deadlines.
	PremisesHold() bool

	// Length returns a violation's length from the switch to the miss.
	Length(V) Time
	// Carried lists its carried tasks, least reach first, each with its reach as the cut.
	Carried(V) []complete.Cut
	// Cuts lists the tightenings of which one is needed to remove it, if CutsSuffice.
	Cuts(V) []complete.Cut
	CutsSuffice() bool
	// Explain describes it, or a worse one.
	Explain(V) *model.Overload
}

// ExplainAllowance is for finding the worst violation among so many tasks. That only improves a
// message, so it gets little work: a fixed part, and a part that grows as the cost of one look does.
func ExplainAllowance(tasks int) int64 {
	const fixed, perPair = 100_000, 20
	return fixed + perPair*int64(tasks)*int64(tasks)
}

// The steps of [Deepest].
const (
	EveryStep = model.MaxHorizon
	// RoughSteps is enough for a move that overshoots anyway.
	RoughSteps = 8
)

// Deepest returns a violation like the given one, with its switch as early as it finds, up to a limit.
func Deepest(v boxes.Box, limit, steps Time, find func(boxes.Box) (boxes.Box, bool)) boxes.Box {
	deepest := v
	step := max(1, (limit-v.Switch.Low)/steps)
	Farthest(0, (limit-v.Switch.Low)/step, func(count Time) bool {
		moved := v
		moved.Switch = boxes.Point(v.Switch.Low + count*step)
		moved, violates := find(moved)
		if violates {
			deepest = moved
		}
		return violates
	})
	return deepest
}

// Farthest returns a large value in [low, high] at which holds does, given that it does at low.
func Farthest(low, high Time, holds func(Time) bool) Time {
	if low < high && holds(high) {
		return high
	}
	high--
	for low < high {
		middle := high - (high-low)/2
		if holds(middle) {
			low = middle
		} else {
			high = middle - 1
		}
	}
	return low
}
