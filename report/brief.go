package report

import (
	"fmt"
	"math"
	"slices"

	"mcsched"
	"mcsched/internal/format/plaintext"
	"mcsched/internal/overhead"
	"mcsched/internal/present/terminal"
	"mcsched/internal/study/margin"
	"mcsched/internal/work/progress"
	"mcsched/task"
)

// This file is a page's first screen, and the opening of each processor's section.

// What the first screen has room for. The rest is further down.
const (
	briefChanges     = 5
	briefAssumptions = 6
	briefFailures    = 2
)

// brief is what brief.html shows.
type brief struct {
	placement
	Passes bool
	// Failures say why the first of several processors fail.
	Failures []string

	// Factor is the margin in large type, or empty. Growth is that as a percentage, and Margin in a sentence.
	Factor, Growth, Margin string
	// Tuning leads up to Command, which only the page's own brief has.
	Tuning, Command string
	// TuningMends says that the file's deadlines fail, and others pass. HasGain says that others give a larger margin.
	TuningMends, HasGain bool
	Facts                []fact

	Binds    string
	Tightest []link
	// NoSwitch and Priorities are sentences on simpler kernels.
	NoSwitch, Priorities string

	// Changes has the smallest. MoreChanges counts the others, which are at ChangesID.
	Changes     terminal.Table
	MoreChanges int
	ChangesID   string
	NoChange    string
	// CommonCut is the change to every budget that makes the set pass, if one does.
	CommonCut string
}

type fact struct{ Label, Value string }

// link leads to a task's row.
type link struct{ ID, Name, Detail string }

func newBrief(where placement, origin origin, r mcsched.Result, m mcsched.Margins) brief {
	b := brief{placement: where, Passes: r.Verdict == mcsched.Schedulable}
	if !m.AllBudgets.Given() {
		return b
	}
	shown := shownFactor(r.Verdict, origin, m)
	b.setMargin(shown, m.AllBudgets)
	b.setTuning(origin, shown, m)
	if lacks(m.Partial, progress.AllBudgets) {
		b.Margin += " The search was stopped, so a larger factor may hold."
	}
	b.Facts = factsOf(m)
	b.Binds = bindsInBrief(shown, m)
	if m.NoSwitch && !r.NoSwitch && m.All.EDF.Positive() {
		b.NoSwitch = fmt.Sprintf("%s That holds up to the factor %s. The deadlines shown use the switch.",
			noSwitchSummary, m.All.EDF)
	}

	b.Changes = changeTable(m)
	b.MoreChanges = max(0, len(b.Changes.Rows)-briefChanges)
	b.Changes.Rows = b.Changes.Rows[:len(b.Changes.Rows)-b.MoreChanges]
	b.ChangesID = where.ID + "changes"
	if m.Verdict != mcsched.Schedulable && m.AllBudgets.Positive() {
		b.CommonCut = growth(approximate(m.AllBudgets.Time))
	}
	return b
}

func (b *brief) setMargin(shown, retuned mcsched.Quantity) {
	figure, condition := shown, " with "+shownOnThePage
	if !shown.Given() {
		figure, condition = retuned, ""
	}
	b.Margin = b.Subject().reword(allowance(figure, condition))
	b.Factor = "none"
	if figure.Positive() {
		b.Factor, b.Growth = "× "+figure.String(), growth(approximate(figure.Time))
	}
}

// growth words a ratio as a change. It rounds down, so that it promises no more than was proved.
func growth(ratio float64) string {
	const (
		manyTimes = 2    // From here a decimal place says nothing.
		tolerance = 1e-9 // absorbs the error of floating point
	)
	tenths := math.Floor(thousand*(ratio-1) + tolerance)
	if ratio >= manyTimes {
		return fmt.Sprintf("%+.0f%%", math.Floor(tenths/10))
	}
	return fmt.Sprintf("%+.1f%%", tenths/10)
}

func (b *brief) setTuning(origin origin, shown mcsched.Quantity, m mcsched.Margins) {
	retunedPasses := m.Verdict == mcsched.Schedulable
	b.HasGain = shown.Given() && m.AllBudgets.Compare(shown.Time) > 0
	switch {
	case retunedPasses && !b.Passes:
		b.TuningMends = true
		b.Tuning = fmt.Sprintf("No task need change. With the virtual deadlines tuned afresh the %s passes, "+
			"with a margin of %s.", b.Subject(), m.AllBudgets)
	case !retunedPasses && b.HasGain:
		b.Margin += fmt.Sprintf(" Tuned afresh, %s is enough.", m.AllBudgets)
	case !retunedPasses:
	case m.Partial != nil && !shown.Given():
		b.Margin += " That is with the virtual deadlines tuned afresh. The margin with those shown is missing."
	case origin == fromMargin && b.HasGain:
		b.Tuning = fmt.Sprintf("Budgets times %s were proved with other deadlines, tuned for them. "+
			"The file gives none, and those shown were searched for.", m.AllBudgets)
	case origin == fromMargin:
		b.Tuning = "The file gives none, and these are the most robust found."
	case b.HasGain:
		b.Tuning = fmt.Sprintf("Tuning them afresh would give %s, which is %s on that.",
			m.AllBudgets, growth(approximate(m.AllBudgets.Time)/approximate(shown.Time)))
	case shown.Given() && !lacks(m.Partial, progress.AllBudgets):
		b.Margin += " Tuning them afresh gives no more."
	}
}

func factsOf(m mcsched.Margins) []fact {
	var facts []fact
	if m.All.Limit.Given() {
		facts = append(facts, fact{"All budgets: infeasible from", "× " + m.All.Limit.String()})
	}
	if m.HIBudgets.Positive() {
		facts = append(facts, fact{"HI budgets alone, tuned afresh", "× " + m.HIBudgets.String()})
	}
	if hasServiceToKeep(m) {
		facts = append(facts, fact{"LO service kept, tuned afresh", percent(m.LOService)})
	}
	return facts
}

func bindsInBrief(shown mcsched.Quantity, m mcsched.Margins) string {
	if m.All.Binds == "" {
		return ""
	}
	where := "Just beyond that factor"
	switch {
	case !m.AllBudgets.Positive():
		where = "At the least factor tried"
	case shown.Given() && shown.Compare(m.AllBudgets.Time) != 0:
		where = fmt.Sprintf("Tuned afresh, just beyond %s", m.AllBudgets)
	}
	return where + onProcessor(m.All.Processor) + ": " + m.All.Binds
}

// addTasks adds what is known of one processor's tasks.
func (b *brief) addTasks(c *content, rows []taskRow) {
	for _, row := range c.tightest(rows) {
		b.Tightest = append(b.Tightest, link{ID: c.rowID(row), Name: row.name, Detail: growth(row.room)})
	}
	switch {
	case b.Passes || b.TuningMends || b.Changes.Rows != nil:
	case len(c.set.Tasks) > margin.MaxDetailed:
		b.NoChange = fmt.Sprintf("With more than %d tasks, single changes are not looked for.", margin.MaxDetailed)
	case c.margins.AllBudgets.Given() && noChangeHelps(c.set, c.margins):
		b.NoChange = fmt.Sprintf("No single change to one task was found that makes the %s pass.", b.Subject())
	}
}

// addProcessors takes the details from the processor that binds, or that alone fails.
func (b *brief) addProcessors(contents []*content, m mcsched.Margins) {
	var failing []*content
	for _, c := range contents {
		if !c.Passes() && len(b.Failures) < briefFailures {
			b.Failures = append(b.Failures, "On "+plaintext.Names([]string{c.Result.Name})+": "+c.Result.Message)
		}
		if c.Result.Name == m.All.Processor && b.Passes {
			b.Tightest = c.Brief.Tightest
		}
		if c.margins.AllBudgets.Given() && c.margins.Verdict != mcsched.Schedulable {
			failing = append(failing, c)
		}
	}
	switch {
	case len(failing) == 1:
		b.ChangesID, b.NoChange = failing[0].Brief.ChangesID, failing[0].Brief.NoChange
	case len(failing) > 1:
		b.NoChange = plaintext.Count(len(failing), "processor") +
			" fail, so no single change is enough. The section of each has its own."
	}
}

// assumptions are those that are particular to a set. The kernel's standing rules are not among them.
type assumptions struct{ First, Further []string }

func newAssumptions(r mcsched.Result, options mcsched.Options) assumptions {
	list := slices.Clone(r.Assumptions)
	if len(list) == 0 {
		list = []string{"Every value is used as it is written: nothing is waived, left out or rounded."}
	}
	if !overhead.Any(task.Overheads(options.Overheads)) {
		list = append(list, "No overhead of the kernel is declared, so the budgets must include all of it.")
	}
	if r.TimeModel == mcsched.Discrete {
		list = slices.Insert(list, 0, onTicks(r))
	}
	if r.Unit == task.Tick {
		list = append(list, "No unit is given, so times are in ticks.")
	}
	first := min(len(list), briefAssumptions)
	return assumptions{First: list[:first], Further: list[first:]}
}
