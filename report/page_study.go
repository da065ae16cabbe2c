package report

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"mcsched"
	"mcsched/internal/engine"
	"mcsched/internal/study/processors"
	"mcsched/task"
)

// This file runs a page's analyses. The verdict and the margins come first, since the deadlines that all else is
// about may come from them. The other parts then share the cores. Each writes only to fields of its own.

// part is one of those analyses.
type part func(context.Context) error

func (p *page) study(ctx context.Context, options mcsched.Options) error {
	decide := p.measureAndAdopt
	if p.origin != fromMargin {
		decide = p.judgeAndMeasure
	}
	if err := decide(ctx, options); err != nil {
		return err
	}

	options = forDefaultAlgorithm(options)
	parts := []part{func(ctx context.Context) error { return p.compare(ctx, options) }}
	mostJobs := int64(wholeRunJobs * wholeRuns / max(wholeRuns, len(p.contents)))
	for k, c := range p.contents {
		margins := p.margins
		if processors.Several(p.set) {
			margins = elementOf(margins.Processors, k)
		}
		parts = append(parts, c.parts(margins, options.For(c.set), mostJobs)...)
	}
	if err := runParts(ctx, options.Workers, parts); err != nil {
		return err
	}
	p.Partial = ctx.Err() != nil
	p.gather()
	return nil
}

func forDefaultAlgorithm(options mcsched.Options) mcsched.Options {
	options.AsPrinted = false
	options.Step = task.Time{}
	options.MinMargin = ""
	return options
}

// runParts uses so many cores, or all for 0. A part that is stopped is no error: its figures are missing.
func runParts(ctx context.Context, workers int, parts []part) error {
	var group errgroup.Group
	group.SetLimit(cmp.Or(workers, runtime.GOMAXPROCS(0)))
	faults := make([]error, len(parts))
	for k, run := range parts {
		group.Go(func() error {
			faults[k] = unlessStopped(ctx, run(ctx))
			return nil
		})
	}
	return cmp.Or(group.Wait(), cmp.Or(faults...))
}

func unlessStopped(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return nil
	}
	return err
}

// measureAndAdopt takes the verdict and the deadlines that come with the margins.
func (p *page) measureAndAdopt(ctx context.Context, options mcsched.Options) (err error) {
	p.margins, err = mcsched.Margin(ctx, p.set, options)
	p.Result = p.margins.Result
	if err != nil && p.margins.Partial == nil {
		return err
	}
	p.divide()
	if ctx.Err() == nil && hasUnconfirmedFactor(p.margins) {
		return p.measureShown(ctx, options)
	}
	return nil
}

// hasUnconfirmedFactor reports whether some deadlines that come with the margins may not reach their factor.
func hasUnconfirmedFactor(m mcsched.Margins) bool {
	mayGrow := m.Verdict == mcsched.Schedulable && m.AllBudgets.Compare(task.Ticks(1)) > 0
	return mayGrow && !m.Robust || slices.ContainsFunc(m.Processors, hasUnconfirmedFactor)
}

// judgeAndMeasure is for the file's deadlines, or those of a named algorithm.
func (p *page) judgeAndMeasure(ctx context.Context, options mcsched.Options) (err error) {
	judge := mcsched.Analyze
	method, unknown := engine.Algorithms.Find(options.Algorithm)
	if p.Given() {
		judge = mcsched.Check
		method, unknown = engine.Tests.Find(options.Test)
	}
	options.Responses = options.Responses || unknown == nil && method.AdmitResponses() == nil
	if p.Result, err = judge(ctx, p.set, options); err != nil {
		return err
	}
	p.divide()
	return p.measureShown(ctx, options)
}

func (p *page) measureShown(ctx context.Context, options mcsched.Options) (err error) {
	p.margins, err = mcsched.Margin(ctx, p.shown(), forDefaultAlgorithm(options))
	return unlessStopped(ctx, err)
}

// divide starts the content of each processor.
func (p *page) divide() {
	if !processors.Several(p.set) {
		p.contents = []*content{newContent(p.set, p.Result, p.origin)}
		return
	}
	for k, own := range p.Result.Processors {
		c := newContent(p.set.On(own.Name), own, p.origin)
		c.ID = fmt.Sprintf("p%d-", k+1) // A name is the user's text, so it is no part of an id.
		p.contents = append(p.contents, c)
	}
}

// shown returns the set with the deadlines of each processor, even if another has none.
func (p *page) shown() task.Set {
	if !processors.Several(p.set) {
		return p.contents[0].shown
	}
	shown := p.set
	shown.Tasks = make([]task.Task, len(p.set.Tasks))
	for _, c := range p.contents {
		for k, place := range processors.Places(p.set, c.Result.Name) {
			shown.Tasks[place] = c.shown.Tasks[k]
			shown.Tasks[place].Processor = c.Result.Name
		}
	}
	return shown
}

func (p *page) compare(ctx context.Context, options mcsched.Options) error {
	options.Brief = true
	comparison, err := mcsched.Compare(ctx, p.set, options)
	if ctx.Err() == nil {
		p.comparison = comparison
	}
	return err
}

// gather gives each content its share of what was found for all, and the page's result what each found.
func (p *page) gather() {
	if !processors.Several(p.set) {
		c := p.contents[0]
		c.adopt(p.margins, p.comparison)
		p.Result = c.Result
		return
	}
	var assumed [][]string
	p.Result.Processors = nil
	for k, c := range p.contents {
		c.adopt(elementOf(p.margins.Processors, k), elementOf(p.comparison.Processors, k))
		if c.searchFailed() {
			p.margins = withoutHeld(p.margins)
		}
		p.Result.Processors = append(p.Result.Processors, c.Result)
		assumed = append(assumed, c.Result.Assumptions)
	}
	p.Result.NoSwitch = p.Result.NoSwitch && !slices.ContainsFunc(p.contents, (*content).needsSwitch)
	p.Result.Assumptions = processors.Assumptions(p.set.Processors(), assumed)
}

// elementOf returns the zero value beyond a list's end.
func elementOf[T any](list []T, k int) (element T) {
	if k < len(list) {
		return list[k]
	}
	return element
}
