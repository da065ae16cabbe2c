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
	s := newScan(meter, p.Tasks, true, !p.AsPrinted)
	if p.Continuous {
		s.stride = 1
	}
	var last Time
	found := complete.Search(meter, p, func(bool) ([]complete.Cut, bool) {
		failing, found := s.least(last) // A failure is likeliest near the one before.
		if !found && last > 0 {
			failing, found = s.least(0)
		}
		if !found {
			return nil, true
		}
		last = failing.end
		return s.cuts(failing), false
	})
	if !found {
		return model.Failed(model.NoDeadlinesPass, nil)
	}
	s.confirm()
	return model.Proved(p.Tasks)
}

// cuts lists the ways in which tightening can make a pair pass. Any other
// tightening leaves each term as it is, or raises it.
func (s *scan) cuts(failing pair) (cuts []complete.Cut) {
	after, _ := s.after(failing.length, failing.end)
	var carried Time
	for _, task := range s.hi {
		if _, reach, from := carry(task, failing.length); reach > 0 && from <= failing.end {
			carried++
		}
	}
	for i := range s.tasks {
		task := &s.tasks[i]
		switch _, reach, from := carry(task, failing.length); {
		case runsAsLO(task, failing.length) || reach <= 0:
		case from <= failing.end: // It leaves case 2, or gives up its part of the excess.
			part := (after - failing.length.ceil() + carried - 1) / carried
			cuts = append(cuts, complete.Cut{Task: i, By: min(reach, max(1, max(0, reach-task.BudgetLO)+part))})
		case failing.length.floor() < task.Deadline: // It moves from case 3 to case 1.
			cuts = append(cuts, complete.Cut{Task: i, By: reach})
		}
	}
	return cuts
}
