package collective

import (
	"mcsched/internal/analysis/complete"
	"mcsched/internal/analysis/ekbergyi"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// Exhaustive is the paper's TEST: it finds virtual deadlines that pass Theorem 2
// whenever there are any.
func Exhaustive(meter *work.Meter, p model.Problem) model.Outcome {
	p.Tasks = p.Tasks.Untightened()
	if failure, ok := ekbergyi.Precheck(meter, p); !ok {
		failure.Reason = model.NoDeadlinesPass
		return failure
	}

	s := newScan(meter, p, theorem2)
	if p.Continuous {
		s.stride = continuousStride
	}
	var lastEnd Time // A failure is likeliest near the one before.
	judge := func(bool) (cuts []complete.Cut, passes bool) {
		failing, found := s.least(lastEnd)
		if !found && lastEnd > 0 {
			failing, found = s.least(0)
		}
		if !found {
			return nil, true
		}
		lastEnd = failing.end
		return s.cuts(failing), false
	}

	if !complete.Search(meter, p, complete.Proposition1(meter, p), judge) {
		return model.Failed(model.NoDeadlinesPass, nil)
	}
	s.confirm()
	return model.Proved(p.Tasks)
}

// cuts lists the ways in which tightening can make a pair pass. Any other
// tightening leaves each term as it is, or raises it.
func (s *scan) cuts(failing pair) []complete.Cut {
	after, _ := s.after(failing.length, failing.end)
	excess := after - failing.length.ceil()
	carriers := s.countCarried(failing)

	var cuts []complete.Cut
	for i := range s.tasks {
		task := &s.tasks[i]
		late := lateJobsAt(task, failing.length)
		if runsAsLO(task, failing.length) || late.reach <= 0 {
			continue
		}
		switch {
		case late.carried(failing.end):
			// It leaves case 2, or gives up its part of the excess in (a), as some carrier must.
			// Its term there, min(CL, reach), falls only once the reach is down to CL.
			part := (excess + carriers - 1) / carriers
			downToCL := max(0, late.reach-task.BudgetLO)
			givesUpPart := max(1, downToCL+part)
			cuts = append(cuts, complete.Cut{Task: i, By: min(late.reach, givesUpPart)})
		case failing.length.floor() < task.Deadline:
			// It moves from case 3 to case 1.
			cuts = append(cuts, complete.Cut{Task: i, By: late.reach})
		}
	}
	return cuts
}

// countCarried returns how many tasks are in case 2.
func (s *scan) countCarried(p pair) Time {
	var count Time
	for _, task := range s.hi {
		if lateJobsAt(task, p.length).carried(p.end) {
			count++
		}
	}
	return count
}
