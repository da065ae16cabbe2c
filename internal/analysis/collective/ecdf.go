package collective

import (
	"mcsched/internal/analysis/demand"
	"mcsched/internal/analysis/ekbergyi"
	"mcsched/internal/analysis/tighten"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// ECDF is Algorithm 1, Earliest Carry-over Deadline First, with the choices that
// the paper leaves open settled as in docs/algorithms.md.
func ECDF(meter *work.Meter, p model.Problem) model.Outcome {
	search := tighten.Start(meter, p)
	if failure, ok := ekbergyi.Precheck(meter, p.With(search.Tasks)); !ok {
		return failure
	}
	inLO := demand.InLO(search.Tasks)
	horizonLO := inLO.BusyPeriod(meter, inLO.Utilisation())
	s := newScan(meter, search.Tasks, true, !p.AsPrinted)
	var whole, between progress
	search.FitsLO(horizonLO.End)

	failing, found := s.next(&whole, &between, p.Continuous)
	for found {
		if failing.length == at(failing.end) {
			break // t1 = 0: HI mode is overloaded on its own
		}
		chosen := s.findCandidate(search, failing)
		if chosen < 0 {
			break
		}
		before := search.Tasks[chosen]
		search.Lower(chosen)
		if _, fits := search.FitsLO(horizonLO.End); !fits {
			search.Undo() // The same pair fails again.
			continue
		}
		whole.lowered(s, 2, before, search.Tasks[chosen])
		between.lowered(s, 1, before, search.Tasks[chosen])
		failing, found = s.next(&whole, &between, p.Continuous)
	}
	if found {
		return search.Failed(s.overload(failing))
	}
	if !demand.InLO(search.Tasks).Fits(meter) { // The verdict does not rest on kept work.
		return search.Failed(nil)
	}
	s.confirm()
	return search.Proved()
}

// next returns the least failing pair of whole instants, or else of cells.
func (s *scan) next(whole, between *progress, continuous bool) (pair, bool) {
	if failing, found := whole.advance(s, 2); found || !continuous {
		return failing, found
	}
	return between.advance(s, 1)
}

// findCandidate is FINDCANDIDATE. If no task passes its filter, the filter is
// dropped. It returns -1 if no candidate is in case 2.
func (s *scan) findCandidate(search *tighten.State, failing pair) int {
	overshoot := s.overshoot(failing)
	chosen, chosenCures := -1, false
	var chosenReach Time
	for i := range s.tasks {
		if !search.Candidate(i) {
			continue
		}
		task := &s.tasks[i]
		_, reach, from := carry(task, failing.length)
		if reach <= 0 || from > failing.end {
			continue
		}
		cures := task.Overrun() >= overshoot
		switch {
		case chosen < 0, cures && !chosenCures:
		case cures != chosenCures, reach > chosenReach:
			continue
		case reach == chosenReach && task.Overrun() <= s.tasks[chosen].Overrun():
			continue
		}
		chosen, chosenCures, chosenReach = i, cures, reach
	}
	return chosen
}
