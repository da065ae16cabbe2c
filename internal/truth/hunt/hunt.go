// Package hunt looks for a missed deadline in sets too large to explore. It
// lines releases up as a worst case would, and simulates. Finding none proves
// nothing (docs/ground-truth.md, "The directed search").
//
// Each round picks an interval that is to end in a miss, lines up a pattern of
// releases in it, and runs that pattern with a few choices of the first overrun.
// aim.go is a faster search for the paper's model, and system.go the one for real systems.
package hunt

import (
	"math/rand/v2"

	"mcsched/internal/model"
	"mcsched/internal/truth/sim"
	"mcsched/internal/work"
)

// Time is short for [model.Time].
type Time = model.Time

// The limits of a hunt. Each trades the misses found against the time taken.
const (
	// allowancePerRound limits the rounds, for sets so small that work does not.
	allowancePerRound = 5000
	// minRounds is the least that this limit comes to, however small the allowance.
	minRounds = 8
	// workPerTaskInRound is for laying out a pattern. The simulator counts its own work.
	workPerTaskInRound = 20
)

// The seeds are arbitrary, and fixed so that a hunt can be repeated.
const seed1, seed2 = 1, 2

// Found is the worst scenario that a hunt came across.
type Found struct {
	// Scenario is nil if no run had a miss or a switch.
	Scenario *model.Scenario
	// Job is the one that missed, or else the HI job that came closest.
	Job    model.Miss
	Misses bool
}

// hunter is one hunt.
type hunter struct {
	meter      *work.Meter
	tasks      model.Set
	kernel     sim.Kernel
	random     *rand.Rand
	canOverrun []int // the tasks with CH > CL

	worst    Found
	pressure float64 // the share of its deadline that worst.Job used
}

// Search tries the pattern that a failed test points to, if hint is not nil, then
// seeded variations, until it finds a miss or has spent the allowance.
func Search(meter *work.Meter, tasks model.Set, hint *model.Overload, allowance int64) Found {
	return SearchUnder(meter, tasks, sim.Kernel{}, hint, allowance)
}

// SearchUnder is Search for another kernel.
func SearchUnder(
	meter *work.Meter, tasks model.Set, kernel sim.Kernel, hint *model.Overload, allowance int64,
) Found {
	if len(tasks) == 0 {
		return Found{}
	}
	h := newHunter(meter, tasks, kernel)
	rounds := max(minRounds, allowance/allowancePerRound)

	meter.Within(allowance, func() {
		for round := 0; int64(round) < rounds && !h.worst.Misses; round++ {
			meter.Spend(workPerTaskInRound * len(tasks))
			target := h.pickInterval(hint, round)
			p := h.lineUp(target, round)
			if h.affordable(target) {
				h.try(p, target.switchAt)
			}
		}
	})
	return h.worst
}

func newHunter(meter *work.Meter, tasks model.Set, kernel sim.Kernel) *hunter {
	h := &hunter{
		meter:  meter,
		tasks:  tasks,
		kernel: kernel,
		random: rand.New(rand.NewPCG(seed1, seed2)),
	}
	for i := range tasks {
		if tasks[i].Overrun() > 0 {
			h.canOverrun = append(h.canOverrun, i)
		}
	}
	return h
}
