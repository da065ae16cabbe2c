package explore

import (
	"math/bits"

	"mcsched/internal/model"
)

// packed is a state's fields side by side.
type packed [2]uint64

// field is a place in a packed.
type field struct {
	word, shift uint8
	mask        uint64
}

func (f field) put(p *packed, value Time) { p[f.word&1] |= uint64(value) << (f.shift & 63) }
func (f field) get(p *packed) Time        { return Time(p[f.word&1] >> (f.shift & 63) & f.mask) }

// allocator hands out fields.
type allocator struct {
	word, used uint8
	// spare has the bit above each guarded field.
	spare packed
}

func (a *allocator) take(largest Time, guarded bool) field {
	width := uint8(bits.Len64(uint64(largest)))
	total := width
	if guarded {
		total++
	}
	if a.used+total > 64 {
		a.word, a.used = a.word+1, 0
	}
	f := field{a.word, a.used, 1<<width - 1}
	if a.used += total; guarded {
		a.spare[f.word&1] |= 1 << (a.used - 1)
	}
	return f
}

// layout splits a state in two. One state covers another if their exact parts
// are equal and none of its ordered fields is larger.
type layout struct {
	age, ran []field // exact: a started job's age and, if it can overrun, its progress
	ordered  []field // an unstarted task's earliest release, or another started job's progress
	mode     field
	spare    packed
}

func newLayout(tasks model.Set) (l layout, fits bool) {
	var exact, ordered allocator
	l.mode = exact.take(1, false)
	for _, t := range tasks {
		var progress Time
		if t.BudgetHI > t.BudgetLO {
			progress = t.BudgetLO - 1
		}
		l.age, l.ran = append(l.age, exact.take(t.Deadline, false)), append(l.ran, exact.take(progress, false))
		l.ordered = append(l.ordered, ordered.take(t.Period+t.Deadline, true))
		if exact.word > 1 || ordered.word > 1 {
			return l, false
		}
	}
	l.spare = ordered.spare
	return l, true
}

// move is one tick: task runs a job of the given age, which may end with it.
type move struct {
	age  int32
	task uint8
	ends bool
}

// node is a state that was not covered when it was reached.
type node struct {
	ordered       packed
	parent, group int32
	move          move
}

// group holds the states with one exact part, none of which covers another.
type group struct {
	exact   packed
	members []member
}

type member struct {
	ordered packed
	node    int32
}

const (
	blockBits = 12
	// covered replaces the group of a node that a later one covers.
	covered = -1
)

// store is the states reached. Nodes are kept in blocks, so that growing copies nothing.
type store struct {
	spare  packed
	blocks [][]node
	count  int
	groups []group
	index  map[packed]int32
}

func (s *store) node(id int32) *node { return &s.blocks[id>>blockBits][id&(1<<blockBits-1)] }

// add keeps a state unless it is covered, and returns the comparisons made.
func (s *store) add(exact packed, n node) (work int) {
	at, ok := s.index[exact]
	if !ok {
		at = int32(len(s.groups))
		s.index[exact], s.groups = at, append(s.groups, group{exact: exact})
	}
	g, a, b := &s.groups[at], s.spare[0], s.spare[1]
	// Subtracting clears the bit above a field exactly where the field borrows.
	x, y := n.ordered[0]|a, n.ordered[1]|b
	for i := len(g.members) - 1; i >= 0; i-- {
		if m := &g.members[i]; (x-m.ordered[0])&a == a && (y-m.ordered[1])&b == b {
			last := len(g.members) - 1
			*m, g.members[(i+last+1)/2] = g.members[(i+last+1)/2], *m // What covers once will again.
			return last - i + 1
		}
	}
	work = 2 * len(g.members)
	for i := len(g.members) - 1; i >= 0; i-- {
		if m := &g.members[i]; ((m.ordered[0]|a)-n.ordered[0])&a == a && ((m.ordered[1]|b)-n.ordered[1])&b == b {
			s.node(m.node).group = covered
			*m, g.members = g.members[len(g.members)-1], g.members[:len(g.members)-1]
		}
	}
	if s.count>>blockBits == len(s.blocks) {
		s.blocks = append(s.blocks, make([]node, 0, min(1<<blockBits, max(32, s.count))))
	}
	n.group = at
	g.members = append(g.members, member{n.ordered, int32(s.count)})
	s.blocks[len(s.blocks)-1], s.count = append(s.blocks[len(s.blocks)-1], n), s.count+1
	return work
}
