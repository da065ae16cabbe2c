// Package axis spaces the marks on an axis of time.
package axis

import (
	"math"

	"mcsched/internal/model"
	"mcsched/task"
)

const (
	// leastShare is how far below the spacing asked for a round one may be.
	leastShare = 0.7
	// tolerance absorbs the error of floating point when asking if a count of quanta is whole.
	tolerance = 1e-6
)

// RoundSpacing returns about rough quanta: 1, 2 or 5 times a power of ten in the
// user's unit, if such a length is a whole number of quanta.
func RoundSpacing(quantum task.Time, rough model.Time) model.Time {
	spacing := max(1, rough)
	length, _ := quantum.Rat().Float64()
	wanted := float64(spacing) * length
	power := math.Pow(10, math.Floor(math.Log10(wanted)))
	for _, digit := range []float64{1, 2, 5, 10} {
		quanta := digit * power / length
		whole := math.Round(quanta)
		if digit*power >= leastShare*wanted && whole >= 1 && math.Abs(quanta-whole) < tolerance*quanta {
			return model.Time(whole)
		}
	}
	return spacing
}
