package mcsched

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"mcsched/internal/format/plaintext"
	"mcsched/internal/model"
	"mcsched/internal/study/partition"
	"mcsched/task"
)

// This file words what [Place] found.

// describe is for a set that was placed.
func (p *placing) describe(r Result, askedForFewest bool) string {
	cores, used := p.placement.Cores, len(r.Processors)
	sentences := []string{fmt.Sprintf("The tasks are placed on %d identical cores, and each is schedulable.", used)}
	if used == 1 {
		sentences = []string{"The tasks are placed on one core.", r.Message}
	}
	if used < cores {
		sentences = append(sentences, fmt.Sprintf("That leaves %d of the %d idle.", cores-used, cores))
	}

	bound := p.placement.LowerBound
	switch {
	case !askedForFewest || cores == 1:
	case cores == bound:
		sentences = append(sentences, "No scheduler can do with fewer.")
	case cores == len(p.pinned):
		sentences = append(sentences, fmt.Sprintf("The pins name that many. Any scheduler needs at least %d.", bound))
	case p.placement.Fewest:
		sentences = append(sentences,
			fmt.Sprintf("No partition on fewer passes the test. Any scheduler needs at least %d.", bound))
	default:
		sentences = append(sentences,
			fmt.Sprintf("No partition on fewer was found. Any scheduler needs at least %d.", bound))
	}
	if askedForFewest && cores > bound && p.grid.Problem.Offsets != nil {
		sentences = append(sentences, "No proof uses offsets, so with them fewer may do.")
	}
	return strings.Join(sentences, " ")
}

// unplaced returns a result for the whole set, but for its message.
func (p *placing) unplaced(outcome model.Outcome) Result {
	r := newResult(p.grid, outcome)
	if p.options.Responses {
		for _, name := range taskNames(p.set) {
			r.Tasks = append(r.Tasks, TaskResult{Name: name, ResponseUnknown: true})
		}
		r.Responses = &Responses{
			Scheduler: responseSchedulers[p.method.Needs()].code,
			Reason:    r.Reason,
			Message:   "No response is known, since the tasks have no cores.",
		}
	}
	return r
}

func (p *placing) infeasible(outcome model.Outcome) Result {
	r := p.unplaced(outcome)
	r.Message = evidence(p.grid, outcome, nil)
	if bound := p.placement.LowerBound; bound > 0 {
		r.Message += fmt.Sprintf(" Any scheduler needs at least %d.", bound)
	}
	return r
}

func (p *placing) coresAsked() string {
	if p.placement.Cores == 0 {
		return fmt.Sprintf("up to %d cores", task.MaxProcessors)
	}
	return plaintext.Count(p.placement.Cores, "core")
}

func (p *placing) failure(ctx context.Context, answer partition.Answer) Result {
	if ctx.Err() != nil {
		answer = partition.Answer{Reason: model.Interrupted}
	}
	r := p.unplaced(model.Outcome{Reason: answer.Reason, Algorithm: p.method.Name})
	switch {
	case answer.Reason == model.Interrupted:
	case answer.Culprits != nil:
		r.Message = p.describeCulprits(ctx, answer)
	case answer.Reason == model.NoPartitionPasses:
		r.Message = "No partition on " + p.coresAsked() + " passes: each puts together tasks that fail the test. " +
			"The search was complete. A scheduler that moves jobs may succeed."
	case p.strategy != partition.Auto:
		r.Message = fmt.Sprintf("The placement %s found no partition on %s; one may exist.",
			p.strategy.Name, p.coresAsked())
	default:
		r.Message = "No partition on " + p.coresAsked() + " was found; one may exist. --effort raises the work budget."
	}
	if answer.Reason != model.Interrupted && p.grid.Problem.Offsets != nil {
		r.Message += " No proof uses offsets, so with them the tasks may still fit."
	}
	return r
}

// describeCulprits says why some tasks must share a core, and what the algorithm says of them alone.
func (p *placing) describeCulprits(ctx context.Context, answer partition.Answer) string {
	alone := p.set
	alone.Tasks = nil
	places := p.places()
	for _, item := range answer.Culprits {
		t := p.set.Tasks[places[item]]
		t.Name = p.set.TaskName(places[item])
		alone.Tasks = append(alone.Tasks, t)
	}
	names := taskNames(alone)
	listed := plaintext.Names(names[:min(len(names), namedCulprits)])
	if len(names) > namedCulprits {
		listed += fmt.Sprintf(" and %d more", len(names)-namedCulprits)
	}

	pins := alone.Processors()
	var cause string
	switch {
	case answer.PinnedApart:
		return fmt.Sprintf("No partition keeps both the pins and the users of each resource together: "+
			"%s are tied by resources and pins to %s. Free one of them.", listed, plaintext.Names(pins))
	case len(names) == 1:
		cause = fmt.Sprintf("%s fails even on a core of its own.", listed)
	case pins == nil:
		cause = fmt.Sprintf("%s must share a core, since they share resources, and fail there.", listed)
	case slices.ContainsFunc(alone.Tasks, func(t task.Task) bool { return t.Processor == "" }):
		cause = fmt.Sprintf("%s must be on %q, by their pins and resources, and fail there.", listed, pins[0])
	default:
		cause = fmt.Sprintf("%s are pinned to %q, and fail there.", listed, pins[0])
	}
	opening := "No partition passes: "
	if answer.Reason == model.NoPartitionFound {
		opening = "No partition was found: "
	}
	own, err := analyzeBy(ctx, onOne(alone, ""), p.onTheWholeTick().forScheduler(), p.method)
	if err != nil || own.Verdict == Schedulable {
		return opening + cause
	}
	return opening + cause + " On that one core: " + own.Message
}
