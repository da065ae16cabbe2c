package general

import (
	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// A job may pass its virtual deadline in LO mode by its task's tardiness: docs/general.md, Premise 1.

// Tardiness returns the least that each task needs, or false if Premise 1 fails with any.
func Tardiness(meter *work.Meter, p model.Problem) ([]Time, bool) {
	s := newSystem(meter, p)
	return s.tardiness, s.premise1()
}

// mayBeTardy leaves out sets in which only jobs delay jobs. They gain next to nothing, and their search stays complete.
func (s *system) mayBeTardy() bool { return len(s.supply.Sources)+s.blockingWork() > 0 }

// premise1 sets s.tardiness, and reports whether Premise 1 holds with it.
func (s *system) premise1() bool { return s.findTardiness() && !s.overdue }

// findTardiness sets s.tardiness, and reports whether the tasks that are dropped meet Premise 1. Another's
// tardiness is cut to its gap, and s.overdue says whether one was.
func (s *system) findTardiness() bool {
	s.overdue = false
	clear(s.tardiness)
	s.mostTardy = 0
	inLO := s.mode(model.ModeLO)
	if inLO.utilisation.Overloaded() {
		return false
	}
	failing, fails := inLO.anyFailure()
	if !fails {
		return true
	}
	if !s.mayBeTardy() || inLO.workload.ShortestDeadline() < 0 {
		return false
	}
	if s.longestBusy == 0 {
		length, found := s.busyPeriod(s.repeatingWindow().End)
		s.longestBusy = length
		if !found {
			s.longestBusy = infinite
		}
	}
	if _, ok := inLO.allowFor(inLO.lastDue(failing)); !ok { // Most failures are seen here, at little cost.
		return false
	}

	// Go down from the horizon, where the fewest tasks are late, and by least.
	horizon := inLO.horizon()
	if s.longestBusy <= horizon.End {
		horizon = demand.Horizon{End: s.longestBusy}
	}
	horizon.Confirm(s.meter)
	for {
		failing, fails = inLO.probe().Last(inLO.firstDue(), horizon.End)
		if !fails {
			return true
		}
		lastDue := inLO.lastDue(failing)
		needed, ok := inLO.allowFor(lastDue)
		if !ok {
			return false
		}
		inLO.tardy = max(inLO.tardy, needed)
		horizon.End = lastDue - 1
	}
}

// lastDue returns the least length with the same jobs due in it as l. It has the same blocking too.
func (m *mode) lastDue(l Time) Time { return m.workload.LastDue(m.meter, l) }

// allowFor gives each task that is near for a length the tardiness that the jobs due in it need.
// It returns that, and reports whether it is within the LO tasks' gaps.
func (m *mode) allowFor(l Time) (needed Time, ok bool) {
	m.meter.Spend(2*len(m.tasks) + m.blockingWork())
	limit := min(m.longestBusy, l+m.tasks.LongestDeadline()+1) // No gap is that long.
	finish, found := m.supply.Finish(m.jobs(l)+m.blocking(l), limit)
	if !found {
		finish = limit
	}
	needed = finish - l
	for i := range m.tasks {
		task := &m.tasks[i]
		if spanLO(task) > l {
			continue
		}
		if needed > task.Gap() {
			m.overdue = true
			m.overdueIn = l
		}
		if needed > task.Gap() && !m.onward[i].runs() {
			return 0, false
		}
		m.tardiness[i] = max(m.tardiness[i], min(needed, task.Gap()))
		m.mostTardy = max(m.mostTardy, m.tardiness[i])
	}
	return needed, true
}
