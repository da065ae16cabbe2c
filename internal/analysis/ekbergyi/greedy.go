package ekbergyi

import (
	"mcsched/internal/analysis/demand"
	"mcsched/internal/analysis/tighten"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// Greedy is Ekberg and Yi's search (docs/algorithms.md, "GREEDY"). It scans both
// modes together. At the first failure in HI mode it tightens the task whose demand
// rose most there; at one in LO mode it undoes the last step and retires that task.
func Greedy(meter *work.Meter, p model.Problem) model.Outcome {
	search := tighten.Start(meter, p)
	tasks := search.Tasks
	if failure, ok := Precheck(meter, p.With(tasks)); !ok {
		return failure
	}

	inLO := demand.InLO(tasks)
	horizonLO := inLO.BusyPeriod(meter, inLO.Utilisation())
	horizonHI := Horizon(tasks, nil)
	probeHI := original.probe(meter, tasks)

	var resumeAt Time // Tightening never raises HI-mode demand, so nothing below this fails there.
	for {
		failingHI, failsHI := probeHI.First(resumeAt, horizonHI.End)

		// A failure in LO mode counts if it comes no later.
		end := horizonLO.End
		if failsHI {
			end = min(end, failingHI)
		}
		if failingLO, fits := search.FitsLO(end); !fits {
			if !search.Undo() {
				return search.Failed(search.OverloadLO(failingLO))
			}
			continue
		}

		if !failsHI {
			horizonLO.Confirm(meter)
			horizonHI.Confirm(meter)
			return search.Proved()
		}

		chosen, found := steepest(search, failingHI)
		if !found {
			return search.Failed(original.overload(tasks, failingHI))
		}
		search.Lower(chosen)
		resumeAt = failingHI
	}
}

// steepest returns the first candidate whose demand rises most at t, if there is a candidate.
func steepest(search *tighten.State, t Time) (chosen int, found bool) {
	largest := Time(-1) // Demand never falls, so any candidate's rise is larger.
	for i := range search.Tasks {
		if !search.Candidate(i) {
			continue
		}
		at, _ := original.demand(&search.Tasks[i], t)
		before, _ := original.demand(&search.Tasks[i], t-1)
		if rise := at - before; rise > largest {
			chosen, largest = i, rise
		}
	}
	return chosen, largest >= 0
}
