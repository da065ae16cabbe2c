// Package simulate is the simulate command in the user's terms: it chooses the
// virtual deadlines and the jobs, and reports in names and units.
package simulate

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"mcsched"
	"mcsched/internal/analysis/demand"
	"mcsched/internal/engine/grid"
	"mcsched/internal/model"
	"mcsched/internal/truth/hunt"
	"mcsched/internal/truth/sim"
	"mcsched/internal/work"
	"mcsched/task"
)

// The built-in scenarios.
const (
	Periodic = "periodic"
	Random   = "random"
	Worst    = "worst"
)

const (
	maxJobs        = 2e9
	defaultJobs    = 1e6
	defaultPeriods = 20
	worstBudget    = 15_000_000
)

// Options choose the jobs.
type Options struct {
	Analysis mcsched.Options
	// Kind is a built-in scenario, unless Script is set.
	Kind   string
	Script *mcsched.Scenario
	// Duration is how long jobs are released for, if Periodic or Random.
	Duration task.Time
	// Overruns are the Periodic jobs that take their HI budget: NAME or NAME:NUMBER.
	Overruns []string
	// AMC selects that scheduler, with Analysis.Priorities or else searched ones.
	AMC     bool
	Chances sim.Chances
	Seed    uint64
}

// Run is a simulation that is ready, and can be repeated.
type Run struct {
	options Options
	grid    *grid.Grid
	tasks   model.Set
	names   []string
	indexes map[string]int
	notes   []string
	kernel  sim.Kernel
	config  func() sim.Config
}

// Prepare settles the virtual deadlines and the jobs.
func Prepare(ctx context.Context, set task.Set, options Options) (*Run, error) {
	r := &Run{options: options, indexes: map[string]int{}}
	ranked, err := r.choosePriorities(ctx, set)
	if err == nil && ranked == nil {
		set, err = r.chooseDeadlines(ctx, set)
	}
	if err != nil {
		return nil, err
	}
	discrete := options.Analysis.Time == mcsched.Discrete
	if r.grid, err = grid.New(set, grid.Options{
		Discrete: discrete, Tick: options.Analysis.Tick, Also: scriptTimes(options.Script), IgnoreVirtuals: ranked != nil,
		Overheads: grid.Overheads(options.Analysis.Overheads),
	}); err != nil {
		return nil, err
	}
	if discrete && r.grid.Problem.Tick != 1 {
		return nil, errors.New("the scenario has times between ticks; use --time continuous")
	}
	if r.tasks = r.grid.Problem.AsWritten(); r.grid.Problem.Rounded {
		r.tasks = r.grid.Plain
		r.notes = append(r.notes, r.grid.Assumptions...)
	}
	if r.kernel.Overheads = r.grid.Problem.Overheads; r.kernel.Overheads != (model.Overheads{}) {
		r.notes = append(r.notes, "Each of the kernel's overheads is taken in full.")
	}
	for i := range r.tasks {
		r.names = append(r.names, r.grid.Name(i))
		r.indexes[r.names[i]] = i
	}
	if ranked != nil {
		if r.kernel.Priorities, err = r.grid.Priorities(ranked); err != nil {
			return nil, err
		}
	}
	return r, r.chooseJobs(ctx)
}

// choosePriorities returns the tasks' names from the highest priority, or nil for EDF.
func (r *Run) choosePriorities(ctx context.Context, set task.Set) ([]string, error) {
	options := r.options.Analysis
	switch {
	case options.Priorities != nil:
		return options.Priorities, nil
	case r.options.Script != nil && r.options.Script.Priorities != nil:
		r.notes = append(r.notes, "The scenario gives priorities, so the scheduler is AMC.")
		return r.options.Script.Priorities, nil
	case !r.options.AMC:
		return nil, nil
	}
	options.Algorithm, options.Overheads = "amc-max", mcsched.Overheads{}
	result, err := mcsched.Analyze(ctx, set, options)
	order := make([]int, len(set.Tasks))
	for i := range order {
		order[i] = i
	}
	how := "amc-max found them"
	compare := func(a, b int) int { return result.Tasks[a].Priority - result.Tasks[b].Priority }
	if result.Verdict != mcsched.Schedulable {
		how = "amc-max found none, so shorter deadlines go first"
		deadline := func(i int) task.Time { return set.Tasks[i].Deadline.Or(set.Tasks[i].Period) }
		compare = func(a, b int) int { return deadline(a).Compare(deadline(b)) }
	}
	slices.SortStableFunc(order, compare)
	names := make([]string, len(order))
	for k, i := range order {
		names[k] = set.TaskName(i)
	}
	r.notes = append(r.notes, "No priorities are given: "+how+".")
	return names, err
}

// HasDeadlines reports whether the set gives any virtual deadline.
func HasDeadlines(set task.Set) bool {
	return slices.ContainsFunc(set.Tasks, func(t task.Task) bool { return t.VirtualDeadline.Given() })
}

func (r *Run) chooseDeadlines(ctx context.Context, set task.Set) (task.Set, error) {
	if HasDeadlines(set) {
		return set, nil
	}
	if script := r.options.Script; script != nil && len(script.VirtualDeadlines) > 0 {
		r.notes = append(r.notes, "The file gives no virtual deadlines, so those of the scenario are used.")
		set.Tasks = slices.Clone(set.Tasks)
		for i := range set.Tasks {
			set.Tasks[i].VirtualDeadline = script.VirtualDeadlines[set.TaskName(i)].Time
		}
		return set, nil
	}
	result, err := mcsched.Analyze(ctx, set, r.options.Analysis)
	if result.Verdict == mcsched.Schedulable {
		r.notes = append(r.notes, "The file gives no virtual deadlines, so a search found them.")
	} else {
		r.notes = append(r.notes, fmt.Sprintf("The file gives no virtual deadlines, and the search for them ended %s, so none is tightened.", result.Verdict))
	}
	return result.Apply(set), err
}

func (r *Run) chooseJobs(ctx context.Context) (err error) {
	var scenario *model.Scenario
	until, err := r.duration()
	switch {
	case err != nil:
	case r.options.Script != nil:
		scenario, err = r.convert(r.options.Script)
	case r.options.Kind == Random:
		r.config = func() sim.Config {
			return sim.Config{Tasks: r.tasks, Jobs: sim.Random(r.tasks, r.options.Chances, r.options.Seed, until)}
		}
		scenario, _ = r.periodic(until) // No run has more jobs.
		return r.checkSize(scenario)
	case r.options.Kind == Worst:
		found := hunt.SearchUnder(work.NewMeter(ctx), r.tasks, r.kernel, nil, worstBudget*int64(max(1, r.options.Analysis.Effort)))
		if scenario = found.Scenario; scenario == nil {
			r.notes = append(r.notes, "No run with a switch was found, so the jobs are periodic.")
			scenario, err = r.periodic(until)
		}
	default:
		scenario, err = r.periodic(until)
	}
	if err != nil {
		return err
	}
	r.config = func() sim.Config { return sim.Scripted(r.tasks, scenario) }
	return r.checkSize(scenario)
}

// duration is by default a number of the longest periods, with a limit on the jobs.
func (r *Run) duration() (model.Time, error) {
	if given := r.options.Duration; given.Given() {
		given, err := grid.Adopt(r.grid.Set, "--duration", given)
		if err != nil {
			return 0, err
		}
		_, quanta, err := r.grid.Quanta(given)
		return quanta, err
	}
	var rate float64
	for _, t := range r.tasks {
		rate += 1 / float64(t.Period)
	}
	until := defaultPeriods * r.tasks.LongestPeriod()
	if r.options.Kind == Random {
		until *= defaultPeriods
	} else if hyperperiod, ok := demand.InLO(r.tasks).Hyperperiod(until); ok && len(r.options.Overruns) == 0 {
		until = hyperperiod
	}
	return max(1, model.Time(min(float64(until), defaultJobs/rate))), nil
}

func (r *Run) periodic(until model.Time) (*model.Scenario, error) {
	overruns := make([][]model.Time, len(r.tasks))
	for _, choice := range r.options.Overruns {
		i, number, err := r.chosenJob(choice)
		if err == nil && number > (until-1)/r.tasks[i].Period {
			err = fmt.Errorf("that job is released after %s; use a longer --duration", r.grid.Time(until))
		}
		if err != nil {
			return nil, fmt.Errorf("--overrun %s: %w", choice, err)
		}
		overruns[i] = append(overruns[i], number)
	}
	scenario := &model.Scenario{Scale: 1}
	for i, t := range r.tasks {
		var next model.Time
		add := func(end, execution model.Time) {
			scenario.Bursts = append(scenario.Bursts, model.Burst{Task: i, Release: next * t.Period, Execution: execution, Count: end - next})
			next = end
		}
		slices.Sort(overruns[i])
		for _, number := range slices.Compact(overruns[i]) {
			add(number, t.BudgetLO)
			add(number+1, t.BudgetHI)
		}
		add((until+t.Period-1)/t.Period, t.BudgetLO)
	}
	return scenario, nil
}

// chosenJob reads NAME or NAME:NUMBER, and counts the job from 0.
func (r *Run) chosenJob(choice string) (i int, number model.Time, err error) {
	if i, err = r.index(choice); err != nil && strings.Contains(choice, ":") {
		at := strings.LastIndex(choice, ":")
		count, bad := strconv.ParseInt(choice[at+1:], 10, 64)
		if bad != nil || count < 1 {
			return 0, 0, errors.New("write NAME or NAME:NUMBER, counting jobs from 1")
		}
		i, err = r.index(choice[:at])
		number = model.Time(count - 1)
	}
	if err == nil && r.tasks[i].Overrun() == 0 {
		err = errors.New("that task cannot overrun; choose a HI task whose HI budget exceeds its LO budget")
	}
	return i, number, err
}

func (r *Run) checkSize(scenario *model.Scenario) error {
	var jobs, load float64
	o := r.kernel.Overheads
	for _, b := range scenario.Bursts {
		jobs, load = jobs+float64(b.Count), load+float64(b.Count)*float64(r.tasks[b.Task].BudgetHI+o.Release+3*o.ContextSwitch+o.ModeSwitch)
	}
	if jobs > maxJobs || load > float64(2*model.MaxHorizon) {
		return fmt.Errorf("%.3g jobs are too many to simulate (the limit is %.0e, and less if they are vast); use a shorter --duration", jobs, maxJobs)
	}
	return nil
}
