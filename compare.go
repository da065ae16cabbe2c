package mcsched

import (
	"context"

	"mcsched/internal/engine"
	"mcsched/internal/engine/grid"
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
}

// Compare runs the named algorithms, or by default all but "auto" and the
// exhaustive ones, and those that cannot take the overheads given. It ignores [Options.Algorithm]. Errors and ctx are as for [Analyze].
func Compare(ctx context.Context, set task.Set, options Options, algorithms ...string) (Comparison, error) {
	if len(algorithms) == 0 {
		algorithms = engine.Algorithms.Where(func(m engine.Method) bool {
			return m.Name != "auto" && !m.Exhaustive() && (m.Overheads || !grid.Overheads(options.Overheads).Any())
		}).Names()
	}
	comparison := Comparison{FormatVersion: FormatVersion, Name: set.Name, Verdict: NotProven}
	var infeasible model.Outcome
	for k, name := range algorithms {
		method, err := options.method("algorithm", engine.Algorithms, name)
		if err != nil {
			return Comparison{}, err
		}
		g, err := options.grid(set, grid.Options{IgnoreVirtuals: true, Estimates: method.Estimates})
		if err != nil {
			return Comparison{}, err
		}
		if k == 0 || infeasible.Verdict == model.Infeasible { // Another grid needs its own witness.
			infeasible, _ = engine.FindInfeasible(ctx, g.Problem)
		}
		outcome := infeasible
		if outcome.Verdict != model.Infeasible {
			outcome = method.Alone(ctx, g.Problem)
		}
		outcome.Algorithm = method.Name
		result := newResult(g, outcome)
		if result.Verdict == Schedulable || result.Verdict == Infeasible {
			comparison.Verdict = result.Verdict
		}
		comparison.Results = append(comparison.Results, result)
	}
	return comparison, nil
}
