package report

import (
	"context"
	"fmt"
	"strings"

	"mcsched/internal/analysis/demand"
	"mcsched/internal/engine/grid"
	"mcsched/internal/format/plaintext"
	"mcsched/internal/model"
	"mcsched/internal/present/axis"
	"mcsched/internal/work"
)

// The plot area, in the units of the drawing.
const (
	plotWidth  = 400
	plotHeight = 230
	samples    = 2 * plotWidth
	// plotBudget limits the search for the tightest point.
	plotBudget = 30_000_000
)

// demandPlot is one mode's demand against supply.
type demandPlot struct {
	Title, Caption string
	// Demand and Supply are SVG paths.
	Demand, Supply string
	X, Y           float64 // of the tightest point
	Overloaded     bool
	XTicks, YTicks []tick
}

type tick struct {
	At    float64
	Label string
}

// plotDemand returns nil if the mode has no demand, or too much to draw.
func plotDemand(ctx context.Context, g *grid.Grid, title string, streams demand.Streams, mode model.Mode) *demandPlot {
	var tightest model.Time
	var overloaded bool
	meter := work.NewMeter(ctx)
	meter.Within(plotBudget, func() {
		var witness *model.Overload
		if witness, overloaded = streams.FindOverload(meter, mode); witness != nil {
			tightest = witness.Length
		} else if !overloaded {
			tightest = streams.Tightest(meter, 4*g.Plain.LongestPeriod())
		}
	})
	end := max(tightest*3/2, min(8*tightest, g.Problem.Tasks.LongestDeadline()))
	if overloaded {
		end = tightest * 5 / 4
	}
	if tightest == 0 || end > model.MaxHorizon || streams.CappedDemand(end) > model.MaxHorizon {
		return nil
	}
	top := max(end, streams.Demand(end))
	x := func(t model.Time) float64 { return plotWidth * float64(t) / float64(end) }
	y := func(t model.Time) float64 { return plotHeight * (1 - float64(t)/float64(top)) }
	show := func(t model.Time) string { return plaintext.Time(g.Time(t)) }

	need := streams.Demand(tightest)
	p := &demandPlot{Title: title, X: x(tightest), Y: y(need), Overloaded: overloaded, Supply: fmt.Sprintf("M0 %dL%d %.1f", plotHeight, plotWidth, y(end))}
	p.Caption = fmt.Sprintf("Tightest: %s of demand in %s, which is %.1f%%.", show(need), show(tightest), 100*float64(need)/float64(tightest))
	if overloaded {
		p.Caption = "First overloaded" + strings.TrimPrefix(p.Caption, "Tightest")
	}
	var path strings.Builder
	fmt.Fprintf(&path, "M0 %d", plotHeight)
	for k, last := model.Time(1), model.Time(0); k <= samples; k++ {
		t := demand.Share(end, k, samples)
		if previous := demand.Share(end, k-1, samples); previous < tightest && tightest < t {
			t = tightest
		}
		if now := streams.Demand(t); now != last {
			fmt.Fprintf(&path, "H%.1fV%.1f", x(t), y(now))
			last = now
		}
	}
	p.Demand = fmt.Sprintf("%sH%d", &path, plotWidth)
	for t, step := model.Time(0), axis.RoundSpacing(g.Time(1), end/5); t <= end; t += step {
		p.XTicks = append(p.XTicks, tick{x(t), show(t)})
	}
	for t, step := model.Time(0), axis.RoundSpacing(g.Time(1), top/5); t <= top; t += step {
		p.YTicks = append(p.YTicks, tick{y(t), show(t)})
	}
	return p
}
