package explore

import "math/bits"

const (
	wordBits = 64
	// packedWords is the size of each of a state's two parts, which makes the
	// 256 bits of docs/ground-truth.md. store.add is written out for two words.
	packedWords = 2
)

// packed is small numbers side by side, none of them negative.
type packed [packedWords]uint64

// field is a place in a packed. It lies within one word.
type field struct {
	word, shift uint8
	mask        uint64 // as many low bits as the field is wide
}

// put writes a value that fits into a field that is still 0. The remainders here
// and in get change nothing, but spare the compiler its checks of range.
func (f field) put(p *packed, value Time) {
	p[f.word%packedWords] |= uint64(value) << (f.shift % wordBits)
}

func (f field) get(p *packed) Time {
	return Time(p[f.word%packedWords] >> (f.shift % wordBits) & f.mask)
}

// noneLarger compares all the guarded fields of two words at once, and reports
// whether none in small is larger than its like in large. The guard bits must be
// set in large. Subtracting clears the bit above a field exactly where the field
// borrows, and no borrow gets past that bit.
func noneLarger(small, large, guards uint64) bool {
	return (large-small)&guards == guards
}

// allocator hands out the fields of a packed, from the lowest bit up.
type allocator struct {
	word uint8 // the one being filled
	used uint8 // its bits that are taken
	// guards has the bit above each guarded field.
	guards packed
}

// take returns a field for the values from 0 to largest.
func (a *allocator) take(largest Time) field {
	return a.reserve(largest, 0)
}

// takeGuarded is take with a spare bit above the field, for [noneLarger].
func (a *allocator) takeGuarded(largest Time) field {
	f := a.reserve(largest, 1)
	a.guards[f.word%packedWords] |= 1 << (a.used - 1)
	return f
}

func (a *allocator) reserve(largest Time, spareBits uint8) field {
	width := uint8(bits.Len64(uint64(largest)))
	if a.used+width+spareBits > wordBits {
		a.word++
		a.used = 0
	}
	f := field{word: a.word, shift: a.used, mask: 1<<width - 1}
	a.used += width + spareBits
	return f
}

// overflowed reports whether a field was placed beyond the last word.
func (a *allocator) overflowed() bool { return a.word >= packedWords }
