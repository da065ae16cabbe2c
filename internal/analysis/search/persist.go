package search

import (
	"slices"

	"mcsched/internal/model"
)

// This file is what follows the opening, and what a large set does without.

const (
	// manyTasks is where the complete search stops ending within its allowance, unless few are HI.
	manyTasks = 25
	// briefShare is the part of the allowance that it gets then.
	briefShare = 200
	// mostForAttempt limits each negotiation and descent of a large set. It is a few whole tests of 1,000 tasks.
	mostForAttempt = 25_000_000
	// A set is near passing if it passes with its periods and deadlines longer by one part in nearPart.
	nearPart = 100
)

// isLarge reports whether the complete search is unlikely to end.
func isLarge(p model.Problem) bool { return len(p.Tasks) >= manyTasks && p.Tasks.CountHI() > fewHI }

// persist returns passed, or why it has found no deadlines. More effort leaves nothing out.
func (s *state[V]) persist() model.Reason {
	allowance := s.theory.allowance(s.problem)
	_, isNegotiable := s.test.(Negotiable[V])
	restartsHelp := isNegotiable && isLarge(s.problem)
	// With degraded service a negotiation misses too much to say that a set is far from passing.
	isBrief := restartsHelp && s.problem.Effort <= 1 && !s.problem.Features().HasAny(model.DegradedService)
	if isBrief && !s.isNearPassing() {
		return s.exhaust(allowance / briefShare)
	}
	if restartsHelp && s.negotiateIn(restarts) {
		return passed
	}
	if isBrief {
		if s.stride(min(allowance/descentShare, mostForAttempt)) {
			return passed
		}
		return s.exhaust(allowance / briefShare)
	}

	end := s.meter.Spent() + allowance
	if s.stride(allowance / descentShare) {
		return passed
	}
	return s.exhaust(end - s.meter.Spent())
}

// isNearPassing asks one negotiation. If that fails with an easier set, a long search seldom passes this one.
func (s *state[V]) isNearPassing() bool {
	tasks := slices.Clone(s.tasks)
	for i := range tasks {
		task := &tasks[i]
		for _, time := range []*Time{&task.Period, &task.Deadline, &task.DegradedPeriod} {
			*time += (*time + nearPart - 1) / nearPart
		}
	}
	_, passes := s.theory.negotiate(s.meter, s.problem.With(tasks), stances[firstStubborn])
	return passes
}
