package demand

import (
	"math/big"
	"math/bits"

	"mcsched/internal/model"
)

// Utilisation is Σ C/T, known well enough to compare with 1 exactly.
type Utilisation struct {
	order int    // -1, 0 or +1 as it is below, at or above 1
	spare uint64 // at most (1 − U) · 2^64
}

// Utilisation returns the streams' utilisation, which may exceed 1.
func (s Streams) Utilisation() Utilisation {
	// Sum in fixed point, rounding down: the truth is less than inexact higher.
	var whole, fraction, inexact uint64
	for i := range s {
		budget, period := uint64(s[i].Budget), uint64(s[i].Period)
		if budget >= period {
			whole, budget = whole+budget/period, budget%period
		}
		part, remainder := bits.Div64(budget, 0, period)
		var carry uint64
		fraction, carry = bits.Add64(fraction, part, 0)
		whole, inexact = whole+carry, inexact+min(1, remainder)
		if whole > 1 {
			return Utilisation{order: 1}
		}
	}
	upper, carry := bits.Add64(fraction, inexact, 0)
	switch {
	case whole == 1 && fraction == 0 && inexact == 0:
		return Utilisation{}
	case whole == 1:
		return Utilisation{order: 1}
	case carry == 0:
		return Utilisation{order: -1, spare: ^upper}
	}
	numerator, denominator := s.exactSum()
	return Utilisation{order: numerator.Cmp(denominator)}
}

// exactSum returns Σ C/T as an unreduced fraction. Halving keeps the factors balanced.
func (s Streams) exactSum() (numerator, denominator *big.Int) {
	if len(s) == 1 {
		return big.NewInt(int64(s[0].Budget)), big.NewInt(int64(s[0].Period))
	}
	a, b := s[:len(s)/2].exactSum()
	c, d := s[len(s)/2:].exactSum()
	return a.Add(a.Mul(a, d), c.Mul(c, b)), b.Mul(b, d)
}

// Overloaded reports whether U > 1.
func (u Utilisation) Overloaded() bool { return u.order > 0 }

// Full reports whether U = 1.
func (u Utilisation) Full() bool { return u.order == 0 }

// Stretch returns a time of at least amount/(1 − U), and false if there is none
// up to [model.MaxHorizon].
func (u Utilisation) Stretch(amount Time) (Time, bool) {
	if uint64(amount) >= u.spare {
		return 0, false
	}
	length, _ := bits.Div64(uint64(amount), 0, u.spare)
	return Time(length) + 1, length < uint64(model.MaxHorizon)
}

// Share returns ⌈length · budget/period⌉ for budget ≤ period.
func Share(length, budget, period Time) Time {
	high, low := bits.Mul64(uint64(length), uint64(budget))
	share, remainder := bits.Div64(high, low, uint64(period))
	return Time(share + min(1, remainder))
}
