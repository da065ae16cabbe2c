package hunt

import "mcsched/internal/model"

// This file finds the pose that a round of the aimed search starts from.

// Odds, as in pattern.go.
const (
	// hintedOdds is how often a round keeps to the interval that the test failed on, or longer ones.
	hintedOdds = 3
	// narrowOdds is how often another round keeps to the switches that one task's last job lives through.
	// Otherwise an early switch, which always has the pressure of HI mode's load, can hide a late one.
	narrowOdds = 2
)

// focus is what a round looks for.
type focus struct {
	// watched is the task that is to be late in LO mode, or nobody.
	watched int
	// lastPart is how long before the end a switch may come, for its pressure to count.
	lastPart Time
}

var anySwitch = focus{watched: nobody, lastPart: model.MaxHorizon}

// begin offers a few intervals. The round goes on from the best.
func (a *aimer) begin(round int) {
	a.focus = anySwitch
	failsInLO := a.hint != nil && a.hint.Mode == model.ModeLO
	if len(a.canOverrun) == 0 || failsInLO && round%2 == 1 {
		a.watched = a.random.IntN(len(a.tasks))
	}

	draw := a.randomInterval
	switch {
	case a.hint != nil && round == 0:
		a.offerInterval(a.hintedInterval(a.hint, round))
		return
	case a.hint != nil && a.oneIn(hintedOdds):
		draw = func() interval { return a.hintedInterval(a.hint, faithfulRounds) }
	case a.watched == nobody && a.oneIn(narrowOdds):
		victim := &a.tasks[a.canOverrun[a.random.IntN(len(a.canOverrun))]]
		a.lastPart = victim.Deadline
		draw = func() interval {
			target := a.intervalEndingWith(victim)
			target.switchAt = target.end - victim.Gap() - 1 - a.upTo(victim.Virtual-1)
			return target
		}
	}
	for range drawsPerRound {
		a.offerInterval(draw())
	}
}

// offerInterval puts off the jobs that can still be pending at its switch, and then at the best one.
func (a *aimer) offerInterval(target interval) {
	a.next.end = target.end
	clear(a.next.seats)
	if a.watched != nobody {
		a.next.seats[a.watched].within = everyJob
		a.offer()
		return
	}

	for _, i := range a.canOverrun {
		a.next.seats[i].rank = a.someRank()
	}
	a.seatFor(max(0, target.switchAt))
	if a.offer() {
		a.seatFor(a.held.switchAt)
		a.offer()
	}
}

func (a *aimer) seatFor(switchAt Time) {
	for _, i := range a.canOverrun {
		a.next.seats[i].within = a.next.end - switchAt
	}
}
