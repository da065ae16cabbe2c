package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"mcsched"
	"mcsched/internal/exact"
	"mcsched/internal/format/plaintext"
	"mcsched/internal/model"
	"mcsched/internal/present/axis"
	"mcsched/task"
)

// The plot area, in the units of the drawing, and about how many marks each axis has.
const (
	plotWidth  = 400
	plotHeight = 230
	plotMarks  = 5
)

func plotTitle(set task.Set, c mcsched.DemandCurve) string {
	switch {
	case c.Level != "":
		return "Mode " + c.Level + ": the tasks that run there, by that mode's deadlines"
	case model.Mode(c.Mode) == model.ModeLO:
		return "LO mode: every task at its LO budget, by its virtual deadline"
	case slices.ContainsFunc(set.Tasks, runsOn):
		return "HI mode: HI budgets and degraded service, by the real deadlines"
	}
	return "HI mode: HI tasks at their HI budgets, by their deadlines"
}

// demandPlot is one mode's demand against supply.
type demandPlot struct {
	Title, Caption string
	// Demand and Supply are SVG paths.
	Demand, Supply string
	X, Y           float64 // of the tightest point
	Overloaded     bool
	XMarks, YMarks []mark
}

type mark struct {
	At    float64
	Label string
}

// frame places a curve's times in the plot area. It counts them in the curve's resolution.
type frame struct {
	resolution mcsched.Quantity
	right, top model.Time
}

func (f frame) count(t mcsched.Quantity) model.Time {
	count, _ := exact.Count(t.Time, f.resolution.Rat())
	return model.Time(count.Int64())
}

func (f frame) x(t model.Time) float64 { return plotWidth * float64(t) / float64(f.right) }
func (f frame) y(t model.Time) float64 { return plotHeight * (1 - float64(t)/float64(f.top)) }

func (f frame) marks(end model.Time, place func(model.Time) float64) []mark {
	var marks []mark
	spacing := axis.RoundSpacing(f.resolution.Time, end/plotMarks)
	for t := model.Time(0); t <= end; t += spacing {
		marks = append(marks, mark{At: place(t), Label: plaintext.Time(exact.Times(f.resolution.Time, int64(t)))})
	}
	return marks
}

// caption describes the tightest point. A set can be proved by a test that needs less than these bounds.
func (f frame) caption(c mcsched.DemandCurve, proved bool) string {
	length, demand := f.count(c.Tightest.Length), f.count(c.Tightest.Demand)
	if length == 0 {
		return "Overloaded at once: " + optional(c.Tightest.Demand) + " of demand is due as soon as it is released."
	}
	point := "Tightest"
	if c.Overloaded {
		point = "First overloaded"
	}
	text := fmt.Sprintf("%s: %s of demand in %s, which is %.1f%%.",
		point, optional(c.Tightest.Demand), optional(c.Tightest.Length), 100*float64(demand)/float64(length))
	switch {
	case !c.Overloaded || !proved:
	case model.Mode(c.Mode) == model.ModeLO:
		text += " So a job may pass its virtual deadline. That is no miss, and the proof allows for it."
	default:
		text += " The verdict does not rest on this bound."
	}
	return text
}

func plotDemand(set task.Set, c mcsched.DemandCurve, proved bool) demandPlot {
	f := frame{resolution: c.Resolution}
	f.right = f.count(c.End.Length)
	f.top = max(f.right, f.count(c.End.Demand))

	// A drawing needs no exact arithmetic, which would take longer than finding the curve.
	resolution := approximate(c.Resolution.Time)
	roughly := func(t mcsched.Quantity) model.Time { return model.Time(math.Round(approximate(t.Time) / resolution)) }
	var steps strings.Builder
	for _, rise := range c.Rises {
		fmt.Fprintf(&steps, "H%.1fV%.1f", f.x(roughly(rise.Length)), f.y(roughly(rise.Demand)))
	}

	return demandPlot{
		Title:      plotTitle(set, c),
		Caption:    f.caption(c, proved),
		Demand:     fmt.Sprintf("M0 %d%sH%d", plotHeight, &steps, plotWidth),
		Supply:     fmt.Sprintf("M0 %dL%d %.1f", plotHeight, plotWidth, f.y(f.right)),
		X:          f.x(f.count(c.Tightest.Length)),
		Y:          f.y(f.count(c.Tightest.Demand)),
		Overloaded: c.Overloaded,
		XMarks:     f.marks(f.right, f.x),
		YMarks:     f.marks(f.top, f.y),
	}
}
