package model

import "slices"

// Interference is work that runs above every job, in both modes, such as an
// interrupt. It has no deadline, so it can delay a job but cannot itself miss.
type Interference []Source

// Source has requests that arrive at least Period apart, and take at most Cost each.
// One is raised up to Jitter after it arrives.
type Source struct{ Period, Cost, Jitter Time }

// Once is the period of a source that raises one request in an interval. No time of
// a task is longer, and counting a second request in a longer interval errs the safe way.
const Once = MaxTime

// Periods splits a length that is not negative into whole periods and the rest.
func (s Source) Periods(length Time) (whole, rest Time) { return split(length, s.Period) }

// Requests returns the most requests in an interval, both of its ends included.
func (s Source) Requests(length Time) Time {
	if length < 0 {
		return 0
	}
	whole, _ := s.Periods(length + s.Jitter)
	return whole + 1
}

// Raised returns the most work that is raised in an interval, both of its ends included:
//
//	I(t) = Σ (⌊(t + J)/T⌋ + 1) · C
//
// It needs a utilisation of at most 1, which rules out overflow.
func (sources Interference) Raised(length Time) Time {
	var sum Time
	for _, source := range sources {
		sum += source.Requests(length) * source.Cost
	}
	return sum
}

// Before is Raised without the interval's end:
//
//	R(u) = Σ ⌈(u + J)/T⌉ · C,  and R(0) = 0
func (sources Interference) Before(length Time) Time { return sources.Raised(length - 1) }

// CommonFactor returns the greatest common divisor of all times, or 0 for no sources.
func (sources Interference) CommonFactor() Time {
	var factor Time
	for _, source := range sources {
		factor = GCD(factor, GCD(source.Period, GCD(source.Cost, source.Jitter)))
	}
	return factor
}

// Divided returns a copy with every time divided by a common factor.
func (sources Interference) Divided(factor Time) Interference {
	sources = slices.Clone(sources)
	for i := range sources {
		sources[i].Period /= factor
		sources[i].Cost /= factor
		sources[i].Jitter /= factor
	}
	return sources
}
