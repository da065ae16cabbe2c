package mcsched

import (
	"context"
	"errors"
	"slices"

	"mcsched/internal/engine"
	"mcsched/internal/format/taskfile"
	"mcsched/internal/model"
	"mcsched/internal/study/processors"
	"mcsched/task"
)

// Overloaded takes an error of [Read]. If that refuses only what is outside the model, and a processor is overloaded
// even without it, the result is [Infeasible]. Each other processor is then [NotProven], with the reason "refused".
// Otherwise it reports false, and the error stands.
func Overloaded(ctx context.Context, refusal error, options Options) (Result, bool) {
	fault, ok := errors.AsType[*taskfile.Error](refusal)
	if !ok || fault.Remainder == nil {
		return Result{}, false
	}
	remainder := fault.Remainder
	options.Priorities, options.OwnPriorities, options.AsPrinted = nil, false, false // No scheduler is judged.
	method, err := options.choose(engine.Algorithms, "")
	if err != nil {
		return Result{}, false
	}
	judge := func(ctx context.Context, part task.Set, options Options, method *engine.Method) (Result, error) {
		return overloadOf(ctx, part, options, method, remainder)
	}
	result, err := resultForAll(ctx, remainder.Set, options, method, judge)
	if err != nil || result.Verdict != Infeasible {
		return Result{}, false
	}
	result.Assumptions = append(slices.Clip(result.Assumptions),
		"The file is refused, so only an overload that shows without the following is judged. "+remainder.RefusalOf(""))
	return result, true
}

// overloadOf judges one processor's part of a remainder.
func overloadOf(
	ctx context.Context, part task.Set, options Options, method *engine.Method, remainder *taskfile.Remainder,
) (Result, error) {
	g, err := options.prepare(part, method)
	if err != nil {
		return Result{}, err
	}
	processor := ""
	if processors.Several(remainder.Set) {
		processor = part.Name
	}
	outcome := model.Outcome{Verdict: model.NotProven, Reason: model.Refused, Algorithm: method.Name}
	if remainder.ShowsOverloadOn(processor) {
		if overload, found := engine.FindInfeasible(ctx, g.Problem); found {
			outcome = overload
		}
	}

	result := newResult(g, outcome)
	result.MinMargin = options.judgeMinMargin(ctx, result.Verdict, nil) // Nothing is proved here.
	switch refusal := remainder.RefusalOf(processor); {
	case result.Verdict == Infeasible:
	case refusal == "":
		result.Message = "Not judged, since the file is refused for another processor. --processor judges it alone."
	default:
		result.Message = "Not judged, since it has what the model lacks. " + refusal
	}
	return result, nil
}
