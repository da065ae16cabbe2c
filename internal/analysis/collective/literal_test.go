package collective

import (
	"math"

	"mcsched/internal/model"
)

// This file follows the paper line by line and visits every tick.

func floorDiv(a, b Time) Time {
	if a%b < 0 {
		return a/b - 1
	}
	return a / b
}

func dbfL(k model.Task, t Time) Time { return max(0, (floorDiv(t-k.Virtual, k.Period)+1)*k.BudgetLO) }
func dbfH(k model.Task, t Time) Time { return max(0, (floorDiv(t-k.Deadline, k.Period)+1)*k.BudgetHI) }
func co(k model.Task, t Time) Time   { return min(k.BudgetLO, t%k.Period-(k.Deadline-k.Virtual)) }

func dbfUN(k model.Task, t1, t2 Time) Time {
	if k.Virtual > t1%k.Period && t1/k.Period*k.Period+k.Virtual <= t2 {
		return min(k.BudgetLO, t1%k.Period)
	}
	return 0
}

func caseOf(k model.Task, t1, t2 Time) int {
	t, gap := t2-t1, k.Deadline-k.Virtual
	switch {
	case !k.HI || t <= gap:
		return 1
	case gap < t%k.Period && t%k.Period < k.Deadline && t/k.Period*k.Period+k.Deadline <= t2:
		return 2
	}
	return 3
}

// literal is one of the two theorems, repaired or as printed.
type literal struct{ improved, repaired bool }

func (l literal) lhs(tasks model.Set, t1, t2 Time) Time {
	var before, after, unnecessary, longest Time
	t := t2 - t1
	for _, k := range tasks {
		kind := caseOf(k, t1, t2)
		if kind == 1 {
			before += dbfL(k, t1)
			unnecessary += dbfUN(k, t1, t2)
			longest = max(longest, k.Virtual)
			continue
		}
		inside := max(0, floorDiv(t2-k.Deadline, k.Period)-floorDiv(t-k.Deadline, k.Period)-1)*k.BudgetLO + k.BudgetLO
		outside := dbfH(k, t)
		if kind == 2 {
			inside -= co(k, t)
			outside += co(k, t) + k.BudgetHI - k.BudgetLO
			if l.repaired && t < k.Deadline {
				inside = max(inside, dbfL(k, t1)+dbfUN(k, t1, t2)-outside)
			}
		}
		before, after = before+inside, after+outside
	}
	if !l.improved {
		return before + unnecessary + after
	}
	return min(t1, before+min(longest, unnecessary)) + after
}

// horizons returns bounds on t1 and t. Floating point is good enough for an
// oracle, with a margin. Near full utilisation it takes two hyperperiods.
func (l literal) horizons(tasks model.Set) (lead, length Time) {
	var uLO, uHI, budgets, carried float64
	hyperperiod := Time(1)
	for _, k := range tasks {
		hyperperiod = min(1e12, hyperperiod/model.GCD(hyperperiod, k.Period)*k.Period)
		uLO += float64(k.BudgetLO) / float64(k.Period)
		budgets += float64(k.BudgetLO)
		if k.HI {
			uHI += float64(k.BudgetHI) / float64(k.Period)
			budgets += float64(k.BudgetHI)
			carried += float64(k.BudgetHI*(k.Period-k.Deadline+k.Virtual)) / float64(k.Period)
		}
	}
	if !l.improved {
		carried = budgets
	}
	bound := func(surplus, u float64) Time {
		return 2 + Time(math.Min(surplus/math.Max(1e-12, 1-u), float64(2*hyperperiod+tasks.LongestPeriod())))
	}
	return bound(budgets, uLO), bound(carried, uHI)
}

func (l literal) leastPair(tasks model.Set) (t1, t2 Time, found bool) {
	leastGap := Time(math.MaxInt32)
	for _, k := range tasks {
		if k.HI {
			leastGap = min(leastGap, k.Deadline-k.Virtual)
		}
	}
	lead, length := l.horizons(tasks)
	for t2 := range lead + length {
		for t1 := max(0, t2-length); t1 < min(lead, t2-leastGap); t1++ {
			if l.lhs(tasks, t1, t2) > t2 {
				return t1, t2, true
			}
		}
	}
	return 0, 0, false
}

func proposition1(tasks model.Set) bool {
	end, _ := literal{}.horizons(tasks)
	for t := range end {
		var sum Time
		for _, k := range tasks {
			sum += dbfL(k, t)
		}
		if sum > t {
			return false
		}
	}
	return true
}

func (l literal) ecdf(tasks model.Set) (virtuals []Time, ok bool) {
	tasks = tasks.Untightened()
	candidates := make([]bool, len(tasks))
	for i, k := range tasks {
		candidates[i] = k.HI && k.Deadline > k.BudgetLO
	}
	for i := -1; ; {
		if !proposition1(tasks) {
			if i < 0 {
				return tasks.Virtuals(), false
			}
			tasks[i].Virtual++
			candidates[i] = false
		}
		t1, t2, fails := l.leastPair(tasks)
		if !fails || t1 == 0 {
			return tasks.Virtuals(), !fails
		}
		if i = literalCandidate(tasks, candidates, t1, t2, l.lhs(tasks, t1, t2)-t2); i < 0 {
			i = literalCandidate(tasks, candidates, t1, t2, 0)
		}
		if i < 0 {
			return tasks.Virtuals(), false
		}
		tasks[i].Virtual--
		candidates[i] = tasks[i].Virtual-1 >= tasks[i].BudgetLO
	}
}

func literalCandidate(tasks model.Set, candidates []bool, t1, t2, dem Time) int {
	result, diff, dec := -1, Time(0), Time(math.MaxInt64)
	for i, k := range tasks {
		if !candidates[i] || caseOf(k, t1, t2) != 2 || k.BudgetHI-k.BudgetLO < dem {
			continue
		}
		if reach := (t2-t1)%k.Period - (k.Deadline - k.Virtual); reach < dec {
			dec, result, diff = reach, i, k.BudgetHI-k.BudgetLO
		} else if reach == dec && k.BudgetHI-k.BudgetLO > diff {
			result, diff = i, k.BudgetHI-k.BudgetLO
		}
	}
	return result
}
