package plot

import (
	"errors"
	"slices"

	gonum "gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
)

// plotOf returns a panel with its axes and curves, ready to draw.
func (f Figure) plotOf(panel Panel) (*gonum.Plot, error) {
	p := gonum.New()
	p.Title.Text = panel.Title
	p.Title.TextStyle.Font.Size = largeFont

	grid := plotter.NewGrid()
	grid.Vertical.Color = nil // none is drawn
	grid.Horizontal.Color = gridColour
	p.Add(grid)

	xs := f.positions()
	for k, curve := range slices.Backward(panel.Curves) { // The first ends on top.
		if err := addCurve(p, k, samplesOf(curve, xs)); err != nil {
			return nil, err
		}
	}

	// Adding a curve widens the axes, so their range is set last.
	p.Y.Min = f.bottom()
	p.Y.Max = 1
	labelAxis(&p.X, f.XLabel, f.xMarks(xs))
	labelAxis(&p.Y, "share of sets accepted", yMarks(p.Y.Min))
	return p, nil
}

func labelAxis(axis *gonum.Axis, name string, marks []mark) {
	axis.Label.Text = name
	axis.Label.TextStyle.Font.Size = largeFont
	axis.Tick.Marker = gonum.ConstantTicks(marks)
	axis.Tick.Label.Font.Size = smallFont
}

// samples are a curve's points from left to right, and how far each one's interval
// reaches below and above it.
type samples struct {
	plotter.XYs
	plotter.YErrors
}

func samplesOf(curve Curve, xs []float64) samples {
	var s samples
	for _, i := range leftToRight(xs) {
		point := curve.Points[i]
		reach := struct{ Low, High float64 }{Low: point.Y - point.Low, High: point.High - point.Y}
		s.XYs = append(s.XYs, plotter.XY{X: xs[i], Y: point.Y})
		s.YErrors = append(s.YErrors, reach)
	}
	return s
}

// addCurve adds a panel's curve number k. It fails if a value is not finite.
func addCurve(p *gonum.Plot, k int, s samples) error {
	line, points, lineErr := plotter.NewLinePoints(s)
	intervals, intervalsErr := plotter.NewYErrorBars(s)
	if err := errors.Join(lineErr, intervalsErr); err != nil {
		return err
	}

	line.LineStyle = lineStyle(k)
	points.GlyphStyle = markerStyle(k)
	intervals.Color = line.Color
	intervals.Width = intervalWidth
	intervals.CapWidth = 0
	p.Add(intervals, line, points)
	return nil
}
