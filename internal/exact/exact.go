// Package exact is arithmetic on the decimal times of a task set. Only [Count] rounds.
package exact

import (
	"math"
	"math/big"
	"math/bits"

	"mcsched/task"
)

// Multiply returns t times a decimal factor. It is an error if that is out of range.
func Multiply(t task.Time, factor *big.Rat) (task.Time, error) {
	return fromRat(new(big.Rat).Mul(t.Rat(), factor), t.Unit())
}

// Times returns t times a count that is not negative. A product out of range is not given.
func Times(t task.Time, count int64) task.Time {
	// A product of at most 19 digits whose last is within so many places of the point is in range.
	const safePlaces = 11
	digits, exponent, exact := t.Decimal()
	high, low := bits.Mul64(digits, uint64(count))
	if t.Positive() && exact && high == 0 && low <= math.MaxInt64 && max(exponent, -exponent) <= safePlaces {
		return task.Ticks(int64(low)).Shift(exponent).In(t.Unit())
	}
	product, _ := Multiply(t, big.NewRat(count, 1))
	return product
}

// Sum returns a + b in the unit of a, or of b if a is zero. It is an error if that is out of range.
func Sum(a, b task.Time) (task.Time, error) {
	if !a.Positive() {
		return b, nil
	}
	return fromRat(new(big.Rat).Add(a.Rat(), b.Rat()), a.Unit())
}

// Difference returns a − b in the unit of a. It is not given if b is the longer.
func Difference(a, b task.Time) task.Time {
	difference, _ := fromRat(new(big.Rat).Sub(a.Rat(), b.Rat()), a.Unit())
	return difference
}

func fromRat(value *big.Rat, unit task.Unit) (task.Time, error) {
	digits, _ := value.FloatPrec()
	t, err := task.ParseTime(value.FloatString(digits))
	return t.In(unit), err
}

// Count returns how many times a positive length fits in t, rounded down and up.
func Count(t task.Time, length *big.Rat) (down, up *big.Int) {
	ratio := new(big.Rat).Quo(t.Rat(), length)
	down = new(big.Int).Quo(ratio.Num(), ratio.Denom())
	if ratio.IsInt() {
		return down, down
	}
	return down, new(big.Int).Add(down, big.NewInt(1))
}

// Max returns the longer of two times, or the first if they are equal.
func Max(a, b task.Time) task.Time {
	if a.Compare(b) < 0 {
		return b
	}
	return a
}

// Min returns the shorter of two times, or the first if they are equal.
func Min(a, b task.Time) task.Time {
	if a.Compare(b) > 0 {
		return b
	}
	return a
}
