// Package testsets supplies task sets to the tests and benchmarks of other packages.
package testsets

import (
	"context"
	"math/rand/v2"
	"testing"

	"mcsched/internal/model"
	"mcsched/internal/work"
)

// Time is short for [model.Time].
type Time = model.Time

// Meter returns a meter without a limit.
func Meter() *work.Meter { return work.NewMeter(context.Background()) }

// Count returns full, or a tenth of it under -short.
func Count(full int) int {
	if testing.Short() {
		return full / 10
	}
	return full
}

// Random returns a seeded source.
func Random(seed uint64) *rand.Rand {
	const secondSeed = 0x6d63 // "mc"; any fixed value would do.
	return rand.New(rand.NewPCG(seed, secondSeed))
}
