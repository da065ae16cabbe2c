package explore

import "mcsched/internal/model"

// state is the tasks at an instant. Times count from that instant, so the past is
// negative.
//
// Reduction 1: a job that has not run has changed nothing, so a state does not
// say whether it has been released. That is chosen when it first runs.
type state struct {
	// ran is the progress of each task's started job, and 0 if the task has none.
	ran []Time
	// release is that job's release, or else the earliest that the next can have had.
	release []Time
	// inHI is used under AMC only. A LO task then stays a period from its release.
	inHI bool
}

func newState(tasks int) state {
	times := make([]Time, 2*tasks)
	return state{ran: times[:tasks], release: times[tasks:]}
}

// started reports whether task i has a job that has run and not ended.
func (s *state) started(i int) bool { return s.ran[i] > 0 }

// layout says where a state's values go when it is packed. It has two parts, one
// exact and one ordered. Reduction 2: a state covers another if their exact parts
// are equal and none of its ordered fields is larger.
//
//	the task has                      exact           ordered
//	no started job                    age 0           earliest release + D
//	a started job that can switch     age, progress   0
//	any other started job             age             progress
//
// The earliest release is at most D ago and at most T ahead, so adding D puts it
// between 0 and T + D. A started job's age is at least 1.
type layout struct {
	tasks []taskFields
	mode  field // exact: 1 in HI mode
	// guards has the bit above each ordered field.
	guards packed
}

// taskFields are one task's places in the two parts.
type taskFields struct {
	age, progress field // exact
	ordered       field
}

// newLayout also reports whether each part fits in a packed.
func newLayout(tasks model.Set) (layout, bool) {
	var exact, ordered allocator
	l := layout{mode: exact.take(1)}

	for _, task := range tasks {
		var mostProgress Time // in LO mode, of a job that can switch
		if task.BudgetHI > task.BudgetLO {
			mostProgress = task.BudgetLO - 1
		}
		l.tasks = append(l.tasks, taskFields{
			age:      exact.take(task.Deadline),
			progress: exact.take(mostProgress),
			ordered:  ordered.takeGuarded(task.Period + task.Deadline),
		})
		if exact.overflowed() || ordered.overflowed() {
			return l, false
		}
	}

	l.guards = ordered.guards
	return l, true
}

// keep packs e.next as [layout] describes, and stores it as the successor of the
// current state by the given tick.
func (e *explorer) keep(tick move) {
	var exact packed
	n := node{parent: e.current, move: tick}

	for i := range e.tasks {
		task := &e.tasks[i]
		fields := &e.layout.tasks[i]
		ran := e.next.ran[i]
		release := e.next.release[i]

		switch {
		case e.next.inHI && !task.HI:
			// Its jobs are dropped, so its release is kept a period ahead.
			fields.ordered.put(&n.ordered, task.Period+task.Deadline)
		case ran == 0:
			// Reduction 2: an earlier possible release allows all that a later one does.
			fields.ordered.put(&n.ordered, release+task.Deadline)
		case task.BudgetHI > task.BudgetLO && !e.next.inHI:
			// Its progress decides when the switch can come, so no other covers it.
			fields.age.put(&exact, -release)
			fields.progress.put(&exact, ran)
		default:
			// Reduction 2: with less progress it can do the same, by finishing early.
			fields.age.put(&exact, -release)
			fields.ordered.put(&n.ordered, ran)
		}
	}
	if e.next.inHI {
		e.layout.mode.put(&exact, 1)
	}

	comparisons := e.store.add(exact, n)
	e.meter.Spend(workPerLookup + comparisons/comparisonsPerWork)
}

// load unpacks a stored state into e.now. It is the inverse of keep.
func (e *explorer) load(n *node) {
	exact := &e.store.groups[n.group].exact
	e.now.inHI = e.layout.mode.get(exact) == 1

	for i := range e.tasks {
		fields := &e.layout.tasks[i]
		age := fields.age.get(exact)
		ordered := fields.ordered.get(&n.ordered)

		if age > 0 {
			e.now.ran[i] = fields.progress.get(exact) + ordered // One of the two is 0.
			e.now.release[i] = -age
		} else {
			e.now.ran[i] = 0
			e.now.release[i] = ordered - e.tasks[i].Deadline
		}
	}
}
