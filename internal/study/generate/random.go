// Package generate draws random task sets. Set number k depends only on the
// recipe, the seed and k: every draw is an integer from PCG-DXSM, and no
// floating point is used.
package generate

import (
	"errors"
	"math/bits"
	"math/rand/v2"

	"mcsched/internal/model"
)

// Time is short for [model.Time].
type Time = model.Time

// Ratio is a load, a probability or a factor, in millionths.
type Ratio int64

// One is the ratio 1.
const One Ratio = 1_000_000

// of returns r·t, rounded down.
func (r Ratio) of(t Time) Time { return scale(t, Time(r), Time(One)) }

func scale(t, numerator, denominator Time) Time {
	high, low := bits.Mul64(uint64(t), uint64(numerator))
	quotient, _ := bits.Div64(high, low, uint64(denominator))
	return Time(quotient)
}

// ErrUnmet says that a recipe kept giving sets that break its own conditions.
var ErrUnmet = errors.New("the recipe cannot be met: millions of draws gave no set; ease it, with fewer tasks, a wider band, or another load or factor")

type source struct{ rand.PCG }

func newSource(seed, k uint64) *source {
	var s source
	s.Seed(mix(seed), mix(mix(seed)^mix(^k)))
	return &s
}

// mix is the finaliser of SplitMix64, which spreads neighbouring seeds apart.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// between returns a uniform integer in [low, high], by Lemire's method.
func (s *source) between(low, high Time) Time {
	n := uint64(high-low) + 1
	for {
		if value, rest := bits.Mul64(s.Uint64(), n); rest >= n || rest >= -n%n {
			return low + Time(value)
		}
	}
}

func (s *source) chance(p Ratio) bool { return s.between(0, Time(One)-1) < Time(p) }

// logUniform returns an integer in [low, high], for 0 < low ≤ high, that is the
// floor of a log-uniform real. It draws an octave, then thins a uniform draw in it.
func (s *source) logUniform(low, high Time) Time {
	fine := Time(1) << (61 - bits.Len64(uint64(high+1)))
	from, to := low*fine, (high+1)*fine
	octaves := Time(bits.Len64(uint64((to - 1) / from)))
	for {
		start := from << s.between(0, octaves-1)
		width := start
		if octaves == 1 {
			width = to - from
		}
		if x := start + s.between(0, width-1); x < to && s.between(0, x-1) < start {
			return x / fine
		}
	}
}
