// Package curve samples one mode's demand against the length of the interval, for drawing.
package curve

import (
	"context"

	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

const (
	// samples is two for each pixel of a small plot.
	samples = 800
	// allowance is about a tenth of a second. No verdict rests on a curve.
	allowance = 30_000_000
	// searchedPeriods is how many of the longest period are searched for the tightest point.
	// Further on, the ratio only nears the utilisation.
	searchedPeriods = 4
	// maxZoom keeps the tightest point from being squeezed against the axis.
	maxZoom = 8
)

// Point is the demand in an interval.
type Point struct{ Length, Demand model.Time }

// Curve is one mode's demand.
type Curve struct {
	Mode model.Mode
	// Tightest is the first overloaded interval, or else the one with the largest ratio of demand to length.
	Tightest   Point
	Overloaded bool
	// Rises are the samples at which the demand is more than at the one before. End is the last length.
	Rises []Point
	End   Point
}

// Of returns the curves of LO mode and HI mode, leaving out one with no demand or too much to hold.
func Of(ctx context.Context, p model.Problem) []Curve {
	var curves []Curve
	if lo, ok := ofMode(ctx, p.Tasks, demand.InLO(p.Tasks).Under(p.Interference), model.ModeLO); ok {
		curves = append(curves, lo)
	}
	if hi, ok := ofMode(ctx, p.Tasks, demand.InHI(p.Tasks).Under(p.Interference), model.ModeHI); ok {
		curves = append(curves, hi)
	}
	return curves
}

func ofMode(ctx context.Context, tasks model.Set, workload demand.Workload, mode model.Mode) (Curve, bool) {
	tightest, overloaded := findTightest(ctx, tasks, workload, mode)

	// Show a little beyond an overload. Otherwise show half as much again, and every deadline if that fits.
	end := tightest * 5 / 4
	if !overloaded {
		end = max(tightest*3/2, min(maxZoom*tightest, tasks.LongestDeadline()))
	}
	if tightest == 0 || end > model.MaxHorizon || workload.CappedDemand(end) > model.MaxHorizon {
		return Curve{}, false
	}

	at := func(length model.Time) Point { return Point{length, workload.Demand(length)} }
	c := Curve{Mode: mode, Tightest: at(tightest), Overloaded: overloaded, End: at(end)}
	var previous Point
	for k := range model.Time(samples) {
		from := demand.Share(end, k, samples)
		length := demand.Share(end, k+1, samples)
		if from < tightest && tightest < length {
			length = tightest
		}
		if point := at(length); point.Demand != previous.Demand {
			c.Rises = append(c.Rises, point)
			previous = point
		}
	}
	return c, true
}

// findTightest returns a length of 0 if it finds none.
func findTightest(
	ctx context.Context, tasks model.Set, workload demand.Workload, mode model.Mode,
) (length model.Time, overloaded bool) {
	meter := work.NewMeter(ctx)
	meter.Within(allowance, func() {
		var witness *model.Overload
		witness, overloaded = workload.FindOverload(meter, mode)
		if witness != nil {
			length = witness.Length
		} else if !overloaded {
			length = workload.Tightest(meter, searchedPeriods*tasks.LongestPeriod())
		}
	})
	return length, overloaded
}
