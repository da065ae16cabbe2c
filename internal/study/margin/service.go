package margin

import (
	"context"
	"slices"

	"mcsched/internal/analysis/search"
	"mcsched/internal/engine"
	"mcsched/task"
)

// This file finds how much LO work can go on after a switch: docs/margins.md, "LO service".

const (
	// Shares are counted in thousandths.
	sharePlaces = 3
	wholeShare  = 1000
	// shareCloseness is how near to a failure the search for one gets, unless its purse is empty.
	shareCloseness = 4

	// The search for the share gets work by the square of the tasks, as one test costs.
	// A small set counts as so many, and a large one gets about a second's work at most.
	servicePerPair  = 1400
	fewestServedFor = 14
	// keepPercent of as much again goes to the tasks to keep.
	keepPercent = 60
)

// Service says how much of the tasks below the highest level can be kept.
type Service struct {
	// Share is of every such task's own budget, with the deadlines tuned afresh. Held is with
	// the set's own, and is not given if it has none, or if they fail even at the share 0.
	Share, Held task.Time
	// Budgets are the degraded ones at Share.
	Budgets []DegradedBudget
	// Obstacle is what fails just beyond a Share below 1.
	Obstacle Obstacle
	// Kept can all be kept whole, and a short search added none of NotKept. Both have places
	// in the set, and are nil if no such set was looked for.
	Kept, NotKept []int
}

// DegradedBudget is that of the task at a place in the set.
type DegradedBudget struct {
	Task   int
	Budget task.Time
}

func shareAt(thousandths int64) task.Time { return task.Ticks(thousandths).Shift(-sharePlaces) }

// withShare gives every task below the highest level a share of its budget, in place of its degraded one.
func (s *Study) withShare(set task.Set, thousandths int64) task.Set {
	share := shareAt(thousandths).Rat()
	set.Tasks = slices.Clone(set.Tasks)
	for i := range set.Tasks {
		if t := &set.Tasks[i]; s.isBelowTop(*t) {
			t.DegradedBudget = s.multiply(largestBudget(*t), share)
		}
	}
	return set
}

// atFullRate returns the set without its degraded periods.
func atFullRate(set task.Set) task.Set {
	set.Tasks = slices.Clone(set.Tasks)
	for i := range set.Tasks {
		set.Tasks[i].DegradedPeriod = task.Time{}
	}
	return set
}

func hasDegradedPeriod(t task.Task) bool { return t.DegradedPeriod.Given() }

// servicePurse returns the work for a search on sets that are like the trial's, but for their service.
func (t trial) servicePurse() int64 {
	if t.grid == nil {
		return 0
	}
	p := t.grid.Problem
	tasks := int64(min(max(p.Items(), fewestServedFor), mostAllowedFor))
	return p.Allowance(servicePerPair * min(t.relativeCost()*tasks*tasks, mostAllowedFor*mostAllowedFor))
}

// service returns nil if no share is proved. passes is the verdict on the set as it is.
// If ctx ends, only [Service.provedPart] holds.
func (s *Study) service(ctx context.Context, passes bool) *Service {
	full := atFullRate(s.set)
	at := func(thousandths int64) trial { return s.try(ctx, s.withShare(full, thousandths)) }
	hasService := slices.ContainsFunc(s.set.Tasks, runsOn)
	if !passes && !(hasService && at(0).passes()) {
		return nil
	}

	scout, purse := newScout(ctx, s.set, search.MostPressed), s.try(ctx, s.set).servicePurse()
	share, obstacle := int64(wholeShare), Obstacle{}
	isPartlyKept := func(t task.Task) bool { return s.isBelowTop(t) && !isKept(t) }
	if !passes || slices.ContainsFunc(s.set.Tasks, isPartlyKept) {
		share, obstacle = largestShare(scout, at, purse)
	}
	// A test need not be monotone, and the share is to hold whether or not degraded periods are left in the file.
	if slices.ContainsFunc(s.set.Tasks, hasDegradedPeriod) && !s.try(ctx, s.withShare(s.set, share)).passes() {
		share = confirm(0, max(0, share-1), s.keepsShare(ctx))
		obstacle = Obstacle{Failure: Failure{Cause: SwitchNotProved}}
	}
	if share == 0 && passes && hasService && !at(0).passes() {
		return nil
	}

	service := &Service{Share: shareAt(share), Held: s.heldShare(ctx), Obstacle: obstacle}
	service.Budgets = s.budgetsAt(share)
	var places []int
	for _, degraded := range service.Budgets {
		places = append(places, degraded.Task)
	}
	switch {
	case share == wholeShare:
		service.Kept, service.NotKept = append([]int{}, places...), []int{}
	case passes && !s.OnlyOverall && len(s.set.Tasks) <= MaxDetailed:
		service.Kept, service.NotKept = s.keepWhole(scout.afresh(), places, purse*keepPercent/100)
	}
	return service
}

func (s *Study) budgetsAt(thousandths int64) []DegradedBudget {
	var budgets []DegradedBudget
	for i, t := range s.withShare(s.set, thousandths).Tasks {
		if s.isBelowTop(t) {
			budgets = append(budgets, DegradedBudget{i, t.DegradedBudget.In(s.tick.Unit())})
		}
	}
	return budgets
}

// largestShare returns one that is proved, or else 0, and why the nearest that was tried above it failed.
func largestShare(scout *scout, at func(thousandths int64) trial, purse int64) (int64, Obstacle) {
	isPlausible := func(thousandths int64) bool { return at(thousandths).isPlausible() }
	p := pursuit{scout: scout, at: at, top: wholeShare + 1, purse: purse, round: wholeShare / 100}
	p.closeness = func(int64) int64 { return shareCloseness }
	switch whole := at(wholeShare); {
	case !whole.isPlausible():
		p.top = 1 + boundary(0, wholeShare, isPlausible)
		p.run(p.top/2, p.top)
	case whole.passesBy(engine.EDF): // A set that needs no switch keeps all, however long that takes to show.
		p.good = wholeShare
	default:
		p.run(wholeShare, wholeShare)
	}

	examiner := examiner{meter: scout.meter, allowance: purse / briefShare}
	switch {
	case p.good == wholeShare, scout.ctx.Err() != nil:
		return p.good, Obstacle{}
	case len(p.setbacks) == 0 || p.setbacks[0].rung >= p.top:
		top := min(p.top, wholeShare)
		return p.good, examiner.obstacleAt(at(top), top)
	}
	return p.good, examiner.describe(p.setbacks[0].attempt)
}

func (s *Study) heldShare(ctx context.Context) task.Time {
	holds := s.keepsShareAsGiven(ctx)
	switch {
	case !engine.GivesDeadlines(s.given):
		return task.Time{}
	case holds(wholeShare):
		return shareAt(wholeShare)
	case !holds(0):
		return task.Time{}
	}
	return shareAt(boundary(0, wholeShare, holds))
}
