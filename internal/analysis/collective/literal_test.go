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

// dbfL is a task's demand in LO mode.
func dbfL(k model.Task, t Time) Time {
	return max(0, (floorDiv(t-k.Virtual, k.Period)+1)*k.BudgetLO)
}

// dbfH is a HI task's demand in HI mode, without a carry-over job.
func dbfH(k model.Task, t Time) Time {
	return max(0, (floorDiv(t-k.Deadline, k.Period)+1)*k.BudgetHI)
}

// co is CO, the most of its LO budget that a carry-over job has left at the switch.
func co(k model.Task, t Time) Time {
	return min(k.BudgetLO, t%k.Period-(k.Deadline-k.Virtual))
}

// dbfUN is what the unnecessary job, virtually due after the switch, runs before it.
func dbfUN(k model.Task, t1, t2 Time) Time {
	if k.Virtual > t1%k.Period && t1/k.Period*k.Period+k.Virtual <= t2 {
		return min(k.BudgetLO, t1%k.Period)
	}
	return 0
}

func caseOf(k model.Task, t1, t2 Time) int {
	t := t2 - t1
	gap := k.Deadline - k.Virtual
	switch {
	case !k.HI || t <= gap:
		return 1
	case gap < t%k.Period && t%k.Period < k.Deadline && t/k.Period*k.Period+k.Deadline <= t2:
		return 2
	}
	return 3
}

// literal is one of the two theorems, repaired or as printed.
type literal struct {
	theorem  theorem
	repaired bool
}

// lhs is the left side of the theorem, which must not exceed t2.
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
		dueAfter := floorDiv(t-k.Deadline, k.Period)
		dueInAll := floorDiv(t2-k.Deadline, k.Period)
		inside := max(0, dueInAll-dueAfter-1)*k.BudgetLO + k.BudgetLO
		outside := dbfH(k, t)
		if kind == 2 {
			inside -= co(k, t)
			outside += co(k, t) + k.BudgetHI - k.BudgetLO
			if l.repaired && t < k.Deadline {
				inside = max(inside, dbfL(k, t1)+dbfUN(k, t1, t2)-outside)
			}
		}
		before += inside
		after += outside
	}
	if l.theorem == theorem1 {
		return before + unnecessary + after
	}
	return min(t1, before+min(longest, unnecessary)) + after
}

// horizons returns bounds on t1 and t. Floating point is good enough for an
// oracle, with some to spare. Near full utilisation it takes two hyperperiods.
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
	if l.theorem == theorem1 {
		carried = budgets
	}
	bound := func(surplus, u float64) Time {
		byUtilisation := surplus / math.Max(1e-12, 1-u)
		byHyperperiod := float64(2*hyperperiod + tasks.LongestPeriod())
		return 2 + Time(math.Min(byUtilisation, byHyperperiod))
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
	end, _ := literal{theorem: theorem1}.horizons(tasks)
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

// ecdf is Algorithm 1.
func (l literal) ecdf(tasks model.Set) (virtuals []Time, ok bool) {
	tasks = tasks.Untightened()
	candidates := make([]bool, len(tasks))
	for i, k := range tasks {
		candidates[i] = k.HI && k.Deadline > k.BudgetLO
	}
	i := -1 // the task lowered last
	for {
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
		dem := l.lhs(tasks, t1, t2) - t2
		i = literalCandidate(tasks, candidates, t1, t2, dem)
		if i < 0 {
			i = literalCandidate(tasks, candidates, t1, t2, 0)
		}
		if i < 0 {
			return tasks.Virtuals(), false
		}
		tasks[i].Virtual--
		candidates[i] = tasks[i].Virtual-1 >= tasks[i].BudgetLO
	}
}

// literalCandidate is FINDCANDIDATE. It returns -1 if it finds none.
func literalCandidate(tasks model.Set, candidates []bool, t1, t2, dem Time) int {
	result := -1
	diff := Time(0)
	dec := Time(math.MaxInt64)
	for i, k := range tasks {
		if !candidates[i] || caseOf(k, t1, t2) != 2 || k.BudgetHI-k.BudgetLO < dem {
			continue
		}
		reach := (t2-t1)%k.Period - (k.Deadline - k.Virtual)
		overrun := k.BudgetHI - k.BudgetLO
		if reach < dec || reach == dec && overrun > diff {
			result = i
			dec = reach
			diff = overrun
		}
	}
	return result
}
