package mcsched

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"mcsched/internal/engine"
	"mcsched/internal/exact"
	"mcsched/internal/format/plaintext"
	"mcsched/internal/study/processors"
	"mcsched/internal/work/progress"
	"mcsched/task"
)

// This file makes one result of those for each processor: docs/cores.md.

// gravity lists the verdicts from the best to the worst. A system has the worst of its processors'.
var gravity = []Verdict{Schedulable, NoMissFound, NotProven, Misses, Infeasible}

// gravest returns the place of the first of the worst verdicts.
func gravest[T any](answers []T, verdictOf func(T) Verdict) int {
	worst := 0
	for k, answer := range answers {
		if slices.Index(gravity, verdictOf(answer)) > slices.Index(gravity, verdictOf(answers[worst])) {
			worst = k
		}
	}
	return worst
}

// onEachProcessor makes a call for each processor of a set that names several, with the options that they share.
func onEachProcessor[T any](set task.Set, options Options, call func(task.Set, Options) (T, error)) ([]T, error) {
	if err := options.Validate(); err != nil {
		return nil, err
	}
	if err := processors.Validate(set); err != nil {
		return nil, err
	}
	options = options.For(set)
	if err := options.requirePriorityNames(set); err != nil {
		return nil, err
	}
	return processors.Each(set, options.Workers, func(part task.Set) (T, error) {
		return call(part, options.For(part).within(part))
	})
}

// requirePriorityNames refuses a name that no processor would get.
func (o Options) requirePriorityNames(set task.Set) error {
	names := taskNames(set)
	for _, name := range o.Priorities {
		if !slices.Contains(names, name) {
			return fmt.Errorf("Options.Priorities names %.60q, which is no task; check its spelling", name)
		}
	}
	return nil
}

// within keeps the priorities of one processor's tasks.
func (o Options) within(part task.Set) Options {
	if o.Priorities != nil {
		own := taskNames(part)
		isElsewhere := func(name string) bool { return !slices.Contains(own, name) }
		o.Priorities = slices.DeleteFunc(slices.Clone(o.Priorities), isElsewhere)
	}
	return o
}

// resultForAll makes a call that is for one processor take any set.
func resultForAll(
	ctx context.Context, set task.Set, options Options, method *engine.Method,
	call func(context.Context, task.Set, Options, *engine.Method) (Result, error),
) (Result, error) {
	if !processors.Several(set) {
		result, err := call(ctx, set, options, method)
		return result.onItsProcessor(set), err
	}
	ctx, end := countProcessors(ctx, set)
	defer end()
	results, err := onEachProcessor(set, options, func(part task.Set, options Options) (Result, error) {
		defer progress.Advance(ctx, 1)
		return call(ctx, part, options, method)
	})
	if err != nil {
		return Result{}, err
	}
	return combine(set, results, method.Name), nil
}

func countProcessors(ctx context.Context, set task.Set) (_ context.Context, end func()) {
	return progress.Begin(ctx, "processors", int64(len(set.Processors())))
}

// onItsProcessor adds the keys of a system to the result for a set that names one processor.
func (r Result) onItsProcessor(set task.Set) Result {
	names := set.Processors()
	if len(names) != 1 || r.Verdict == "" {
		return r
	}
	own := r
	own.Name = names[0]
	r.Processors = []Result{own}
	r.Tasks = slices.Clone(r.Tasks)
	for i := range r.Tasks {
		r.Tasks[i].Processor = names[0]
	}
	return r
}

// combine takes a result for each of the set's processors. method stands for algorithms that differ.
func combine(set task.Set, results []Result, method string) Result {
	deciding := results[gravest(results, func(r Result) Verdict { return r.Verdict })]
	all := Result{
		FormatVersion: FormatVersion,
		Name:          set.Name,
		Verdict:       deciding.Verdict,
		Algorithm:     deciding.Algorithm,
		Reason:        deciding.Reason,
		Message:       describeProcessors(results),
		TimeModel:     deciding.TimeModel,
		Unit:          deciding.Unit,
		Tick:          deciding.Tick,
		NoSwitch:      true,
		Processors:    results,
		Tasks:         tasksOfAll(set, results),
		OwnPriorities: ownPrioritiesOfAll(set, results),
		MinMargin:     minMarginOfAll(results),
		Witness:       deciding.Witness,
		Miss:          deciding.Miss,
		Scenario:      deciding.Scenario,
		Unused:        slices.Clone(set.Unused),
	}
	var assumptions [][]string
	for _, r := range results {
		all.Tick.Time = exact.Min(all.Tick.Time, r.Tick.Time)
		all.Utilisation = all.Utilisation.plus(r.Utilisation)
		all.NoSwitch = all.NoSwitch && r.NoSwitch
		if all.Verdict == Schedulable && r.Algorithm != deciding.Algorithm {
			all.Algorithm = method
		}
		all.Partial = all.Partial.lacking(r.Partial.missing()...)
		assumptions = append(assumptions, r.Assumptions)
	}
	all.Assumptions = processors.Assumptions(set.Processors(), assumptions)
	if all.Tasks != nil {
		all.Responses = deciding.Responses
		all.analysed = tasksToRemember(set)
	}
	return all
}

func (u Utilisation) plus(other Utilisation) Utilisation {
	return Utilisation{LO: toSixPlaces(u.LO + other.LO), HI: toSixPlaces(u.HI + other.HI)}
}

// tasksOfAll returns them in input order, if every processor lists its own.
func tasksOfAll(set task.Set, results []Result) []TaskResult {
	tasks := make([]TaskResult, len(set.Tasks))
	for _, r := range results {
		if r.Tasks == nil {
			return nil
		}
		for k, place := range processors.Places(set, r.Name) {
			tasks[place] = r.Tasks[k]
			tasks[place].Processor = r.Name
		}
	}
	return tasks
}

// ownPrioritiesOfAll returns the worst verdict on the set's own priorities, with all that are late.
// A processor that has only interrupts needs none.
func ownPrioritiesOfAll(set task.Set, results []Result) *PriorityVerdict {
	needsNone := func(r Result) bool { return !slices.ContainsFunc(set.On(r.Name).Tasks, needsPriority) }
	results = slices.DeleteFunc(slices.Clone(results), needsNone)
	judged := slices.DeleteFunc(slices.Clone(results), func(r Result) bool { return r.OwnPriorities == nil })
	if len(judged) == 0 {
		return nil
	}
	all := *judged[gravest(judged, func(r Result) Verdict { return r.OwnPriorities.Verdict })].OwnPriorities
	all.Late = nil
	var names []string
	var messages [][]string
	for _, r := range results {
		names = append(names, r.Name)
		if r.OwnPriorities == nil {
			messages = append(messages, []string{"The file gives no priorities."})
			continue
		}
		messages = append(messages, []string{r.OwnPriorities.Message})
		all.Late = append(all.Late, r.OwnPriorities.Late...)
	}
	if len(judged) < len(results) && all.Verdict == Schedulable {
		all.Verdict, all.Reason = NotProven, missingPriorities
	}
	all.Message = strings.Join(processors.Merge(names, messages), " ")
	return &all
}

// processorPhrases say what a verdict means of one processor, and of several.
var processorPhrases = map[Verdict][2]string{
	Infeasible:  {"is overloaded, under any scheduler", "are overloaded, under any scheduler"},
	Misses:      {"can miss a deadline", "can miss a deadline"},
	NotProven:   {"is not proved", "are not proved"},
	NoMissFound: {"shows no miss, which is no proof", "show no miss, which is no proof"},
}

// describeProcessors names those that are not schedulable, the worst first.
func describeProcessors(results []Result) string {
	names := map[Verdict][]string{}
	for _, r := range results {
		names[r.Verdict] = append(names[r.Verdict], r.Name)
	}
	proved := len(names[Schedulable])
	if proved == len(results) {
		return fmt.Sprintf("Each of the %d processors is schedulable.", proved)
	}
	var sentences []string
	for _, verdict := range slices.Backward(gravity[1:]) {
		switch own, phrase := names[verdict], processorPhrases[verdict]; {
		case len(own) == 1:
			sentences = append(sentences, fmt.Sprintf("The processor %s %s.", plaintext.Names(own), phrase[0]))
		case len(own) > 1:
			sentences = append(sentences, fmt.Sprintf("The processors %s %s.", plaintext.Names(own), phrase[1]))
		}
	}
	switch {
	case proved == 1:
		sentences = append(sentences, "The other is schedulable.")
	case proved > 1:
		sentences = append(sentences, fmt.Sprintf("The other %d are schedulable.", proved))
	}
	return strings.Join(sentences, " ")
}
