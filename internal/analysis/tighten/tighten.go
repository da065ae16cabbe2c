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

// As published, a step is one tick, so a search takes longer the finer the tick is.
// Longer steps bound that, but can pass over deadlines that would do.
// See docs/algorithms.md, "Steps".
const (
	// FineUpTo is the longest deadline, in ticks, at which steps are one tick.
	FineUpTo = 2000
	// stepsPerDeadline is about how many steps make up a task's deadline beyond that.
	stepsPerDeadline = 256
)

const (
	// noTask stands for the task of a step, when there is no step to undo.
	noTask = -1
	// nothingChecked is below every length.
	nothingChecked Time = -1
	// nearPeriods is how many of a lowered task's periods are scanned first. It changes only the speed.
	nearPeriods = 256
)

// Fine reports whether no deadline exceeds [FineUpTo] ticks.
func Fine(p model.Problem) bool { return p.Tasks.LongestDeadline() <= FineUpTo*p.Tick }

// State is a search in progress. It starts from V = D.
type State struct {
	// Tasks has the current virtual deadlines.
	Tasks model.Set

	problem   model.Problem
	steps     []Time // what each task is lowered by
	candidate []bool

	inLO    demand.Workload // has the current virtual deadlines too
	probe   demand.Probe    // of inLO
	checked Time            // Proposition 1 is known to hold up to here

	last undo
}

// undo is how things stood before a step.
type undo struct {
	task    int  // the one lowered, or noTask
	virtual Time // its V
	checked Time // Proposition 1 was known to hold up to here
}

// Start begins a search. Its candidates are the HI tasks that can be lowered.
func Start(meter *work.Meter, p model.Problem) *State {
	return StartAt(meter, p, p.Tasks.Untightened())
}

// StartAt is [Start] on untightened tasks that stand for the problem's in two of its modes. It lowers them in place.
func StartAt(meter *work.Meter, p model.Problem, tasks model.Set) *State {
	s := &State{
		Tasks:     tasks,
		problem:   p,
		steps:     stepsOf(p),
		candidate: make([]bool, len(tasks)),
		inLO:      demand.InLO(tasks),
		checked:   nothingChecked,
		last:      undo{task: noTask},
	}
	s.probe = repetitionOf(s.inLO.Streams).skipping(s.inLO.Probe(meter))
	for i := range tasks {
		s.candidate[i] = tasks[i].HI && tasks[i].Virtual > s.lowest(i)
	}
	return s
}

// stepsOf returns what each task is lowered by.
func stepsOf(p model.Problem) []Time {
	fine := Fine(p)
	steps := make([]Time, len(p.Tasks))
	for i := range steps {
		switch {
		case p.Step > 0:
			steps[i] = p.Step
		case fine:
			steps[i] = p.Tick
		default:
			steps[i] = max(p.Tick, p.FloorToTick(p.Tasks[i].Deadline/stepsPerDeadline))
		}
	}
	return steps
}

// lowest returns the least virtual deadline on the tick that leaves task i room for CL.
func (s *State) lowest(i int) Time { return s.problem.CeilToTick(s.Tasks[i].BudgetLO) }

// Candidate reports whether task i may still be lowered.
func (s *State) Candidate(i int) bool { return s.candidate[i] }

// Lower tightens candidate i by one step. FitsLO must have held just before.
func (s *State) Lower(i int) {
	virtual := s.Tasks[i].Virtual
	s.last = undo{task: i, virtual: virtual, checked: s.checked}
	s.checked = nothingChecked

	lowest := s.lowest(i)
	stepped := s.problem.CeilToTick(max(0, virtual-s.steps[i]))
	s.setVirtual(i, max(lowest, stepped))
	s.candidate[i] = stepped > lowest
}

// Undo takes back the last step and retires its task. It reports whether there was one.
// Only one step is remembered.
func (s *State) Undo() bool {
	if s.last.task == noTask {
		return false
	}
	s.setVirtual(s.last.task, s.last.virtual)
	s.candidate[s.last.task] = false
	s.checked = s.last.checked
	s.last.task = noTask
	return true
}

func (s *State) setVirtual(i int, virtual Time) {
	s.Tasks[i].Virtual = virtual
	s.inLO.Streams[i].Deadline = virtual
}

// KnowFitsLO is for a caller that has shown Proposition 1 for the untightened tasks, at every length.
func (s *State) KnowFitsLO() { s.checked = model.MaxHorizon }

// FitsLO reports whether Proposition 1 holds at every length up to end, and
// otherwise where it fails. It examines only lengths that are new, or whose
// demand the last step raised.
func (s *State) FitsLO(end Time) (failing Time, fits bool) {
	justLowered := s.checked == nothingChecked && s.last.task != noTask
	if justLowered {
		heldUpTo := min(s.last.checked, end)
		firstRaised := s.Tasks[s.last.task].Virtual
		if failing, found := s.anyRaised(firstRaised, heldUpTo); found {
			return failing, false
		}
		s.checked = heldUpTo
	}

	if failing, found := s.probe.Any(s.checked+1, end); found {
		return failing, false
	}
	s.checked = max(s.checked, end)
	return 0, true
}

// anyRaised returns a length in [from, to] that the last step has made fail. Near full utilisation the end
// is very far off, and a scan back from it crawls. So that is left until the nearer lengths have passed.
func (s *State) anyRaised(from, to Time) (Time, bool) {
	probe := demand.Probe(s.probeRaised)
	near := min(to, nearPeriods*s.Tasks[s.last.task].Period)
	if failing, found := probe.Last(from, near); found || near == to {
		return failing, found
	}
	return probe.Any(near+1, to)
}

// probeRaised is the probe of Proposition 1 for t ≥ V, at the lengths whose demand
// the last step raised: those in k·T + [V, V before the step). It skips the others.
func (s *State) probeRaised(t Time) Time {
	task := &s.Tasks[s.last.task]
	loweredBy := s.last.virtual - task.Virtual
	sinceDue := (t - task.Virtual) % task.Period
	if sinceDue >= loweredBy {
		lastDue := t - sinceDue
		return lastDue + loweredBy - 1
	}
	return s.probe(t)
}

// OverloadLO describes the first failure of Proposition 1, given a length at which it fails.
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

// withSteps lists the steps in the outcome, if some HI task's is more than a tick.
func (s *State) withSteps(outcome model.Outcome) model.Outcome {
	for i := range s.Tasks {
		if s.Tasks[i].HI && s.steps[i] > s.problem.Tick {
			outcome.Steps = s.steps
		}
	}
	return outcome
}
