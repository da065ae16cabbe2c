package demand

import (
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// Supply is the time that interference leaves to jobs, in an interval that starts with none of
// it pending (Jeffay and Stone, RTSS 1993):
//
//	supply(t) = the largest u − R(u) for u from 0 to t,  with R as in [model.Interference.Before]
//
// It needs the interference's utilisation to be at most 1, which rules out overflow.
type Supply struct {
	Meter   *work.Meter
	Sources model.Interference
}

// Finish returns the least length that supplies the amount, unless that is beyond the limit.
func (s Supply) Finish(amount, limit Time) (length Time, ok bool) {
	for length = amount; length <= limit; {
		s.Meter.Spend(len(s.Sources))
		needed := amount + s.Sources.Before(length)
		if needed == length {
			return length, true
		}
		length = needed
	}
	return 0, false
}

// Within reports whether the limit supplies the amount. If so it returns a length u up to the limit
// with amount + R(u) ≤ u. That need not be the least, so it is mostly cheaper than [Supply.Finish].
func (s Supply) Within(amount, limit Time) (length Time, ok bool) {
	s.Meter.Spend(len(s.Sources))
	if length = amount + s.Sources.Before(limit); length <= limit {
		return length, true
	}
	return s.Finish(amount, limit)
}
