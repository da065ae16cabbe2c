// Package explore decides in discrete time whether given virtual deadlines can
// miss, by visiting every behaviour: every release pattern, tie-break and early
// completion. It shares no arithmetic with the analyses that it judges.
// docs/ground-truth.md gives the argument.
//
// A job that has not yet run has changed nothing, so its release is chosen only
// when it first runs, among the instants that agree with what ran before.
package explore

import (
	"math"
	"slices"

	"mcsched/internal/model"
	"mcsched/internal/work"
)

// Time is short for [model.Time].
type Time = model.Time

// MaxStates is the largest limit that [Explore] takes.
const MaxStates = math.MaxInt32 - 1<<20

// Result is what an exploration found.
type Result struct {
	// Scenario misses a deadline. It is nil if none can.
	Scenario *model.Scenario
	// Orders are what the scenario needs of the virtual deadlines: it misses with
	// any that meet them all.
	Orders []Order
	States int
}

// Order is the condition V[First] − V[Second] ≤ Limit.
type Order struct {
	First, Second int
	Limit         Time
}

// state is the tasks at an instant, with times relative to it.
type state struct {
	// ran is a started job's progress, and 0 if the task has none.
	ran []Time
	// release is that job's release, or else the earliest that the next can have had.
	release []Time
	// inHI is used under AMC only. A LO task then stays a period from its release.
	inHI bool
}

func newState(n int) state {
	times := make([]Time, 2*n)
	return state{ran: times[:n], release: times[n:]}
}

type explorer struct {
	meter      *work.Meter
	tasks      model.Set
	priorities []int // nil under EDF
	layout
	store
	afterSwitch
	current int32
	now     state
	next    state
	result  Result
}

// Fits reports whether the tasks are few and short enough for a state to be held.
func Fits(tasks model.Set) bool {
	_, fits := newLayout(tasks)
	return fits && tasks.LongestPeriod() <= math.MaxInt32
}

// Explore needs D ≤ T. If the set does not fit, or more than limit states are
// needed, it stops the meter with [model.StateLimit].
func Explore(meter *work.Meter, tasks model.Set, limit int) Result {
	return Under(meter, tasks, nil, limit)
}

// Under is Explore for AMC, if priorities is not nil. HI mode is then explored too.
func Under(meter *work.Meter, tasks model.Set, priorities []int, limit int) Result {
	if !Fits(tasks) {
		meter.Stop(model.StateLimit)
	}
	if priorities != nil { // Virtual deadlines far enough apart are fixed priorities.
		tasks = slices.Clone(tasks)
		for i := range tasks {
			tasks[i].Virtual = Time(priorities[i]) << 34
		}
	}
	e := &explorer{meter: meter, tasks: tasks, priorities: priorities, now: newState(len(tasks)), next: newState(len(tasks)), afterSwitch: newAfterSwitch(tasks)}
	e.layout, _ = newLayout(tasks)
	e.store = store{spare: e.layout.spare, index: map[packed]int32{}}
	e.keep(move{}) // Any idle instant is covered by the start.
	for ; int(e.current) < e.count && e.result.Scenario == nil; e.current++ {
		if e.count > limit {
			meter.Stop(model.StateLimit)
		}
		if n := e.node(e.current); n.group != covered {
			e.load(n)
			e.expand()
		}
	}
	e.result.States = e.count
	return e.result
}

// expand tries every job that can run in the next tick.
func (e *explorer) expand() {
	urgent := model.MaxHorizon // the earliest virtual deadline of a started job
	for i := range e.tasks {
		if e.now.ran[i] > 0 {
			urgent = min(urgent, e.now.release[i]+e.tasks[i].Virtual)
		}
	}
	for i := range e.tasks {
		earliest, latest := e.now.release[i], min(0, urgent-e.tasks[i].Virtual)
		if e.now.ran[i] > 0 || e.tasks[i].BudgetLO == 1 || e.priorities != nil {
			latest = min(latest, earliest)
		}
		for release := earliest; release <= latest && e.result.Scenario == nil; release++ {
			e.run(i, release)
		}
	}
}

// run gives the next tick to the job of task j with the given release.
func (e *explorer) run(j int, release Time) {
	e.meter.Spend(4 * len(e.tasks))
	e.next.inHI = e.now.inHI
	task, next, tick := &e.tasks[j], e.next, move{task: uint8(j), age: int32(-release)}
	due, late := release+task.Virtual, -1
	for i := range e.tasks {
		next.ran[i], next.release[i] = e.now.ran[i], e.now.release[i]-1
		if i == j {
			continue
		}
		if next.ran[i] == 0 { // Unless it is no more urgent than j's, its job is not out yet.
			next.release[i] = max(next.release[i], min(0, due-1-e.tasks[i].Virtual))
		}
		if next.release[i]+e.tasks[i].Deadline <= 0 && next.release[i] < 0 {
			late = i
		}
	}
	next.ran[j], next.release[j] = next.ran[j]+1, release-1
	goesOn := next.ran[j] < task.BudgetLO || next.inHI && next.ran[j] < task.BudgetHI
	if left := release - 1 + task.Deadline; left < 0 || left == 0 && goesOn {
		late = j
	}
	if late >= 0 {
		e.missAtDeadline(tick, late)
		return
	}
	if goesOn {
		e.keep(tick)
	}
	if release > e.now.release[j] {
		return // If the job ends now, the earliest release covers this one.
	}
	if !goesOn && next.ran[j] < task.BudgetHI && e.overrun(tick) {
		return
	}
	next.ran[j], next.release[j], tick.ends = 0, next.release[j]+task.Period, true
	e.keep(tick)
}

// overrun follows a switch at the end of a tick, and reports whether it found a miss.
func (e *explorer) overrun(tick move) bool {
	if e.priorities == nil {
		end, overloaded := e.overload(e.meter, e.next)
		if overloaded {
			e.missInHI(tick, end)
		}
		return overloaded
	}
	e.next.inHI = true
	if e.next.release[tick.task]+e.tasks[tick.task].Deadline == 0 {
		e.missAtDeadline(tick, int(tick.task))
		return true
	}
	e.keep(tick)
	e.next.inHI = false
	return false
}

// keep stores e.next as a successor of the current state.
func (e *explorer) keep(tick move) {
	var exact packed
	n := node{parent: e.current, move: tick}
	for i := range e.tasks {
		switch task, ran := &e.tasks[i], e.next.ran[i]; {
		case e.next.inHI && !task.HI:
			e.ordered[i].put(&n.ordered, task.Period+task.Deadline)
			continue
		case ran == 0:
			e.ordered[i].put(&n.ordered, e.next.release[i]+task.Deadline)
			continue
		case task.BudgetHI > task.BudgetLO && !e.next.inHI:
			e.ran[i].put(&exact, ran)
		default: // With less progress it can do the same, by finishing early.
			e.ordered[i].put(&n.ordered, ran)
		}
		e.age[i].put(&exact, -e.next.release[i])
	}
	if e.next.inHI {
		e.mode.put(&exact, 1)
	}
	e.meter.Spend(8 + e.add(exact, n)/2)
}

func (e *explorer) load(n *node) {
	exact := &e.groups[n.group].exact
	e.now.inHI = e.mode.get(exact) == 1
	for i := range e.tasks {
		if age, ordered := e.age[i].get(exact), e.ordered[i].get(&n.ordered); age > 0 {
			e.now.ran[i], e.now.release[i] = e.ran[i].get(exact)+ordered, -age
		} else {
			e.now.ran[i], e.now.release[i] = 0, ordered-e.tasks[i].Deadline
		}
	}
}
