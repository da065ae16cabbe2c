package explore

import (
	"math"
	"slices"

	"mcsched/internal/model"
)

// This file turns a system into the tables that a search reads.

const (
	// longestTime leaves room for sums of a few times in a tick.
	longestTime = 1 << 26
	// mostRows is how many tasks and interrupts could fit in a state, each with a bit and its guard.
	mostRows = packedWords * wordBits / 2
	// beforeAll and afterAll are beyond every urgency, span and ceiling.
	beforeAll tick = math.MinInt32 / 2
	afterAll  tick = math.MaxInt32 / 2
)

// mode indexes what differs between the two modes.
type mode uint8

const (
	modeLO mode = iota
	modeHI
)

// taskRules is a task in ticks.
type taskRules struct {
	period, jitter, blocking tick
	// limit is the age at which an unfinished job is late: the deadline, or the cap on responses.
	limit  tick
	budget [2]tick
	// order is what a job's urgency adds to its arrival. Under AMC it is the whole urgency:
	// twice the priority, so that a holder fits in just ahead of its ceiling.
	order [2]tick
	// span is what a ceiling is compared with. Under AMC it is the order.
	span [2]tick
	// locks are the sections that can last past the end of a tick. No other has any effect.
	locks []lock

	hi, unbroken bool
}

func (t *taskRules) canOverrun() bool { return t.budget[modeHI] > t.budget[modeLO] }

// runsIn reports whether the task's releases are admitted.
func (t *taskRules) runsIn(m mode) bool { return t.hi || m == modeLO }

// lock is a task's section.
type lock struct {
	resource int
	length   tick
	// ceiling is beforeAll for the processor.
	ceiling [2]tick
}

// handlerRules is an interrupt in ticks.
type handlerRules struct{ period, cost, jitter tick }

// rules is a question in ticks.
type rules struct {
	tasks    []taskRules
	handlers []handlerRules
	underAMC bool
	// loose says that a known job's arrival is only the earliest that it can have had (reduction 7).
	loose bool
	// longestStall is 0 if there is no adversary.
	longestStall tick
	// longestWait is how long handlers can run on end before some job is late.
	longestWait tick
}

// newRules also reports whether every time is short enough.
func newRules(q question) (r rules, fits bool) {
	if len(q.system.Tasks)+len(q.system.Interrupts) > mostRows {
		return r, false
	}
	fits = true
	ticks := func(t Time) tick {
		fits = fits && t <= longestTime
		return tick(t)
	}

	r.underAMC = q.priorities != nil
	r.tasks = make([]taskRules, len(q.system.Tasks))
	for i, task := range q.system.Tasks {
		t := &r.tasks[i]
		t.period, t.jitter = ticks(task.Period), ticks(task.Jitter)
		t.limit = ticks(max(task.Deadline, q.responseCap))
		t.budget = [2]tick{ticks(task.BudgetLO), ticks(task.BudgetHI)}
		t.order = [2]tick{ticks(task.Virtual), ticks(task.Deadline)}
		t.span = [2]tick{t.order[modeLO] - t.jitter, t.order[modeHI] - t.jitter}
		t.hi, t.unbroken = task.HI, task.NonPreemptive
		if r.underAMC {
			order := ticks(2 * Time(q.priorities[i]))
			t.order = [2]tick{order, order}
			t.span = t.order
		}
		if q.stalls {
			t.blocking = ticks(task.Blocking)
		}
		r.longestStall = max(r.longestStall, t.blocking)
		r.longestWait = max(r.longestWait, t.period+t.limit)
	}
	for _, source := range q.system.Interrupts {
		r.handlers = append(r.handlers, handlerRules{ticks(source.Period), ticks(source.Cost), ticks(source.Jitter)})
	}
	r.addLocks(q.system)
	return r, fits
}

func (r *rules) addLocks(system model.System) {
	sections := system.AllSections()
	// A ceiling is the least span of the resource's users in each mode. Under AMC all count in both.
	ceilings := slices.Repeat([][2]tick{{afterAll, afterAll}}, system.Resources())
	ceilings[model.Processor] = [2]tick{beforeAll, beforeAll}
	for _, section := range sections {
		user, ceiling := &r.tasks[section.Task], &ceilings[section.Resource]
		for m := modeLO; m <= modeHI; m++ {
			if r.underAMC || user.runsIn(m) {
				ceiling[m] = min(ceiling[m], user.span[m])
			}
		}
	}

	for _, section := range sections {
		task := &r.tasks[section.Task]
		length := tick(min(section.Length, Time(task.budget[modeHI])))
		if length > 1 {
			task.locks = append(task.locks, lock{section.Resource, length, ceilings[section.Resource]})
		}
	}
}

// datesJobs reports whether a known job's arrival is exact, and decides the order of jobs.
func (r *rules) datesJobs() bool { return !r.underAMC && !r.loose }

// urgency orders the jobs, least first.
func (r *rules) urgency(i int, arrival tick, m mode) tick {
	if r.underAMC {
		return r.tasks[i].order[m]
	}
	return arrival + r.tasks[i].order[m]
}
