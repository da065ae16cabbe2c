// Package model holds task sets as the analyses see them, in whole numbers, and
// what an analysis can conclude about them. It does no analysis itself.
//
// Comments everywhere use the symbols of docs/model.md: period T, deadline D,
// budgets CL and CH, virtual deadline V, and gap g = D − V.
package model

// Time counts quanta. The quantum is the largest length that divides every time
// of the set, and its tick.
type Time int64

const (
	// MaxTime bounds every time of a task. That is 11 days in nanoseconds, and the
	// sum over the largest set of budgets that fit their periods is no larger.
	MaxTime Time = 1e15
	// MaxHorizon bounds every interval examined. At a utilisation of at most 1,
	// demand over two such intervals, and twice that, still fit in a Time.
	MaxHorizon Time = 1 << 59
)

// GCD returns the greatest common divisor of two times that are not negative.
func GCD(a, b Time) Time {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// split divides a length that is not negative into whole periods and the rest.
func split(length, period Time) (whole, rest Time) {
	if length < period {
		return 0, length // This case is common, and a division is slow.
	}
	return length / period, length % period
}
