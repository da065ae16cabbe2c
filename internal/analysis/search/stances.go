package search

import (
	"math/rand/v2"

	"mcsched/internal/analysis/demand"
)

// stance is how a negotiation opens, how far it moves, and when it ends.
type stance struct {
	// pressure is that of the first deadlines, in percent of [FullPressure].
	pressure Time
	// scatter, if not 0, seeds a pressure for each task, up to [scatterWidth] either side of that.
	scatter uint64
	// overshoot is in percent of a deadline. It is added to each cut, so that the violation does not just slide along.
	// As much of the gap is added where a job is put off.
	overshoot Time
	// relief is in percent of the gap. It is given back to the tasks that fill the window.
	relief Time
	// stubborn is for a set whose violations keep coming back. It looks first where the last ones
	// were, takes no excess for small, and prefers the cuts that LO mode has room for.
	stubborn bool
	// rounds is how many violations it mends.
	rounds int
	// share is the part of the allowance that it gets with a large set, if that is less than usual.
	share int64
}

// stances are tried in turn. A fresh start gains more than going on, and most sets need only the first.
var stances = []stance{
	{pressure: 66, overshoot: 8, relief: 12, rounds: 16},
	{pressure: 55, overshoot: 4, relief: 5, rounds: 16},
	{pressure: 78, overshoot: 12, relief: 20, rounds: 16},
	{pressure: 70, overshoot: 3, rounds: 120, share: 20},
	{pressure: 58, overshoot: 4, relief: 5, rounds: 200, share: 30},
	{pressure: 80, overshoot: 5, relief: 10, stubborn: true, rounds: 60, share: 50},
}

// restarts follow them for a large set that is near passing.
var restarts = []stance{
	{pressure: 30, scatter: 90, overshoot: 8, relief: 10, stubborn: true, rounds: 60, share: 60},
	{pressure: 100, scatter: 24, overshoot: 2, stubborn: true, rounds: 60, share: 60},
	{pressure: 70, scatter: 79, overshoot: 4, stubborn: true, rounds: 60, share: 60},
	{pressure: 70, scatter: 26, overshoot: 4, stubborn: true, rounds: 60, share: 60},
}

// Glances is how many of the stances are worth a [model.Problem.Glance].
const Glances = 3

// MostPressed is the [model.Problem.Glance] of the stance that opens with the most pressure, of those.
const MostPressed = 3

// forService takes its place in a set with degraded service, which leaves the switch less room.
var forService = stance{pressure: 90, overshoot: 3, relief: 15, rounds: 16}

// firstStubborn is the place of the stance that is strongest for its work.
const firstStubborn = 5

// Finest is the [model.Problem.Glance] of the stance with the most rounds. It gets furthest at the very edge.
const Finest = 5

// Stances returns how many there are for a [model.Problem.Glance] to name.
func Stances() int { return len(stances) }

// scatterWidth is in percent of [FullPressure].
const scatterWidth = 40

func (n *negotiation[V]) firstDeadlines() []Time {
	at := func(percent Time) []Time { return n.pressed(FullPressure * max(0, percent) / 100) }
	if n.scatter == 0 {
		return at(n.pressure)
	}
	virtuals, latest := at(n.pressure+scatterWidth), at(n.pressure-scatterWidth)
	random := rand.NewPCG(n.scatter, 0)
	for i, earliest := range virtuals {
		part := Time(random.Uint64() % FullPressure)
		later := demand.Share(latest[i]-earliest, part, FullPressure)
		virtuals[i] = min(latest[i], n.problem.CeilToTick(earliest+later))
	}
	return virtuals
}
