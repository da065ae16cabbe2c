package general

import (
	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// infinite is a ceiling that no span reaches, and a release before every window.
const infinite = 8 * model.MaxHorizon

// system is a problem as the test sees it.
type system struct {
	meter  *work.Meter
	tasks  model.Set // read afresh by every look, so a search may change the deadlines
	supply demand.Supply
	// cell is how far beyond a whole number the values that it stands for reach:
	// 1 in continuous time or with overheads, and otherwise 0.
	cell               Time
	rounded, overheads bool
	canSwitch          bool

	// uses has every section, for the ceilings. sections has those that can block, least span first.
	uses     []model.Section
	sections []section
	// ceilingsLO are for the deadlines that the tasks had at the last refresh.
	ceilingsLO, ceilingsHI []Time
	// best is room for choosing holders.
	best []term
	// mostOpen is the most that holders and a blocker can add to any sum.
	mostOpen Time
	// blocked are the tasks with a given blocking.
	blocked []int

	// tardiness is each task's, as findTardiness left it, and mostTardy the largest.
	tardiness []Time
	mostTardy Time
	// longestBusy is L once a tardiness has needed it, or infinite if there is none.
	longestBusy Time
	overdue     bool
}

func newSystem(meter *work.Meter, p model.Problem) *system {
	s := &system{
		meter:     meter,
		tasks:     p.Tasks,
		supply:    demand.Supply{Meter: meter, Sources: p.Above()},
		rounded:   p.Rounded,
		overheads: p.Overheads.Any(),
		tardiness: make([]Time, len(p.Tasks)),
	}
	if p.Continuous || s.overheads {
		s.cell = 1
	}
	for i := range p.Tasks {
		task := &p.Tasks[i]
		s.canSwitch = s.canSwitch || s.canOverrun(task)
		if task.Blocking > 0 {
			s.blocked = append(s.blocked, i)
		}
	}
	s.addSections(p.System())
	return s
}

func (s *system) addSections(from model.System) {
	s.uses = from.AllSections()
	done := 1 - s.cell // In discrete time a section that has begun has had a tick.
	for _, use := range s.uses {
		if use.Length > done {
			s.sections = append(s.sections, section{
				task:     use.Task,
				resource: use.Resource,
				left:     use.Length - done,
				leftInLO: min(use.Length, s.tasks[use.Task].BudgetLO) - done,
			})
		}
	}
	s.best = make([]term, len(s.sections)+1)
	if len(s.sections) == 0 {
		return
	}
	s.ceilingsLO = make([]Time, from.Resources())
	s.ceilingsHI = make([]Time, from.Resources())
	s.setCeilings(s.ceilingsHI, spanHI)
	s.refresh()
}

// refresh must follow any change of a virtual deadline.
func (s *system) refresh() {
	if len(s.sections) > 0 {
		s.setCeilings(s.ceilingsLO, spanLO)
		s.orderSections()
	}
}

func (s *system) setCeilings(ceilings []Time, span func(*model.Task) Time) {
	s.meter.Spend(len(s.tasks) + len(s.uses))
	for resource := range ceilings {
		ceilings[resource] = infinite
	}
	for i := range s.tasks {
		ceilings[model.Processor] = min(ceilings[model.Processor], span(&s.tasks[i]))
	}
	for _, use := range s.uses {
		ceilings[use.Resource] = min(ceilings[use.Resource], span(&s.tasks[use.Task]))
	}
}

func spanLO(task *model.Task) Time { return task.Virtual - task.Jitter }

// spanHI is infinite for a task that does not run in HI mode.
func spanHI(task *model.Task) Time {
	if !task.HI {
		return infinite
	}
	return task.Deadline - task.Jitter
}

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
	for k := len(s.sections) - 1; k >= 0 && s.sections[k].span > l; k-- {
		if open := &s.sections[k]; open.ceiling <= l {
			inLO = max(inLO, open.leftInLO)
			uncapped = max(uncapped, open.left)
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
func (s *system) blockingWork() int { return len(s.sections) + len(s.blocked) }
