package mcsched

import (
	"errors"
	"fmt"
	"slices"

	"mcsched/internal/engine"
	"mcsched/internal/engine/grid"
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

// Overheads are the most that the kernel takes: ContextSwitch, Release, TimerLatency,
// ModeSwitch and NonPreemptive. [task.Overheads] describes them. An algorithm or
// test that cannot account for them refuses.
type Overheads task.Overheads

// Options tune an analysis. The zero value suits most uses. For a tuned set, the defaults
// of Time, Tick and Overheads are those that it records; see [Options.For].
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
	// Effort multiplies every limit on work. The default is 1.
	Effort int
	// MaxStates limits an exact exploration. The default is 10 million, about 1 GB.
	MaxStates int
	// Priorities names every task, highest priority first. It makes the scheduler
	// AMC in place of EDF, for [Simulate], and for [Check] with the test "exact".
	Priorities []string
	// OwnPriorities does the same with the priorities that the set's tasks have. They may be equal.
	OwnPriorities bool
	// AsPrinted leaves out the repair of the paper's Theorems 1 and 2, for study.
	// A pass that no sound test confirms is [NotProven]. It makes "ecdf" and
	// "collective-improved" the defaults; so does Step, for the algorithm.
	AsPrinted bool
	// Responses makes [Analyze] and [Check] list every task with its worst responses and its slack,
	// whatever the verdict. Other calls ignore it.
	Responses bool
	// MinMargin is a decimal number of at least 1, such as "1.1". [Analyze], [Place], [Check], [Margin] and
	// [Diff] then say whether the set is also proved with every budget multiplied by it: see [Result.Passes].
	// The first two look for deadlines that hold at that factor too. Other calls ignore it.
	MinMargin string
	// AlwaysSwitch makes export.Prove give a table that switches at an overrun, even if nothing need be
	// dropped. Other calls ignore it; [SimulateOptions] has its own.
	AlwaysSwitch bool
	// Brief is for a page or a first look. [Compare] then gives each algorithm but the default some milliseconds'
	// worth of work, after which its reason is "budget-exhausted". [Simulate] looks as briefly for the [Worst]
	// run. Effort multiplies both limits. Other calls ignore it.
	Brief bool
	// Workers limits the cores that [Margin] uses, and that work on several processors at once.
	// The default is all. It changes no result.
	Workers int

	// onlyOverall makes [Margin] find no figures for single tasks, and no robust deadlines.
	onlyOverall bool
	// longestSwitch is the context switch that [Options.For] took from a set with a shorter one on some processor.
	longestSwitch task.Time
}

// Algorithms returns the values of [Options.Algorithm].
func Algorithms() []string { return engine.Names(engine.Algorithms.Methods) }

// Tests returns the values of [Options.Test].
func Tests() []string { return engine.Names(engine.Tests.Methods) }

// Validate returns the first fault in the options that does not depend on a task set.
func (o Options) Validate() error {
	if _, err := engine.Algorithms.Find(o.Algorithm); err != nil {
		return err
	}
	if _, err := engine.Tests.Find(o.Test); err != nil {
		return err
	}
	if _, err := o.requiredFactor(); err != nil {
		return err
	}
	switch {
	case o.Time != "" && o.Time != Continuous && o.Time != Discrete:
		return fmt.Errorf("time model %q is unknown; use continuous or discrete", o.Time)
	case o.Effort < 0 || o.Effort > MaxEffort:
		return fmt.Errorf("effort %d is out of range; use 1 to %d", o.Effort, MaxEffort)
	case o.MaxStates < 0 || o.MaxStates > explore.MaxStates:
		return fmt.Errorf("a limit of %d states is out of range; use 1 to %d", o.MaxStates, explore.MaxStates)
	case o.Tick.Given() && !o.Tick.Positive(), o.Step.Given() && !o.Step.Positive():
		return errors.New("the tick and the step must be positive")
	}
	return nil
}

// request is the one place where options become the engine's terms.
func (o Options) request() engine.Request {
	return engine.Request{
		Discrete:      o.Time == Discrete,
		Tick:          o.Tick,
		Step:          o.Step,
		Overheads:     task.Overheads(o.Overheads),
		Priorities:    o.Priorities,
		OwnPriorities: o.OwnPriorities,
		AsPrinted:     o.AsPrinted,
		Effort:        o.Effort,
		MaxStates:     o.MaxStates,
	}
}

// choose finds the named method, or for "" the default that suits the options.
func (o Options) choose(table *engine.Table, name string) (*engine.Method, error) {
	return table.Choose(name, o.request())
}

// prepare lays the set out for a method or a tool. The grid holds any extra times exactly too.
func (o Options) prepare(set task.Set, consumer engine.Consumer, extra ...task.Time) (*grid.Grid, error) {
	if err := o.Validate(); err != nil {
		return nil, err
	}
	o = o.For(set)
	request := o.request()
	request.ExtraTimes = extra
	g, err := engine.Prepare(set, request, consumer)
	if err != nil {
		return nil, blameRecord(set, err)
	}
	if notes := o.recordNotes(g); notes != nil {
		g.Set.Notes = slices.Concat(set.Notes, notes) // Every kind of result repeats these.
	}
	return g, nil
}

func timeModelOf(g *grid.Grid) TimeModel {
	if g.Problem.Continuous {
		return Continuous
	}
	return Discrete
}
