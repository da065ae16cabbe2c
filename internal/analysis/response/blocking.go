package response

import (
	"slices"

	"mcsched/internal/model"
)

// sections are a system's, with what docs/general.md, "Terms", derives from them.
type sections struct {
	tasks     model.Set
	all       []model.Section
	resources int
	// begun is what a section has surely run for once it holds anything.
	begun Time
	// The ceilings of the resources in each mode.
	ceilingsLO, ceilingsHI []Time
}

func newSections(s model.System, dense bool) sections {
	x := sections{tasks: s.Tasks, all: s.AllSections(), resources: s.Resources()}
	if !dense {
		x.begun = 1
	}
	x.ceilingsLO = slices.Repeat([]Time{model.Unbounded}, x.resources)
	x.ceilingsHI = slices.Clone(x.ceilingsLO)
	use := func(task *model.Task, resource int) {
		x.ceilingsLO[resource] = min(x.ceilingsLO[resource], spanLO(task))
		if task.HI {
			x.ceilingsHI[resource] = min(x.ceilingsHI[resource], spanHI(task))
		}
	}
	for i := range s.Tasks {
		use(&s.Tasks[i], model.Processor)
	}
	for _, section := range x.all {
		use(&s.Tasks[section.Task], section.Resource)
	}
	return x
}

func spanLO(t *model.Task) Time { return t.Virtual - t.Jitter }
func spanHI(t *model.Task) Time { return t.Deadline - t.Jitter }

// blocking is the time that a stretch loses to jobs outside its class.
type blocking struct{ sections, given Time }

func (b blocking) sum() Time { return b.sections + b.given }

// inBothModes is for a stretch that holds the switch, where the given blocking can come again.
func (b blocking) inBothModes() blocking { return blocking{b.sections, 2 * b.given} }

// beforeSwitch returns the largest early(l) and B(l) for l in a range. The streams give the budgets.
func (a *analysis) beforeSwitch(streams []stream, from, to Time) (b blocking) {
	x := &a.sections
	a.meter.Spend(len(x.all) + len(x.tasks))
	for _, section := range x.all {
		holder := &streams[section.Task]
		if holder.span > from && x.ceilingsLO[section.Resource] <= to {
			b.sections = max(b.sections, min(section.Length, holder.budget)-x.begun)
		}
	}
	for i := range streams {
		if streams[i].span <= to {
			b.given = max(b.given, x.tasks[i].Blocking)
		}
	}
	return b
}

// extra is what a live section with so much left adds to its task's term.
type extra func(section model.Section, left Time) Time

// afterSwitch bounds the blocking in HI mode, if only the streams that have a job in the length can be
// urgent. At most one section is open on each resource, and at most one of each task.
func (a *analysis) afterSwitch(streams []stream, length Time, extra extra) (b blocking) {
	x := &a.sections
	a.meter.Spend(len(x.all) + len(x.tasks))
	top := noLateness
	for i := range streams {
		if streams[i].due(length) > 0 {
			top = max(top, spanHI(&x.tasks[i]))
			b.given = max(b.given, x.tasks[i].Blocking)
		}
	}
	if len(x.all) == 0 {
		return b
	}

	byResource := make([]Time, x.resources)
	byTask := make([]Time, len(x.tasks))
	for _, section := range x.all {
		if x.ceilingsHI[section.Resource] <= top {
			adds := extra(section, section.Length-x.begun)
			byResource[section.Resource] = max(byResource[section.Resource], adds)
			byTask[section.Task] = max(byTask[section.Task], adds)
		}
	}
	b.sections = min(sum(byResource), sum(byTask))
	return b
}

// mostBlocking bounds the blocking of any stretch: every section that can be open, and the largest given blocking.
func (a *analysis) mostBlocking(severalHolders bool) (b blocking) {
	byTask := make([]Time, len(a.tasks))
	for _, section := range a.sections.all {
		byTask[section.Task] = max(byTask[section.Task], section.Length)
		b.sections = max(b.sections, section.Length)
	}
	if severalHolders {
		b.sections = sum(byTask)
	}
	for i := range a.tasks {
		b.given = max(b.given, a.tasks[i].Blocking)
	}
	return b
}

func sum(times []Time) (total Time) {
	for _, t := range times {
		total += t
	}
	return total
}
