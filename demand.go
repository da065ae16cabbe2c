package mcsched

import (
	"context"
	"fmt"

	"mcsched/internal/engine"
	"mcsched/internal/model"
	"mcsched/internal/study/curve"
	"mcsched/internal/study/processors"
	"mcsched/task"
)

// DemandCurve is the work that one mode must do within an interval, against the
// interval's length. A mode fits on its own if that never exceeds the length. The work
// includes blocking and the time that interrupts take, and a job's jitter makes it due sooner.
type DemandCurve struct {
	// Mode is "lo", with every task at its LO budget and virtual deadline, or "hi" for any mode above it.
	// That has the tasks which run there, with their budgets, periods and deadlines of that mode.
	Mode string
	// Level names the mode, if the set has more than two.
	Level string
	// Tightest is the first overloaded interval if Overloaded. Otherwise it has the largest
	// ratio of demand to length where a job is due, up to four times the longest period or deadline.
	Tightest   DemandPoint
	Overloaded bool
	// Rises are about 800 samples at most, at each of which the demand has risen. End is the last length sampled.
	Rises []DemandPoint
	End   DemandPoint
	// Resolution divides every time here.
	Resolution Quantity
}

// DemandPoint is the demand in an interval.
type DemandPoint struct{ Length, Demand Quantity }

// Demand returns the curve of each mode that has demand, lowest first, for drawing. It uses the
// set's virtual deadlines, and includes the overheads. It takes one processor, such as [task.Set.On]
// gives. Other errors are as for [Analyze].
func Demand(ctx context.Context, set task.Set, options Options) ([]DemandCurve, error) {
	if err := refuseSeveral("Demand", set); err != nil {
		return nil, err
	}
	g, err := options.prepare(set, engine.DemandCurves)
	if err != nil {
		return nil, err
	}
	point := func(p curve.Point) DemandPoint {
		return DemandPoint{Length: quantity(g, p.Length), Demand: quantity(g, p.Demand)}
	}
	var curves []DemandCurve
	for _, found := range curve.Of(ctx, g.Problem) {
		c := DemandCurve{
			Mode:       string(model.ModeLO),
			Tightest:   point(found.Tightest),
			Overloaded: found.Overloaded,
			End:        point(found.End),
			Resolution: quantity(g, 1),
		}
		if found.Mode > 0 {
			c.Mode = string(model.ModeHI)
		}
		if set.Modes() > 2 {
			c.Level = set.LevelName(found.Mode)
		}
		for _, rise := range found.Rises {
			c.Rises = append(c.Rises, point(rise))
		}
		curves = append(curves, c)
	}
	return curves, ctx.Err()
}

// refuseSeveral is for a call whose curves cannot be summed over processors.
func refuseSeveral(call string, set task.Set) error {
	if !processors.Several(set) {
		return nil
	}
	return fmt.Errorf("%s is for one processor, and the set names %d; "+
		"call it with Set.On for each, and with Options.For of the whole set", call, len(set.Processors()))
}
