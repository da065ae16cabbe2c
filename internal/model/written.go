package model

import "math/big"

// Unrounded is what is known of a rounded problem's exact times.
type Unrounded struct {
	// Problem has those times, in a quantum of its own that need not be a decimal.
	// It is nil if no quantum within the limits divides them all.
	Problem *Problem
	// Quantum is that quantum, counted in those of the rounded problem.
	Quantum *big.Rat
	// LoadFits says that no deadline is tightened or before its period, and
	// that the exact utilisation at the largest budgets is at most 1.
	LoadFits bool
}

// Written says which change to the input a proof had to do without.
type Written uint8

const (
	// AsPrepared is a proof of [Problem.Tasks].
	AsPrepared Written = 0
	// ExactTimes were not rounded.
	ExactTimes Written = 1
)

// RealDeadline stands among an outcome's virtual deadlines for that of task i, if it is the
// real deadline and no whole number of quanta. It is negative, so it is no length.
func RealDeadline(i int) Time { return Time(-1 - i) }

// RealDeadlineOf undoes [RealDeadline]. It reports false for a length.
func (t Time) RealDeadlineOf() (i int, ok bool) { return int(-1 - t), t < 0 }
