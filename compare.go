package mcsched

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"mcsched/internal/engine"
	"mcsched/internal/model"
	"mcsched/internal/study/processors"
	"mcsched/internal/work/progress"
	"mcsched/task"
)

// Comparison is several algorithms' answers for one set.
type Comparison struct {
	FormatVersion int    `json:"format_version"`
	Name          string `json:"name,omitempty"`
	// Verdict is Schedulable if any result is, Infeasible if that was shown, and otherwise NotProven.
	// With several processors it is the worst of theirs, so each may be proved by another algorithm.
	Verdict Verdict `json:"verdict"`
	// Message is for people, and comes with several processors. It may be reworded in any release.
	Message string `json:"message,omitempty"`
	// Processors has a comparison for each that the set's tasks name, under that name.
	Processors []Comparison `json:"processors,omitempty"`
	// Results has one for each algorithm, under its own name. It is for all processors.
	Results []Result `json:"results"`
	// LeftOut has those that were not run, since they do not cover the set, or one of its processors.
	LeftOut []Omission `json:"left_out,omitempty"`
	// Steps lead from the set's own priorities to the best ones, and on to virtual deadlines. They
	// come if it has priorities, and no algorithms were named.
	Steps []Step `json:"steps,omitempty"`
	// Partial is as in a [Result]. An algorithm that did not finish has the reason "interrupted".
	Partial *Partial `json:"partial,omitempty"`
	// Unused is as in a [Result].
	Unused []string `json:"unused_columns,omitempty"`
}

// Omission is an algorithm that a [Comparison] leaves out.
type Omission struct {
	Name string `json:"name"`
	// Reason is a stable code: "not-covered".
	Reason string `json:"reason"`
	// Message is a clause for people, and may be reworded in any release.
	Message string `json:"message"`
}

// Compare runs the named algorithms. By default it runs all but "auto" and the exhaustive
// ones, and lists those that do not cover the set. [Options.Step] and [Options.AsPrinted]
// go to the algorithms that use them, and are an error if none does. Errors and ctx are
// as for [Analyze].
func Compare(ctx context.Context, set task.Set, options Options, algorithms ...string) (Comparison, error) {
	if err := cmp.Or(options.Validate(), refusePriorities("Compare", options)); err != nil {
		return Comparison{}, err
	}
	methods, err := comparedMethods(algorithms)
	if err != nil {
		return Comparison{}, err
	}
	request := comparisonRequest{methods: methods, byDefault: len(algorithms) == 0}
	request.withSteps = request.byDefault && hasPriorities(set)
	if processors.Several(set) {
		return request.onAll(ctx, set, options)
	}
	comparison, err := request.onOne(ctx, set, options)
	return comparison.onItsProcessor(set), err
}

// comparisonRequest is what is asked of each processor.
type comparisonRequest struct {
	methods []*engine.Method
	// byDefault says that no method was named, so one that does not cover the set is no error.
	byDefault, withSteps bool
}

func (r comparisonRequest) onOne(ctx context.Context, set task.Set, options Options) (Comparison, error) {
	comparison := Comparison{FormatVersion: FormatVersion, Name: set.Name, Verdict: NotProven}
	comparison.Unused = slices.Clone(set.Unused)
	mayBeInfeasible := true
	var refusal *engine.Refusal
	counting, end := progress.Begin(ctx, "algorithms", int64(len(r.methods)))
	defer end()
	for _, method := range r.methods {
		g, err := optionsOf(method, r.methods, options).prepare(set, method)
		if r.byDefault && errors.As(err, &refusal) {
			comparison.LeftOut = append(comparison.LeftOut, newOmission(method, refusal))
			progress.Advance(counting, 1)
			continue
		}
		if err != nil {
			return Comparison{}, err
		}

		run := method.Alone
		if options.Brief && method != engine.Window {
			run = method.Briefly
		}
		var outcome model.Outcome
		if mayBeInfeasible { // If it is, each method's grid needs its own witness.
			outcome = method.UnlessInfeasible(ctx, g.Problem, run)
			mayBeInfeasible = outcome.Verdict == model.Infeasible
		} else {
			outcome = run(ctx, g.Problem)
		}
		outcome.Algorithm = method.Name
		result := newResult(g, unlessCutShort(ctx, outcome))
		if options.Algorithm != "" {
			result.noteIgnored("Options.Algorithm", "Compare takes its algorithms as arguments")
		}
		comparison.add(result)
		progress.Advance(counting, 1)
	}
	end()
	if len(comparison.Results) == 0 {
		return Comparison{}, refusal
	}
	if r.withSteps {
		comparison.Steps = steps(ctx, set, options)
	}
	comparison.markIfStopped(ctx)
	return comparison, nil
}

// optionsOf takes away the options that are for others among the methods. One that none
// of them uses stays, to be refused.
func optionsOf(method *engine.Method, methods []*engine.Method, options Options) Options {
	isForOthers := func(uses func(*engine.Method) bool) bool {
		return !uses(method) && slices.ContainsFunc(methods, uses)
	}
	if isForOthers(func(m *engine.Method) bool { return m.UsesStep }) {
		options.Step = task.Time{}
	}
	if isForOthers(func(m *engine.Method) bool { return m.UsesAsPrinted }) {
		options.AsPrinted = false
	}
	return options
}

func newOmission(method *engine.Method, refusal *engine.Refusal) Omission {
	return Omission{
		Name:    method.Name,
		Reason:  string(model.NotCovered),
		Message: "no proof covers " + refusal.Noun,
	}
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
