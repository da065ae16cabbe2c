package plot

import (
	"cmp"
	"math"
	"slices"

	gonum "gonum.org/v1/plot"

	"mcsched/task"
)

const (
	// labelsAcross keeps labels from touching: two are at least 1/labelsAcross of the
	// x axis apart.
	labelsAcross = 11

	// tenths is how many steps the marks of the y axis take from 0 to 1.
	tenths = 10
	// highestBottom leaves the y axis one step, even if every ratio is 1.
	highestBottom = 0.9
	// tolerance absorbs the error of floating point when asking if a mark is on the axis.
	tolerance = 0.01
)

// mark is a place on an axis, with a label or without.
type mark = gonum.Tick

// positions places the x values: numbers by their value, and words evenly.
func (f Figure) positions() []float64 {
	xs := make([]float64, len(f.XValues))
	for k, text := range f.XValues {
		if number, err := task.ParseTime(text); err == nil {
			xs[k], _ = number.Rat().Float64()
		} else {
			xs[k] = float64(k)
		}
	}
	return xs
}

// leftToRight returns the indices of xs in order of rising value.
func leftToRight(xs []float64) []int {
	order := make([]int, len(xs))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(xs[a], xs[b]) })
	return order
}

// xMarks marks every x, and labels each that has room.
func (f Figure) xMarks(xs []float64) []mark {
	room := (slices.Max(xs) - slices.Min(xs)) / labelsAcross
	lastLabelled := math.Inf(-1)

	var marks []mark
	for _, i := range leftToRight(xs) {
		m := mark{Value: xs[i]}
		if xs[i]-lastLabelled >= room {
			m.Label = f.XValues[i]
			lastLabelled = xs[i]
		}
		marks = append(marks, m)
	}
	return marks
}

// bottom returns where the y axis starts: at the tenth below every interval of every
// panel, so that panels can be compared by eye.
func (f Figure) bottom() float64 {
	lowest := 1.0
	for _, panel := range f.Panels {
		for _, curve := range panel.Curves {
			for _, point := range curve.Points {
				lowest = min(lowest, point.Low)
			}
		}
	}
	return min(highestBottom, math.Floor(lowest*tenths)/tenths)
}

// yMarks labels every tenth from 1 down to bottom.
func yMarks(bottom float64) []mark {
	var marks []mark
	for k := int64(tenths); float64(k)/tenths > bottom-tolerance; k-- {
		label := task.Ticks(k).Shift(-1).String() // k/10 as an exact decimal
		marks = append(marks, mark{Value: float64(k) / tenths, Label: label})
	}
	return marks
}
