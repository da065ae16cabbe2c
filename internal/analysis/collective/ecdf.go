package collective

import (
	"mcsched/internal/analysis/demand"
	"mcsched/internal/analysis/ekbergyi"
	"mcsched/internal/analysis/tighten"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// ECDF is Algorithm 1, Earliest Carry-over Deadline First. While Theorem 2 fails, it
// tightens a task that carries a job over the switch at the least failing pair.
// docs/algorithms.md, "ECDF", settles the choices that the paper leaves open.
func ECDF(meter *work.Meter, p model.Problem) model.Outcome {
	search := tighten.Start(meter, p)
	p = p.With(search.Tasks)
	if failure, ok := ekbergyi.Precheck(meter, p); !ok {
		return failure
	}

	inLO := demand.InLO(search.Tasks)
	horizonLO := inLO.BusyPeriod(meter, inLO.Utilisation())
	s := newScan(meter, p, theorem2)
	kept := newProgress(p.Continuous)
	search.KnowFitsLO() // by Precheck

	failing, found := kept.nextFailure(s)
	for found {
		chosen, ok := s.findCandidate(search, failing)
		if !ok {
			return search.Failed(s.explain(failing))
		}

		before := search.Tasks[chosen]
		search.Lower(chosen)
		if _, fits := search.FitsLO(horizonLO.End); !fits {
			search.Undo() // The same pair fails again.
			continue
		}
		kept.lowered(s, before, search.Tasks[chosen])
		failing, found = kept.nextFailure(s)
	}

	if !demand.InLO(search.Tasks).Fits(meter) { // The verdict does not rest on kept work.
		return search.Failed(nil)
	}
	s.confirm()
	return search.Proved()
}

// candidate is a task in case 2 that may be lowered, with what FINDCANDIDATE ranks it by.
type candidate struct {
	cures   bool // it passes the paper's filter, CH − CL ≥ DEM
	reach   Time // how far it must be tightened to leave case 2
	overrun Time // CH − CL
}

// beats prefers a task that passes the filter, then the least reach, then the largest overrun.
// So if no task passes the filter, it is in effect dropped.
func (c candidate) beats(other candidate) bool {
	if c.cures != other.cures {
		return c.cures
	}
	if c.reach != other.reach {
		return c.reach < other.reach
	}
	return c.overrun > other.overrun
}

// findCandidate is FINDCANDIDATE. It returns the task to lower, the first among equals,
// unless there is none that can help.
func (s *scan) findCandidate(search *tighten.State, failing pair) (chosen int, found bool) {
	if failing.switchesAtStart() {
		return 0, false // HI mode is overloaded on its own.
	}

	overshoot := s.overshoot(failing)
	var best candidate
	for i := range s.tasks {
		if !search.Candidate(i) {
			continue
		}
		task := &s.tasks[i]
		late := lateJobsAt(task, failing.length)
		if !late.carried(failing.end) {
			continue
		}
		c := candidate{cures: task.Overrun() >= overshoot, reach: late.reach, overrun: task.Overrun()}
		if !found || c.beats(best) {
			chosen, best = i, c
			found = true
		}
	}
	return chosen, found
}
