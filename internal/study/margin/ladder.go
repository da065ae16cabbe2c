package margin

import "mcsched/internal/model"

// ladder numbers the positive whole numbers that have few significant digits, so
// that a search ends on a round one. It is 10 to the number of digits. With three,
// the rungs 999, 1000 and 1001 have the values 999, 1000 and 1010.
type ladder int64

const (
	threeDigits ladder = 1000
	fourDigits  ladder = 10_000
)

// perDecade is how many rungs lie between one power of ten and the next, once digits are dropped.
func (l ladder) perDecade() int64 { return int64(l) - int64(l)/10 }

func (l ladder) value(rung int64) int64 {
	scale := int64(1)
	for rung >= int64(l) {
		rung -= l.perDecade()
		scale *= 10
	}
	return rung * scale
}

// rung returns the last rung whose value is at most the given one.
func (l ladder) rung(value int64) int64 {
	value = min(value, int64(model.MaxTime))
	var decades int64
	for value >= int64(l) {
		value /= 10
		decades++
	}
	return value + decades*l.perDecade()
}

// boundary returns a rung at which holds does, next to one at which it does not.
// It is taken to hold at good and not at bad, which may lie on either side.
func boundary(good, bad int64, holds func(rung int64) bool) int64 {
	for max(good, bad)-min(good, bad) > 1 {
		middle := (good + bad) / 2
		if holds(middle) {
			good = middle
		} else {
			bad = middle
		}
	}
	return good
}
