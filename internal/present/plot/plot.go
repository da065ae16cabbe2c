// Package plot draws acceptance ratios for print. Every curve has its own dashes
// and marker, so that a plot reads in grey.
package plot

import (
	"errors"
	"image/color"
	"io"
	"math"
	"slices"
	"time"

	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"

	"mcsched/task"
)

// Figure is panels that share an x axis and a legend. Its text must be ASCII.
type Figure struct {
	XLabel  string
	XValues []string
	Panels  []Panel
}

// Panel is one pair of axes.
type Panel struct {
	Title  string
	Curves []Curve
}

// Curve is one algorithm, with a point for each x.
type Curve struct {
	Name   string
	Points []Point
}

// Point is a ratio and its interval.
type Point struct{ Y, Low, High float64 }

// A panel is as wide as one column of a two-column paper.
const (
	panelWidth  = 3.5 * vg.Inch
	panelHeight = 2.7 * vg.Inch
	legendRow   = 12 * vg.Length(1)
	perRow      = 3
)

var (
	// Okabe and Ito's colours, without the pale yellow.
	colours = []color.RGBA{{0, 0, 0, 255}, {0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255}, {200, 140, 0, 255}, {86, 160, 220, 255}}
	dashes  = [][]vg.Length{nil, {5, 2}, {1.2, 1.6}, {6, 1.6, 1.2, 1.6}, {2.6, 2.6}, {9, 2}}
	markers = []draw.GlyphDrawer{
		draw.CircleGlyph{}, draw.SquareGlyph{}, draw.PyramidGlyph{}, draw.CrossGlyph{}, draw.RingGlyph{}, draw.TriangleGlyph{}, draw.PlusGlyph{}, draw.BoxGlyph{},
	}
)

// WriteSVG writes the figure as an SVG document.
func (f Figure) WriteSVG(w io.Writer) error {
	return f.write(w, func(width, height vg.Length) vg.CanvasWriterTo { return vgsvg.New(width, height) })
}

// WritePDF writes the figure as a PDF document of one page.
func (f Figure) WritePDF(w io.Writer) error {
	// With fixed dates and order a PDF repeats byte for byte.
	epoch := time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)
	fpdf.SetDefaultCreationDate(epoch)
	fpdf.SetDefaultModificationDate(epoch)
	fpdf.SetDefaultCatalogSort(true)

	return f.write(w, func(width, height vg.Length) vg.CanvasWriterTo { return vgpdf.New(width, height) })
}

func (f Figure) write(w io.Writer, newCanvas func(width, height vg.Length) vg.CanvasWriterTo) error {
	columns := min(perRow, len(f.Panels))
	rows, legendColumns := (len(f.Panels)+columns-1)/columns, 3*columns-1
	legendHeight := legendRow*vg.Length((len(f.Panels[0].Curves)+legendColumns-1)/legendColumns) + 6
	width, height := panelWidth*vg.Length(columns), panelHeight*vg.Length(rows)+legendHeight
	canvas := newCanvas(width, height)
	page := draw.New(canvas)
	page.FillPolygon(color.White, []vg.Point{{}, {X: width}, {X: width, Y: height}, {Y: height}})
	tiles := draw.Tiles{Rows: rows, Cols: columns, PadX: 12, PadY: 8, PadTop: 4, PadLeft: 4, PadRight: 10}
	for k, panel := range f.Panels {
		p, err := f.axes(panel)
		if err != nil {
			return err
		}
		p.Draw(tiles.At(draw.Crop(page, 0, 0, legendHeight, 0), k%columns, k/columns))
	}
	f.legend(page, legendColumns, legendHeight)
	_, err := canvas.WriteTo(w)
	return err
}

// positions places numbers by their value, and words evenly.
func (f Figure) positions() []float64 {
	xs := make([]float64, len(f.XValues))
	for k, text := range f.XValues {
		xs[k] = float64(k)
		if t, err := task.ParseTime(text); err == nil {
			xs[k], _ = t.Rat().Float64()
		}
	}
	return xs
}

func style(k int) (draw.LineStyle, draw.GlyphStyle) {
	colour := colours[k%len(colours)]
	return draw.LineStyle{Color: colour, Width: 1, Dashes: dashes[k%len(dashes)]},
		draw.GlyphStyle{Color: colour, Radius: 2.2 + 0.25*vg.Length(min(k, 4)), Shape: markers[k%len(markers)]}
}

func (f Figure) axes(panel Panel) (*plot.Plot, error) {
	p, xs := plot.New(), f.positions()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = panel.Title, f.XLabel, "share of sets accepted"
	p.Title.TextStyle.Font.Size, p.X.Label.TextStyle.Font.Size, p.Y.Label.TextStyle.Font.Size = 10, 10, 10
	p.X.Tick.Label.Font.Size, p.Y.Tick.Label.Font.Size = 8, 8
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = nil, color.Gray{Y: 220}
	p.Add(grid)
	for k, curve := range slices.Backward(panel.Curves) {
		var data struct {
			plotter.XYs
			plotter.YErrors
		}
		points := curve.Points
		for _, i := range sortedOrder(xs) {
			data.XYs = append(data.XYs, plotter.XY{X: xs[i], Y: points[i].Y})
			data.YErrors = append(data.YErrors, struct{ Low, High float64 }{points[i].Y - points[i].Low, points[i].High - points[i].Y})
		}
		line, dots, err := plotter.NewLinePoints(data)
		bars, barsErr := plotter.NewYErrorBars(data)
		if err = errors.Join(err, barsErr); err != nil {
			return nil, err
		}
		line.LineStyle, dots.GlyphStyle = style(k)
		bars.Color, bars.Width, bars.CapWidth = line.Color, 0.4, 0
		p.Add(bars, line, dots)
	}
	lowest := 1.0
	for _, other := range f.Panels { // Panels share their range.
		for _, curve := range other.Curves {
			for _, point := range curve.Points {
				lowest = min(lowest, point.Low)
			}
		}
	}
	p.Y.Min, p.Y.Max = min(0.9, math.Floor(lowest*10)/10), 1
	p.Y.Tick.Marker, p.X.Tick.Marker = plot.ConstantTicks(tenths(p.Y.Min)), plot.ConstantTicks(f.ticks(xs))
	return p, nil
}

func sortedOrder(xs []float64) []int {
	order := make([]int, len(xs))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return int(math.Copysign(1, xs[a]-xs[b])) })
	return order
}

func tenths(from float64) (ticks []plot.Tick) {
	for k := int64(10); float64(k)/10 > from-0.01; k-- {
		ticks = append(ticks, plot.Tick{Value: float64(k) / 10, Label: task.Ticks(k).Shift(-1).String()})
	}
	return ticks
}

// ticks labels each x that has room.
func (f Figure) ticks(xs []float64) (ticks []plot.Tick) {
	room, labelled := (slices.Max(xs)-slices.Min(xs))/11, math.Inf(-1)
	for _, i := range sortedOrder(xs) {
		tick := plot.Tick{Value: xs[i]}
		if xs[i]-labelled >= room {
			tick.Label, labelled = f.XValues[i], xs[i]
		}
		ticks = append(ticks, tick)
	}
	return ticks
}

func (f Figure) legend(page draw.Canvas, columns int, height vg.Length) {
	text := plot.New().Legend.TextStyle
	text.Font.Size, text.YAlign = 8, draw.YCenter
	for k, curve := range f.Panels[0].Curves {
		at := vg.Point{X: 8 + (page.Max.X-16)*vg.Length(k%columns)/vg.Length(columns), Y: height - 3 - legendRow*(vg.Length(k/columns)+0.5)}
		line, marker := style(k)
		page.StrokeLine2(line, at.X, at.Y, at.X+22, at.Y)
		page.DrawGlyph(marker, vg.Point{X: at.X + 11, Y: at.Y})
		page.FillText(text, vg.Point{X: at.X + 26, Y: at.Y}, curve.Name)
	}
}
