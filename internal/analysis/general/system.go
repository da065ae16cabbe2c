package general

import (
	"mcsched/internal/analysis/demand"
	"mcsched/internal/analysis/stack"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// infinite is longer than every span and busy period.
const infinite = stack.Infinite

// system is a problem as the test sees it.
type system struct {
	meter  *work.Meter
	tasks  model.Set // read afresh by every look, so a search may change the deadlines
	supply demand.Supply
	// cell is how far beyond a whole number the values that it stands for reach:
	// 1 in continuous time or with overheads, and otherwise 0.
	cell      Time
	overheads bool
	canSwitch bool
	// glances says that a failure is described by its first violation, not its worst.
	glances bool
	// modes is more than 2 only for the shortcut through plain EDF.
	modes  int
	onward []onward // by task

	stack.Stack
	// best is room for choosing holders.
	best []term
	// mostOpen is the most that holders and a blocker can add to any sum.
	mostOpen Time
	// held and earlier are for a later step.
	held    heldOver
	earlier earlierModes
	// blocked are the tasks with a given blocking.
	blocked []int

	// tardiness is each task's, as findTardiness left it, and mostTardy the largest.
	tardiness []Time
	mostTardy Time
	// longestBusy is L once a tardiness has needed it, or infinite if there is none.
	longestBusy Time
	// overdue says that some task needs more than its gap, in the length overdueIn.
	overdue   bool
	overdueIn Time
}

func newSystem(meter *work.Meter, p model.Problem) *system {
	s := &system{
		glances:   p.Glance > 0,
		meter:     meter,
		tasks:     p.Tasks,
		supply:    demand.Supply{Meter: meter, Sources: p.Above()},
		Stack:     stack.New(p),
		overheads: p.Overheads.Any(),
		modes:     p.Tasks.Modes(),
		onward:    make([]onward, len(p.Tasks)),
		tardiness: make([]Time, len(p.Tasks)),
	}
	if p.Continuous || s.overheads {
		s.cell = 1
	}
	for i := range p.Tasks {
		task := &p.Tasks[i]
		s.canSwitch = s.canSwitch || s.CanOverrun(task)
		s.onward[i] = onwardOf(task, p.Rounded)
		if task.Blocking > 0 {
			s.blocked = append(s.blocked, i)
		}
	}
	s.best = make([]term, len(s.Sections)+1)
	s.boundOpenSections()
	return s
}

// refresh must follow any change of a virtual deadline.
func (s *system) refresh() {
	if len(s.Sections) > 0 {
		s.Refresh()
		s.boundOpenSections()
	}
}

func spanLO(task *model.Task) Time { return stack.SpanLO(task) }
func spanHI(task *model.Task) Time { return stack.SpanHI(task) }

// count returns n(limit): how many j ≥ 0 have j·T ≤ limit.
func count(task *model.Task, limit Time) Time {
	if limit < 0 {
		return 0
	}
	whole, _ := task.Periods(limit)
	return whole + 1
}

// early returns early(l), and the same without the cap that LO mode puts on a section.
func (s *system) early(l Time) (inLO, uncapped Time) {
	for k := len(s.Sections) - 1; k >= 0 && s.Sections[k].Span > l; k-- {
		if open := &s.Sections[k]; open.CeilingLO <= l {
			inLO = max(inLO, open.LeftInLO)
			uncapped = max(uncapped, open.Left)
		}
	}
	return inLO, uncapped
}

// given returns the largest given blocking of a task whose span is at most l.
func (s *system) given(span func(*model.Task) Time, l Time) Time {
	var largest Time
	for _, i := range s.blocked {
		if task := &s.tasks[i]; span(task) <= l {
			largest = max(largest, task.Blocking)
		}
	}
	return largest
}

// blockingWork is what one look at every section and given blocking spends.
func (s *system) blockingWork() int { return len(s.Sections) + len(s.held.sections) + len(s.blocked) }
