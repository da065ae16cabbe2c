package collective

// position is a length t = t2 − t1, or the open cell between two: 2t stands for
// t and 2t+1 for (t, t+1). See docs/collective.md, "Deciding it without visiting ticks".
type position Time

// A stride is the distance between the positions that a scan visits.
const (
	discreteStride   position = 2 // whole lengths only
	continuousStride position = 1 // and the cells between them
)

// at returns the position of a whole length.
func at(t Time) position { return position(2 * t) }

// floor and ceil return the two ends of a cell. For a whole length both are that length.
func (p position) floor() Time { return Time(p >> 1) }
func (p position) ceil() Time  { return Time((p + 1) >> 1) }

// pair is the paper's (t1, t2), held as t = t2 − t1 and t2.
type pair struct {
	length position
	end    Time
}

// switchesAtStart reports whether t1 = 0.
func (p pair) switchesAtStart() bool { return p.length == at(p.end) }

// box is the pairs with a length in [from, to] and an end in [first, last].
type box struct {
	from, to    position
	first, last Time
}

// withEnds returns the box of the same lengths, with ends in [first, last].
func (b box) withEnds(first, last Time) box {
	b.first = first
	b.last = last
	return b
}

// halves splits the lengths of a box that has at least two.
func (b box) halves(stride position) (lower, upper box) {
	half := (b.to - b.from) / 2
	half &^= stride - 1 // Round down to a multiple of the stride, which is 1 or 2.

	lower, upper = b, b
	lower.to = b.from + half
	upper.from = lower.to + stride
	return lower, upper
}
