package demand

import "math/bits"

// Divisor divides by one period, exactly, with a multiplication and a shift (Granlund and
// Montgomery, PLDI 1994). docs/window.md, "Arithmetic", has the proof.
type Divisor struct {
	// shift is the least s with T ≤ 2^s, and reciprocal is ⌊2^(63+s)/T⌋ + 1.
	reciprocal, shift uint64
}

// wordMask changes no shift. It tells the compiler that none exceeds a word.
const wordMask = 63

// DivisorOf needs a positive period.
func DivisorOf(period Time) Divisor {
	shift := bits.Len64(uint64(period - 1))
	quotient, _ := bits.Div64(1<<shift>>1, 1<<63<<shift, uint64(period))
	return Divisor{reciprocal: quotient + 1, shift: uint64(shift)}
}

// Whole returns how many whole periods fit in a length that is not negative.
func (d *Divisor) Whole(length Time) Time {
	high, _ := bits.Mul64(2*uint64(length), d.reciprocal)
	return Time(high >> (d.shift & wordMask))
}

// Count returns how many j ≥ 0 have j·T ≤ limit.
func (d *Divisor) Count(limit Time) Time {
	if limit < 0 {
		return 0
	}
	return d.Whole(limit) + 1
}
