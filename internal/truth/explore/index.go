package explore

import (
	"math/bits"
	"slices"
)

const (
	// firstIndexSize is a power of two, and small so that a small search is cheap.
	firstIndexSize = 256
	// placesPerGroup keeps the index sparse, so that a probe soon ends.
	placesPerGroup = 2
	// goldenRatio is 2^64/φ, the multiplier of Fibonacci hashing (Knuth, volume 3, section 6.4).
	goldenRatio = 0x9E3779B97F4A7C15
)

// index finds a group by its exact part, by linear probing. A place holds the number of a group
// plus 1, or 0 if it is free. It is several times faster than a map, where a search spends most of its time.
type index []int32

// emptied returns a free index whose size is a power of two, in the same memory if there is room.
func (x index) emptied(size int) index {
	x = slices.Grow(x[:0], size)[:size]
	clear(x)
	return x
}

// place returns where the group with an exact part is, or else belongs.
func (x index) place(groups []group, exact packed) *int32 {
	last := uint64(len(x) - 1)
	hash := (exact[0] + exact[1]*goldenRatio) * goldenRatio
	at := hash >> bits.LeadingZeros64(last)
	for x[at] != 0 && groups[x[at]-1].exact != exact {
		at = (at + 1) & last
	}
	return &x[at]
}

// doubled returns an index of the groups with twice the places.
func (x index) doubled(groups []group) index {
	x = x.emptied(2 * len(x))
	for id := range groups {
		*x.place(groups, groups[id].exact) = int32(id + 1)
	}
	return x
}
