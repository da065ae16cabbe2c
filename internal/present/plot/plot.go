// Package plot draws acceptance ratios for print. Every curve has its own dashes
// and marker, so that a plot reads in grey.
//
// Lengths are in printer's points, and y grows upwards from the foot of the page.
package plot

import (
	"io"
	"time"

	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Figure is panels that share an x axis and a legend. It needs at least one x value
// and one panel, and every panel has the same curves in the same order. Its text must
// be ASCII, for the PDF garbles any other.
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

// WriteSVG writes the figure as an SVG document.
func (f Figure) WriteSVG(w io.Writer) error {
	return f.write(w, vgsvg.New(f.layout().size()))
}

// WritePDF writes the figure as a PDF document of one page.
func (f Figure) WritePDF(w io.Writer) error {
	makePDFsRepeatable()
	return f.write(w, vgpdf.New(f.layout().size()))
}

// makePDFsRepeatable fixes the dates and the order of objects, so that a figure always
// gives the same bytes. A canvas hides its document, so these are set as fpdf's defaults,
// which hold for the whole program.
func makePDFsRepeatable() {
	anyDate := time.Date(2000, time.January, 1, 0, 0, 0, 0, time.UTC)
	fpdf.SetDefaultCreationDate(anyDate)
	fpdf.SetDefaultModificationDate(anyDate)
	fpdf.SetDefaultCatalogSort(true)
}
