package report

import (
	"context"
	"embed"
	"html/template"
	"io"
	"slices"

	"golang.org/x/sync/errgroup"

	"mcsched"
	"mcsched/internal/engine"
	"mcsched/internal/format/plaintext"
	"mcsched/internal/study/processors"
	"mcsched/task"
)

var (
	//go:embed *.html
	templates embed.FS
	//go:embed page.css
	style string
	//go:embed zoom.js
	script string

	pageFunctions = template.FuncMap{"text": plaintext.Terminal}
	pageTemplate  = template.Must(template.New("page.html").Funcs(pageFunctions).ParseFS(templates, "*.html"))
)

// Source says where a page comes from. Each field is optional, and is shown as text.
type Source struct {
	// File is the task file's name, and Description says how it was read.
	File, Description string
	// Version and Command are those of the program that makes the page.
	Version, Command string
}

// Page writes one HTML page that needs no other file: the verdict, the margins, each
// mode's demand, the worst run found, and every algorithm's answer. It judges the set's
// virtual deadlines if it has any, and otherwise searches. It returns that verdict. A set with
// jitter, interrupts or blocking gets its responses even without [mcsched.Options.Responses].
//
// With several processors it has the verdict for all, a table of them, and a section for each.
// If any task has a virtual deadline, those of every processor are judged.
func Page(
	ctx context.Context, w io.Writer, set task.Set, options mcsched.Options, source Source,
) (mcsched.Result, error) {
	options = options.For(set)
	p := &page{
		Source: source,
		Given:  engine.GivesDeadlines(set),
		Style:  template.CSS(style),
		Script: template.JS(script),
	}
	if err := p.judge(ctx, set, options); err != nil {
		return mcsched.Result{}, err
	}

	// The other sections are about the default algorithm.
	options.AsPrinted = false
	options.MinMargin = ""
	options.Step = task.Time{}
	fill := p.fillAlone
	if processors.Several(set) {
		fill = p.fillSystem
	}
	if err := fill(ctx, set, options); err != nil {
		return mcsched.Result{}, err
	}
	p.Summary = append(minMargin(p.Result.MinMargin), p.Summary...)
	return p.Result, pageTemplate.Execute(w, p)
}

// page is what page.html shows.
type page struct {
	Source
	Style  template.CSS
	Script template.JS

	Result mcsched.Result
	// Given says that the verdict is about the file's own virtual deadlines.
	Given    bool
	Headline string
	// Summary has the header's sentences on the margins, and on the file's priorities.
	Summary []string

	// Either Alone or System is set.
	Alone  *content
	System *systemPage
}

func (p *page) judge(ctx context.Context, set task.Set, options mcsched.Options) (err error) {
	judge := mcsched.Analyze
	method, unknown := engine.Algorithms.Find(options.Algorithm)
	if p.Given {
		judge = mcsched.Check
		method, unknown = engine.Tests.Find(options.Test)
	}
	if slices.ContainsFunc(set.Tasks, goesBeyondThePaper) && unknown == nil && method.AdmitResponses() == nil {
		options.Responses = true
	}
	p.Result, err = judge(ctx, set, options)
	p.Headline = headline(p.Result)
	return err
}

// reading says how the file was read.
func (p *page) reading() string {
	var text string
	if p.Description != "" {
		text = "Read as " + p.Description + "."
	}
	if p.Result.Unit == task.Tick {
		text += " No unit is given, so times are in ticks."
	}
	return text
}

func (p *page) fillAlone(ctx context.Context, set task.Set, options mcsched.Options) error {
	c := newContent(set, p.Result, p.Given)
	c.Reading = p.reading()
	found, err := study(ctx, set, c.shown, options,
		func(ctx context.Context) error { return c.addServicePlot(ctx, options) },
		func(ctx context.Context) error { return c.addCharts(ctx, options, wholeRunJobs) })
	if err != nil {
		return err
	}
	c.addMargins(found.margins)
	c.addComparison(found.comparison)
	p.Alone, p.Summary = c, []string{c.MarginSummary, c.Steps.Own}
	return nil
}

// findings are what a page has beyond its verdict.
type findings struct {
	margins    mcsched.Margins
	comparison mcsched.Comparison
}

// study makes the drawings meanwhile. shown is the set with the deadlines that the verdict is about.
func study(
	ctx context.Context, set, shown task.Set, options mcsched.Options, drawings ...func(context.Context) error,
) (findings, error) {
	var found findings
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() (err error) {
		found.margins, err = mcsched.Margin(ctx, shown, options)
		return err
	})
	group.Go(func() (err error) {
		found.comparison, err = mcsched.Compare(ctx, set, options)
		return err
	})
	for _, draw := range drawings {
		group.Go(func() error { return draw(ctx) })
	}
	err := group.Wait()
	return found, err
}
