package mcsched

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"mcsched/internal/engine"
	"mcsched/internal/engine/grid"
	"mcsched/internal/model"
	"mcsched/internal/study/partition"
	"mcsched/internal/work/progress"
	"mcsched/task"
)

// PlaceOptions say what [Place] places on, and how.
type PlaceOptions struct {
	// Cores is their number, up to [task.MaxProcessors]. They are all alike. 0 asks for the fewest.
	Cores int
	// Placement is one of [Placements]. The default, "auto", prefers the most margin.
	Placement string
}

// Placements returns the values of [PlaceOptions.Placement].
func Placements() []string { return partition.Names() }

// Validate returns the first fault in the options that does not depend on a task set.
func (o PlaceOptions) Validate() error {
	if o.Cores < 0 || o.Cores > task.MaxProcessors {
		return fmt.Errorf("PlaceOptions.Cores %d is out of range; use 1 to %d", o.Cores, task.MaxProcessors)
	}
	_, err := partition.Find(o.Placement)
	return err
}

// Placement says how [Place] came to its result.
type Placement struct {
	// Name is one of [Placements].
	Name string `json:"name"`
	// Cores is the number asked for, or the fewest found. Some may be idle. It is absent if none would do.
	Cores int `json:"cores,omitempty"`
	// LowerBound is as many as any scheduler needs, even one that moves jobs and ignores the pins.
	// It is absent if no number is enough.
	LowerBound int `json:"lower_bound,omitempty"`
	// Fewest says that the set was placed, and that no partition on fewer cores passes the test.
	Fewest bool `json:"fewest,omitempty"`
}

// Place gives each task a core, so that [Analyze] proves every core, and returns that result. A task that
// names its processor stays there, and the users of a resource stay together. [Result.Apply] gives the placed set.
//
// [Infeasible] holds for every scheduler on that many cores. Otherwise a failure has the reason
// "no-partition-passes" or "no-partition-found". If ctx ends, the result is the best placement so far, if there
// is one, with [Partial]. Otherwise errors and ctx are as for [Analyze].
func Place(ctx context.Context, set task.Set, options Options, how PlaceOptions) (Result, error) {
	p, err := newPlacing(set, options, how)
	if err != nil {
		return Result{}, err
	}
	p.options.MinMargin = "" // It is judged once the set is placed as it is.
	ctx, end := progress.Begin(ctx, "placing the tasks", 0)
	defer end()
	result, err := p.place(ctx)
	if err != nil {
		return Result{}, err
	}
	result.Placement = &p.placement
	result = placeForMinMargin(ctx, set, options, how, result)
	if ctx.Err() != nil && result.Verdict == Schedulable && how.Cores != 1 {
		result.Partial = result.Partial.lacking(progress.Placement)
	} else {
		result.markIfStopped(ctx)
	}
	return result, nil
}

// placing is a call of [Place].
type placing struct {
	set      task.Set
	options  Options
	method   *engine.Method
	strategy *partition.Strategy
	// grid has all tasks, as if on one processor.
	grid *grid.Grid
	// pinned names the first cores.
	pinned    []string
	placement Placement
}

func newPlacing(set task.Set, options Options, how PlaceOptions) (*placing, error) {
	if err := cmp.Or(how.Validate(), refusePriorities("Place", options), set.Validate()); err != nil {
		return nil, err
	}
	p := &placing{set: set, options: options.For(set), pinned: set.Processors()}
	p.strategy, _ = partition.Find(how.Placement)
	p.placement = Placement{Name: p.strategy.Name, Cores: how.Cores}
	if how.Cores > 0 && how.Cores < len(p.pinned) {
		return nil, fmt.Errorf("the tasks are pinned to %d processors, but PlaceOptions.Cores is %d; "+
			"raise it, or free them all with ReadOptions.Ignore processor", len(p.pinned), how.Cores)
	}

	var err error
	if p.method, err = options.choose(engine.Algorithms, options.Algorithm); err != nil {
		return nil, err
	}
	if p.grid, err = p.options.prepare(onOne(set, ""), p.method); err != nil {
		return nil, err
	}
	if !p.method.Proves(p.grid.Problem.Continuous) {
		return nil, fmt.Errorf("the algorithm %s proves nothing in %s time, so it cannot judge a placement; "+
			"use another Options.Algorithm", p.method.Name, timeModelOf(p.grid))
	}
	if options.Responses {
		return p, p.method.AdmitResponses()
	}
	return p, nil
}

// onOne returns a copy of the set in which every task names the same processor.
func onOne(set task.Set, processor string) task.Set {
	set.Tasks = slices.Clone(set.Tasks)
	for i := range set.Tasks {
		set.Tasks[i].Processor = processor
	}
	return set
}

func (p *placing) place(ctx context.Context) (Result, error) {
	problem := p.grid.Problem
	if bound, possible := engine.FewestCores(ctx, problem); possible {
		p.placement.LowerBound = bound
	}
	asked := p.placement.Cores
	if asked == 1 {
		return p.onOneCore(ctx)
	}
	most := asked
	if asked == 0 {
		most = task.MaxProcessors
	}
	if p.placement.LowerBound == 0 || p.placement.LowerBound > most {
		if outcome, found := engine.FindInfeasibleOnCores(ctx, problem, most); found {
			return p.infeasible(outcome), nil
		}
	}

	question := partition.Question{Problem: problem, Cores: asked, Test: p.method, Pins: p.pins(), PreferMargin: true}
	least := max(1, p.placement.LowerBound, len(p.pinned))
	var found partition.Fewest
	if asked == 0 {
		question.Cores = min(least, most)
		found = p.strategy.PlaceOnFewest(ctx, question, most)
	} else {
		found = partition.Fewest{Answer: p.strategy.Place(ctx, question), Cores: asked}
	}
	if !found.Placed() {
		return p.failure(ctx, found.Answer), nil
	}

	p.placement.Cores = found.Cores
	// Every core has passed, so this is quick. It goes on even if the search for a better placement was stopped.
	result, err := Analyze(context.WithoutCancel(ctx), p.placed(found.CoreOf), p.onTheWholeTick())
	if err != nil {
		return Result{}, err
	}
	if result.Verdict != Schedulable {
		return p.failure(ctx, partition.Answer{Reason: model.NoPartitionFound}), nil
	}
	p.placement.Fewest = found.NoFewerPass || found.Cores == least
	result.Message = p.describe(result, asked == 0)
	if ctx.Err() != nil {
		result.Message += " The search for a better placement was stopped."
	}
	return result, nil
}

// onOneCore has nothing to choose, so the one-core verdict stands, with its own reasons.
func (p *placing) onOneCore(ctx context.Context) (Result, error) {
	result, err := Analyze(ctx, onOne(p.set, coreNames(p.set, 1)[0]), p.options)
	p.placement.Fewest = result.Verdict == Schedulable
	return result, err
}

// onTheWholeTick keeps a core from getting a coarser tick than it was proved on.
func (p *placing) onTheWholeTick() Options {
	options := p.options
	if !p.grid.Problem.Rounded {
		options.Tick = p.grid.Time(p.grid.Problem.Tick)
	}
	return options
}

// places returns the place in the set of each item of the problem.
func (p *placing) places() []int { return slices.Concat(p.grid.Index, p.grid.InterruptIndex) }

func (p *placing) pins() []int {
	if p.pinned == nil {
		return nil
	}
	var pins []int
	for _, place := range p.places() {
		pins = append(pins, max(partition.Free, slices.Index(p.pinned, p.set.Tasks[place].Processor)))
	}
	return pins
}

// placed returns the set with a processor for every task.
func (p *placing) placed(coreOf []int) task.Set {
	set := p.set
	set.Tasks = slices.Clone(set.Tasks)
	names := coreNames(p.set, p.placement.Cores)
	homes := map[string]string{}
	for item, place := range p.places() {
		t := &set.Tasks[place]
		t.Processor = names[coreOf[item]]
		for section := range t.Sections.All() {
			homes[section.Resource] = t.Processor
		}
	}

	// A free task that does nothing was no item. It joins the users of its resource, or else the first core.
	for i := range set.Tasks {
		if t := &set.Tasks[i]; t.Processor == "" {
			t.Processor = names[0]
			for section := range t.Sections.All() {
				t.Processor = cmp.Or(homes[section.Resource], t.Processor)
			}
		}
	}
	return set
}
