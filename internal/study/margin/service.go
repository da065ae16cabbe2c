package margin

import (
	"context"
	"slices"

	"mcsched/internal/engine"
	"mcsched/task"
)

// This file finds how much LO work can go on after a switch: docs/margins.md, "LO service".

const (
	// Shares are counted in thousandths.
	sharePlaces = 3
	wholeShare  = 1000
	percent     = wholeShare / 100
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
	// Kept can all be kept whole. None of NotKept was proved with them. Both have places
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

// service returns nil if no share is proved. passes is the verdict on the set as it is.
func (s *Study) service(ctx context.Context, passes bool) *Service {
	full := atFullRate(s.set)
	at := func(thousandths int64) trial { return s.try(ctx, s.withShare(full, thousandths)) }
	passesWithNone := passes
	if slices.ContainsFunc(s.set.Tasks, runsOn) {
		passesWithNone = at(0).passes()
	}
	if !passesWithNone && !passes {
		return nil
	}

	share, obstacle := largestShare(at)
	if slices.ContainsFunc(s.set.Tasks, hasDegradedPeriod) {
		// A test need not be monotone, and the share is to hold whether or not those are left in the file.
		found := share
		share = confirm(0, found, s.keepsShare(ctx))
		if share != found {
			obstacle = Obstacle{Failure: Failure{Cause: SwitchNotProved}}
		}
	}
	if share == 0 && !passesWithNone {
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
		service.Kept, service.NotKept = s.keepWhole(ctx, places)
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

// largestShare returns one that analyze proves, or else 0, and why the very next one fails.
func largestShare(at func(thousandths int64) trial) (int64, Obstacle) {
	if at(wholeShare).passes() {
		return wholeShare, Obstacle{}
	}
	share := percent * push(func(percents int64) trial { return at(percent * percents) }, 0, wholeShare/percent)

	// A patient search may get further than the hurried ones. One that fails costs many that
	// pass, so this climbs by even steps, and fails once at each size of step.
	for share+percent < wholeShare && at(share+percent).passes() {
		share += percent
	}
	for {
		obstacle := at(share + 1).obstacle()
		if obstacle.Cause != NoCause || share+1 == wholeShare {
			return share, obstacle
		}
		share++
	}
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
