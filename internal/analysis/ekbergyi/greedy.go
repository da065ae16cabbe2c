package ekbergyi

import (
	"mcsched/internal/analysis/demand"
	"mcsched/internal/analysis/tighten"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// Greedy is Ekberg and Yi's search. It scans both modes together. At the first
// failure in HI mode it tightens the task whose demand rose most there; at one
// in LO mode it undoes the last step and retires that task.
//
// Tightening never raises HI-mode demand, so that scan resumes where it failed.
func Greedy(meter *work.Meter, p model.Problem) model.Outcome {
	search := tighten.Start(meter, p)
	tasks := search.Tasks
	if failure, ok := Precheck(meter, p.With(tasks)); !ok {
		return failure
	}
	inLO := demand.InLO(tasks)
	horizonLO, horizonHI := inLO.BusyPeriod(meter, inLO.Utilisation()), Horizon(tasks, nil)
	probe := original.probe(meter, tasks)

	for from := Time(0); ; {
		t, failsHI := probe.First(from, horizonHI.End)
		end := horizonLO.End
		if failsHI {
			end = min(end, t)
		}
		if failing, fits := search.FitsLO(end); !fits {
			if !search.Undo() {
				return search.Failed(search.OverloadLO(failing))
			}
			continue
		}
		if !failsHI {
			horizonLO.Confirm(meter)
			horizonHI.Confirm(meter)
			return search.Proved()
		}
		chosen := steepest(search, t)
		if chosen < 0 {
			return search.Failed(original.overload(tasks, t))
		}
		search.Lower(chosen)
		from = t
	}
}

// steepest returns the first candidate whose demand rises most at t, or -1.
func steepest(search *tighten.State, t Time) int {
	chosen, largest := -1, Time(-1)
	for i := range search.Tasks {
		if !search.Candidate(i) {
			continue
		}
		now, _ := original.demand(&search.Tasks[i], t)
		before, _ := original.demand(&search.Tasks[i], t-1)
		if now-before > largest {
			chosen, largest = i, now-before
		}
	}
	return chosen
}
