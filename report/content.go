package report

import (
	"context"
	"fmt"
	"html/template"
	"slices"
	"strings"

	"mcsched"
	"mcsched/internal/engine"
	"mcsched/internal/model"
	"mcsched/internal/present/terminal"
	"mcsched/task"
)

// This file is all that a page says about one processor. A page for several only puts such contents together.

// content is what content.html shows. It gets its [content.parts], then [content.adopt] and [content.compose].
type content struct {
	placement
	origin origin
	// set is the processor's tasks, and shown is that with the deadlines that the page is about.
	set, shown task.Set

	Result mcsched.Result
	// checked is the verdict on the deadlines shown, with their responses, if Result came without.
	checked    mcsched.Result
	margins    mcsched.Margins
	comparison mcsched.Comparison

	Brief brief
	// IsRealSystem says that the set has jitter, interrupts or blocking of any kind.
	IsRealSystem bool
	Tasks        template.HTML
	TaskNotes    []string
	Resources    terminal.Table
	Rules        []string
	// Stay is empty if nothing is proved, or nothing need be dropped.
	Stay   string
	Losses terminal.Table

	Margins                             marginsSection
	Changes, ModeLimits, BlockingLimits terminal.Table
	ServiceBudgets                      terminal.Table
	ServicePlot                         *servicePlot

	Demands []demandPlot
	Run     worstRun
	// Stopped says which drawings are missing.
	Stopped struct{ Service, Demand, Run bool }

	Comparison terminal.Table
	LeftOut    []string
	Steps      stepsSection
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
	return template.HTML(fmt.Sprintf("<h%d>%s</h%[1]d>", rank, escape(fmt.Sprint(words...))))
}

func newContent(set task.Set, result mcsched.Result, origin origin) *content {
	shown := result.Apply(set)
	if origin == fromMargin && slices.ContainsFunc(shown.Tasks, isTightened) {
		result.NoSwitch = false // The set needs no switch, but these deadlines do.
	}
	return &content{set: set, shown: shown, Result: result, origin: origin}
}

func isTightened(t task.Task) bool {
	return t.VirtualDeadlines()[0].Compare(t.Deadline.Or(t.Period)) < 0
}

// Loads returns the utilisation of each mode.
func (c *content) Loads() []load { return loadsOf(c.set, c.Result) }

// Passes reports whether the verdict is a proof.
func (c *content) Passes() bool { return c.Result.Verdict == mcsched.Schedulable }

func (c *content) needsSwitch() bool { return !c.Result.NoSwitch }

// searchFailed reports whether there are no virtual deadlines to show, since none were given or found.
func (c *content) searchFailed() bool {
	return c.origin != fromFile && !c.Passes() && !engine.GivesDeadlines(c.shown)
}

// parts returns the analyses that need the deadlines. The chart shows a whole run of at most so many jobs.
func (c *content) parts(m mcsched.Margins, options mcsched.Options, mostJobs int64) []part {
	check := func(ctx context.Context) error { return c.check(ctx, options) }
	run := func(ctx context.Context) error { return c.addWorstRun(ctx, options, mostJobs) }
	drawings := []part{
		func(ctx context.Context) error { return c.addServicePlot(ctx, m, options) },
		func(ctx context.Context) error { return c.addDemands(ctx, options) },
	}
	if c.Passes() {
		return append([]part{check, run}, drawings...)
	}
	checkAndRun := func(ctx context.Context) error { // The run is the miss that the check finds, if any.
		if err := check(ctx); err != nil {
			return err
		}
		return run(ctx)
	}
	return append([]part{checkAndRun}, drawings...)
}

// check finds the responses under the deadlines that came with the margins, or untightened if none did.
func (c *content) check(ctx context.Context, options mcsched.Options) (err error) {
	if c.origin != fromMargin {
		return nil
	}
	options.Responses, options.Algorithm, options.Test = true, "", ""
	c.checked, err = mcsched.Check(ctx, c.shown, options)
	if err == nil && ctx.Err() == nil && c.Passes() && c.checked.Verdict != mcsched.Schedulable {
		c.checked, err = mcsched.Analyze(ctx, c.set, options) // They are then this one's, and only it proves them.
	}
	return err
}

// adopt takes what was found out. The comparison is zero if it was stopped.
func (c *content) adopt(m mcsched.Margins, comparison mcsched.Comparison) {
	c.margins, c.comparison = m, comparison
	if c.searchFailed() {
		c.margins = withoutHeld(m)
	}
	r, checked := &c.Result, c.checked
	if checked.Verdict == "" {
		return
	}
	r.Assumptions = checked.Assumptions // Those of the margins are said beside them.
	if c.Passes() && checked.Verdict != mcsched.Schedulable {
		return // The check was stopped.
	}
	r.Tasks, r.Responses = checked.Tasks, checked.Responses
	if c.Passes() {
		r.NoSwitch, r.Stay, r.Rules, r.Resources = checked.NoSwitch, checked.Stay, checked.Rules, checked.Resources
	}
}

func (c *content) compose() {
	m := c.margins
	c.IsRealSystem = slices.ContainsFunc(c.set.Tasks, goesBeyondThePaper)
	c.Resources = pageResources(c.set, c.Result)
	if c.Result.Stay != nil {
		c.Stay = staySummary(c.Result)
		c.Losses = stayTable(c.Result)
	}
	if c.Passes() {
		c.Rules = rules(c.set, c.Result)
	}

	c.Margins = newMarginsSection(c.shown, m)
	c.Changes = changeTable(m)
	c.ModeLimits = modeLimitTable(m)
	c.BlockingLimits = blockingLimitTable(m)
	c.ServiceBudgets = shareTable(c.shown, m)

	c.Comparison = algorithmTable(c.comparison)
	c.LeftOut = omissions(c.comparison)
	c.Steps = newStepsSection(c.comparison.Steps)

	rows := c.taskRows()
	c.Tasks = c.taskTable(rows)
	c.TaskNotes = c.taskNotes()
	c.Brief = newBrief(c.placement, c.origin, c.Result, m)
	c.Brief.addTasks(c, rows)
	c.Brief.Priorities = c.Steps.Own
}

// algorithmTable has no parameters, since a page has one set of them.
func algorithmTable(c mcsched.Comparison) terminal.Table {
	header := []string{"algorithm", "verdict", "the kernel needs", "why not"}
	table := terminal.Table{Header: header, Labels: len(header)}
	for _, r := range c.Results {
		why := none
		if r.Verdict != mcsched.Schedulable {
			why = strings.TrimSpace(strings.SplitAfter(r.Message, ". ")[0])
		}
		if r.Reason == string(model.BudgetExhausted) && r.Algorithm != engine.Window.Name {
			why = "The little work that this page gives it ran out. The command compare gives it more."
		}
		table.Add(r.Algorithm, string(r.Verdict), schedulerOf(r).Summary, why)
	}
	return table
}
