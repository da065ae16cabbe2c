package margin

import (
	"context"
	"math"
	"slices"

	"mcsched/internal/exact"
	"mcsched/task"
)

// This file finds the changes that make a set pass: docs/margins.md, "Short searches".

const (
	// sizeScale keeps four places of a change's size.
	sizeScale = 1e4
	// Each size that is tried is at most so much of the one before.
	sizeStep = 0.999
	// These are ratios of sizes too: how near to a failure a search ends, and how far off a guess
	// may be, with a neighbour and without.
	changeCloseness   = 0.98
	changeStride      = 0.89
	firstChangeStride = 0.6
	// Each change gets work for every task of the set, of at least so many.
	changePerTask    = 6000
	fewestChangedFor = 16
	// Beyond 24 tasks it grows with their square, as one test costs, and from so many on again with their number.
	changePerPair = 250
	mostPairedFor = 100
	// A change below this size is one that a user may choose, and gets so many times the work.
	usefulSize = 0.6
	usefulWork = 2
)

// changeSearch finds those of some tasks that are alike.
type changeSearch struct {
	*scout
	study *Study
	purse int64
	// first is the stance that does best on most sets.
	first int
	// mayPress is for a set whose HI mode is overloaded. A change leaves that nearly full, where pressing does better.
	mayPress bool
	// relief has, for each key, the size of the last change times its task's load.
	relief map[string]float64
	// isRemoved has the tasks without which the set is proved.
	isRemoved map[int]bool
}

// changesInTurn finds, for some tasks, each kind of change that makes the set pass, as small as was proved.
// The heaviest goes first, and each starts from the one before. If ctx ends, some are missing or larger.
func (s *Study) changesInTurn(ctx context.Context, places []int, all [][]Change) {
	asItIs := s.try(ctx, s.set)
	c := changeSearch{scout: newScout(ctx, s.set, 1), study: s, purse: asItIs.changePurse()}
	c.first, c.relief, c.isRemoved = c.stances[0], map[string]float64{}, map[int]bool{}
	mode, overloaded := asItIs.plainlyOverloaded()
	c.mayPress = overloaded && mode > 0 && c.first != inFull

	isIdle := func(i int) bool { return !s.set.Tasks[i].BudgetLO.Positive() }
	byLoad := slices.DeleteFunc(s.lightestFirst(places), isIdle)
	slices.Reverse(byLoad)
	for _, i := range c.mayHelp(byLoad) {
		for _, r := range s.remedies(s.set.Tasks[i]) {
			if change, found := c.smallest(i, r); found {
				all[i] = append(all[i], change)
			}
		}
		if s.isBelowTop(s.set.Tasks[i]) && c.isRemoved[i] {
			all[i] = append(all[i], Change{Task: i, Key: Remove, Size: 1})
		}
	}
}

func (t trial) changePurse() int64 {
	if t.grid == nil {
		return 0
	}
	p := t.grid.Problem
	tasks := int64(min(max(fewestChangedFor, p.Items()), mostAllowedFor))
	return p.Allowance(t.relativeCost() * tasks * max(changePerTask, changePerPair*min(tasks, mostPairedFor)))
}

// proves is for a set whose failure loses a change.
func (c *changeSearch) proves(t trial) bool {
	made := c.ask(t, c.first, c.purse)
	if c.mayPress && !made.passed() && !made.isCertain() {
		made = c.ask(t, inFull, c.purse)
	}
	return made.passed()
}

// mayHelp leaves out those of some tasks without which the set still fails. No change to a task does more
// than its removal. So where the set fails even without them all, one failure rules them all out.
func (c *changeSearch) mayHelp(places []int) []int {
	if len(places) == 0 {
		return nil
	}
	rest := c.study.set
	rest.Tasks = nil
	for i, t := range c.study.set.Tasks {
		if !slices.Contains(places, i) {
			rest.Tasks = append(rest.Tasks, t)
		}
	}
	t := c.study.try(c.ctx, rest)
	isValid := t.grid != nil // What is left may be no set at all, and then rules nothing out.
	switch {
	case isValid && !c.proves(t):
		return nil
	case len(places) == 1:
		c.isRemoved[places[0]] = isValid
		return places
	}
	half := len(places) / 2
	return slices.Concat(c.mayHelp(places[:half]), c.mayHelp(places[half:]))
}

// smallest pushes a remedy from the first of its extremes that passes, towards the value as it is.
func (c *changeSearch) smallest(i int, r remedy) (change Change, found bool) {
	s, k := c.study, c.study.knob(c.ctx, i, r.edit)
	passing := slices.IndexFunc(r.extremes, func(extreme int64) bool {
		return direction(r.unchanged, extreme) == r.direction && c.proves(k.at(extreme))
	})
	if passing < 0 {
		return change, false
	}

	rungs, sizes := s.stepsBack(r, r.extremes[passing])
	p := pursuit{scout: c.scout, top: int64(len(rungs)), purse: c.purse}
	p.at = func(step int64) trial { return k.at(rungs[step]) }
	lastOf := func(size float64) int64 {
		return boundary(0, p.top, func(step int64) bool { return sizes[step] >= size })
	}
	stepsTo := func(step int64, ratio float64) int64 { return max(1, lastOf(sizes[step]*ratio)-step) }
	p.closeness = func(step int64) int64 { return stepsTo(step, changeCloseness) }

	weight := load(s.set.Tasks[i])
	likely, stride := sizes[0]/2, firstChangeStride
	if relief, known := c.relief[r.key]; known {
		likely, stride = relief/weight, changeStride
	}
	if likely < usefulSize {
		p.purse *= usefulWork
	}
	guess := lastOf(likely)
	p.run(guess, stepsTo(guess, stride))
	c.relief[r.key] = weight * sizes[p.good]

	from, to := r.now.In(s.tick.Unit()), s.valueAt(rungs[p.good])
	change = Change{Task: i, Key: r.key, Resource: r.resource, Mode: r.mode, From: from, To: to, Size: s.size(from, to)}
	return change, true
}

// stepsBack returns rungs from an extreme on, with the size of each change. Each is a little smaller than the last.
// A short search must be close in that size, whatever the value is.
func (s *Study) stepsBack(r remedy, extreme int64) (rungs []int64, sizes []float64) {
	now := float64(max(1, s.ticks(r.now)))
	for rung := extreme; rung != r.unchanged; rung -= r.direction {
		value := float64(threeDigits.value(rung))
		size := 1 - min(value, now)/max(value, now)
		if rung == extreme || size <= sizes[len(sizes)-1]*sizeStep {
			rungs, sizes = append(rungs, rung), append(sizes, size)
		}
	}
	return rungs, sizes
}

func (s *Study) size(from, to task.Time) float64 {
	grown := ratio(to, exact.Max(from, s.tick))
	return math.Round(sizeScale*(1-min(grown, 1/grown))) / sizeScale
}
