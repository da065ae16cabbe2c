// Package report writes one self-contained HTML page for a design review.
package report

import (
	"context"
	_ "embed" // for the page's parts
	"html/template"
	"io"
	"slices"

	"golang.org/x/sync/errgroup"

	"mcsched"
	"mcsched/internal/analysis/demand"
	"mcsched/internal/engine/grid"
	"mcsched/internal/format/plaintext"
	"mcsched/internal/model"
	"mcsched/internal/render"
	"mcsched/internal/study/margin"
	"mcsched/internal/study/simulate"
	"mcsched/task"
)

const (
	// wholeRunJobs is the most jobs for which the chart shows the whole scenario.
	wholeRunJobs = 1500
	// maxCharted is the most tasks in the chart.
	maxCharted = 200
)

var (
	//go:embed page.html
	pageText string
	//go:embed page.css
	style string
	//go:embed zoom.js
	script string

	pageTemplate = template.Must(template.New("page").Funcs(template.FuncMap{"text": plaintext.Terminal}).Parse(pageText))
)

// Source says where a report comes from.
type Source struct{ File, Description, Version, Command string }

// Page is a report's content.
type Page struct {
	Source
	Result mcsched.Result
	// Given says that the verdict is about the file's own virtual deadlines.
	Given       bool
	Headline    string
	Tasks       margin.Table
	Rules       []string
	Margins     margin.Result
	Robust      margin.Table
	NoChange    bool
	Demands     []*demandPlot
	Gantt       template.HTML
	Simulation  []string
	Comparison  margin.Table
	Style       template.CSS
	Script      template.JS
	TickWarning bool
}

// Build works out everything on the page.
func Build(ctx context.Context, set task.Set, options mcsched.Options, source Source) (*Page, error) {
	p := &Page{Source: source, Given: simulate.HasDeadlines(set), Style: template.CSS(style), Script: template.JS(script)}
	judge := mcsched.Analyze
	if p.Given {
		judge = mcsched.Check
	}
	var err error
	if p.Result, err = judge(ctx, set, options); err != nil {
		return nil, err
	}
	p.Headline, p.TickWarning = render.Headline(p.Result), p.Result.Unit == task.Tick
	p.Tasks.Header, p.Tasks.Rows = render.TaskRows(set, withDeadlines(p.Result, set))
	if p.Result.Verdict == mcsched.Schedulable {
		p.Rules = render.Rules(p.Result)
	}

	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() (err error) {
		p.Margins, err = margin.Find(ctx, set, options, 0)
		p.NoChange = p.Margins.NoChange(set)
		if p.Margins.Verdict == mcsched.Schedulable && render.Parameters(p.Margins.Result) != render.Parameters(p.Result) {
			p.Robust.Header = []string{"task", "virtual deadline"}
			for i, t := range p.Margins.Tasks {
				if set.Tasks[i].Criticality == task.HI {
					p.Robust.Rows = append(p.Robust.Rows, []string{t.Name, render.Optional(t.VirtualDeadline)})
				}
			}
		}
		return err
	})
	group.Go(func() error {
		comparison, err := mcsched.Compare(ctx, set, options)
		p.Comparison.Header, p.Comparison.Rows = render.ComparisonRows(comparison)
		return err
	})
	group.Go(func() error { return p.draw(ctx, p.Result.Apply(set), options) })
	return p, group.Wait()
}

// withDeadlines shows the file's virtual deadlines even if they failed.
func withDeadlines(r mcsched.Result, set task.Set) mcsched.Result {
	if r.Tasks == nil {
		for _, t := range set.Tasks {
			r.Tasks = append(r.Tasks, mcsched.TaskResult{VirtualDeadline: mcsched.Quantity{Time: t.VirtualDeadline}})
		}
	}
	return r
}

func (p *Page) draw(ctx context.Context, set task.Set, options mcsched.Options) error {
	g, err := grid.New(set, grid.Options{Discrete: options.Time == mcsched.Discrete, Tick: options.Tick, Overheads: grid.Overheads(options.Overheads)})
	if err != nil {
		return err
	}
	p.Demands = slices.DeleteFunc([]*demandPlot{
		plotDemand(ctx, g, "LO mode: every task at its LO budget, by its virtual deadline", demand.InLO(g.Problem.Tasks), model.ModeLO),
		plotDemand(ctx, g, "HI mode: HI tasks at their HI budgets, by their deadlines", demand.InHI(g.Problem.Tasks), model.ModeHI),
	}, func(plot *demandPlot) bool { return plot == nil })

	if len(set.Tasks) > maxCharted {
		p.Simulation = []string{"The set has too many tasks to draw."}
		return nil
	}
	if !simulate.HasDeadlines(set) { // The search has failed already.
		set.Tasks = slices.Clone(set.Tasks)
		set.Tasks[0].VirtualDeadline = set.Tasks[0].Deadline.Or(set.Tasks[0].Period)
		p.Simulation = []string{"No virtual deadlines were proved, so none is tightened here."}
	}
	if err := p.simulate(ctx, set, options); err != nil {
		p.Simulation = append(p.Simulation, "There is no chart: "+err.Error()+".")
	}
	return ctx.Err()
}

func (p *Page) simulate(ctx context.Context, set task.Set, options mcsched.Options) error {
	run, err := simulate.Prepare(ctx, set, simulate.Options{Analysis: options, Kind: simulate.Worst, Script: p.Result.Scenario})
	if err != nil {
		return err
	}
	result, err := run.Execute(ctx, nil)
	if err != nil {
		return err
	}
	var from, to task.Time
	if result.Jobs <= wholeRunJobs && result.Duration.Positive() {
		from, to = task.Ticks(0), result.Duration.Time
	}
	chart, err := run.Chart(ctx, result, from, to)
	if err != nil {
		return err
	}
	chart.Title = "The worst run found"
	p.Gantt = template.HTML(chart.SVG()) // The chart escapes every name.
	if result.Switches == 0 {
		p.Simulation = append(p.Simulation, "This run has no switch.")
	}
	p.Simulation = append(p.Simulation, result.Message, run.Closest(result), result.Summary())
	return nil
}

// Write writes the page.
func (p *Page) Write(w io.Writer) error { return pageTemplate.Execute(w, p) }
