package mcsched

import (
	"errors"
	"fmt"
	"slices"

	"mcsched/internal/engine"
	"mcsched/internal/study/processors"
	"mcsched/task"
)

// Combine makes one result of those for each of [task.Set.Processors], in that order, as [Analyze] does.
// It is for processors that were judged one by one, each on [task.Set.On] and perhaps with its own options.
// They must agree on the time model. If their units differ, the tasks are listed only under each.
func Combine(set task.Set, results []Result) (Result, error) {
	names := set.Processors()
	isFree := func(t task.Task) bool { return t.Processor == "" }
	if len(names) < 2 || len(results) != len(names) || slices.ContainsFunc(set.Tasks, isFree) {
		return Result{}, errors.New("results are combined for several processors; " +
			"give every task a processor, and each processor a result")
	}
	for k, r := range results {
		listsOthers := r.Tasks != nil && len(r.Tasks) != len(processors.Places(set, names[k]))
		if r.Name != names[k] || listsOthers || !slices.Contains(gravity, r.Verdict) {
			return Result{}, fmt.Errorf("result number %d is not about the processor %.60q; "+
				"give them in the order of Set.Processors", k+1, names[k])
		}
		if r.TimeModel != results[0].TimeModel {
			return Result{}, fmt.Errorf("the processors %.60q and %.60q differ in their time model; "+
				"judge both with the same Options.Time", names[0], names[k])
		}
	}

	all := combine(set, slices.Clone(results), engine.Auto.Name)
	if slices.ContainsFunc(results, func(r Result) bool { return r.Unit != all.Unit }) {
		deciding := results[gravest(results, func(r Result) Verdict { return r.Verdict })]
		all.Tick, all.Tasks, all.Responses = deciding.Tick, nil, nil
	}
	return all, nil
}
