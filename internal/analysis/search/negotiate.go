package search

import (
	"math"
	"slices"

	"mcsched/internal/analysis/complete"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// LO mode wants late virtual deadlines, and the switch early ones. A negotiation mends each
// failure in turn, by about what it fails by: docs/window.md, "The search".

// Negotiable is a [Test] that can say by how much deadlines fail.
type Negotiable[V any] interface {
	// LateInLO returns a length within a range at whose end a job is due, and by how much LO mode overloads it.
	LateInLO(from, to Time) (length, excess Time, late bool)
	// ViolationWithin looks at the lengths of a range, up to the horizon.
	ViolationWithin(low, high Time) (V, bool)
	// Shortfall may move a violation to a worse one nearby.
	Shortfall(V) Shortfall
}

// Shortfall is what a violation asks for.
type Shortfall struct {
	// Excess is the work after the switch that does not fit.
	Excess Time
	// DueWithin is w + x. Only a job that is virtually due so soon after its release runs in the window.
	DueWithin Time
	// Carried is as [Test.Carried] returns it.
	Carried []complete.Cut
}

const (
	// widening is how many times as far LO mode is watched, once a longer length has failed.
	widening = 4
	// keptLengths are looked at in each round. One length costs a small part of what a range does.
	keptLengths = 4
)

// negotiate returns deadlines that pass, or else the last that had a violation, if any. It has a test
// and an allowance of its own, so what it does depends on nothing that was tried before.
func (theory Theory[V]) negotiate(meter *work.Meter, p model.Problem, how stance) (virtuals []Time, passes bool) {
	if how == stances[MostPressed-1] && p.Features().HasAny(model.DegradedService) {
		how = forService
	}
	var n negotiation[V]
	allowance := theory.allowance(p) / negotiationShare
	if isLarge(p) {
		allowance = min(theory.allowance(p)/max(negotiationShare, how.share), p.Allowance(mostForAttempt))
	}
	meter.Within(allowance, func() {
		s := theory.newState(meter, p.With(p.Tasks.Untightened()))
		judge, isNegotiable := s.test.(Negotiable[V])
		n = negotiation[V]{state: s, stance: how, judge: judge}
		passes = isNegotiable && n.run()
	})
	if passes {
		return n.tasks.Virtuals(), true
	}
	return n.violated, false
}

// negotiation is one in progress.
type negotiation[V any] struct {
	*state[V]
	stance
	judge Negotiable[V]
	round int
	// near is the longest length at which LO mode is watched.
	near Time
	// These count each task's moves. A move costs more the more often it has been undone, which ends cycles.
	tightened, loosened []int
	// recent are the lengths of the last violations, latest first, if it is stubborn.
	recent []Time
	// violated is the last deadlines that had a violation.
	violated []Time
}

// run reports whether it has loaded deadlines that have passed the whole test.
func (n *negotiation[V]) run() bool {
	n.tightened, n.loosened = make([]int, len(n.tasks)), make([]int, len(n.tasks))
	n.load(n.firstDeadlines())

	var changedFrom Time
	for n.near = max(1, n.tasks.LongestDeadline()); n.near < model.MaxHorizon && n.makeRoomInLO(changedFrom); {
		violation, found := n.violationNear()
		if found {
			n.violated = n.tasks.Virtuals()
		}
		switch {
		case found && n.round == n.rounds:
			return false
		case found:
			n.round++
			n.note(n.test.Length(violation))
			if changedFrom, found = n.tighten(n.judge.Shortfall(violation)); !found {
				return false
			}
		case n.test.FitsLO():
			n.test.Confirm()
			return n.test.PremisesHold()
		default:
			changedFrom = n.near
			n.near *= widening
		}
	}
	return false
}

// note keeps the length of a violation for later looks.
func (n *negotiation[V]) note(length Time) {
	n.last = length
	if n.stubborn {
		n.recent = slices.Insert(n.recent[:min(len(n.recent), keptLengths-1)], 0, length)
	}
}

// violationNear looks at every length: first at the recent ones, then within a factor of two of the last.
func (n *negotiation[V]) violationNear() (V, bool) {
	for k, length := range n.recent {
		if violation, found := n.judge.ViolationWithin(length, length); found {
			n.recent = slices.Delete(n.recent, k, k+1)
			return violation, true
		}
	}
	if n.last > 0 {
		for _, lengths := range [][2]Time{{n.last / 2, 2 * n.last}, {0, n.last / 2}} {
			if violation, found := n.judge.ViolationWithin(lengths[0], lengths[1]); found {
				return violation, true
			}
		}
	}
	return n.judge.ViolationWithin(2*n.last, math.MaxInt64)
}

// makeRoomInLO loosens deadlines until LO mode fits, from a length up to near. It reports whether it does.
func (n *negotiation[V]) makeRoomInLO(from Time) bool {
	for {
		length, excess, late := n.judge.LateInLO(from, n.near)
		if !late {
			return true
		}
		if !n.loosen(length, excess) {
			return n.test.FitsLO() // It may allow for tardiness.
		}
	}
}
