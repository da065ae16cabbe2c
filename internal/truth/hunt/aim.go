package hunt

import (
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// This file is the aimed search, for the paper's model under EDF. It starts from the interval that a
// test failed on, and changes the pose as long as the pressure does not fall. Only the best is simulated.

// These are heuristics. Each trades one round against many.
const (
	// patience is how many changes in a row may gain nothing before a round ends.
	patience = 16
	// patienceInFull is that for a sketch that is rehearsed in full, which costs far more.
	patienceInFull = 6
	// drawsPerRound is how many intervals a round looks at.
	drawsPerRound = 6
	// promising is by how much a pressure may fall short of the best so far, and still be followed up.
	promising = 0.005
)

// stagingAllowance pays for simulating one pose, which has at most maxJobs, a few times.
const stagingAllowance = 200 * maxJobs

// CanAim reports whether [Aim] takes the quarry.
func (q Quarry) CanAim() bool {
	plainKernel := q.Kernel.Priorities == nil && !q.Kernel.NoSwitch && !q.Kernel.Overheads.Any()
	return plainKernel && len(q.Tasks) > 0 && !q.Features().HasAny(model.BeyondThePaper)
}

// Aim is [SearchSystem] for a quarry that [Quarry.CanAim]. It needs far less work.
// It keeps to a grid that is scale times as fine as the quantum.
func Aim(meter *work.Meter, q Quarry, scale Time, hint *model.Overload, allowance int64) Found {
	worst := new(worstRun)
	a := newAimer(newTracker(meter, q, scale, hint, worst))
	meter.Within(allowance, a.search)
	if a.record.end > 0 {
		meter.Within(stagingAllowance, func() { a.play(a.planOf(&a.record.pose, a.record.switchAt), nil) })
	}
	return worst.Found
}

// rated is a pose with its peak.
type rated struct {
	pose
	peak
}

// aimer is one aimed search.
type aimer struct {
	*tracker
	rehearsal rehearsal
	focus
	// next is being tried, held is the round's best, and record the best of all.
	next         pose
	held, record rated
	// sketching says that poses are only sketched, and bestSketch is the highest pressure of a round of that.
	sketching  bool
	bestSketch float64
}

func newAimer(t *tracker) *aimer {
	n := len(t.tasks)
	fastest := model.MaxHorizon
	for i := range t.tasks {
		fastest = min(fastest, t.tasks[i].Period)
	}
	return &aimer{
		tracker:   t,
		rehearsal: rehearsal{meter: t.meter, tasks: t.tasks, fastest: fastest, jobs: make([]rehearsed, n)},
		next:      pose{seats: make([]seat, n)},
	}
}

// search goes on until a job misses, or the allowance ends.
func (a *aimer) search() {
	a.focus = anySwitch
	if a.hint != nil {
		a.offerInterval(a.hintedInterval(a.hint, 0))
	}
	for round := 0; !a.record.misses; round++ {
		a.sketching = true
		a.held.end, a.held.peak = 0, peak{}
		a.begin(round)
		a.climb(patience)
		if a.held.sketched && a.held.pressure > min(1, a.bestSketch)-promising {
			a.bestSketch = max(a.bestSketch, a.held.pressure)
			a.fillIn()
		}
	}
}

// climb ends after so many changes in a row have gained nothing.
func (a *aimer) climb(mostIdle int) {
	for idle := 0; idle < mostIdle && a.held.end > 0 && !a.record.misses; idle++ {
		a.next.copyFrom(&a.held.pose)
		a.alter()
		if a.offer() {
			idle = 0
		}
	}
}

// fillIn rehearses the round's best sketch in full, and goes on from it if that is about the best so far.
func (a *aimer) fillIn() {
	a.next.copyFrom(&a.held.pose)
	for _, i := range a.canOverrun {
		if a.tasks[i].Period < a.next.end/mostJobsSketched && a.held.switchAt != noOverrun {
			a.next.seats[i] = seat{within: a.next.end - a.held.switchAt}
		}
	}
	a.sketching = false
	a.held.end, a.held.peak = 0, peak{}
	a.offer()
	if a.held.pressure >= a.record.pressure-promising {
		a.climb(patienceInFull)
	}
}

// offer rehearses the next pose, holds it unless it is worse, and reports whether it is better.
func (a *aimer) offer() bool {
	a.meter.Spend(len(a.tasks))
	if a.record.misses || a.next.end <= 0 || !a.affordable(interval{end: a.next.end}) {
		return false
	}
	a.rehearsal.start(&a.next, a.sketching)
	found := a.rehearsal.run(a.focus, a.held.pressure)
	found.sketched = !a.rehearsal.exact
	gains := found.pressure > a.held.pressure
	if found.pressure >= a.held.pressure {
		a.held.copyFrom(&a.next)
		a.held.peak = found
	}
	if found.misses || !found.sketched && found.pressure > a.record.pressure {
		a.record.copyFrom(&a.next)
		a.record.peak = found
	}
	return gains
}
