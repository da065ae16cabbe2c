package certificate

import "errors"

// Sums over rows and products with a budget go through add and mul. The rest is plain
// arithmetic on at most three numbers within the limit and a few times of tasks, which fits an
// int64. (A product j·T counts as such a number, since j comes from dividing one by T.)
const (
	// maxTime is the longest time of a task or an overhead, in quanta. See docs/model.md, "Limits".
	maxTime = 1e15

	// limit is the largest size of any other number: a quarter of what an int64 holds.
	limit = 1 << 61

	// maxLength is the longest horizon or busy period, so that the sum of the two is in the limit.
	maxLength = limit / 2

	// smallFactorBits is a size of factors whose product is below 2^60, and so needs no check.
	smallFactorBits = 30
)

var errTooLarge = Refusal{errors.New("a number is too large")}

// add returns a + b, and refuses a sum beyond the limit.
func add(a, b int64) int64 {
	if a+b > limit {
		panic(errTooLarge)
	}
	return a + b
}

// mul returns a·b, and refuses a product beyond the limit. Neither factor may be negative.
func mul(a, b int64) int64 {
	large := (a|b)>>smallFactorBits != 0 // Small factors are spared the slow division.
	if large && b != 0 && a > limit/b {
		panic(errTooLarge)
	}
	return a * b
}

// multiplesUpTo returns how many j ≥ 0 have j·T ≤ x:
//
//	n(x) = max(0, ⌊x/T⌋ + 1)
func multiplesUpTo(x, period int64) int64 {
	if x < 0 {
		return 0 // Go's division truncates; the formula needs a floor.
	}
	return x/period + 1
}
