package sim

import "math"

const never Time = math.MaxInt64 - 1

// tournament keeps a key for each slot, and the first slot with the least key.
// A change takes logarithmic time.
type tournament struct {
	nodes  []entry // a complete binary tree from index 1, with the slots as leaves
	leaves int
}

type entry struct {
	key  Time
	slot int
}

func newTournament(slots int) tournament {
	t := tournament{leaves: 1}
	for t.leaves < slots {
		t.leaves *= 2
	}
	t.nodes = make([]entry, 2*t.leaves)
	for i := range t.nodes {
		t.nodes[i].key = never
	}
	return t
}

func (t *tournament) least() entry { return t.nodes[1] }

func (t *tournament) key(slot int) Time { return t.nodes[t.leaves+slot].key }

func (t *tournament) set(slot int, key Time) {
	nodes, i := t.nodes, t.leaves+slot
	nodes[i] = entry{key, slot}
	for ; i > 1; i /= 2 {
		rival := nodes[i^1]
		// All ones if the rival wins; the left one wins a tie. A branch here would mostly be mispredicted.
		wins := (rival.key - Time(i&1) - key) >> 63
		key, slot = key^(key^rival.key)&wins, slot^(slot^rival.slot)&int(wins)
		nodes[i/2] = entry{key, slot}
	}
}
