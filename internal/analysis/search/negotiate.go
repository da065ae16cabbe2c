package search

import (
	"math"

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

// stance is how a negotiation opens, how far it moves, and when it ends.
type stance struct {
	// pressure is that of the first deadlines, in percent of [FullPressure].
	pressure Time
	// overshoot is in percent of a deadline. It is added to each cut, so that the violation does not just slide along.
	// As much of the gap is added where a job is put off.
	overshoot Time
	// relief is in percent of the gap. It is given back to the tasks that fill the window.
	relief Time
	// rounds is how many violations it mends.
	rounds int
}

// stances are tried in turn. A fresh start gains more than going on, and most sets need only the first.
var stances = []stance{
	{pressure: 66, overshoot: 8, relief: 12, rounds: 16},
	{pressure: 55, overshoot: 4, relief: 5, rounds: 16},
	{pressure: 78, overshoot: 12, relief: 20, rounds: 16},
	{pressure: 70, overshoot: 3, relief: 0, rounds: 120},
	{pressure: 58, overshoot: 4, relief: 5, rounds: 200},
	{pressure: 0, overshoot: 6, relief: 15, rounds: 20},
}

// MostPressed is the [model.Problem.Glance] of the stance that opens with the most pressure.
const MostPressed = 3

// forService takes its place in a set with degraded service, which leaves the switch less room.
var forService = stance{pressure: 90, overshoot: 3, relief: 15, rounds: 16}

// Finest is the [model.Problem.Glance] of the stance with the shortest moves. It gets furthest at the very edge.
const Finest = 5

// Stances returns how many there are for a [model.Problem.Glance] to name.
func Stances() int { return len(stances) }

// Glances is how many of the stances are worth a [model.Problem.Glance].
const Glances = 3

// widening is how many times as far LO mode is watched, once a longer length has failed.
const widening = 4

// negotiate returns deadlines that pass, or else the last that had a violation, if any. It has a test
// and an allowance of its own, so what it does depends on nothing that was tried before.
func (theory Theory[V]) negotiate(meter *work.Meter, p model.Problem, how stance) (virtuals []Time, passes bool) {
	if how == stances[MostPressed-1] && p.Features().HasAny(model.DegradedService) {
		how = forService
	}
	var n negotiation[V]
	meter.Within(theory.allowance(p)/negotiationShare, func() {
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
	// violated is the last deadlines that had a violation.
	violated []Time
}

// run reports whether it has loaded deadlines that have passed the whole test.
func (n *negotiation[V]) run() bool {
	n.tightened, n.loosened = make([]int, len(n.tasks)), make([]int, len(n.tasks))
	n.load(n.pressed(FullPressure * n.pressure / 100))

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
			n.last = n.test.Length(violation)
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

// violationNear looks at every length, and first within a factor of two of the last that failed.
func (n *negotiation[V]) violationNear() (V, bool) {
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
