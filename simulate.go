package mcsched

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"mcsched/internal/engine"
	"mcsched/internal/engine/grid"
	"mcsched/internal/model"
	"mcsched/internal/present/perfetto"
	"mcsched/internal/study/simulate"
	"mcsched/internal/truth/sim"
	"mcsched/task"
)

// Pattern is a built-in way of choosing the jobs of a simulation.
type Pattern string

const (
	// Periodic, the default, releases every task from its offset at its LO budget.
	Periodic Pattern = "periodic"
	// Random has seeded sporadic releases, early completions and overruns.
	Random Pattern = "random"
	// Worst is the tightest switch that a directed search finds.
	Worst Pattern = "worst"
)

// SimulateOptions choose the jobs and the scheduler of a simulation.
type SimulateOptions struct {
	// Pattern gives the jobs, unless Scenario lists them.
	Pattern  Pattern
	Scenario *Scenario
	// Duration is how long [Periodic] or [Random] jobs are released for. By default
	// there are at most a million.
	Duration task.Time
	// Overruns are the [Periodic] jobs that take their HI budget. Each is a task's
	// name, or "NAME:NUMBER" with jobs counted from 1.
	Overruns []string
	// Seed and the rates are for [Random]. A rate is the chance, from 0 to 1, that a HI
	// job overruns, that a job ends early, or that a release is put off by up to a period.
	Seed                              uint64
	OverrunRate, EarlyRate, DelayRate float64
	// AMC runs fixed priorities in place of EDF. They are searched for, unless
	// [Options.Priorities] or the scenario gives them; then AMC is implied.
	AMC bool
	// Trace, if not nil, receives the run in the JSON trace event format, which Perfetto opens.
	Trace io.Writer
}

// Validate returns the first fault in the options that does not depend on a task set.
func (o SimulateOptions) Validate() error {
	for _, rate := range []float64{o.OverrunRate, o.EarlyRate, o.DelayRate} {
		if !(0 <= rate && rate <= 1) {
			return fmt.Errorf("a rate of %v is out of range; use 0 to 1", rate)
		}
	}
	pattern := cmp.Or(o.Pattern, Periodic)
	switch {
	case pattern != Periodic && pattern != Random && pattern != Worst:
		return fmt.Errorf("the pattern %q is unknown; use periodic, random or worst", pattern)
	case len(o.Overruns) > 0 && (pattern != Periodic || o.Scenario != nil):
		return errors.New("SimulateOptions.Overruns is for periodic jobs only; leave it out")
	case o.Duration.Given() && (pattern == Worst || o.Scenario != nil):
		return errors.New("SimulateOptions.Duration is for periodic or random jobs only; leave it out")
	}
	return nil
}

// Simulate runs the scheduler once. It uses the set's virtual deadlines, or else the
// scenario's, or else those that the default algorithm finds. It is an error if ctx
// ends first; other errors are as for [Analyze].
func Simulate(ctx context.Context, set task.Set, options Options, jobs SimulateOptions) (Simulation, error) {
	if err := jobs.Validate(); err != nil {
		return Simulation{}, err
	}
	s := &setup{set: set, options: options, jobs: jobs}
	if options.Algorithm != "" && options.Algorithm != engine.Auto.Name {
		s.note("Options.Algorithm is ignored: to run its deadlines, apply its result to the set.")
	}
	if err := s.chooseScheduler(ctx); err != nil {
		return Simulation{}, err
	}
	run, err := s.start()
	if err != nil {
		return Simulation{}, err
	}
	if err := s.chooseJobs(ctx, run); err != nil {
		return Simulation{}, err
	}
	report, err := traced(ctx, run, jobs.Trace)
	if err != nil {
		return Simulation{}, err
	}
	simulation := newSimulation(run, report, s.notes)
	if simulation.Verdict == Misses && !run.HoldsWithOffsets(ctx, report.FirstMiss) {
		simulation.Verdict = NotProven
		simulation.Reason = string(model.NotWithOffsets)
		simulation.Message += " These releases do not follow the offsets, so this may not hold with them."
	}
	return simulation, nil
}

// setup is a simulation's choices so far, and the notes that say how they were made.
type setup struct {
	set     task.Set
	options Options
	jobs    SimulateOptions
	notes   []string
}

func (s *setup) note(format string, arguments ...any) {
	s.notes = append(s.notes, fmt.Sprintf(format, arguments...))
}

// chooseScheduler gives the options priorities, or the set virtual deadlines.
func (s *setup) chooseScheduler(ctx context.Context) error {
	scenario := cmp.Or(s.jobs.Scenario, new(Scenario))
	switch {
	case s.options.Priorities != nil:
		return nil
	case scenario.Priorities != nil:
		s.note("The scenario gives priorities, so the scheduler is AMC.")
		s.options.Priorities = scenario.Priorities
		return nil
	case s.jobs.AMC:
		return s.searchPriorities(ctx)
	case engine.GivesDeadlines(s.set):
		return nil
	case len(scenario.VirtualDeadlines) > 0:
		s.note("The file gives no virtual deadlines, so those of the scenario are used.")
		s.set.Tasks = slices.Clone(s.set.Tasks)
		for i := range s.set.Tasks {
			s.set.Tasks[i].VirtualDeadline = scenario.VirtualDeadlines[s.set.TaskName(i)].Time
		}
		return nil
	}
	return s.searchDeadlines(ctx)
}

func (s *setup) searchDeadlines(ctx context.Context) error {
	result, err := analyzeBy(ctx, s.set, s.options, engine.Auto)
	if err != nil {
		return err
	}
	if result.Verdict == Schedulable {
		s.note("The file gives no virtual deadlines, so a search found them.")
	} else {
		s.note("The file gives no virtual deadlines, and the search for them ended %s, so none is tightened.",
			result.Verdict)
	}
	s.set = result.Apply(s.set)
	return nil
}

func (s *setup) searchPriorities(ctx context.Context) error {
	// The search only proposes an order. The run has the overheads.
	free := s.options.For(s.set)
	free.Overheads = Overheads{}
	unrecorded := s.set
	unrecorded.ProvedWith = task.Conditions{}
	result, err := analyzeBy(ctx, unrecorded, free, engine.AMCMax)
	if err != nil {
		return err
	}

	var compare func(a, b int) int
	if result.Verdict == Schedulable {
		s.note("No priorities are given: %s found them.", result.Algorithm)
		compare = func(a, b int) int { return cmp.Compare(result.Tasks[a].Priority, result.Tasks[b].Priority) }
	} else {
		s.note("No priorities are given: %s found none, so shorter deadlines go first.", engine.AMCMax.Name)
		deadline := func(i int) task.Time { return s.set.Tasks[i].Deadline.Or(s.set.Tasks[i].Period) }
		compare = func(a, b int) int { return deadline(a).Compare(deadline(b)) }
	}

	order := make([]int, len(s.set.Tasks))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, compare)
	for _, i := range order {
		s.options.Priorities = append(s.options.Priorities, s.set.TaskName(i))
	}
	return nil
}

func (s *setup) start() (*simulate.Run, error) {
	times := s.jobs.Scenario.times()
	if s.jobs.Scenario == nil && cmp.Or(s.jobs.Pattern, Periodic) == Periodic {
		times = grid.PositiveOffsets(s.set)
	}
	g, err := s.options.prepare(s.set, engine.Simulator, times...)
	if err != nil {
		return nil, err
	}
	if g.Problem.Rounded { // Otherwise the run is of the values as written.
		s.notes = append(s.notes, g.Assumptions...)
	}
	if g.Problem.Overheads.Any() {
		s.note("Each of the kernel's overheads is taken in full.")
	}
	return simulate.New(g)
}

func (s *setup) chooseJobs(ctx context.Context, run *simulate.Run) error {
	jobs := s.jobs
	switch {
	case jobs.Scenario != nil:
		return jobs.Scenario.chooseFor(run)
	case jobs.Pattern == Random:
		chances := sim.Chances{Overrun: jobs.OverrunRate, Early: jobs.EarlyRate, Delay: jobs.DelayRate}
		return run.Random(jobs.Duration, chances, jobs.Seed)
	case jobs.Pattern == Worst:
		found, err := run.Worst(ctx)
		if !found {
			s.note("No run with a switch was found, so the jobs are periodic.")
		}
		return err
	}
	return run.Periodic(jobs.Duration, jobs.Overruns)
}

// traced simulates, and writes a trace unless its writer is nil.
func traced(ctx context.Context, run *simulate.Run, w io.Writer) (sim.Report, error) {
	if w == nil {
		return run.Simulate(ctx, nil)
	}
	buffer := bufio.NewWriter(w) // It remembers the first error.
	trace := perfetto.Start(buffer, run.Tasks, run.Names, run.Grid.Time)
	report, err := run.Simulate(ctx, trace.Observe)
	trace.End()
	return report, cmp.Or(err, buffer.Flush())
}
