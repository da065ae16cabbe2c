package fixedprio

import (
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// For a few independent tasks with D ≤ T, making a class takes longer than the published equations do.
// Experiments ask about millions of such sets, so the assignment tries those equations first.

// plainPatience is how many rounds they get. A slower recurrence needs the look at its utilisation.
const plainPatience = 4 * patience

// plainTrial is a task of such a set, below the others that are not yet placed.
type plainTrial struct {
	meter     *work.Meter
	test      Test
	tasks     model.Set
	estimates []Time
	// roughly is as in a [class].
	roughly bool

	task  *model.Task
	above []int
	// gaveUp says that a recurrence ran out of rounds, so that no answer counts.
	gaveUp bool
}

func isSmallAndPlain(p *model.Problem) bool {
	return len(p.Tasks) <= sieveFrom && (model.BaseModel | model.GivenPriorities).Has(p.Features())
}

// assignPlain places all the tasks that it can. It reports false if it gave up on the rest.
func (test Test) assignPlain(meter *work.Meter, p *model.Problem, a *assignment) bool {
	t := plainTrial{meter: meter, test: test, tasks: p.Tasks, roughly: p.Glance > 0}
	if test == Vestal {
		t.estimates = p.Estimates
	}
	var room [sieveFrom]int
	for k := 0; k < len(a.unplaced); k++ {
		t.task = &t.tasks[a.unplaced[k]]
		last := len(a.unplaced) - 1
		copy(room[:], a.unplaced)
		room[k] = room[last]
		t.above = room[:last]

		response := t.responses()
		if t.gaveUp {
			return false
		}
		if response.Within(t.task.Deadline) {
			a.place(k, response)
			k = -1
		}
	}
	return true
}

// responses returns the task's. One beyond its deadline is [model.Unbounded].
func (t *plainTrial) responses() model.Response {
	normal := t.solve(allNormal, 0, t.task.BudgetLO, t.task.BudgetLO)
	switch {
	case !t.task.HI || normal == model.Unbounded:
		return model.Response{LO: normal}
	case t.test == AMCMax && t.roughly:
		return model.Response{LO: normal, HI: t.worst(0, normal-1, t.task.Deadline)}
	case t.test == AMCMax:
		return model.Response{LO: normal, HI: t.worst(0, normal-1, normal)}
	case t.test == AMCRtb:
		return model.Response{LO: normal, HI: t.between(0, normal-1)}
	}
	return model.Response{LO: normal, HI: t.solve(allLargest, 0, t.task.BudgetHI, normal)}
}

// between bounds the response for every switch from first to last, as [switches.between] does.
func (t *plainTrial) between(first, last Time) Time {
	fixed := t.task.BudgetHI
	for _, j := range t.above {
		if other := &t.tasks[j]; !other.HI {
			fixed += releases(other, last+1) * other.BudgetLO // In all, this is less than RLO.
		}
	}
	return t.solve(switched, first, fixed, max(fixed, last+1))
}

// worst is [switches.worst].
func (t *plainTrial) worst(first, last, known Time) Time {
	earliest, latest := last+1, Time(0)
	if first == 0 {
		earliest = 0
	}
	for _, j := range t.above {
		if other := &t.tasks[j]; !other.HI {
			latest = max(latest, (releases(other, last+1)-1)*other.Period)
			if first > 0 {
				earliest = min(earliest, releases(other, first)*other.Period)
			}
		}
	}
	if earliest > latest {
		return known
	}
	bound := t.between(earliest, latest)
	if earliest == latest || bound <= known || t.gaveUp {
		return max(bound, known)
	}

	middle := earliest + (latest-earliest)/2
	known = t.worst(middle+1, latest, known)
	if known == model.Unbounded {
		return known
	}
	return t.worst(earliest, middle, known)
}

// solve returns the least instant from start on that holds the fixed work and the jobs above.
func (t *plainTrial) solve(in phase, k, fixed, start Time) Time {
	for instant, round := start, 0; instant <= t.task.Deadline; round++ {
		if round == plainPatience {
			t.gaveUp = true
			break
		}
		t.meter.Spend(len(t.above) + 1)
		needed := fixed + t.jobsAbove(in, k, instant)
		if needed <= instant {
			return instant
		}
		instant = needed
	}
	return model.Unbounded
}

// jobsAbove is [trial.jobsAbove]. It stops once the sum is beyond the deadline.
func (t *plainTrial) jobsAbove(in phase, k, length Time) (sum Time) {
	for _, j := range t.above {
		other := &t.tasks[j]
		switch {
		case in == allNormal:
			sum += releases(other, length) * other.BudgetLO
		case in == allLargest && t.estimates != nil:
			sum += releases(other, length) * min(max(other.BudgetHI, t.estimates[j]), other.Period)
		case in == allLargest:
			sum += releases(other, length) * other.BudgetHI
		case other.HI:
			overrunning := releases(other, length+min(0, other.Deadline-k))
			sum += releases(other, length)*other.BudgetLO + overrunning*other.Overrun()
		}
		if sum > t.task.Deadline {
			break
		}
	}
	return sum
}

// releases returns ⌈length/T⌉ for a positive length.
func releases(task *model.Task, length Time) Time {
	if length <= task.Period {
		return 1
	}
	return (length-1)/task.Period + 1
}
