// Package explore decides in discrete time whether given virtual deadlines can
// miss, by visiting every behaviour: every release pattern, tie-break and early
// completion. It shares no arithmetic with the analyses that it judges.
//
// The search is breadth first, and one step gives one tick to one job. It makes
// the four reductions of docs/ground-truth.md, "The explorer". Each is cited by
// its number where it happens:
//
//  1. Releases are chosen late: state, explorer.expand and explorer.run.
//  2. States cover one another: explorer.keep says which do, and store.add drops
//     them. The start covers every idle instant, so explorer.expand never idles.
//  3. A job that ends in its first tick is released as early as possible:
//     explorer.expand and explorer.run.
//  4. HI mode is not explored: explorer.overrun and afterSwitch.overload.
//
// The explorer in naive_test.go makes none of them, and must agree.
//
// [System] is a second explorer, for real systems, in the files named system. [WithOverheads] is a third,
// for a kernel that takes time, in the files named kernel.
package explore

import (
	"math"
	"slices"

	"mcsched/internal/model"
	"mcsched/internal/work"
)

// Time is short for [model.Time].
type Time = model.Time

// MaxStates is the largest limit that [Explore] takes. States are numbered in
// 32 bits, and the limit is checked only between two expansions, so this leaves
// room for the successors of the last.
const MaxStates = math.MaxInt32 - 1<<20

// prioritySpacing is how far apart virtual deadlines must be to act as fixed
// priorities. The periods of a set that [Fits] are below 2^31, and releases are
// within a period of the present, so no difference of releases bridges it.
const prioritySpacing Time = 1 << 34

// statesStep names a search on the line of progress.
const statesStep = "states explored"

// The weights of counted work. They decide where a limited search stops.
const (
	// workPerTaskInTick is for a task's part in working out and packing a successor.
	workPerTaskInTick = 4
	// workPerLookup is for finding a successor's group in the store.
	workPerLookup = 8
	// comparisonsPerWork is above 1 because comparing two packed states is cheap.
	comparisonsPerWork = 2
)

// none stands for no task, or no job.
const none = -1

// Result is what an exploration found.
type Result struct {
	// Scenario misses a deadline. It is nil if none can.
	Scenario *model.Scenario
	// Orders are what the scenario needs of the virtual deadlines: it misses with
	// any that meet them all.
	Orders []Order
	// States is how many were stored.
	States int
}

// Fits reports whether the tasks are few and short enough for a state to be held.
func Fits(tasks model.Set) bool {
	_, fits := newLayout(tasks)
	return fits && tasks.LongestPeriod() <= math.MaxInt32 // A move holds an age in 32 bits.
}

// Explore looks for a miss under EDF on the tasks' virtual deadlines. It needs
// D ≤ T. If the set does not fit, or more than limit states are needed, it stops
// the meter with [model.StateLimit].
func Explore(meter *work.Meter, tasks model.Set, limit int) Result {
	return Under(meter, tasks, nil, limit)
}

// Under is Explore for AMC, if priorities is not nil. HI mode is then explored too.
func Under(meter *work.Meter, tasks model.Set, priorities []int, limit int) Result {
	if !Fits(tasks) {
		meter.Stop(model.StateLimit)
	}
	if priorities != nil {
		tasks = withFixedPriorities(tasks, priorities)
	}
	return newExplorer(meter, tasks, priorities).search(limit)
}

// withFixedPriorities returns a copy whose virtual deadlines order jobs by priority alone.
func withFixedPriorities(tasks model.Set, priorities []int) model.Set {
	tasks = slices.Clone(tasks)
	for i := range tasks {
		tasks[i].Virtual = Time(priorities[i]) * prioritySpacing
	}
	return tasks
}

// explorer is one search.
type explorer struct {
	meter      *work.Meter
	tasks      model.Set
	priorities []int // nil under EDF

	layout      layout
	store       store
	afterSwitch afterSwitch

	current int32 // the node being expanded
	now     state // that node, unpacked
	next    state // the successor being worked out
	result  Result
}

func newExplorer(meter *work.Meter, tasks model.Set, priorities []int) *explorer {
	layout, _ := newLayout(tasks)
	return &explorer{
		meter:       meter,
		tasks:       tasks,
		priorities:  priorities,
		layout:      layout,
		store:       newStore(layout.guards),
		afterSwitch: newAfterSwitch(tasks),
		now:         newState(len(tasks)),
		next:        newState(len(tasks)),
	}
}

// search expands the stored states in the order in which they were reached,
// until one leads to a miss or none is left.
func (e *explorer) search(limit int) Result {
	defer e.meter.Show(statesStep, &e.store.count)()
	e.keep(move{}) // e.next is still the start: no job has run, and any can be released.

	for e.current = startNode; int(e.current) < e.store.count && !e.missed(); e.current++ {
		if e.store.count > limit {
			e.meter.Stop(model.StateLimit)
		}
		n := e.store.node(e.current)
		if n.group == covered {
			continue // Reduction 2: the state that covers it is expanded in its place.
		}
		e.load(n)
		e.expand()
	}

	e.result.States = e.store.count
	return e.result
}

func (e *explorer) missed() bool { return e.result.Scenario != nil }

func (e *explorer) underAMC() bool { return e.priorities != nil }
