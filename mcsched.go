// Package mcsched decides whether critical (HI) and ordinary (LO) real-time
// tasks can share a processor, and finds the virtual deadlines with which EDF
// schedules them.
//
// [Read] a task set or build a [task.Set], then ask:
//
//	Analyze          does it fit, and with which virtual deadlines?
//	Place            on which cores, and how few?
//	Check            do the virtual deadlines that it has hold?
//	Compare          what does each published algorithm say?
//	Margin           how far may its values move?
//	Diff             what does this change to it do?
//	Simulate         what happens in one run?
//	Certify, Verify  can someone else confirm the proof?
//
// Tasks may name their processors. Each of these is then judged alone, and the answer has one for each.
//
// The packages [mcsched/report], [mcsched/export] and [mcsched/experiment] do the
// work of the other commands. They are apart so that a program that only analyses
// links no templates and no plotting.
//
// The same input and options give the same result on any machine. Every function is
// safe for concurrent use. An error names the option that settles it, such as Options.Tick.
package mcsched

import (
	"context"
	"fmt"
	"strings"

	"mcsched/internal/engine"
	"mcsched/task"
)

// Analyze searches for virtual deadlines that make the set schedulable, ignoring
// any that it has. An error means a bad set or bad options, such as
// [Options.Priorities], or a set that the algorithm does not cover. If ctx ends first,
// the verdict is [NotProven] with the reason "interrupted", unless it was reached by then. The result has [Partial].
func Analyze(ctx context.Context, set task.Set, options Options) (Result, error) {
	if err := refusePriorities("Analyze", options); err != nil {
		return Result{}, err
	}
	method, err := options.choose(engine.Algorithms, options.Algorithm)
	if err != nil {
		return Result{}, err
	}
	return resultForAll(ctx, set, options, method, analyzeOne)
}

func analyzeOne(ctx context.Context, set task.Set, options Options, method *engine.Method) (Result, error) {
	result, err := analyzeBy(ctx, set, options, method)
	if err != nil {
		return Result{}, err
	}
	result = tuneForMinMargin(ctx, set, options, method, result)
	if options.Test != "" && options.Algorithm == "" {
		result.noteIgnored("Options.Test", "Analyze ran its default algorithm")
	}
	result.OwnPriorities = judgeOwnPriorities(ctx, set, options, (*engine.Method).Itemise)
	result.markIfStopped(ctx)
	return result, nil
}

// refusePriorities is for a call that would answer for another scheduler than the one given.
func refusePriorities(call string, options Options) error {
	if !options.request().HasPriorities() {
		return nil
	}
	return fmt.Errorf("Options.Priorities does not apply to %s, which judges no given order; "+
		"leave it out, or use Check or Simulate", call)
}

// noteIgnored is for an option that is meant for another call. It is no error, since calls may share their options.
func (r *Result) noteIgnored(option, instead string) {
	r.Assumptions = append(r.Assumptions, option+" is ignored: "+instead+".")
}

func analyzeBy(ctx context.Context, set task.Set, options Options, method *engine.Method) (Result, error) {
	g, err := options.prepare(set, method)
	if err != nil {
		return Result{}, err
	}
	result, err := options.answer(ctx, g, method, method.Answer)
	if err != nil {
		return Result{}, err
	}
	if result.Verdict == NotProven {
		result.suggest(engine.Names(method.Alternatives(ctx, g.Problem)))
	}
	if engine.GivesDeadlines(set) {
		result.Assumptions = append(result.Assumptions,
			"The virtual deadlines in the input are ignored; check judges those.")
	}
	return result, nil
}

func (r *Result) suggest(alternatives []string) {
	if len(alternatives) > 0 {
		r.Alternatives = alternatives
		r.Message += " The set is schedulable with --algorithm " + strings.Join(alternatives, " or ") + "."
	}
}

// Check judges the virtual deadlines that the set has. An absent one equals the
// deadline. If the test fails it looks for a scenario that [Misses]. Errors and
// ctx are as for [Analyze].
func Check(ctx context.Context, set task.Set, options Options) (Result, error) {
	method, err := options.choose(engine.Tests, options.Test)
	if err != nil {
		return Result{}, err
	}
	return resultForAll(ctx, set, options, method, checkOne)
}

func checkOne(ctx context.Context, set task.Set, options Options, method *engine.Method) (Result, error) {
	if options.Test == "" && method == engine.AMCMaxTest {
		_, method = engine.AMCForSet(set)
	}
	result, err := checkBy(ctx, set, options, method)
	if err != nil {
		return Result{}, err
	}
	result.MinMargin = checkMinMargin(ctx, set, options, method, result)
	if options.Algorithm != "" && options.Test == "" {
		result.noteIgnored("Options.Algorithm", "Check ran its default test")
	}
	if options.request().HasPriorities() && engine.GivesDeadlines(set) {
		result.Assumptions = append(result.Assumptions,
			"The virtual deadlines in the input are ignored; the priorities take their place.")
	}
	result.markIfStopped(ctx)
	return result, nil
}

func checkBy(ctx context.Context, set task.Set, options Options, method *engine.Method) (Result, error) {
	g, err := options.prepare(set, method)
	if err != nil {
		return Result{}, err
	}
	return options.answer(ctx, g, method, method.Judge)
}
