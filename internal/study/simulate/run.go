// Package simulate chooses the jobs of a simulation, and runs them on a prepared set.
package simulate

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"mcsched/internal/engine"
	"mcsched/internal/engine/grid"
	"mcsched/internal/model"
	"mcsched/internal/truth/sim"
	"mcsched/internal/work"
	"mcsched/internal/work/progress"
	"mcsched/task"
)

// maxJobs is some minutes' worth.
const maxJobs = 2e9

// Run is a simulation. Once its jobs are chosen it can be repeated, with the same events.
type Run struct {
	Grid *grid.Grid
	// System is that of the grid's problem as written, or else rounded the safe way.
	model.System
	// Names are the tasks', and then the interrupts'.
	Names []string
	// Modes has each one's name, as it stands in a sentence.
	Modes []string

	// sources are the tasks, and then the interrupts as tasks. Here a burst's Task numbers one of these.
	sources model.Set
	indexOf map[string]int
	kernel  sim.Kernel
	jobs    func() sim.Config
	// offsets are those of the sources.
	offsets *model.Offsets
	// scenario lists the jobs and requests, unless they are random.
	scenario *model.Scenario
	// jobsByDefault is the most if no duration is given, and mostJobs the most that the chosen jobs can be.
	jobsByDefault, mostJobs float64
}

// New needs a grid that was prepared for engine.Simulator. Periodic, Random, Worst
// or a Script must then choose the jobs.
func New(g *grid.Grid) (*Run, error) {
	p := g.Problem
	if !p.Continuous && p.Tick != 1 {
		return nil, errors.New("an offset or the scenario has times between ticks; use Options.Time continuous")
	}
	r := &Run{
		Grid:    g,
		System:  p.SystemAsWritten(),
		indexOf: map[string]int{},
		offsets: g.AllOffsets(),
		kernel:  sim.Kernel{Priorities: p.Priorities, Overheads: p.Overheads},

		jobsByDefault: defaultJobs,
	}
	if p.Rounded {
		r.System = p.System().With(g.Uncharged)
	}
	r.sources = slices.Concat(r.Tasks, r.InterruptsAsTasks())
	for i, place := range slices.Concat(g.Index, g.InterruptIndex) {
		r.Names = append(r.Names, g.Set.TaskName(place))
		r.indexOf[r.Names[i]] = i
	}
	r.Modes = ModeNames(g.Set, g.Problem.Tasks.Modes())
	return r, nil
}

// ModeNames returns those of a set with so many modes, as they stand in a sentence.
func ModeNames(set task.Set, modes int) []string {
	names := make([]string, modes)
	if len(names) == 2 {
		return []string{"LO mode", "HI mode"}
	}
	for mode := range names {
		names[mode] = set.LevelName(mode) + " mode"
	}
	return names
}

// SpareTheSwitch takes the switch out of an EDF kernel, if a job can overrun and
// nothing need be dropped for that. It comes before the jobs are chosen.
func (r *Run) SpareTheSwitch(ctx context.Context) {
	r.kernel.NoSwitch = r.CanOverrun() && r.kernel.Priorities == nil && engine.NeedsNoSwitch(ctx, r.Grid.Problem)
}

// CanOverrun reports whether any task's job can.
func (r *Run) CanOverrun() bool {
	return slices.ContainsFunc(r.Tasks, func(t model.Task) bool { return t.Overrun() > 0 })
}

// NoSwitch reports whether it has been taken out.
func (r *Run) NoSwitch() bool { return r.kernel.NoSwitch }

// Varies reports whether the system has what a built-in pattern must make choices about.
func (r *Run) Varies() bool {
	return r.Features().HasAny(model.Jitter | model.Interrupts | model.Locks | model.NonPreemption)
}

func (r *Run) isInterrupt(source int) bool { return source >= len(r.Tasks) }

// choose makes a legal scenario the run's jobs. Its Bursts are those of all the sources.
func (r *Run) choose(scenario *model.Scenario) error {
	apart := *scenario
	apart.Bursts = nil
	for _, burst := range scenario.Bursts {
		if r.isInterrupt(burst.Task) {
			burst.Task -= len(r.Tasks)
			apart.Requests = append(apart.Requests, burst)
		} else {
			apart.Bursts = append(apart.Bursts, burst)
		}
	}
	r.jobs = func() sim.Config { return sim.ScriptedSystem(r.System, &apart) }
	r.scenario = scenario
	return r.checkSize(scenario)
}

// Index finds a task, or after those an interrupt, that does something.
func (r *Run) Index(name string) (int, error) {
	if i, ok := r.indexOf[name]; ok {
		return i, nil
	}
	return 0, UnknownTask(name)
}

// UnknownTask is the error for a name that no run has.
func UnknownTask(name string) error {
	return fmt.Errorf("no task with a budget is named %.60q; check the spelling", name)
}

// ErrStopped says that the context ended before the run did.
var ErrStopped = errors.New("the simulation was stopped before its end; " +
	"use a shorter SimulateOptions.Duration or a longer context.WithTimeout")

// Simulate runs the jobs. observe, if not nil, is told every event.
// Its only error is [ErrStopped], which comes with the run so far.
func (r *Run) Simulate(ctx context.Context, observe func(sim.Event)) (sim.Report, error) {
	config := r.jobs()
	config.Kernel = r.kernel
	config.Observe = observe

	counting, end := progress.Begin(ctx, "jobs simulated", 0)
	defer end()
	var counted int64
	report, stopped := sim.RunUntil(work.NewMeter(context.WithoutCancel(ctx)), config, func(jobs int64) bool {
		progress.Advance(counting, jobs-counted)
		counted = jobs
		return ctx.Err() != nil
	})
	if stopped {
		return report, ErrStopped
	}
	return report, nil
}

// HoldsWithOffsets reports whether the run, up to a miss, is one that the tasks' offsets allow.
func (r *Run) HoldsWithOffsets(ctx context.Context, miss *model.Miss) bool {
	p := r.Grid.Problem
	if !r.Varies() || p.Offsets == nil {
		return engine.HoldsWithOffsets(work.NewMeter(ctx), p, r.scenario, miss)
	}
	known := r.scenario != nil && r.offsets.First != nil && !r.offsets.Rounded
	return known && r.scenario.Follows(r.sources, r.offsets.First, miss.Deadline)
}

// checkSize refuses jobs that would take too long, or could carry the clock out of range.
func (r *Run) checkSize(scenario *model.Scenario) error {
	o := r.kernel.Overheads
	// A job has a context switch to it and one away from it, and at each of its budgets it may run on,
	// and cause a mode switch with one more.
	perSwitch := o.NonPreemptive + o.TimerLatency + o.ModeSwitch + o.ContextSwitch
	kernelPerJob := o.Release + 2*o.ContextSwitch + model.Time(len(r.Modes)-1)*perSwitch
	var jobs, length float64
	for _, burst := range scenario.Bursts {
		jobs += float64(burst.Count)
		length += float64(burst.Count) * float64(r.sources[burst.Task].BudgetHI+kernelPerJob)
	}
	r.mostJobs = jobs
	if jobs > maxJobs || length > float64(2*model.MaxHorizon) {
		return tooManyJobs(jobs)
	}
	return nil
}

func tooManyJobs(jobs float64) error {
	return fmt.Errorf("%.3g jobs are too many to simulate (the limit is %.0e, and less if they are vast); "+
		"use a shorter SimulateOptions.Duration", jobs, maxJobs)
}
