package sim

// never is the key of a slot that holds nothing. It is beyond every instant, and far enough
// below the largest Time for the subtraction in set: jitter can make a key negative.
const never Time = 3 << 61

const (
	// root is the index of the tree's top. Node i has the children 2i and 2i + 1.
	root = 1
	// signShift turns a negative Time into all ones, and any other into 0.
	signShift = 63
)

// tournament keeps a key for each slot, and the first slot with the least key.
// A change takes logarithmic time.
type tournament struct {
	// nodes are a complete binary tree. The leaves are the slots, in order, and
	// every other node repeats the winner of its two children.
	nodes  []entry
	leaves int // their number, and so the index of the first
}

type entry struct {
	key  Time
	slot int
}

func newTournament(slots int) tournament {
	leaves := 1
	for leaves < slots {
		leaves *= 2
	}
	nodes := make([]entry, 2*leaves)
	for i := range nodes {
		nodes[i].key = never
	}
	return tournament{nodes: nodes, leaves: leaves}
}

// least returns the winner. Its slot means nothing if its key is never.
func (t *tournament) least() entry { return t.nodes[root] }

func (t *tournament) empty() bool { return t.nodes[root].key == never }

func (t *tournament) key(slot int) Time { return t.nodes[t.leaves+slot].key }

// set changes a slot's key, and plays its matches again up to the root. Each is
//
//	if rival.key < key || rival.key == key && the rival is on the left {
//		key, slot = rival.key, rival.slot
//	}
//
// but written with a mask, because that branch would mostly be mispredicted.
func (t *tournament) set(slot int, key Time) {
	nodes := t.nodes
	i := uint(t.leaves + slot) // It halves by a plain shift.
	nodes[i] = entry{key, slot}

	for i > root {
		rival := nodes[i^1] // the other child of the same parent
		rivalOnLeft := Time(i & 1)
		rivalWins := (rival.key - rivalOnLeft - key) >> signShift

		key ^= (key ^ rival.key) & rivalWins
		slot ^= (slot ^ rival.slot) & int(rivalWins)
		i /= 2
		nodes[i] = entry{key, slot}
	}
}
