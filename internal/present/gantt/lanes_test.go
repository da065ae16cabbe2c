package gantt

import (
	"encoding/xml"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"mcsched/internal/model"
	"mcsched/internal/truth/sim"
)

// laidOut is where a chart's shapes stand.
type laidOut struct {
	Boxes []struct {
		Class  string `xml:"class,attr"`
		Y      int    `xml:"y,attr"`
		Height int    `xml:"height,attr"`
	} `xml:"svg>svg>rect"`
	Lines  []upright `xml:"svg>svg>line"`
	Groups []struct {
		Class string    `xml:"class,attr"`
		Zoom  float64   `xml:"data-zoom,attr"`
		Lines []upright `xml:"line"`
		Texts []struct {
			Y int `xml:"y,attr"`
		} `xml:"text"`
	} `xml:"svg>svg>g"`
}

type upright struct {
	Class string `xml:"class,attr"`
	Y1    int    `xml:"y1,attr"`
	Y2    int    `xml:"y2,attr"`
}

// layOut draws one job of each of so many tasks with a period of 100, up to a time.
func layOut(t *testing.T, tasks int, to Time) laidOut {
	c := chartOf(0, to, nil)
	c.Tasks, c.Names = slices.Repeat(model.Set{model.HI(100, 7, 2, 8).Due(4)}, tasks), nil
	for i := range tasks {
		c.Names = append(c.Names, strconv.Itoa(i))
	}
	for i := range tasks {
		c.Observe(sim.Event{Kind: sim.Ran, Task: i, From: 0, To: 2})
		c.Observe(sim.Event{Kind: sim.Finished, Task: i, From: 0, To: 2})
	}
	var shapes laidOut
	if err := xml.Unmarshal(c.SVG(), &shapes); err != nil {
		t.Fatal(err)
	}
	return shapes
}

func isGrid(line upright) bool { return line.Class == "grid" }

func TestNoArrowCrossesABar(t *testing.T) {
	for _, tasks := range []int{2, 500} {
		shapes := layOut(t, tasks, 10)
		arrows := slices.DeleteFunc(shapes.Lines, isGrid)
		if len(arrows) != 3*tasks {
			t.Fatalf("%d tasks have %d arrows", tasks, len(arrows))
		}
		for _, arrow := range arrows {
			for _, bar := range shapes.Boxes {
				if bar.Class == "hi" && min(arrow.Y1, arrow.Y2) < bar.Y+bar.Height && bar.Y < max(arrow.Y1, arrow.Y2) {
					t.Fatalf("with %d tasks, %+v crosses %+v", tasks, arrow, bar)
				}
			}
		}
	}
}

func TestTheArrowsOfACrowdedLaneWaitForAZoom(t *testing.T) {
	const periodOfOnePixel = 100 * (plotRight - plotLeft)
	shapes := layOut(t, 1, periodOfOnePixel)
	hidden := shapes.Groups[len(shapes.Groups)-1]
	shown := slices.DeleteFunc(shapes.Lines, isGrid)
	if len(shown) > 0 || hidden.Class != "crowded" || hidden.Zoom != arrowRoom || len(hidden.Lines) != 3 {
		t.Errorf("%+v are shown, and %+v hidden", shown, hidden)
	}
}

func TestATallChartRepeatsItsAxis(t *testing.T) {
	const screen = 500
	shapes, last := layOut(t, 500, 10), 0
	for _, label := range shapes.Groups[0].Texts {
		if label.Y-last > screen {
			t.Fatalf("no label is between %d and %d", last, label.Y)
		}
		last = max(last, label.Y)
	}
	if lowest := shapes.Boxes[len(shapes.Boxes)-1].Y; last < lowest {
		t.Errorf("the labels end at %d, and the lanes at %d", last, lowest)
	}
}

func TestPercentTextIsAsFormatted(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 1000 {
		percent := 100 * random.Float64() * random.Float64()
		if got, want := percentText(percent), fmt.Sprintf("%.4f%%", percent); got != want {
			t.Fatalf("got %s, want %s", got, want)
		}
	}
}
