package campaign

import (
	"context"
	"math/rand/v2"

	"mcsched/internal/model"
	"mcsched/internal/testsets"
)

const (
	// walkLength is how many sets a walk visits. Longer walks stay longer at the
	// boundary, and shorter ones start from more places.
	walkLength = 250
	// maxTries is how many nudges may lead to no new set before a walk starts afresh.
	maxTries = 100

	// The explorer's cost grows quickly with the tasks and with their periods.
	minTasks   = 2
	maxTasks   = 4
	longPeriod = 14
	// Finer grids cost far more. So in continuous time only the first round of
	// walks, one of each kind, has long periods in every longRoundEvery rounds.
	shortPeriod    = 8
	longRoundEvery = 16
	// faultPeriodExcess lets the known fault whose period is 16 start a long walk.
	faultPeriodExcess = 2

	// A walk does each of these at one chance in so many. Smaller numbers make it roam more.
	returnOdds   = 16 // going back to its known fault
	safeSideOdds = 4  // crossing the boundary to a safe set
	driftOdds    = 32 // moving for no reason
)

// walkKind says where a walk goes.
type walkKind int

const (
	// aroundFault follows the boundary from a known fault, to which it keeps returning.
	aroundFault walkKind = iota
	// atRandom visits unrelated sets.
	atRandom
	// alongBoundary follows the boundary from a random set.
	alongBoundary
)

// round is the order in which walks take their kinds.
var round = [...]walkKind{aroundFault, atRandom, alongBoundary, alongBoundary}

// walker chooses the sets of one walk. They depend only on the seed, the time model and the walk's number.
type walker struct {
	kind      walkKind
	maxPeriod Time
	random    *rand.Rand
	judge     *judge
}

func newWalker(config Config, number uint64) *walker {
	const walksPerRound = uint64(len(round))
	w := &walker{
		kind:      round[number%walksPerRound],
		maxPeriod: longPeriod,
		random:    rand.New(rand.NewPCG(config.Seed, number)),
		judge:     newJudge(config),
	}
	inLongRound := (number/walksPerRound)%longRoundEvery == 0
	if config.Continuous && !inLongRound {
		w.maxPeriod = shortPeriod
	}
	return w
}

func (w *walker) walk(ctx context.Context) Summary {
	home := w.randomSet()
	if w.kind == aroundFault {
		home = w.knownFault()
	}

	current := home
	for tries := 0; w.judge.summary.Sets < walkLength; tries++ {
		next := nudged(w.random, current, w.maxPeriod)
		afresh := w.kind == atRandom || tries > maxTries
		if afresh {
			next = w.randomSet()
		}
		if w.judge.hasExplored(next) || !testsets.ModesFit(next) {
			continue
		}
		tries = 0

		nextUnsafe := w.judge.visit(ctx, next)
		currentUnsafe := w.judge.canMiss(current)
		switch {
		case w.kind == aroundFault && w.oneIn(returnOdds):
			current = home
		case afresh || w.moves(currentUnsafe, nextUnsafe):
			current = next
		}
	}
	return w.judge.summary
}

// moves decides whether to step to a neighbour. A walk mostly stays on the unsafe side, next to safe sets.
func (w *walker) moves(fromUnsafe, toUnsafe bool) bool {
	if toUnsafe && !fromUnsafe {
		return true
	}
	if fromUnsafe && !toUnsafe && w.oneIn(safeSideOdds) {
		return true
	}
	return w.oneIn(driftOdds)
}

func (w *walker) oneIn(odds int) bool { return w.random.IntN(odds) == 0 }

// randomSet leaves every period room to grow.
func (w *walker) randomSet() model.Set {
	return testsets.SmallFitting(w.random, maxTasks, w.maxPeriod-1)
}

func (w *walker) knownFault() model.Set {
	var affordable []model.Set
	for _, fault := range testsets.Faults {
		if fault.LongestPeriod() <= w.maxPeriod+faultPeriodExcess {
			affordable = append(affordable, fault)
		}
	}
	return affordable[w.random.IntN(len(affordable))]
}
