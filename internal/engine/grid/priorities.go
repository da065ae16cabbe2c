package grid

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"mcsched/task"
)

func (g *Grid) addPriorities(request Request) (err error) {
	switch {
	case request.Priorities != nil:
		g.Problem.Priorities, err = g.ranks(request.Priorities)
	case request.OwnPriorities:
		g.Problem.Priorities, err = g.ownRanks()
	}
	return err
}

// ranks turns every task's name, highest priority first, into the priorities of the problem's tasks.
func (g *Grid) ranks(names []string) ([]int, error) {
	rankOf := make(map[string]int, len(names))
	for k, name := range names {
		rankOf[name] = k + 1
	}
	tooMany := len(rankOf) < len(names) || len(names) > len(g.Set.Tasks)
	priorities := make([]int, len(g.Index))
	for i := range priorities {
		priorities[i] = rankOf[g.Name(i)]
		if priorities[i] == 0 || tooMany {
			return nil, fmt.Errorf("the priorities must name each task once, highest first; "+
				"check %q and the others", g.Name(i))
		}
	}
	return priorities, nil
}

// ownRanks numbers the set's own priorities from 1, the highest, without gaps. Equal ones stay equal.
// An interrupt needs none, since it runs above them all.
func (g *Grid) ownRanks() ([]int, error) {
	hasPriority := func(place int) bool { return g.Set.Tasks[place].Priority.Given() }
	if len(g.Index) > 0 && !slices.ContainsFunc(g.Index, hasPriority) {
		return nil, errors.New("no task has a priority; add a priority column, or give Options.Priorities")
	}
	numbers := make([]int, len(g.Index))
	for i, place := range g.Index {
		if !hasPriority(place) {
			return nil, &task.Error{Index: place, Name: g.Name(i), Cause: "it has no priority; give every task one"}
		}
		numbers[i] = g.Set.Tasks[place].Priority.Number()
	}
	levels := slices.Compact(slices.Sorted(slices.Values(numbers)))
	if g.Set.TopPriority == "" {
		return nil, errors.New("the priorities have no stated direction, and kernels disagree on it; " +
			"give ReadOptions.TopPriority smallest or largest, or the key top_priority")
	}

	ranks := make([]int, len(numbers))
	for i, number := range numbers {
		smaller, _ := slices.BinarySearch(levels, number)
		ranks[i] = 1 + smaller
		if g.Set.TopPriority == task.Largest {
			ranks[i] = len(levels) - smaller
		}
	}
	return ranks, nil
}

// Ranked returns the names of the problem's tasks, highest priority first. Equal ones are in input order.
func (g *Grid) Ranked(priorities []int) []string {
	order := make([]int, len(priorities))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(priorities[a], priorities[b]) })
	names := make([]string, len(order))
	for k, i := range order {
		names[k] = g.Name(i)
	}
	return names
}
