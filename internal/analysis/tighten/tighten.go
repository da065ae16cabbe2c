// Package tighten is what ECDF and GREEDY share: lowering one virtual deadline
// at a time, undoing the last step, and keeping Proposition 1 up to date.
package tighten

import (
	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// Time is short for [model.Time].
type Time = model.Time

const (
	// FineUpTo is the longest deadline, in ticks, at which steps are one tick.
	FineUpTo = 2000
	// stepsPerDeadline sets the step beyond that.
	stepsPerDeadline = 256
)

// Fine reports whether no deadline exceeds [FineUpTo] ticks.
func Fine(p model.Problem) bool { return p.Tasks.LongestDeadline() <= FineUpTo*p.Tick }

// State is a search in progress. It starts from V = D.
type State struct {
	// Tasks has the current virtual deadlines.
	Tasks model.Set

	problem   model.Problem
	steps     []Time
	candidate []bool
	inLO      demand.Workload
	probe     demand.Probe

	last     int  // the task lowered last, or -1
	previous Time // its V before that
	clear    Time // Proposition 1 held up to here before that step
	checked  Time // and holds up to here after it, or -1 if not known
}

// Start begins a search. Its candidates are the HI tasks that can be lowered.
func Start(meter *work.Meter, p model.Problem) *State {
	tasks := p.Tasks.Untightened()
	s := &State{
		Tasks: tasks, problem: p, inLO: demand.InLO(tasks),
		steps: make([]Time, len(tasks)), candidate: make([]bool, len(tasks)),
		last: -1, clear: -1, checked: -1,
	}
	s.probe = s.inLO.Probe(meter)
	fine := Fine(p)
	for i := range tasks {
		switch {
		case p.Step > 0:
			s.steps[i] = p.Step
		case fine:
			s.steps[i] = p.Tick
		default:
			s.steps[i] = max(p.Tick, p.FloorToTick(tasks[i].Deadline/stepsPerDeadline))
		}
		s.candidate[i] = tasks[i].HI && tasks[i].Virtual > s.floor(i)
	}
	return s
}

func (s *State) floor(i int) Time { return s.problem.CeilToTick(s.Tasks[i].BudgetLO) }

// Candidate reports whether task i may still be lowered.
func (s *State) Candidate(i int) bool { return s.candidate[i] }

// Lower tightens candidate i by one step. FitsLO must have held just before.
func (s *State) Lower(i int) {
	s.last, s.previous = i, s.Tasks[i].Virtual
	s.clear, s.checked = s.checked, -1
	s.set(i, max(s.floor(i), s.problem.CeilToTick(max(0, s.previous-s.steps[i]))))
	s.candidate[i] = s.Tasks[i].Virtual > s.floor(i)
}

// Undo takes back the last step and retires its task. It reports whether there was one.
func (s *State) Undo() bool {
	if s.last < 0 {
		return false
	}
	s.set(s.last, s.previous)
	s.candidate[s.last] = false
	s.last, s.checked = -1, s.clear
	return true
}

func (s *State) set(i int, virtual Time) {
	s.Tasks[i].Virtual, s.inLO.Streams[i].Deadline = virtual, virtual
}

// FitsLO reports whether Proposition 1 holds at every length up to end, and
// otherwise where it fails. It examines only lengths that are new, or whose
// demand the last step raised.
func (s *State) FitsLO(end Time) (failing Time, fits bool) {
	if s.checked < 0 && s.last >= 0 {
		known := min(s.clear, end)
		if at, found := demand.Probe(s.probeRaised).Last(s.Tasks[s.last].Virtual, known); found {
			return at, false
		}
		s.checked = known
	}
	if at, found := s.probe.Any(s.checked+1, end); found {
		return at, false
	}
	s.checked = max(s.checked, end)
	return 0, true
}

// probeRaised skips the lengths outside kT + [V, previous V).
func (s *State) probeRaised(t Time) Time {
	task := &s.Tasks[s.last]
	if beyond := (t-task.Virtual)%task.Period - (s.previous - task.Virtual); beyond >= 0 {
		return t - beyond - 1
	}
	return s.probe(t)
}

// OverloadLO describes a failure of Proposition 1.
func (s *State) OverloadLO(failing Time) *model.Overload {
	return s.inLO.Overload(model.ModeLO, s.probe.Earliest(0, failing))
}

// Proved returns the outcome that the current deadlines pass.
func (s *State) Proved() model.Outcome { return s.withSteps(model.Proved(s.Tasks)) }

// Failed returns the outcome that the search is stuck at the current deadlines.
func (s *State) Failed(overload *model.Overload) model.Outcome {
	outcome := model.Failed(model.SearchFailed, overload)
	outcome.Virtuals = s.Tasks.Virtuals()
	return s.withSteps(outcome)
}

func (s *State) withSteps(outcome model.Outcome) model.Outcome {
	for i := range s.Tasks {
		if s.Tasks[i].HI && s.steps[i] > s.problem.Tick {
			outcome.Steps = s.steps
		}
	}
	return outcome
}
