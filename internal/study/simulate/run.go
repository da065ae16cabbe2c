// Package simulate chooses the jobs of a simulation, and runs them on a prepared set.
package simulate

import (
	"context"
	"errors"
	"fmt"

	"mcsched/internal/engine"
	"mcsched/internal/engine/grid"
	"mcsched/internal/model"
	"mcsched/internal/truth/sim"
	"mcsched/internal/work"
)

// maxJobs is some minutes' worth.
const maxJobs = 2e9

// Run is a simulation. Once its jobs are chosen it can be repeated, with the same events.
type Run struct {
	Grid *grid.Grid
	// Tasks are those of the grid's problem as written, or else rounded the safe way.
	Tasks model.Set
	Names []string

	indexOf map[string]int
	kernel  sim.Kernel
	jobs    func() sim.Config
	// first has each task's offset, or is nil if one is too late to hold.
	first []model.Time
	// scenario lists the jobs, unless they are random.
	scenario *model.Scenario
}

// New needs a grid that was prepared for engine.Simulator. Periodic, Random, Worst
// or Scripted must then choose the jobs.
func New(g *grid.Grid) (*Run, error) {
	p := g.Problem
	if !p.Continuous && p.Tick != 1 {
		return nil, errors.New("an offset or the scenario has times between ticks; use Options.Time continuous")
	}
	r := &Run{
		Grid:    g,
		Tasks:   p.AsWritten(),
		indexOf: map[string]int{},
		first:   g.Offsets().First,
		kernel:  sim.Kernel{Priorities: p.Priorities, Overheads: p.Overheads},
	}
	if p.Rounded {
		r.Tasks = g.Uncharged
	}
	for i := range r.Tasks {
		r.Names = append(r.Names, g.Name(i))
		r.indexOf[g.Name(i)] = i
	}
	return r, nil
}

// Index finds a task that does something.
func (r *Run) Index(name string) (int, error) {
	if i, ok := r.indexOf[name]; ok {
		return i, nil
	}
	return 0, fmt.Errorf("no task with a budget is named %.60q; check the spelling", name)
}

// Simulate runs the jobs. observe, if not nil, is told every event.
func (r *Run) Simulate(ctx context.Context, observe func(sim.Event)) (sim.Report, error) {
	config := r.jobs()
	config.Kernel = r.kernel
	config.Observe = observe

	var report sim.Report
	meter := work.NewMeter(ctx)
	if stopped := meter.Within(work.Unlimited, func() { report = sim.Run(meter, config) }); stopped != "" {
		return report, errors.New("the simulation was stopped before its end; " +
			"use a shorter SimulateOptions.Duration or a longer context.WithTimeout")
	}
	return report, nil
}

// HoldsWithOffsets reports whether the run, up to a miss, is one that the tasks' offsets allow.
func (r *Run) HoldsWithOffsets(ctx context.Context, miss *model.Miss) bool {
	return engine.HoldsWithOffsets(work.NewMeter(ctx), r.Grid.Problem, r.scenario, miss)
}

// checkSize refuses jobs that would take too long, or could carry the clock out of range.
func (r *Run) checkSize(scenario *model.Scenario) error {
	o := r.kernel.Overheads
	// A job has a context switch to it and one away from it, and may cause a mode switch with a third.
	// It may also run past its budget.
	kernelPerJob := o.Release + 3*o.ContextSwitch + o.ModeSwitch + o.NonPreemptive + o.TimerLatency
	var jobs, length float64
	for _, burst := range scenario.Bursts {
		jobs += float64(burst.Count)
		length += float64(burst.Count) * float64(r.Tasks[burst.Task].BudgetHI+kernelPerJob)
	}
	if jobs > maxJobs || length > float64(2*model.MaxHorizon) {
		return fmt.Errorf("%.3g jobs are too many to simulate (the limit is %.0e, and less if they are vast); "+
			"use a shorter SimulateOptions.Duration", jobs, maxJobs)
	}
	return nil
}
