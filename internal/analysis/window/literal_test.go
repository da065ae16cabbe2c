package window

import (
	"slices"

	"mcsched/internal/analysis/demand"
	"mcsched/internal/analysis/ekbergyi"
	"mcsched/internal/model"
	"mcsched/internal/testsets"
)

// This file follows docs/window.md line by line, in discrete time, and visits every tick.

func floorDiv(a, b Time) Time {
	if a%b < 0 {
		return a/b - 1
	}
	return a / b
}

// reachAndAge returns zeros for a task that can carry no job over a switch at t.
func reachAndAge(k model.Task, t Time) (reach, age Time) {
	m := t % k.Period
	if k.HI && k.Gap() < m && m < k.Deadline {
		return m - k.Gap(), k.Deadline - m
	}
	return 0, 0
}

const noSuspect = -1

// holds evaluates the three conditions with the given tasks carried.
// The suspect, if there is one, is taken to be a gainer.
func holds(tasks model.Set, t, x, w Time, carried []int, suspect int) bool {
	suspectReach, suspectAge := x, Time(0)
	if suspect != noSuspect {
		suspectReach, suspectAge = reachAndAge(tasks[suspect], t)
	}
	var base, sumMost, sumKept, overruns, pending Time
	for i, k := range tasks {
		var ran Time
		for j := Time(0); j*k.Period+k.Virtual <= w+x; j++ {
			open := w
			if j*k.Period+k.Virtual > w+suspectReach {
				open -= suspectAge
			}
			ran += min(k.BudgetLO, max(0, open-j*k.Period))
		}
		most, kept := ran, ran
		if k.HI && t >= k.Deadline {
			dueAfter := floorDiv(t-k.Deadline, k.Period) + 1
			dueInAll := floorDiv(w+t-k.Deadline, k.Period) + 1
			base += dueAfter * k.BudgetHI
			kept = min(ran, (dueInAll-dueAfter)*k.BudgetLO)
		}
		if slices.Contains(carried, i) {
			reach, age := reachAndAge(k, t)
			c := (floorDiv(w-age, k.Period) + 1) * k.BudgetLO
			most = max(most, c)
			kept = max(kept, c+k.Overrun())
			overruns += k.Overrun()
			pending += min(k.BudgetLO, reach)
		}
		sumMost += most
		sumKept += kept
	}

	condition1 := sumMost > w
	condition2 := base+sumKept > t+w
	condition3 := base+overruns+min(x, pending) > t
	return condition1 && condition2 && condition3
}

// violates reports whether the conditions still hold once no more tasks can be ruled out.
func violates(tasks model.Set, t, x, w Time) bool {
	var carried []int
	for i, k := range tasks {
		reach, age := reachAndAge(k, t)
		if reach > 0 && reach <= x && age <= w {
			carried = append(carried, i)
		}
	}
	for holds(tasks, t, x, w, carried, noSuspect) {
		out := slices.IndexFunc(carried, func(i int) bool { return !holds(tasks, t, x, w, carried, i) })
		if out < 0 {
			return true
		}
		carried = slices.Delete(carried, out, out+1)
	}
	return false
}

// literalPasses needs each mode to fit on its own.
func literalPasses(tasks model.Set) bool {
	inLO := demand.InLO(tasks)
	busy := inLO.BusyPeriod(testsets.Meter(), inLO.Utilisation()).End
	for t := range 2*ekbergyi.Horizon(tasks, nil).End + tasks.LongestPeriod() {
		for _, k := range tasks {
			x, age := reachAndAge(k, t)
			for w := age; x > 0 && w <= busy; w++ {
				if violates(tasks, t, x, w) {
					return false
				}
			}
		}
	}
	return true
}
