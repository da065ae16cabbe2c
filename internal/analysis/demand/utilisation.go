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

// Utilisation returns the workload's utilisation, which may exceed 1.
func (w Workload) Utilisation() Utilisation { return w.UtilisationOn(1) }

// UtilisationOn returns the utilisation divided by a positive number of cores.
func (w Workload) UtilisationOn(cores int) Utilisation {
	full := uint64(cores)
	// Sum in fixed point, with 64 bits of fraction, rounding each term down.
	// The truth is higher by less than one last bit for each inexact term.
	var whole, fraction, inexact uint64
	for i := range w.Terms() {
		period, amount := w.rate(i)
		if amount >= period {
			whole += uint64(amount / period)
			amount %= period
		}
		part, remainder := bits.Div64(uint64(amount), 0, uint64(period))
		var carry uint64
		fraction, carry = bits.Add64(fraction, part, 0)
		whole += carry
		inexact += min(1, remainder)
		if whole > full {
			return Utilisation{order: 1}
		}
	}

	upper, carry := bits.Add64(fraction, inexact, 0)
	switch {
	case whole == full && fraction == 0 && inexact == 0:
		return Utilisation{order: 0}
	case whole == full:
		return Utilisation{order: 1}
	case whole+carry < full:
		spare, _ := bits.Div64(full-1-whole-carry, ^upper, full)
		return Utilisation{order: -1, spare: spare}
	}
	numerator, denominator := w.exactSum(0, w.Terms()) // It is too close to 1 to tell.
	return Utilisation{order: numerator.Cmp(denominator.Mul(denominator, big.NewInt(int64(cores))))}
}

// ExactUtilisation returns Σ C/T.
func (w Workload) ExactUtilisation() *big.Rat {
	if w.Terms() == 0 {
		return new(big.Rat)
	}
	return new(big.Rat).SetFrac(w.exactSum(0, w.Terms()))
}

// exactSum returns Σ C/T over the terms from first up to end, as an unreduced
// fraction. Halving keeps the factors balanced.
func (w Workload) exactSum(first, end int) (numerator, denominator *big.Int) {
	if end-first == 1 {
		period, amount := w.rate(first)
		return big.NewInt(int64(amount)), big.NewInt(int64(period))
	}
	middle := (first + end) / 2
	a, b := w.exactSum(first, middle)
	c, d := w.exactSum(middle, end)
	// a/b + c/d = (a·d + c·b)/(b·d)
	a.Mul(a, d)
	c.Mul(c, b)
	return a.Add(a, c), b.Mul(b, d)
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
