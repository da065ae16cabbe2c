package mcsched

import (
	"context"
	"errors"
	"slices"

	"mcsched/internal/engine"
	"mcsched/internal/model"
	"mcsched/task"
)

// Comparison is several algorithms' answers for one set.
type Comparison struct {
	FormatVersion int    `json:"format_version"`
	Name          string `json:"name,omitempty"`
	// Verdict is Schedulable if any result is, Infeasible if that was shown, and otherwise NotProven.
	Verdict Verdict `json:"verdict"`
	// Results has one for each algorithm, under its own name.
	Results []Result `json:"results"`
	// Unused is as in a [Result].
	Unused []string `json:"unused_columns,omitempty"`
}

// Compare runs the named algorithms. By default it runs all that cover the set, but
// "auto" and the exhaustive ones. It ignores [Options.Algorithm]. Errors and ctx are as for [Analyze].
func Compare(ctx context.Context, set task.Set, options Options, algorithms ...string) (Comparison, error) {
	options.Priorities = nil
	methods, err := comparedMethods(algorithms)
	if err != nil {
		return Comparison{}, err
	}
	comparison := Comparison{FormatVersion: FormatVersion, Name: set.Name, Verdict: NotProven}
	comparison.Unused = slices.Clone(set.Unused)
	mayBeInfeasible := true
	var refusal *engine.Refusal
	for _, method := range methods {
		g, err := options.prepare(set, method)
		if len(algorithms) == 0 && errors.As(err, &refusal) {
			continue
		}
		if err != nil {
			return Comparison{}, err
		}

		var outcome model.Outcome
		if mayBeInfeasible { // If it is, each method's grid needs its own witness.
			outcome, mayBeInfeasible = engine.FindInfeasible(ctx, g.Problem)
		}
		if !mayBeInfeasible {
			outcome = method.Alone(ctx, g.Problem)
		}
		outcome.Algorithm = method.Name
		comparison.add(newResult(g, outcome))
	}
	if len(comparison.Results) == 0 {
		return Comparison{}, refusal
	}
	return comparison, nil
}

func comparedMethods(names []string) ([]*engine.Method, error) {
	if len(names) == 0 {
		return engine.Algorithms.Where(func(m *engine.Method) bool {
			return m.Parts == nil && m.Pace != engine.Exhaustive
		}), nil
	}
	methods := make([]*engine.Method, len(names))
	for i, name := range names {
		method, err := engine.Algorithms.Find(name)
		if err != nil {
			return nil, err
		}
		methods[i] = method
	}
	return methods, nil
}

func (c *Comparison) add(result Result) {
	c.Results = append(c.Results, result)
	if result.Verdict == Schedulable || result.Verdict == Infeasible {
		c.Verdict = result.Verdict
	}
}
