package plot

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
)

const awkward = `<a href="x">&'(\`

var formats = map[string]func(Figure, io.Writer) error{
	"SVG": Figure.WriteSVG,
	"PDF": Figure.WritePDF,
}

// example has x values out of order, and two curves in each panel.
func example(panels int) Figure {
	figure := Figure{XLabel: "load", XValues: []string{"0.95", "0.55"}}
	for range panels {
		curves := []Curve{
			{Name: "window", Points: []Point{{0.75, 0.625, 1}, {1, 0.875, 1}}},
			{Name: awkward, Points: []Point{{0.75, 0.75, 0.75}, {1, 1, 1}}},
		}
		figure.Panels = append(figure.Panels, Panel{Title: "a & b", Curves: curves})
	}
	return figure
}

func written(t *testing.T, format string, figure Figure) []byte {
	t.Helper()
	var out bytes.Buffer
	if err := formats[format](figure, &out); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func TestSVGIsXMLWithEveryText(t *testing.T) {
	var document struct {
		Texts []string `xml:"g>text"`
	}
	if err := xml.Unmarshal(written(t, "SVG", example(1)), &document); err != nil {
		t.Fatal(err)
	}
	want := []string{
		"a & b",
		"load", "0.55", "0.95",
		"1", "0.9", "0.8", "0.7", "0.6",
		"window", awkward,
	}
	if !slices.Equal(document.Texts, want) {
		t.Errorf("got %q, want %q", document.Texts, want)
	}
}

func TestPDFIsWholeAndHasAFixedDate(t *testing.T) {
	pdf := written(t, "PDF", example(1))
	for _, want := range []string{"%PDF-", "/CreationDate (D:20000101", "/ModDate (D:20000101", "%%EOF"} {
		if !bytes.Contains(pdf, []byte(want)) {
			t.Errorf("the PDF lacks %q", want)
		}
	}
}

func TestBytesRepeat(t *testing.T) {
	for format := range formats {
		first := written(t, format, example(4))
		second := written(t, format, example(4))
		if !bytes.Equal(first, second) {
			t.Errorf("two %s documents of one figure differ", format)
		}
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("no room") }

func TestFailuresAreReported(t *testing.T) {
	notANumber := example(1)
	notANumber.Panels[0].Curves[0].Points[0].Y = math.NaN()

	for format, write := range formats {
		if write(example(1), fullDisk{}) == nil {
			t.Errorf("%s: a failed write gave no error", format)
		}
		if write(notANumber, io.Discard) == nil {
			t.Errorf("%s: NaN gave no error", format)
		}
	}
}

func TestLayout(t *testing.T) {
	for panels, want := range map[int]layout{
		1: {rows: 1, columns: 1, legendColumns: 2, legendHeight: 18},
		3: {rows: 1, columns: 3, legendColumns: 8, legendHeight: 18},
		4: {rows: 2, columns: 3, legendColumns: 8, legendHeight: 18},
	} {
		if got := example(panels).layout(); got != want {
			t.Errorf("%d panels: got %+v, want %+v", panels, got, want)
		}
	}
	if width, _ := example(1).layout().size(); width != 3.5*vg.Inch {
		t.Errorf("one panel is %v points wide, which is not a paper's column", width)
	}
}

func TestSamplesRunFromLeftToRight(t *testing.T) {
	figure := example(1)
	got := samplesOf(figure.Panels[0].Curves[0], figure.positions())
	if want := (plotter.XYs{{X: 0.55, Y: 1}, {X: 0.95, Y: 0.75}}); !slices.Equal(got.XYs, want) {
		t.Errorf("got points %v, want %v", got.XYs, want)
	}
	want := plotter.YErrors{{Low: 0.125, High: 0}, {Low: 0.125, High: 0.25}}
	if !slices.Equal(got.YErrors, want) {
		t.Errorf("got intervals %v, want %v", got.YErrors, want)
	}
}

func TestXMarks(t *testing.T) {
	for _, c := range []struct {
		name   string
		values []string
		want   []mark
	}{
		{
			name:   "words stand evenly",
			values: []string{"uniform", "skewed"},
			want:   []mark{{Value: 0, Label: "uniform"}, {Value: 1, Label: "skewed"}},
		},
		{
			name:   "a crowded number has no label",
			values: []string{"100", "1", "2"},
			want:   []mark{{Value: 1, Label: "1"}, {Value: 2}, {Value: 100, Label: "100"}},
		},
	} {
		figure := Figure{XValues: c.values}
		if got := figure.xMarks(figure.positions()); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}

func TestYAxisStartsBelowEveryPanel(t *testing.T) {
	for lowest, want := range map[float64]float64{1: 0.9, 0.5: 0.5, 0.39: 0.3, 0: 0} {
		figure := Figure{Panels: []Panel{
			{Curves: []Curve{{Points: []Point{{1, 1, 1}}}}},
			{Curves: []Curve{{Points: []Point{{1, lowest, 1}}}}},
		}}
		marks := yMarks(figure.bottom())
		if got := marks[len(marks)-1].Value; got != want {
			t.Errorf("with an interval from %v the last mark is %v, want %v", lowest, got, want)
		}
	}
}

func TestALongNameGetsAWiderColumnOfTheLegend(t *testing.T) {
	const long = "worst-fit/amc-max"
	for curve, want := range []int{7, 8} { // Nothing stands to the right of the last.
		figure := example(3)
		figure.Panels[0].Curves[curve].Name = long
		if got := figure.layout().legendColumns; got != want {
			t.Errorf("with a long name for curve %d, the legend has %d columns, want %d", curve, got, want)
		}
	}
}
