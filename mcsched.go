// Package mcsched decides whether critical (HI) and ordinary (LO) real-time
// tasks can share one processor, and finds the virtual deadlines with which EDF
// schedules them.
//
// [Read] a task set or build a [task.Set], then call [Analyze] to find virtual
// deadlines or [Check] to judge given ones. The same input and options give the
// same [Result] on any machine. Every function is safe for concurrent use.
package mcsched

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"mcsched/internal/engine"
	"mcsched/internal/engine/grid"
	"mcsched/internal/format/taskfile"
	"mcsched/internal/truth/explore"
	"mcsched/task"
)

// TimeModel says when jobs may be released and complete.
type TimeModel string

const (
	// Continuous time, the default, allows any real instant.
	Continuous TimeModel = "continuous"
	// Discrete time allows whole ticks only, and needs every time to be a multiple of the tick.
	Discrete TimeModel = "discrete"
)

// MaxEffort is the largest [Options.Effort].
const MaxEffort = 1_000_000

// Overheads are the most that the kernel takes; docs/overheads.md defines them.
// An algorithm or test that cannot account for them refuses.
type Overheads task.Overheads

// Options tune an analysis. The zero value suits most uses.
type Options struct {
	// Algorithm is for [Analyze]: one of [Algorithms], "auto" by default.
	Algorithm string
	// Test is for [Check]: one of [Tests], "window" by default.
	Test string
	Time TimeModel
	// Tick is what tightened deadlines are multiples of. The default is the
	// set's finest decimal place, but at most 1 us, or 1 if it has no unit.
	Tick task.Time
	// Step is what "ecdf" and "greedy" lower a deadline by. The default is one
	// tick, or 1/256 of the deadline once any deadline exceeds 2,000 ticks.
	Step task.Time
	// Overheads are zero by default.
	Overheads Overheads
	// Effort multiplies every work budget. The default is 1.
	Effort int
	// MaxStates limits an exact exploration. The default is 10 million, about 1 GB.
	MaxStates int
	// Priorities names every task, highest priority first. It makes [Check] explore
	// the AMC scheduler in place of EDF, with the test "exact".
	Priorities []string
	// AsPrinted leaves out the repair of the paper's Theorems 1 and 2, for study.
	// A pass that no sound test confirms is [NotProven]. It makes "ecdf" and
	// "collective-improved" the defaults; so does Step, for the algorithm.
	AsPrinted bool
}

// Algorithms returns the values of [Options.Algorithm].
func Algorithms() []string { return engine.Algorithms.Names() }

// Tests returns the values of [Options.Test].
func Tests() []string { return engine.Tests.Names() }

// Analyze searches for virtual deadlines that make the set schedulable, ignoring
// any that it has. An error means a bad set or bad options. If ctx ends first,
// the verdict is [NotProven] with the reason "interrupted".
func Analyze(ctx context.Context, set task.Set, options Options) (Result, error) {
	if options.Algorithm == "" && (options.AsPrinted || options.Step.Given()) {
		options.Algorithm = "ecdf"
	}
	method, err := options.method("algorithm", engine.Algorithms, options.Algorithm)
	if err != nil {
		return Result{}, err
	}
	g, err := options.grid(set, grid.Options{IgnoreVirtuals: true, Estimates: method.Estimates})
	if err != nil {
		return Result{}, err
	}
	result := newResult(g, method.Answer(ctx, g.Problem))
	if result.Verdict == NotProven {
		if result.Alternatives = method.Alternatives(ctx, g.Problem); len(result.Alternatives) > 0 {
			result.Message += " The set is schedulable with --algorithm " + strings.Join(result.Alternatives, " or ") + "."
		}
	}
	if slices.ContainsFunc(set.Tasks, func(t task.Task) bool { return t.VirtualDeadline.Given() }) {
		result.Assumptions = append(result.Assumptions, "The virtual deadlines in the input are ignored; check judges those.")
	}
	return result, nil
}

// Check judges the virtual deadlines that the set has. An absent one equals the
// deadline. If the test fails it looks for a scenario that [Misses]. Errors and ctx are as for [Analyze].
func Check(ctx context.Context, set task.Set, options Options) (Result, error) {
	if options.Priorities != nil {
		if options.Test = cmp.Or(options.Test, "exact"); options.Test != "exact" {
			return Result{}, fmt.Errorf("the test %s cannot judge priorities; use --test exact", options.Test)
		}
	}
	if options.Test == "" && options.AsPrinted {
		options.Test = "collective-improved"
	}
	method, err := options.method("test", engine.Tests, options.Test)
	if err != nil {
		return Result{}, err
	}
	g, err := options.grid(set, grid.Options{IgnoreVirtuals: options.Priorities != nil})
	if err == nil && options.Priorities != nil {
		g.Problem.Priorities, err = g.Priorities(options.Priorities)
	}
	if err != nil {
		return Result{}, err
	}
	return newResult(g, method.Judge(ctx, g.Problem)), nil
}

// Validate returns the first fault in the options that does not depend on a task set.
func (o Options) Validate() error {
	if _, err := engine.Algorithms.Find(o.Algorithm); err != nil {
		return fmt.Errorf("algorithm %w", err)
	}
	if _, err := engine.Tests.Find(o.Test); err != nil {
		return fmt.Errorf("test %w", err)
	}
	switch {
	case o.Time != "" && o.Time != Continuous && o.Time != Discrete:
		return fmt.Errorf("time model %q is unknown; use continuous or discrete", o.Time)
	case o.Effort < 0 || o.Effort > MaxEffort:
		return fmt.Errorf("effort %d is out of range; use 1 to %d", o.Effort, MaxEffort)
	case o.MaxStates < 0 || o.MaxStates > explore.MaxStates:
		return fmt.Errorf("a limit of %d states is out of range; use 1 to %d", o.MaxStates, explore.MaxStates)
	case o.Tick.Given() && !o.Tick.Positive(), o.Step.Given() && !o.Step.Positive():
		return fmt.Errorf("the tick and the step must be positive")
	}
	return nil
}

// method finds a method, and refuses options that it would ignore.
func (o Options) method(kind string, table engine.Table, name string) (engine.Method, error) {
	if err := o.Validate(); err != nil {
		return engine.Method{}, err
	}
	method, err := table.Find(name)
	refuse := func(flag string, applies func(engine.Method) bool) {
		if others := table.Where(applies).Names(); err == nil && !applies(method) {
			err = fmt.Errorf("%s does not apply to the %s %s; leave it out, or use --%s %s",
				flag, kind, method.Name, kind, strings.Join(others, " or "))
		}
	}
	if grid.Overheads(o.Overheads).Any() {
		refuse("an overhead", func(m engine.Method) bool { return m.Overheads })
	}
	if o.AsPrinted {
		refuse("--as-printed", func(m engine.Method) bool { return m.Printed })
	}
	if o.Step.Given() && kind == "algorithm" {
		refuse("--step", func(m engine.Method) bool { return m.Steps })
	}
	return method, err
}

func (o Options) grid(set task.Set, options grid.Options) (*grid.Grid, error) {
	options.Discrete, options.Tick, options.Step = o.Time == Discrete, o.Tick, o.Step
	options.Overheads = grid.Overheads(o.Overheads)
	options.AsPrinted, options.Effort, options.MaxStates = o.AsPrinted, o.Effort, o.MaxStates
	return grid.New(set, options)
}

// ReadOptions settle what a file leaves open; docs/input.md has the rules. The
// zero value reads any file that has one meaning.
type ReadOptions task.ReadOptions

// Read reads one task set. An error names the line, the cause and the remedy.
func Read(r io.Reader, options ReadOptions) (task.Set, error) {
	file, err := taskfile.ReadOne(r, task.ReadOptions(options))
	if err != nil {
		return task.Set{}, err
	}
	return file.Set, nil
}
