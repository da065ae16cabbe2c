package margin

import (
	"cmp"
	"context"
	"math/big"
	"slices"

	"mcsched/task"
)

// keepWhole splits some tasks of a set that passes. The set is proved with all of kept whole, while the rest
// have the service that they give. It takes the lightest first, which tends to keep the most tasks, and ends
// when its purse is empty.
func (s *Study) keepWhole(scout *scout, places []int, purse int64) (kept, rest []int) {
	k := keeper{scout: scout, study: s, purse: purse, end: scout.meter.Spent() + purse, kept: []int{}, rest: []int{}}
	var open []int
	for _, i := range s.lightestFirst(places) {
		if isKept(s.set.Tasks[i]) {
			k.kept = append(k.kept, i)
		} else {
			open = append(open, i)
		}
	}
	open = k.keepLightest(open)
	for _, stance := range slices.Clone(k.stances) {
		open = k.keepEach(open, stance)
	}
	k.rest = append(k.rest, open...)
	slices.Sort(k.kept)
	slices.Sort(k.rest)
	return k.kept, k.rest
}

// keeper has the tasks that are proved together, and those that no search can add to them.
type keeper struct {
	*scout
	study *Study
	// The purse is empty once the meter reaches end.
	purse, end int64
	kept, rest []int
}

func (k *keeper) with(more ...int) trial { return k.study.keeping(k.ctx, slices.Concat(k.kept, more)) }

// keepLightest keeps as many from the front as a bisection proves at once, and returns the others.
func (k *keeper) keepLightest(open []int) []int {
	most := boundary(0, int64(len(open))+1, func(count int64) bool { return k.with(open[:count]...).isPlausible() })
	count := boundary(0, most+1, func(count int64) bool {
		return k.ask(k.with(open[:count]...), k.stances[0], k.allowanceFrom(k.purse)).passed()
	})
	k.kept = append(k.kept, open[:count]...)
	return open[count:]
}

// keepEach tries one task at a time, while the purse lasts. It returns those that are still in doubt.
func (k *keeper) keepEach(open []int, stance int) (inDoubt []int) {
	for place, i := range open {
		left := k.end - k.meter.Spent()
		if left < k.purse/briefShare || k.ctx.Err() != nil {
			return append(inDoubt, open[place:]...)
		}
		switch made := k.ask(k.with(i), stance, min(left, k.allowanceFrom(k.purse))); {
		case made.passed():
			k.kept = append(k.kept, i)
		case made.isCertain():
			k.rest = append(k.rest, i)
		default:
			inDoubt = append(inDoubt, i)
		}
	}
	return inDoubt
}

// lightestFirst orders a copy of some places by their tasks' loads.
func (s *Study) lightestFirst(places []int) []int {
	loads := make(map[int]float64, len(places))
	for _, i := range places {
		loads[i] = load(s.set.Tasks[i])
	}
	return slices.SortedStableFunc(slices.Values(places), func(i, j int) int { return cmp.Compare(loads[i], loads[j]) })
}

// keeping is the trial of analyze --keep.
func (s *Study) keeping(ctx context.Context, places []int) trial {
	names := make([]string, len(places))
	for k, i := range places {
		names[k] = s.set.TaskName(i)
	}
	set, err := s.set.Keep(names...)
	if err != nil {
		return trial{}
	}
	return s.try(ctx, set)
}

func isKept(t task.Task) bool {
	_, period, _ := t.Degraded()
	return hasWholeBudget(t) && period.Compare(t.Period) == 0
}

// load is about the task's utilisation at its own budget. It only orders and guesses.
func load(t task.Task) float64 { return ratio(largestBudget(t), t.Period) }

// ratio is the nearest float to a quotient, and so the same on any machine.
func ratio(part, whole task.Time) float64 {
	quotient, _ := new(big.Rat).Quo(part.Rat(), whole.Rat()).Float64()
	return quotient
}
