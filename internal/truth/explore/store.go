package explore

import "slices"

const (
	// Nodes are kept in blocks of blockSize, so that a large store grows without
	// copying. Larger blocks mean fewer allocations, and more unused memory.
	blockBits = 12
	blockSize = 1 << blockBits
	// firstBlockSize is what the first block grows from, so that a small search is cheap.
	firstBlockSize = 32

	// startNode is the number of the first node stored.
	startNode = 0
	// covered replaces the group of a node that a later one covers.
	covered = -1
)

// move is one tick: task runs a job of the given age, which may end with it.
type move struct {
	age  int32 // at the start of the tick
	task uint8
	ends bool
}

// node is a state that was not covered when it was reached.
type node struct {
	ordered packed
	parent  int32
	group   int32 // which has the exact part, or covered
	move    move  // from the parent to here
}

// group holds the states with one exact part, none of which covers another.
type group struct {
	exact   packed
	members []member
}

// member repeats a node's ordered part, so that a group is scanned in one sweep of memory.
type member struct {
	ordered packed
	node    int32
}

// promote moves member i halfway to the end, where scans begin: a state that
// covers once is likely to again.
func (g *group) promote(i int) {
	halfway := (i + len(g.members)) / 2
	g.members[i], g.members[halfway] = g.members[halfway], g.members[i]
}

// remove puts the last member in the place of member i.
func (g *group) remove(i int) {
	last := len(g.members) - 1
	g.members[i] = g.members[last]
	g.members = g.members[:last]
}

// store is the states reached. Nodes are numbered in the order of their arrival,
// so it is the search's queue too.
type store struct {
	guards packed // of the ordered fields
	blocks [][]node
	count  int // of nodes
	groups []group
	index  index
}

func newStore(guards packed) store {
	var s store
	s.reset(guards)
	return s
}

// reset empties the store, and keeps its memory for the next search.
func (s *store) reset(guards packed) {
	s.guards = guards
	s.count = 0
	s.groups = s.groups[:0]
	s.index = s.index.emptied(firstIndexSize)
	for i := range s.blocks {
		s.blocks[i] = s.blocks[i][:0]
	}
}

func (s *store) node(id int32) *node {
	return &s.blocks[id>>blockBits][id&(blockSize-1)]
}

// add carries out reduction 2. It stores a state unless a stored one covers it,
// and marks those that it covers in turn. It returns the comparisons made.
func (s *store) add(exact packed, n node) int {
	n.group = s.groupOf(exact)
	g := &s.groups[n.group]
	size := len(g.members)
	guards0, guards1 := s.guards[0], s.guards[1]

	// Does a member cover the new state?
	guarded0, guarded1 := n.ordered[0]|guards0, n.ordered[1]|guards1
	for i := size - 1; i >= 0; i-- {
		old := &g.members[i].ordered
		if noneLarger(old[0], guarded0, guards0) && noneLarger(old[1], guarded1, guards1) {
			g.promote(i)
			return size - i
		}
	}

	// Which members does the new state cover?
	for i := size - 1; i >= 0; i-- {
		old := &g.members[i]
		if noneLarger(n.ordered[0], old.ordered[0]|guards0, guards0) &&
			noneLarger(n.ordered[1], old.ordered[1]|guards1, guards1) {
			s.node(old.node).group = covered
			g.remove(i)
		}
	}

	g.members = append(g.members, member{ordered: n.ordered, node: int32(s.count)})
	s.push(n)
	return 2 * size // Both scans ran to their ends.
}

// groupOf returns the number of the group with an exact part, which may be a new one.
func (s *store) groupOf(exact packed) int32 {
	place := s.index.place(s.groups, exact)
	if *place != 0 {
		return *place - 1
	}

	id := len(s.groups)
	*place = int32(id + 1)
	s.groups = slices.Grow(s.groups, 1)[:id+1]
	s.groups[id] = group{exact: exact, members: s.groups[id].members[:0]} // These may be left from a reset.
	if placesPerGroup*len(s.groups) > len(s.index) {
		s.index = s.index.doubled(s.groups)
	}
	return int32(id)
}

// push gives a node the next number.
func (s *store) push(n node) {
	block := s.count >> blockBits
	if block == len(s.blocks) {
		capacity := blockSize
		if block == 0 {
			capacity = firstBlockSize
		}
		s.blocks = append(s.blocks, make([]node, 0, capacity))
	}
	s.blocks[block] = append(s.blocks[block], n)
	s.count++
}
