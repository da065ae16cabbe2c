package general

import (
	"cmp"
	"slices"
	"sort"

	"mcsched/internal/model"
)

// By Lemma 1, sections that are open together have disjoint ranges from ceiling to span. So the
// best choice of holders is the heaviest set of disjoint ranges, which one pass by span finds.

// section is one that has begun.
type section struct {
	task, resource int
	left           Time // S'
	leftInLO       Time // E

	// The rest follows the virtual deadlines.
	span, ceiling Time // in LO mode
	leftAtSwitch  Time // S″
	// below is how many sections have a span below the ceiling.
	below int
}

// orderSections needs the ceilings of LO mode.
func (s *system) orderSections() {
	leastSpan := infinite // of a task that can cause the switch
	for i := range s.tasks {
		if task := &s.tasks[i]; s.canOverrun(task) {
			leastSpan = min(leastSpan, spanLO(task))
		}
	}
	for k := range s.sections {
		open := &s.sections[k]
		task := &s.tasks[open.task]
		open.span = spanLO(task)
		open.ceiling = s.ceilingsLO[open.resource]
		open.leftAtSwitch = open.left
		if open.ceiling <= leastSpan && !(s.rounded && task.HI) { // Only its own job can cause the switch.
			open.leftAtSwitch = min(open.left, task.Overrun())
		}
	}
	slices.SortStableFunc(s.sections, func(a, b section) int { return cmp.Compare(a.span, b.span) })
	var longest Time
	for k := range s.sections {
		open := &s.sections[k]
		open.below = s.near(open.ceiling - 1)
		s.choose(k, constant(open.left))
		longest = max(longest, open.leftInLO)
	}
	s.mostOpen = s.best[len(s.sections)].value + longest
}

// canOverrun allows for rounding, which may have made two budgets equal.
func (s *system) canOverrun(task *model.Task) bool { return task.Overrun() > 0 || task.HI && s.rounded }

// near returns how many sections have a span of at most l.
func (s *system) near(l Time) int {
	return sort.Search(len(s.sections), func(k int) bool { return s.sections[k].span > l })
}

// isLive reports whether a section can hold up a task whose HI-mode span is top.
func (s *system) isLive(open *section, top Time) bool { return s.ceilingsHI[open.resource] <= top }

// choose sets best[k+1], the most that holders among the sections up to k add, if section k adds an extra.
func (s *system) choose(k int, extra term) {
	s.best[k+1] = s.best[k].atLeast(s.best[s.sections[k].below].plus(extra))
}

// fitsWith is [system.fits] for a sum to which open sections add. It works their part out only if that decides.
func (s *system) fitsWith(sum term, length Time, sections func() term) (next Time, ok bool) {
	if next, ok = s.fits(sum.raised(s.mostOpen), length); ok || s.mostOpen == 0 {
		return next, ok
	}
	if _, ok = s.fits(sum, length); !ok {
		return 0, false
	}
	return s.fits(sum.plus(sections()), length)
}

// holders returns the most that they add to a sum of work after the switch, in which
// each takes the place of its task's own term. A task that is not late has a fresh job, and so no extra.
func (s *system) holders(top Time, own func(task int) term) term {
	s.meter.Spend(len(s.sections))
	for k := range s.sections {
		var extra term
		if open := &s.sections[k]; open.leftAtSwitch > 0 && s.isLive(open, top) {
			extra = constant(open.leftAtSwitch).beyond(own(open.task))
		}
		s.choose(k, extra)
	}
	return s.best[len(s.sections)]
}
