package report

import (
	_ "embed" // for the script
	"fmt"
	"html/template"
	"slices"
	"strings"

	"mcsched"
	"mcsched/internal/present/terminal"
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
	Shared   []sharedSentences

	Margins      marginsSection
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
	// Rules are those that no other processor has.
	Rules []string
}

func newSystemPage(set task.Set, contents []*content, m mcsched.Margins, comparison mcsched.Comparison) *systemPage {
	s := &systemPage{
		Overview:     newOverview(contents, m.All.Processor),
		Margins:      newMarginsSection(set, m),
		Steps:        newStepsSection(comparison.Steps),
		Comparison:   comparison.Message,
		LeftOut:      omissions(comparison),
		IsRealSystem: slices.ContainsFunc(set.Tasks, goesBeyondThePaper),
	}
	if comparison.Verdict != "" {
		s.Matrix = verdictMatrix(comparison)
	}
	for _, c := range contents {
		own := c.Result
		own.Unused = nil // The page's headline has them.
		s.Sections = append(s.Sections,
			&processorSection{Content: c, Headline: headline(own), Open: len(contents) <= openSections})
	}
	s.shareRules()
	s.shareArrowheads()
	return s
}

// ownPriorities is for the first screen, which has no room for a sentence on each of many processors.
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
		before, rest, _ := strings.Cut(string(section.Content.Run.Chart), "<defs>")
		if definitions, after, found := strings.Cut(rest, "</defs>"); found {
			section.Content.Run.Chart, s.Arrowheads = template.HTML(before+after), template.HTML(definitions)
		}
	}
}
