package mcsched

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"mcsched/internal/engine/grid"
	"mcsched/internal/format/plaintext"
	"mcsched/internal/study/processors"
	"mcsched/internal/study/simulate"
	"mcsched/task"
)

// This file runs each processor of a set that names several: docs/simulate.md, "Several processors".

// systemSetup is a simulation's choices for all the processors.
type systemSetup struct {
	set     task.Set
	options Options
	jobs    SimulateOptions
	// setups and scenarios go by the processor's name.
	setups    map[string]*setup
	scenarios map[string]*scenarioPart
	notes     []string
}

func simulateSystem(ctx context.Context, set task.Set, options Options, jobs SimulateOptions) (Simulation, error) {
	if err := processors.Validate(set); err != nil {
		return Simulation{}, err
	}
	s := &systemSetup{set: withLevelNames(set), options: options, jobs: jobs, setups: map[string]*setup{}}
	if err := s.prepare(ctx); err != nil {
		return Simulation{}, err
	}
	if err := cmp.Or(s.chooseJobs(ctx), refuseStoppedSetup(ctx)); err != nil {
		return Simulation{}, err
	}
	return s.simulate(ctx)
}

// simulate runs the chosen jobs.
func (s *systemSetup) simulate(ctx context.Context) (Simulation, error) {
	modes := simulate.ModeNames(s.set, s.set.Modes())
	trace := startTrace(s.jobs.Trace)
	workers := s.options.Workers
	if trace != nil {
		workers = 1 // It is streamed, one processor after another.
	}
	runs, err := processors.Each(s.set, workers, func(part task.Set) (Simulation, error) {
		own := s.setups[part.Name]
		run := own.simulate(ctx, trace.add(part.Name, own.run, modes))
		if s.jobs.Scenario == nil && s.jobs.Pattern == Random {
			run.Seed = own.jobs.Seed
		}
		if own.idle {
			run.noteIdle()
		}
		return run, nil
	})
	if err := cmp.Or(err, trace.end()); err != nil {
		return Simulation{}, err
	}
	system := &systemRun{set: s.set, modes: modes, processors: runs}
	all := system.simulation(s.notes)
	return all, all.errIfStopped()
}

// withLevelNames keeps a level's name on a processor that has fewer levels than the whole.
func withLevelNames(set task.Set) task.Set {
	if len(set.Levels) > 0 || set.Modes() <= 2 {
		return set
	}
	names := make([]string, set.Modes())
	for level := range names {
		names[level] = set.LevelName(level)
	}
	set.Levels = names
	return set
}

// prepare makes each processor's run.
func (s *systemSetup) prepare(ctx context.Context) (err error) {
	if s.scenarios, err = s.jobs.Scenario.split(s.set); err != nil {
		return err
	}
	if s.jobs.Duration, err = grid.Adopt(s.set, "SimulateOptions.Duration", s.jobs.Duration); err != nil {
		return err
	}
	deadlines := sourceOfDeadlines(s.set, s.jobs.Scenario)
	setups, err := onEachProcessor(s.set, s.options, func(part task.Set, options Options) (*setup, error) {
		own := &setup{set: part, options: options, jobs: s.jobs, deadlines: deadlines}
		own.jobs.Seed = simulate.SeedOf(part.Name, s.jobs.Seed)
		if scenario := s.scenarios[part.Name]; scenario != nil {
			own.jobs.Scenario = &scenario.Scenario
			own.idle = len(scenario.Jobs) == 0
		}
		return own, own.prepare(ctx)
	})
	for _, own := range setups {
		s.setups[own.set.Name] = own
	}
	return err
}

// runs are in the order of the processors.
func (s *systemSetup) runs() simulate.Runs {
	var runs simulate.Runs
	for _, name := range s.set.Processors() {
		runs = append(runs, s.setups[name].run)
	}
	return runs
}

// chooseJobs chooses every processor's before any is run, so that too many are refused at once.
func (s *systemSetup) chooseJobs(ctx context.Context) error {
	switch {
	case s.jobs.Scenario != nil:
	case s.jobs.Pattern == Worst:
		s.runs().ShareDefaultJobs()
		s.notes = append(s.notes, "Each processor has its own worst run, so they may end at different times.")
	default:
		if err := s.shareDuration(); err != nil {
			return err
		}
	}
	_, err := processors.Each(s.set, s.options.Workers, func(part task.Set) (struct{}, error) {
		err := s.setups[part.Name].chooseJobs(ctx)
		return struct{}{}, s.scenarios[part.Name].renumber(err)
	})
	if err != nil {
		return err
	}
	return s.runs().CheckSize()
}

// shareDuration gives all the processors one, and each its own overruns.
func (s *systemSetup) shareDuration() error {
	runs := s.runs()
	overruns, err := runs.SplitOverruns(s.jobs.Overruns)
	if err != nil {
		return err
	}
	duration := s.jobs.Duration
	switch {
	case duration.Given():
	case s.jobs.Pattern == Random:
		duration = runs.RandomDuration()
	default:
		duration = runs.PeriodicDuration(overruns)
	}
	for k, name := range s.set.Processors() {
		own := &s.setups[name].jobs
		own.Duration = duration
		own.Overruns = overruns[k]
	}
	if duration.Given() && !s.jobs.Duration.Given() {
		s.notes = append(s.notes, fmt.Sprintf("Jobs arrive until %s on every processor.", plaintext.Time(duration)))
	}
	return nil
}

// onItsProcessor adds the keys of a system to the simulation of a set that names one processor.
func (s Simulation) onItsProcessor(set task.Set) Simulation {
	names := set.Processors()
	if len(names) != 1 {
		return s
	}
	own := s
	own.Name = names[0]
	own.Assumptions = slices.Clone(s.Assumptions)
	s.Processors = []Simulation{own}
	s.Tasks = slices.Clone(s.Tasks)
	for i := range s.Tasks {
		s.Tasks[i].Processor = names[0]
	}
	return s
}

// noteIdle is for a processor whose scheduler was never chosen, since the scenario has no job for it.
func (s *Simulation) noteIdle() {
	s.Message = "The scenario has no job for this processor, so it is idle."
	for i, t := range s.Tasks {
		s.Tasks[i] = SimulatedTask{Name: t.Name, Interrupt: t.Interrupt}
	}
}
