package plot

import (
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	largeFont = 10 // titles, and the names of axes
	smallFont = 8  // marks and the legend

	curveWidth    = 1
	intervalWidth = 0.4

	// The first few markers grow from one curve to the next, so that they can be told
	// apart where curves coincide.
	firstRadius    = 2.2
	radiusStep     = 0.25
	maxRadiusSteps = 4
)

var gridColour = color.Gray{Y: 220}

// Curves take their colours, dashes and markers from these lists in turn. The lists
// differ in length, so the combination differs even after one of them starts again.
var (
	// After Okabe and Ito's colours, without the pale yellow.
	colours = []color.RGBA{
		{R: 0, G: 0, B: 0, A: 255},       // black
		{R: 0, G: 114, B: 178, A: 255},   // blue
		{R: 213, G: 94, B: 0, A: 255},    // vermilion
		{R: 0, G: 158, B: 115, A: 255},   // green
		{R: 204, G: 121, B: 167, A: 255}, // purple
		{R: 200, G: 140, B: 0, A: 255},   // orange
		{R: 86, G: 160, B: 220, A: 255},  // sky blue
	}
	// Each is the lengths of ink and of gap, alternately.
	dashes = [][]vg.Length{
		nil,                // solid
		{5, 2},             // dashes
		{1.2, 1.6},         // dots
		{6, 1.6, 1.2, 1.6}, // dash and dot
		{2.6, 2.6},         // short dashes
		{9, 2},             // long dashes
	}
	markers = []draw.GlyphDrawer{
		draw.CircleGlyph{}, draw.SquareGlyph{}, draw.PyramidGlyph{}, draw.CrossGlyph{},
		draw.RingGlyph{}, draw.TriangleGlyph{}, draw.PlusGlyph{}, draw.BoxGlyph{},
	}
)

func lineStyle(curve int) draw.LineStyle {
	return draw.LineStyle{
		Color:  colours[curve%len(colours)],
		Width:  curveWidth,
		Dashes: dashes[curve%len(dashes)],
	}
}

func markerStyle(curve int) draw.GlyphStyle {
	return draw.GlyphStyle{
		Color:  colours[curve%len(colours)],
		Radius: firstRadius + radiusStep*vg.Length(min(curve, maxRadiusSteps)),
		Shape:  markers[curve%len(markers)],
	}
}
