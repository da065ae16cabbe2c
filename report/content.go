package report

import (
	"fmt"
	"html/template"
	"slices"

	"mcsched"
	"mcsched/internal/engine"
	"mcsched/internal/present/terminal"
	"mcsched/internal/study/margin"
	"mcsched/task"
)

// This file is all that a page says about one processor. A page for several only puts such contents together.

// content is what content.html shows. It is made by [newContent], and then gets its drawings and findings.
type content struct {
	placement
	// set is the processor's tasks, and shown is that with the deadlines that the verdict is about.
	set, shown task.Set

	Result mcsched.Result
	// Given says that the verdict is about the file's own virtual deadlines.
	Given bool
	// Reading says how the file was read, unless the page says so elsewhere.
	Reading string
	// IsRealSystem says that the set has jitter, interrupts or blocking of any kind.
	IsRealSystem bool
	Tasks        terminal.Table
	Resources    terminal.Table
	Rules        []string
	// Responses has rows for a real system, and if they were asked for.
	Responses terminal.Table
	// Stay is empty if nothing is proved, or nothing need be dropped.
	Stay   string
	Losses terminal.Table

	MarginSummary              string
	Binds                      []string
	Factors, Limits, Changes   terminal.Table
	ModeLimits, BlockingLimits terminal.Table
	Scaling                    string
	NoChange                   bool
	// Robust has the most robust virtual deadlines, if they are not those above.
	Robust      terminal.Table
	RobustTitle string
	RobustNote  string

	ServiceTitle   string
	Service        []string
	ServiceBudgets terminal.Table
	ServicePlot    *servicePlot

	Demands                        []demandPlot
	Gantt                          template.HTML
	Simulation                     []string
	SimulatedTasks, SimulatedModes terminal.Table
	Comparison                     terminal.Table
	LeftOut                        []string
	Steps                          stepsSection
}

// placement is where a content stands. The zero value is for one that has the page to itself.
type placement struct {
	// ID starts each of its ids, if it is one of several.
	ID string
}

// IsPart reports whether it is one of several. The page then explains once what they have in common.
func (p placement) IsPart() bool { return p.ID != "" }

// Subject is what its findings are about.
func (p placement) Subject() subject {
	if p.IsPart() {
		return oneProcessor
	}
	return wholeSet
}

// Heading returns one of the given rank, or of the next if it stands under its processor's name.
func (p placement) Heading(rank int, words ...any) template.HTML {
	if p.IsPart() {
		rank++
	}
	return template.HTML(fmt.Sprintf("<h%d>%s</h%[1]d>", rank, template.HTMLEscapeString(fmt.Sprint(words...))))
}

func newContent(set task.Set, result mcsched.Result, given bool) *content {
	c := &content{
		set:          set,
		shown:        withShownDeadlines(set, result),
		Result:       result,
		Given:        given,
		IsRealSystem: slices.ContainsFunc(set.Tasks, goesBeyondThePaper),
		Tasks:        taskTable(set, shownDeadlines(set, result), wideColumns...),
		Resources:    pageResources(set, result),
		Responses:    responseTable(set, result),
	}
	if result.Stay != nil {
		c.Stay = staySummary(result)
		c.Losses = stayTable(result)
	}
	if result.Verdict == mcsched.Schedulable {
		c.Rules = rules(set, result)
	}
	return c
}

// searchFailed reports whether there are no virtual deadlines to show, since none were given or found.
func (c *content) searchFailed() bool {
	return !c.Given && !engine.GivesDeadlines(c.shown) && !c.Result.NoSwitch
}

// withShownDeadlines applies a result, unless it has deadlines only to go with its responses.
func withShownDeadlines(set task.Set, result mcsched.Result) task.Set {
	found := result.Verdict == mcsched.Schedulable || result.Verdict == mcsched.NoMissFound
	if result.Responses != nil && !found {
		return set
	}
	return result.Apply(set)
}

// shownDeadlines returns the result's, or else the file's virtual deadlines, even if they failed.
func shownDeadlines(set task.Set, result mcsched.Result) []mcsched.TaskResult {
	if result.Tasks != nil {
		return besideResponses(result)
	}
	given := make([]mcsched.TaskResult, len(set.Tasks))
	for i, t := range set.Tasks {
		given[i].Name = set.TaskName(i)
		given[i].VirtualDeadline.Time = t.VirtualDeadline
		if set.Modes() > 2 && t.Level() > 0 && t != t.WithVirtualDeadlines() {
			for _, virtual := range t.VirtualDeadlines() {
				given[i].VirtualDeadlines = append(given[i].VirtualDeadlines, mcsched.Quantity{Time: virtual})
			}
			given[i].VirtualDeadline = given[i].VirtualDeadlines[0]
		}
	}
	return given
}

// addMargins takes those of the set with the deadlines shown.
func (c *content) addMargins(m mcsched.Margins) {
	c.MarginSummary = c.Subject().reword(marginSummary(m, shownOnThePage)) + serviceInBrief(m)
	c.Binds = whatBinds(m)
	c.Factors = factorTable(m, shownOnThePage)
	c.Limits = limitTable(m)
	c.ServiceTitle = serviceTitle(m)
	c.Service = serviceFindings(c.shown, m, shownOnThePage)
	c.ServiceBudgets = shareTable(c.shown, m)
	c.ModeLimits = modeLimitTable(m)
	c.BlockingLimits = blockingLimitTable(m)
	c.Scaling = margin.ScalingNote(c.shown)
	c.Changes = changeTable(m)
	c.NoChange = noChangeHelps(c.shown, m)

	shownAreBest := c.Result.Verdict == mcsched.Schedulable && m.All.Held.Compare(m.AllBudgets.Time) == 0
	if m.Verdict != mcsched.Schedulable || shownAreBest {
		return
	}
	c.RobustTitle = deadlinesTitle(m)
	c.RobustNote = earlyDeadlineNote(c.shown, m.Tasks)
	c.Robust = robustTable(c.shown, m.Tasks)
}

// robustTable has the virtual deadlines of the tasks that run on after a switch, with a column for each mode.
func robustTable(set task.Set, results []mcsched.TaskResult) terminal.Table {
	table := terminal.Table{Header: []string{"task", "virtual deadline"}}
	if set.Modes() > 2 {
		table.Header = []string{"task"}
		for mode := range set.Modes() - 1 {
			table.Header = append(table.Header, "in mode "+set.LevelName(mode))
		}
	}
	for i, result := range results {
		if t := set.Tasks[i]; t.Interrupt || t.Criticality == task.LO && !runsOn(t) {
			continue
		}
		row := slices.Repeat([]string{none}, len(table.Header))
		row[0], row[1] = result.Name, optional(result.VirtualDeadline)
		for mode, virtual := range result.VirtualDeadlines {
			row[1+mode] = optional(virtual)
		}
		table.Add(row...)
	}
	return table
}

func (c *content) addComparison(comparison mcsched.Comparison) {
	c.Comparison = comparisonTable(comparison)
	c.LeftOut = omissions(comparison)
	c.Steps = newStepsSection(comparison.Steps)
}
