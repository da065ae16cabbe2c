// Package processors asks one question of each processor of a set, and sums up the answers.
// The processors share nothing, so each is a set of its own: docs/cores.md.
package processors

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"mcsched/internal/format/plaintext"
	"mcsched/internal/work/batch"
	"mcsched/task"
)

// Independence is what every answer for several processors assumes.
const Independence = "Each processor switches mode on its own, and no job moves to another. " +
	"Contention between processors, as for memory, caches or a bus, must be in the budgets."

// Several reports whether the set's tasks name more than one processor.
func Several(set task.Set) bool {
	first := ""
	for i := range set.Tasks {
		switch name := set.Tasks[i].Processor; {
		case first == "":
			first = name
		case name != "" && name != first:
			return true
		}
	}
	return false
}

// Validate is [task.Set.Validate] for a set in which every task must have its processor.
func Validate(set task.Set) error {
	if err := set.Validate(); err != nil {
		return err
	}
	if i := slices.IndexFunc(set.Tasks, func(t task.Task) bool { return t.Processor == "" }); i >= 0 {
		cause := "it has no processor, though others have; give it one, or have it placed, with PlaceOptions.Cores"
		return &task.Error{Index: i, Name: set.TaskName(i), Cause: cause}
	}
	return nil
}

// Each returns an answer for each of [task.Set.Processors], in that order. It uses so many workers, or
// all cores for 0. It asks even if ctx has ended, since an answer may say so. An error is about the whole set.
func Each[T any](set task.Set, workers int, ask func(part task.Set) (T, error)) ([]T, error) {
	if err := Validate(set); err != nil {
		return nil, err
	}
	type reply struct {
		answer T
		err    error
	}
	var answers []T
	askOne := func(_ context.Context, name string) reply {
		answer, err := ask(set.On(name))
		return reply{answer, Blame(set, name, err)}
	}
	collect := func(r reply) error {
		answers = append(answers, r.answer)
		return r.err
	}
	if err := batch.Map(context.Background(), workers, slices.Values(set.Processors()), askOne, collect); err != nil {
		return nil, err
	}
	return answers, nil
}

// Blame turns an error about one processor's tasks into one about the whole set.
func Blame(set task.Set, processor string, err error) error {
	if err == nil {
		return nil
	}
	if fault, isAboutTask := errors.AsType[*task.Error](err); isAboutTask {
		fault.Index = Places(set, processor)[fault.Index]
		return err
	}
	return fmt.Errorf("on the processor %.60q: %w", processor, err)
}

// Places returns the place in the whole set of each task of a processor.
func Places(set task.Set, processor string) []int {
	var places []int
	for i := range set.Tasks {
		if set.Tasks[i].Processor == processor {
			places = append(places, i)
		}
	}
	return places
}

// Merge returns each of the processors' sentences once. One that only some have says which.
func Merge(names []string, sentences [][]string) []string { return plaintext.Merge(names, sentences) }

// Assumptions is [Merge], after [Independence].
func Assumptions(names []string, own [][]string) []string {
	return append([]string{Independence}, Merge(names, own)...)
}
