package report

import (
	"context"
	_ "embed" // for the script
	"fmt"
	"html/template"
	"slices"
	"strings"

	"mcsched"
	"mcsched/internal/present/terminal"
	"mcsched/internal/study/margin"
	"mcsched/internal/study/processors"
	"mcsched/task"
)

// This file puts the contents of several processors on one page.

// openSections is the most that start unfolded. Beyond that a page is too long to scroll, and slow to lay out.
const openSections = 8

//go:embed fold.js
var foldScript string

// systemPage is what system.html shows.
type systemPage struct {
	Overview overview
	Reading  string
	Shared   []sharedSentences

	Factors      terminal.Table
	Binds        []string
	Scaling      string
	ServiceTitle string
	Service      []string
	Steps        stepsSection
	Comparison   string
	Matrix       []terminal.Table
	LeftOut      []string
	IsRealSystem bool

	Sections []*processorSection
	// Arrowheads are the definitions that all charts share.
	Arrowheads template.HTML
}

// processorSection is a content, under its processor's name.
type processorSection struct {
	Content  *content
	Headline string
	Open     bool
	// Assumptions are those that no other processor has.
	Assumptions []string
}

func (p *page) fillSystem(ctx context.Context, set task.Set, options mcsched.Options) error {
	s := &systemPage{
		Reading:      p.reading(),
		Scaling:      margin.ScalingNote(set),
		IsRealSystem: slices.ContainsFunc(set.Tasks, goesBeyondThePaper),
	}
	s.addSections(set, p.Result, p.Given)
	draw := func(ctx context.Context) error { return s.draw(ctx, set, options) }
	found, err := study(ctx, set, s.shown(set), options, draw)
	if err != nil {
		return err
	}
	margins := s.withHeldAsShown(found.margins)
	s.addFindings(set, margins, found.comparison)
	s.shareAssumptions()
	s.shareArrowheads()

	p.System, p.Summary = s, []string{marginsInBrief(margins, shownOnThePage), s.ownPriorities(found.comparison)}
	p.Script += template.JS(foldScript)
	return nil
}

func (s *systemPage) addSections(set task.Set, result mcsched.Result, given bool) {
	for k, own := range result.Processors {
		c := newContent(set.On(own.Name), own, given)
		c.ID = fmt.Sprintf("p%d-", k+1) // A name is the user's text, so it is no part of an id.
		own.Unused = nil                // The page's headline has them.
		s.Sections = append(s.Sections,
			&processorSection{Content: c, Headline: headline(own), Open: len(result.Processors) <= openSections})
	}
}

// shown returns the set with the deadlines of each section, even if another processor has none.
func (s *systemPage) shown(set task.Set) task.Set {
	shown := set
	shown.Tasks = make([]task.Task, len(set.Tasks))
	for _, section := range s.Sections {
		c := section.Content
		for k, place := range processors.Places(set, c.Result.Name) {
			shown.Tasks[place] = c.shown.Tasks[k]
			shown.Tasks[place].Processor = c.Result.Name
		}
	}
	return shown
}

func (s *systemPage) draw(ctx context.Context, set task.Set, options mcsched.Options) error {
	contents := map[string]*content{}
	for _, section := range s.Sections {
		contents[section.Content.Result.Name] = section.Content
	}
	mostJobs := int64(wholeRunJobs * wholeRuns / max(wholeRuns, len(s.Sections)))
	workers := options.Workers
	options.Workers = 1 // The other cores have other processors.
	_, err := processors.Each(set, workers, func(part task.Set) (*content, error) {
		c := contents[part.Name]
		if err := c.addServicePlot(ctx, options); err != nil {
			return nil, err
		}
		return c, c.addCharts(ctx, options, mostJobs)
	})
	return err
}

// withHeldAsShown leaves out the figures "with the deadlines shown" wherever a search has found none to show.
func (s *systemPage) withHeldAsShown(m mcsched.Margins) mcsched.Margins {
	m.Processors = slices.Clone(m.Processors)
	for k, section := range s.Sections {
		if section.Content.searchFailed() {
			m.Processors[k] = withoutHeld(m.Processors[k])
			m = withoutHeld(m)
		}
	}
	return m
}

func (s *systemPage) addFindings(set task.Set, m mcsched.Margins, comparison mcsched.Comparison) {
	for k, section := range s.Sections {
		section.Content.addMargins(m.Processors[k])
		section.Content.addComparison(comparison.Processors[k])
	}
	s.Overview = newOverview(s.Sections, m)
	s.Factors = factorTable(m, shownOnThePage)
	s.Binds = whatBinds(m)
	s.ServiceTitle = serviceTitle(m)
	s.Service = serviceFindings(set, m, shownOnThePage)
	s.Steps = newStepsSection(comparison.Steps)
	s.Comparison = comparison.Message
	s.Matrix = verdictMatrix(comparison)
	s.LeftOut = omissions(comparison)
}

// ownPriorities is for the header, which has no room for a sentence on each of many processors.
func (s *systemPage) ownPriorities(c mcsched.Comparison) string {
	if len(s.Sections) <= openSections || c.Steps == nil || c.Steps[0].Verdict == mcsched.Schedulable {
		return s.Steps.Own
	}
	unproved := 0
	for _, own := range c.Processors {
		if own.Steps[0].Verdict != mcsched.Schedulable {
			unproved++
		}
	}
	return fmt.Sprintf("The file's priorities are not proved on %d of the %d processors; their sections say why.",
		unproved, len(c.Processors))
}

// shareArrowheads takes the definitions out of the charts, where their ids would repeat. All have the same.
func (s *systemPage) shareArrowheads() {
	for _, section := range s.Sections {
		before, rest, _ := strings.Cut(string(section.Content.Gantt), "<defs>")
		if definitions, after, found := strings.Cut(rest, "</defs>"); found {
			section.Content.Gantt, s.Arrowheads = template.HTML(before+after), template.HTML(definitions)
		}
	}
}
