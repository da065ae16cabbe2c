package search

import (
	"cmp"
	"slices"

	"mcsched/internal/analysis/complete"
	"mcsched/internal/analysis/tighten"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// Limits on the search. They trade sets accepted against the time to give up, and
// no verdict rests on them. docs/performance.md has what they come to.
const (
	// untightenedAllowance is for the first test. It is large, since with many tasks that often passes.
	untightenedAllowance = 600_000_000

	// The search's allowance grows with the square of the tasks, as the cost of a step
	// does. It is enough to finish on small sets, and stops growing at some seconds.
	leastSearchAllowance   = 8_000_000
	searchAllowancePerPair = 10_000
	mostTasksAllowedFor    = 250

	// fewHI is as many HI tasks as the complete search is usually quickest for.
	// It then goes first, with one part in earlyShare of the allowance.
	fewHI      = 8
	earlyShare = 16

	// negotiationShare is the part of the allowance that each negotiation gets. Most end by their rounds.
	negotiationShare = 6

	// keptDeadEnds is small, since each costs a look at every step.
	keptDeadEnds = 2
)

func (theory Theory[V]) allowance(p model.Problem) int64 {
	n := int64(min(cmp.Or(theory.Tasks, len(p.Tasks))+len(p.Interference)+len(p.Interrupts), mostTasksAllowedFor))
	return p.Allowance(max(leastSearchAllowance, searchAllowancePerPair*n*n))
}

// Search finds virtual deadlines that pass the test. It makes cheap attempts,
// then searches completely for as long as its allowance lasts.
func (theory Theory[V]) Search(meter *work.Meter, p model.Problem) model.Outcome {
	p.Tasks = p.Tasks.Untightened()
	if theory.FitsAtLargest(meter, p) {
		return model.Proved(p.Tasks)
	}
	if p.Glance > 0 {
		return theory.glance(meter, p)
	}
	s, untightened := theory.start(meter, p)
	if s == nil || untightened.Verdict == model.Schedulable {
		return untightened
	}

	// The coarsest grid goes first, for round deadlines. Every other waits until the set's own has been opened.
	coarser := s.onCoarserGrids()
	if len(coarser) > 0 && s.adopts(coarser[0], (*state[V]).open) || s.open() == passed {
		return model.Proved(s.tasks)
	}
	if untightened.Reason != model.TestFailed && untightened.Reason != model.HorizonOutOfReach {
		return untightened
	}
	if slices.ContainsFunc(coarser, func(c *coarse[V]) bool { return s.adopts(c, (*state[V]).run) }) {
		return model.Proved(s.tasks)
	}
	if reason := s.run(); reason != passed {
		return s.failure(reason)
	}
	return model.Proved(s.tasks)
}

// glance makes one of the first attempts of a search, just as the search does. So what it proves, the search does.
func (theory Theory[V]) glance(meter *work.Meter, p model.Problem) model.Outcome {
	if failure, ok := theory.CheckEachMode(meter, p); !ok {
		return model.Failed(model.NoDeadlinesPass, failure.Overload)
	}
	if isSmall(p) {
		s := theory.newState(meter, p)
		if s.passes() {
			return model.Proved(s.tasks)
		}
		switch reason := s.exhaust(min(meter.Left()/2, theory.allowance(p)/earlyShare)); reason {
		case passed:
			return model.Proved(s.tasks)
		case model.NoDeadlinesPass:
			return model.Failed(reason, nil)
		}
	}
	virtuals, passes := theory.negotiate(meter, p, stances[p.Glance-1])
	if passes {
		return model.Proved(p.Tasks.WithVirtuals(virtuals))
	}
	return model.Outcome{Reason: model.SearchFailed, Virtuals: virtuals}
}

// passed is in place of a reason, when deadlines that pass are loaded.
const passed model.Reason = ""

// state is a search in progress.
type state[V any] struct {
	theory  Theory[V]
	test    Test[V]
	meter   *work.Meter
	problem model.Problem
	tasks   model.Set // of the problem, with the deadlines that are loaded

	// last is the t of the last violation, where the next look starts.
	last Time
	// deadEnds are the t of recent violations that could not be removed. They are
	// looked at first, since they tend to show that other choices are hopeless too.
	deadEnds []Time

	// topPressure is the most that LO mode allows, once the deadlines have been pressed.
	topPressure Time
	// opening is what open returned, once isOpen.
	opening model.Reason
	isOpen  bool

	// These are for explaining a failure. tightest is the most tightened choice that
	// was tested, with the sum of its gaps. mostPressed is the last cheap attempt, or nil.
	tightest     []Time
	tightestGaps Time
	mostPressed  []Time
}

func (theory Theory[V]) newState(meter *work.Meter, p model.Problem) *state[V] {
	p.Tasks = slices.Clone(p.Tasks)
	return &state[V]{
		theory:   theory,
		test:     theory.New(meter, p),
		meter:    meter,
		problem:  p,
		tasks:    p.Tasks,
		tightest: p.Tasks.Virtuals(),
	}
}

// start tests the untightened deadlines. It returns no search if a mode is overloaded on its own.
func (theory Theory[V]) start(meter *work.Meter, p model.Problem) (*state[V], model.Outcome) {
	var s *state[V]
	outcome := meter.Decide(p.Allowance(untightenedAllowance), func() model.Outcome {
		if failure, ok := theory.CheckEachMode(meter, p); !ok {
			return model.Failed(model.NoDeadlinesPass, failure.Overload)
		}
		s = theory.newState(meter, p)
		if s.passes() {
			return model.Proved(s.tasks)
		}
		return model.Failed(model.TestFailed, nil)
	})
	return s, outcome
}

// isSmall reports whether the complete search is usually the quickest.
func isSmall(p model.Problem) bool { return tighten.Fine(p) && p.Tasks.CountHI() <= fewHI }

// open is the cheap start of the search. Its reason is [model.BudgetExhausted] if more may help.
func (s *state[V]) open() model.Reason {
	if s.isOpen {
		return s.opening
	}
	s.isOpen, s.opening = true, model.BudgetExhausted
	if isSmall(s.problem) {
		s.opening = s.exhaust(s.theory.allowance(s.problem) / earlyShare)
	}
	if s.opening == passed || s.opening == model.NoDeadlinesPass {
		return s.opening
	}
	if s.opening == model.BudgetExhausted && s.press(s.theory.allowance(s.problem)) {
		s.opening = passed
		return passed
	}
	if s.negotiateIn(stances) {
		s.opening = passed
	}
	return s.opening
}

// run returns passed, or why it has found no deadlines.
func (s *state[V]) run() model.Reason {
	if reason := s.open(); reason != model.BudgetExhausted {
		return reason
	}
	reason := s.persist()
	publishedApply := tighten.Fine(s.problem) && !s.problem.Hurried && len(s.problem.Interference) == 0
	if reason == model.BudgetExhausted && publishedApply && s.fallBack() {
		return passed
	}
	return reason
}

// exhaust is the complete search, from the untightened deadlines.
func (s *state[V]) exhaust(allowance int64) model.Reason {
	for i := range s.tasks {
		s.tasks[i].Virtual = s.tasks[i].Deadline
	}
	found := false
	lastResort := !s.test.CutsSuffice() && tighten.Fine(s.problem) && !s.problem.Hurried
	stopped := s.meter.Within(allowance, func() {
		found = s.descend(s.test.Cuts) || lastResort && s.tryEveryChoice()
	})
	switch {
	case stopped != "":
		return stopped
	case found:
		return passed
	case s.test.CutsSuffice() || lastResort:
		return model.NoDeadlinesPass
	}
	return model.SearchFailed
}

// tryEveryChoice leaves out only the deadlines that fail in LO mode.
func (s *state[V]) tryEveryChoice() bool {
	var cuts []complete.Cut
	for i := range s.tasks {
		if s.tasks[i].RunsIn(1) {
			cuts = append(cuts, complete.Cut{Task: i, By: 1})
		}
	}
	judge := func(bool) ([]complete.Cut, bool) { return cuts, s.passes() }
	return complete.Search(s.meter, s.problem, s.test.PremiseLO(), judge)
}

// descend searches downwards from the current deadlines, by the given cuts.
func (s *state[V]) descend(cuts func(V) []complete.Cut) bool {
	return complete.Search(s.meter, s.problem, s.test.PremiseLO(), func(deadEnd bool) ([]complete.Cut, bool) {
		if deadEnd && !slices.Contains(s.deadEnds, s.last) {
			kept := s.deadEnds[:min(len(s.deadEnds), keptDeadEnds-1)]
			s.deadEnds = slices.Insert(kept, 0, s.last)
		}
		if violation, found := s.look(); found {
			return cuts(violation), false
		}
		return nil, s.test.PremisesHold()
	})
}

func (s *state[V]) load(virtuals []Time) {
	for i := range s.tasks {
		s.tasks[i].Virtual = virtuals[i]
	}
}

// passesWith loads deadlines, and gives them the whole test.
func (s *state[V]) passesWith(virtuals []Time) bool {
	s.load(virtuals)
	return s.test.FitsLO() && s.passes()
}

func (s *state[V]) passes() bool {
	_, found := s.look()
	return !found && s.test.PremisesHold()
}

// look is one full test of the current deadlines, apart from Proposition 1.
func (s *state[V]) look() (V, bool) {
	violation, found := s.lookAtDeadEnds()
	if !found {
		violation, found = s.test.Violation(s.last)
	}
	if !found {
		s.test.Confirm()
		return violation, false
	}
	s.last = s.test.Length(violation)
	s.noteIfTightest()
	return violation, true
}

func (s *state[V]) lookAtDeadEnds() (violation V, found bool) {
	for _, t := range s.deadEnds {
		if violation, found = s.test.ViolationAt(t); found {
			break
		}
	}
	return violation, found
}

func (s *state[V]) noteIfTightest() {
	var gaps Time
	for i := range s.tasks {
		gaps += s.tasks[i].Gap()
	}
	if gaps > s.tightestGaps {
		s.tightest = s.tasks.Virtuals()
		s.tightestGaps = gaps
	}
}

// failure describes the attempt that came nearest to passing.
func (s *state[V]) failure(reason model.Reason) model.Outcome {
	outcome := model.Failed(reason, nil)
	outcome.Virtuals = s.tightest
	if s.problem.Hurried {
		return outcome
	}
	attempts := [][]Time{s.tightest}
	if s.mostPressed != nil {
		attempts = [][]Time{s.mostPressed, s.tightest}
	}
	excess := func(o *model.Overload) Time { return o.Demand - o.Length }
	s.meter.Within(s.theory.allowance(s.problem), func() {
		for _, virtuals := range attempts {
			s.load(virtuals)
			violation, found := s.test.Violation(0)
			if !found {
				continue
			}
			overload := s.test.Explain(violation)
			if outcome.Overload == nil || excess(overload) < excess(outcome.Overload) {
				outcome.Virtuals = virtuals
				outcome.Overload = overload
			}
		}
	})
	return outcome
}
