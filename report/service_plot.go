package report

import (
	"context"
	"fmt"
	"strings"

	"mcsched"
	"mcsched/internal/exact"
	"mcsched/internal/model"
	"mcsched/internal/present/axis"
	"mcsched/task"
)

// The plot counts factors and shares in thousandths, which holds each of them.
const (
	thousandthPlaces = 3
	thousand         = 1000
)

var thousandth = task.Ticks(1).Shift(-thousandthPlaces)

// servicePlot is the share of the LO service that can be kept, against a factor on the HI budgets.
type servicePlot struct {
	// Line joins the dots, and AsItIs is at the factor 1. They are SVG paths.
	Line, AsItIs   string
	Dots           []dot
	XMarks, YMarks []mark
}

type dot struct {
	X, Y  float64
	Label string
}

func (c *content) addServicePlot(ctx context.Context, m mcsched.Margins, options mcsched.Options) error {
	points, err := mcsched.ServiceCurve(ctx, c.set, m, options)
	c.Stopped.Service = ctx.Err() != nil
	if len(points) > 0 && !c.Stopped.Service {
		c.ServicePlot = plotService(points)
	}
	return err
}

func thousandths(q mcsched.Quantity) model.Time {
	count, _ := exact.Count(q.Time, thousandth.Rat())
	return model.Time(count.Int64())
}

// factorAxis returns round ends that hold every point and the factor 1, and the space between marks.
func factorAxis(points []mcsched.ServicePoint) (left, right, spacing model.Time) {
	left, right = thousand, thousand
	for _, point := range points {
		left = min(left, thousandths(point.HIBudgets))
		right = max(right, thousandths(point.HIBudgets))
	}
	spacing = axis.RoundSpacing(thousandth, max(1, (right-left)/plotMarks))
	return left / spacing * spacing, (right/spacing + 1) * spacing, spacing
}

func plotService(points []mcsched.ServicePoint) *servicePlot {
	left, right, spacing := factorAxis(points)
	x := func(factor model.Time) float64 { return plotWidth * float64(factor-left) / float64(right-left) }
	y := func(share model.Time) float64 { return plotHeight * (1 - float64(share)/thousand) }
	number := func(count model.Time) mcsched.Quantity {
		return mcsched.Quantity{Time: exact.Times(thousandth, int64(count))}
	}

	plot := &servicePlot{AsItIs: fmt.Sprintf("M%.1f 0V%d", x(thousand), plotHeight)}
	for factor := left; factor <= right; factor += spacing {
		plot.XMarks = append(plot.XMarks, mark{At: x(factor), Label: number(factor).String()})
	}
	for share := model.Time(0); share <= thousand; share += thousand / plotMarks {
		plot.YMarks = append(plot.YMarks, mark{At: y(share), Label: percent(number(share))})
	}
	var corners []string
	for _, point := range points {
		d := dot{
			X:     x(thousandths(point.HIBudgets)),
			Y:     y(thousandths(point.LOService)),
			Label: fmt.Sprintf("%s is kept with the HI budgets times %s.", percent(point.LOService), point.HIBudgets),
		}
		plot.Dots = append(plot.Dots, d)
		corners = append(corners, fmt.Sprintf("%.1f %.1f", d.X, d.Y))
	}
	plot.Line = "M" + strings.Join(corners, "L")
	return plot
}
