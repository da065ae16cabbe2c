package experiment

import (
	"errors"
	"strings"

	"mcsched/internal/format/atomicfile"
	"mcsched/internal/present/plot"
	"mcsched/internal/study/acceptance"
	"mcsched/internal/study/generate"
)

// titleToName turns "tasks = 4, hi_share = 0.5" into "tasks-4-hi_share-0.5".
var titleToName = strings.NewReplacer(" = ", "-", ", ", "-")

// savePlots writes all the panels as one figure and, if there are several, each alone.
func (w *workspace) savePlots(panels []panel) error {
	whole := w.figure(panels)
	if err := savePlot(whole, w.path("plot")); err != nil {
		return err
	}
	if len(panels) == 1 {
		return nil
	}
	for k, drawn := range whole.Panels {
		alone := w.figure(panels[k : k+1])
		if err := savePlot(alone, w.path("plot-"+titleToName.Replace(drawn.Title))); err != nil {
			return err
		}
	}
	return nil
}

// savePlot writes base.svg and base.pdf.
func savePlot(figure plot.Figure, base string) error {
	return errors.Join(
		atomicfile.Stream(base+".svg", figure.WriteSVG),
		atomicfile.Stream(base+".pdf", figure.WritePDF),
	)
}

func (p *plan) figure(panels []panel) plot.Figure {
	figure := plot.Figure{XLabel: p.xLabel(), XValues: p.xAxis().canonicalValues()}
	for _, panel := range panels {
		drawn := plot.Panel{Title: p.label(panel.values)}
		for a := range p.Algorithms {
			drawn.Curves = append(drawn.Curves, p.curve(panel, a))
		}
		figure.Panels = append(figure.Panels, drawn)
	}
	return figure
}

func (p *plan) xLabel() string {
	name := p.xAxis().Name
	if p.points[0].source.Recipe.Cores > 0 && generate.IsForEachCore(name) {
		return name + " per core"
	}
	return name
}

// curve returns the acceptance ratios of algorithm number a.
func (p *plan) curve(panel panel, a int) plot.Curve {
	curve := plot.Curve{Name: p.Algorithms[a]}
	if !p.proves(a) && !p.judges.Algorithms[a].IsBound() {
		// The name is shortened to leave room for the warning.
		curve.Name = strings.TrimPrefix(curve.Name, "exhaustive-") + " (unproved)"
	}
	for _, total := range panel.totals {
		accepted := total.Algorithms[a].Accepted
		low, high := acceptance.Wilson(accepted, p.Sets)
		curve.Points = append(curve.Points, plot.Point{Y: ratio(accepted, p.Sets), Low: low, High: high})
	}
	return curve
}
