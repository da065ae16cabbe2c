package response

import (
	"cmp"
	"slices"
	"sort"

	"mcsched/internal/model"
)

// section is one that has begun, with the terms of docs/general.md.
type section struct {
	task int
	// left is S', leftInLO is E, and leftAtSwitch is S″.
	left, leftInLO, leftAtSwitch Time
	// Its range is from ceilingLO to span.
	ceilingLO, span, ceilingHI Time
	// below is how many sections have their whole range below this one's.
	below int
}

func spanLO(t *model.Task) Time { return t.Virtual - t.Jitter }
func spanHI(t *model.Task) Time { return t.Deadline - t.Jitter }

// ceilings returns those of each resource in each mode.
func ceilings(s model.System) (inLO, inHI []Time) {
	inLO = slices.Repeat([]Time{model.Unbounded}, s.Resources())
	inHI = slices.Clone(inLO)
	use := func(task *model.Task, resource int) {
		inLO[resource] = min(inLO[resource], spanLO(task))
		if task.HI {
			inHI[resource] = min(inHI[resource], spanHI(task))
		}
	}
	for i := range s.Tasks {
		use(&s.Tasks[i], model.Processor)
	}
	for _, section := range s.Sections {
		use(&s.Tasks[section.Task], section.Resource)
	}
	return inLO, inHI
}

// sectionsOf returns them in order of span.
func sectionsOf(p model.Problem, dense bool) []section {
	begun := Time(1)
	if dense {
		begun = 0
	}
	mayOverrunUnseen := func(task *model.Task) bool { return task.HI && p.Rounded }
	leastSpan := model.Unbounded // of a task that can cause the switch
	for i := range p.Tasks {
		if task := &p.Tasks[i]; task.Overrun() > 0 || mayOverrunUnseen(task) {
			leastSpan = min(leastSpan, spanLO(task))
		}
	}

	var sections []section
	inLO, inHI := ceilings(p.System())
	for _, given := range p.System().AllSections() {
		task := &p.Tasks[given.Task]
		s := section{task: given.Task, span: spanLO(task)}
		s.ceilingLO, s.ceilingHI = inLO[given.Resource], inHI[given.Resource]
		s.left = max(0, given.Length-begun)
		s.leftInLO = max(0, min(given.Length, task.BudgetLO)-begun)
		s.leftAtSwitch = s.left
		if s.ceilingLO <= leastSpan && !mayOverrunUnseen(task) { // Only its own job can cause the switch.
			s.leftAtSwitch = min(s.left, task.Overrun())
		}
		sections = append(sections, s)
	}
	slices.SortStableFunc(sections, func(a, b section) int { return cmp.Compare(a.span, b.span) })
	for k := range sections {
		ceiling := sections[k].ceilingLO
		sections[k].below = sort.Search(k, func(j int) bool { return sections[j].span >= ceiling })
	}
	return sections
}

// blocking is the time that a stretch loses to jobs outside its class.
type blocking struct{ sections, given Time }

func (b blocking) sum() Time { return b.sections + b.given }

// inBothModes is for a stretch that holds the switch, where the given blocking can come again.
func (b blocking) inBothModes() blocking { return blocking{b.sections, 2 * b.given} }

// rest is how much of a section can block a stretch.
type rest func(*section) Time

func restInLO(s *section) Time  { return s.leftInLO }
func wholeRest(s *section) Time { return s.left }

// beforeSwitch returns the largest early(l) and B(l) for l in a range.
func (a *analysis) beforeSwitch(lengths interval, rest rest) (b blocking) {
	a.meter.Spend(len(a.sections) + len(a.tasks))
	for k := range a.sections {
		if s := &a.sections[k]; s.span > lengths.from && s.ceilingLO <= lengths.to {
			b.sections = max(b.sections, rest(s))
		}
	}
	for i := range a.tasks {
		if task := &a.tasks[i]; spanLO(task) <= lengths.to {
			b.given = max(b.given, task.Blocking)
		}
	}
	return b
}

// afterSwitch bounds the blocking in HI mode, if only the streams that have a job in the length can be
// urgent. It asks what each live section adds, and takes the heaviest choice of disjoint ranges (Lemma 1).
func (a *analysis) afterSwitch(streams []stream, length Time, adds rest) (b blocking) {
	a.meter.Spend(len(a.sections) + len(a.tasks))
	top := noLateness
	for i := range streams {
		if streams[i].due(length) > 0 {
			top = max(top, spanHI(&a.tasks[i]))
			b.given = max(b.given, a.tasks[i].Blocking)
		}
	}
	best := make([]Time, len(a.sections)+1) // among the first so many
	for k := range a.sections {
		best[k+1] = best[k]
		if s := &a.sections[k]; s.ceilingHI <= top {
			best[k+1] = max(best[k], best[s.below]+adds(s))
		}
	}
	b.sections = best[len(a.sections)]
	return b
}

// mostBlocking bounds the blocking of any stretch: the sections that can be open, and the largest given blocking.
func (a *analysis) mostBlocking(severalHolders bool) (b blocking) {
	byTask := make([]Time, len(a.tasks))
	for _, s := range a.sections {
		byTask[s.task] = max(byTask[s.task], s.left)
	}
	for i, longest := range byTask {
		if severalHolders {
			longest += b.sections
		}
		b.sections = max(b.sections, longest)
		b.given = max(b.given, a.tasks[i].Blocking)
	}
	return b
}
