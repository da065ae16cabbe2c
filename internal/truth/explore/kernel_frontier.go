package explore

import (
	"slices"

	"mcsched/internal/model"
	"mcsched/internal/work"
)

// This file is the breadth-first search that both explorers with overheads make.

// space is a kernel's rules and its layout, for machines of type M.
type space[M any] interface {
	// expand hands every successor to [frontier.reach].
	expand(M)
	hasMissed(*M) bool
	pack(*M) (exact, ordered packed, ok bool)
	unpack(exact, ordered *packed) M
}

// frontier is a search in progress.
type frontier[M any] struct {
	meter *work.Meter
	store *store
	limit int
	// rows is how many tasks and interrupts a machine has, which its cost follows.
	rows int

	// visit is given each successor of the machine being expanded, which is in reached.
	visit   func(*M)
	reached M
	// found is set by visit when it wants no more. A long section has very many successors.
	found bool
}

// reach hands a successor on. It hands on a copy, so that the rules' machines can stay on the stack.
func (f *frontier[M]) reach(m *M) {
	if !f.found {
		f.reached = *m
		f.visit(&f.reached)
	}
}

// pathToMiss returns which successor to take at each step, if a miss can be reached from a
// start that has none. The store must be empty.
func (f *frontier[M]) pathToMiss(s space[M], start M) (path []int32, misses bool) {
	defer f.meter.Show(statesStep, &f.store.count)()
	f.keep(s, &start, node{})

	var next node // the place of the next successor: its parent, and in move.age its number
	f.found = false
	f.visit = func(m *M) {
		if s.hasMissed(m) {
			path, f.found = f.store.pathTo(next), true
			return
		}
		f.keep(s, m, next)
		next.move.age++
	}
	for id := int32(startNode); int(id) < f.store.count && !f.found; id++ {
		if n := f.store.node(id); n.group != covered {
			next = node{parent: id}
			s.expand(s.unpack(&f.store.groups[n.group].exact, &n.ordered))
		}
	}
	return path, f.found
}

// keep stores a machine, unless a stored one covers it.
func (f *frontier[M]) keep(s space[M], m *M, n node) {
	exact, ordered, ok := s.pack(m)
	if !ok {
		f.meter.Stop(model.StateLimit)
	}
	n.ordered = ordered
	comparisons := f.store.add(exact, n)
	if f.store.count > f.limit {
		f.meter.Stop(model.StateLimit)
	}
	f.meter.Spend(workPerTaskInTick*f.rows + workPerLookup + comparisons/comparisonsPerWork)
}

// successor takes one step of a path again.
func (f *frontier[M]) successor(s space[M], from M, number int32) M {
	f.found = false
	f.visit = func(*M) {
		f.found = number == 0
		number--
	}
	s.expand(from)
	return f.reached
}

// pathTo returns the number of each successor on the way from the start.
func (s *store) pathTo(last node) []int32 {
	path := []int32{last.move.age}
	for id := last.parent; id != startNode; id = s.node(id).parent {
		path = append(path, s.node(id).move.age)
	}
	slices.Reverse(path)
	return path
}
