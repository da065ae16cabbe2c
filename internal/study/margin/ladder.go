package margin

import "mcsched/internal/model"

// ladder numbers the positive whole numbers that have few significant digits, so
// that a search ends on a round one. It is 10 to the number of digits.
type ladder int64

const (
	threeDigits ladder = 1000
	fourDigits  ladder = 10_000
)

func (l ladder) value(rung int64) int64 {
	scale := int64(1)
	for ; rung >= int64(l); rung -= int64(l) * 9 / 10 {
		scale *= 10
	}
	return rung * scale
}

// rung returns the last rung whose value is at most the given one.
func (l ladder) rung(value int64) int64 {
	var decades int64
	for value = min(value, int64(model.MaxTime)); value >= int64(l); value /= 10 {
		decades++
	}
	return value + decades*int64(l)*9/10
}

// boundary returns a rung at which holds does, next to one at which it does not.
// It is taken to hold at good and not at bad, which may lie on either side.
func boundary(good, bad int64, holds func(rung int64) bool) int64 {
	for max(good-bad, bad-good) > 1 {
		if middle := (good + bad) / 2; holds(middle) {
			good = middle
		} else {
			bad = middle
		}
	}
	return good
}
