package generate

import (
	"math/bits"
	"math/rand/v2"
)

// source is the stream of draws for one set.
type source struct{ rand.PCG }

func newSource(seed, k uint64) *source {
	var s source
	s.Seed(mix(seed), mix(mix(seed)^mix(^k)))
	return &s
}

// mix is the finaliser of SplitMix64, with its constants. It spreads neighbouring seeds apart.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// between returns a uniform integer in [low, high], by Lemire's method: the upper
// word of n times a random word is uniform in [0, n), once the products whose lower
// word is below 2^64 mod n are left out.
func (s *source) between(low, high Time) Time {
	n := uint64(high-low) + 1
	for {
		upper, lower := bits.Mul64(s.Uint64(), n)
		// -n%n is 2^64 mod n. It is less than n, so the first test nearly always saves the division.
		if lower >= n || lower >= -n%n {
			return low + Time(upper)
		}
	}
}

// chance returns true with probability p.
func (s *source) chance(p Ratio) bool { return s.between(0, Time(One)-1) < Time(p) }

// fixedPointBits is how many bits stand for a real number. The end of the last
// octave may be twice the largest of them, and must still fit in a Time.
const fixedPointBits = 61

// logUniform returns an integer in [low, high], for 0 < low ≤ high, that is the
// floor of a log-uniform real. It draws an octave [start, 2·start) and a uniform x
// in it, and keeps x with probability start/x. That makes the density go as 1/x.
func (s *source) logUniform(low, high Time) Time {
	one := Time(1) << (fixedPointBits - bits.Len64(uint64(high+1)))
	from := low * one
	to := (high + 1) * one
	octaves := Time(bits.Len64(uint64((to - 1) / from)))
	for {
		start := from << s.between(0, octaves-1)
		width := start
		if octaves == 1 {
			width = to - from // Most of the octave may lie out of range.
		}
		x := start + s.between(0, width-1)
		if x >= to {
			continue
		}
		if s.between(0, x-1) < start {
			return x / one
		}
	}
}
