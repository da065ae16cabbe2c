package mcsched

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"mcsched/internal/format/plaintext"
	"mcsched/internal/model"
	"mcsched/internal/work/progress"
	"mcsched/task"
)

// This file makes one comparison of those for each processor: docs/cores.md.

func (r comparisonRequest) onAll(ctx context.Context, set task.Set, options Options) (Comparison, error) {
	ctx, end := countProcessors(ctx, set)
	defer end()
	own, err := onEachProcessor(set, options, func(part task.Set, options Options) (Comparison, error) {
		defer progress.Advance(ctx, 1)
		return r.onOne(ctx, part, options)
	})
	if err != nil {
		return Comparison{}, err
	}
	all := Comparison{
		FormatVersion: FormatVersion,
		Name:          set.Name,
		Verdict:       own[gravest(own, func(c Comparison) Verdict { return c.Verdict })].Verdict,
		Processors:    own,
		Results:       []Result{},
		Unused:        slices.Clone(set.Unused),
	}
	for _, method := range r.methods {
		if results := resultsBy(method.Name, own); len(results) == len(own) {
			all.Results = append(all.Results, combine(set, results, method.Name))
		} else {
			all.LeftOut = append(all.LeftOut, omissionOfAll(method.Name, own))
		}
	}
	all.Message = all.describeProcessors()
	if r.withSteps {
		all.Steps = stepsOfAll(ctx, set, options, own)
	}
	all.markIfStopped(ctx)
	return all, nil
}

// onItsProcessor adds the keys of a system to the comparison for a set that names one processor.
func (c Comparison) onItsProcessor(set task.Set) Comparison {
	names := set.Processors()
	if len(names) != 1 || c.Verdict == "" {
		return c
	}
	own := c
	own.Name = names[0]
	c.Processors = []Comparison{own}
	c.Results = slices.Clone(c.Results)
	for k, result := range c.Results {
		c.Results[k] = result.onItsProcessor(set)
	}
	return c
}

// resultsBy returns an algorithm's result for each processor that it covers.
func resultsBy(algorithm string, own []Comparison) []Result {
	var results []Result
	for _, c := range own {
		if k := slices.IndexFunc(c.Results, func(r Result) bool { return r.Algorithm == algorithm }); k >= 0 {
			results = append(results, c.Results[k])
		}
	}
	return results
}

// omissionOfAll gives each cause, with its processors unless that is all of them.
func omissionOfAll(algorithm string, own []Comparison) Omission {
	var causes []string
	owners := map[string][]string{}
	for _, c := range own {
		k := slices.IndexFunc(c.LeftOut, func(o Omission) bool { return o.Name == algorithm })
		if k < 0 {
			continue
		}
		cause := c.LeftOut[k].Message
		if owners[cause] == nil {
			causes = append(causes, cause)
		}
		owners[cause] = append(owners[cause], c.Name)
	}
	for k, cause := range causes {
		if len(owners[cause]) < len(own) {
			causes[k] += " (on " + plaintext.Names(owners[cause]) + ")"
		}
	}
	return Omission{Name: algorithm, Reason: string(model.NotCovered), Message: strings.Join(causes, ", and ")}
}

// describeProcessors also says whether one algorithm serves them all.
func (c Comparison) describeProcessors() string {
	var verdicts []Result
	for _, own := range c.Processors {
		verdicts = append(verdicts, Result{Name: own.Name, Verdict: own.Verdict})
	}
	message := describeProcessors(verdicts)
	if c.Verdict != Schedulable {
		return message
	}
	var provers []string
	for _, result := range c.Results {
		if result.Verdict == Schedulable {
			provers = append(provers, result.Algorithm)
		}
	}
	if provers == nil {
		return message + " No one algorithm proves them all, so each must run the scheduler of one that proves it."
	}
	return fmt.Sprintf("%s These prove them all: %s.", message, strings.Join(provers, ", "))
}
