// Package hunt looks for a missed deadline in sets too large to explore. It
// lines releases up as a worst case would, and simulates. Finding none proves nothing.
package hunt

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"mcsched/internal/model"
	"mcsched/internal/truth/sim"
	"mcsched/internal/work"
)

// Time is short for [model.Time].
type Time = model.Time

const (
	// maxJobs bounds one scenario.
	maxJobs = 2_000_000
	// switchesTried is how many switches are tried for one pattern of releases.
	switchesTried = 4
	// patternsPerBudget limits the patterns tried, for sets so small that work does not.
	patternsPerBudget = 5000
)

// Found is the worst scenario that a hunt came across.
type Found struct {
	// Scenario is nil if no run had a miss or a switch.
	Scenario *model.Scenario
	// Job is the one that missed, or else the HI job that came closest.
	Job    model.Miss
	Misses bool
}

// pattern is releases, a period apart, in an interval that starts at 0.
type pattern struct {
	end     Time
	offsets []Time
	order   []int
}

type hunter struct {
	meter    *work.Meter
	tasks    model.Set
	kernel   sim.Kernel
	random   *rand.Rand
	growing  []int // the tasks that can overrun
	best     Found
	pressure float64 // the share of its deadline that best's job used
}

// Search tries the pattern that a failed test points to, if hint is not nil, then
// seeded variations, until it finds a miss or has spent the budget.
func Search(meter *work.Meter, tasks model.Set, hint *model.Overload, budget int64) Found {
	return SearchUnder(meter, tasks, sim.Kernel{}, hint, budget)
}

// SearchUnder is Search for another kernel.
func SearchUnder(meter *work.Meter, tasks model.Set, kernel sim.Kernel, hint *model.Overload, budget int64) Found {
	h := &hunter{meter: meter, tasks: tasks, kernel: kernel, random: rand.New(rand.NewPCG(1, 2))}
	for i := range tasks {
		if tasks[i].Overrun() > 0 {
			h.growing = append(h.growing, i)
		}
	}
	meter.Within(budget, func() {
		for round := 0; len(tasks) > 0 && !h.best.Misses && int64(round) < max(8, budget/patternsPerBudget); round++ {
			meter.Spend(20 * len(tasks))
			end, switchAt := h.interval(hint, round)
			if p, ok := h.lineUp(end, switchAt, round); ok {
				h.try(p, switchAt)
			}
		}
	})
	return h.best
}

func (h *hunter) upTo(limit Time) Time { return Time(h.random.Uint64N(uint64(limit) + 1)) }

// interval picks when the miss is to be, and roughly when the switch is, or -1 for any time.
func (h *hunter) interval(hint *model.Overload, round int) (end, switchAt Time) {
	if hint != nil && round%2 == 0 {
		end, switchAt = hint.Length, hint.Switch
		if hint.Mode == model.ModeHI {
			switchAt = h.upTo(h.tasks[h.random.IntN(len(h.tasks))].Deadline)
			end += switchAt
		}
		if round < 4 || h.random.IntN(2) == 0 {
			return end, switchAt
		}
		return end + h.upTo(end>>h.random.IntN(8)), -1
	}
	task := &h.tasks[h.random.IntN(len(h.tasks))]
	if len(h.growing) > 0 && h.random.IntN(4) > 0 {
		task = &h.tasks[h.growing[h.random.IntN(len(h.growing))]]
	}
	end = task.Deadline + task.Period*max(0, h.upTo(5)-3)
	if other := &h.tasks[h.random.IntN(len(h.tasks))]; h.random.IntN(3) > 0 {
		// The task's virtual deadline falls on one of the other's, or just after.
		virtual := end - task.Gap()
		end += (max(0, virtual-other.Virtual)+other.Period-1)/other.Period*other.Period + other.Virtual - virtual
	}
	return end, -1
}

// lineUp starts LO tasks at 0 and gives HI tasks a deadline at the end, except
// for some that do more harm by starting at 0 too.
func (h *hunter) lineUp(end, switchAt Time, round int) (p pattern, ok bool) {
	p = pattern{end: end, offsets: make([]Time, len(h.tasks)), order: h.random.Perm(len(h.tasks))}
	var jobs Time
	for i, task := range h.tasks {
		if jobs += min(maxJobs, end/task.Period+1); task.HI && end >= task.Deadline {
			early := task.Overrun() == 0 || switchAt >= 0 && end-switchAt <= task.Gap()
			if flip := round > 1 && h.random.IntN(6) == 0; early == flip || early && end-switchAt > task.Gap() && round%4 >= 2 {
				p.offsets[i] = (end - task.Deadline) % task.Period
			}
		}
	}
	slices.SortStableFunc(p.order, func(a, b int) int { // Ties go against the tasks that can overrun.
		return cmp.Compare(min(1, h.tasks[a].Overrun()), min(1, h.tasks[b].Overrun()))
	})
	return p, jobs <= maxJobs && end < model.MaxHorizon
}

// try runs a pattern without an overrun, then with some of the possible first ones.
func (h *hunter) try(p pattern, switchAt Time) {
	type chance struct {
		at   Time
		rank float64
	}
	var chances []chance
	h.run(p, model.MaxHorizon, func(e sim.Event) {
		task := &h.tasks[e.Task]
		if e.Kind != sim.Finished || task.Overrun() == 0 || e.To > p.end {
			return
		}
		rank := float64(max(e.To-switchAt, 2*(switchAt-e.To)))
		if switchAt < 0 { // Large overruns first.
			rank = h.random.Float64() / float64(task.Overrun())
		}
		at, _ := slices.BinarySearchFunc(chances, rank, func(c chance, rank float64) int { return cmp.Compare(c.rank, rank) })
		chances = slices.Insert(chances, at, chance{e.To, rank})
		chances = chances[:min(len(chances), switchesTried)]
	})
	for _, c := range chances {
		if !h.best.Misses {
			h.run(p, c.at, nil)
		}
	}
}

// run simulates with every HI job at its HI budget from an instant on, and keeps
// the scenario if it is the worst so far.
func (h *hunter) run(p pattern, overrunFrom Time, observe func(sim.Event)) {
	scenario := &model.Scenario{Scale: 1, TieOrder: p.order, Priorities: h.kernel.Priorities}
	for i, task := range h.tasks {
		count := (max(1, p.end-p.offsets[i]) + task.Period - 1) / task.Period
		scenario.Bursts = append(scenario.Bursts, model.Burst{Task: i, Release: p.offsets[i], Execution: task.BudgetHI, Count: count})
	}
	config := sim.Scripted(h.tasks, scenario)
	config.Kernel = h.kernel
	config.OverrunFrom, config.Observe = overrunFrom, observe
	report := sim.Run(h.meter, config)
	found := Found{Job: report.Tightest, Misses: report.FirstMiss != nil}
	if found.Misses {
		if found.Job = *report.FirstMiss; 0 < found.Job.Deadline && found.Job.Deadline < p.end { // Later jobs only lengthen the story.
			p.end = found.Job.Deadline
			h.run(p, overrunFrom, nil)
			return
		}
	} else if found.Job.Finish == 0 {
		return
	}
	pressure := float64(found.Job.Finish-found.Job.Release) / float64(found.Job.Deadline-found.Job.Release)
	if found.Misses || pressure > h.pressure {
		found.Scenario = h.record(scenario, overrunFrom)
		h.best, h.pressure = found, pressure
	}
}

// record writes down the execution times that a run with overrunFrom comes to.
func (h *hunter) record(scenario *model.Scenario, overrunFrom Time) *model.Scenario {
	within := make([]Time, len(h.tasks)) // how many jobs keep to the LO budget
	config := sim.Scripted(h.tasks, scenario)
	config.Kernel = h.kernel
	config.OverrunFrom, config.Observe = overrunFrom, func(e sim.Event) {
		if (e.Kind == sim.Finished || e.Kind == sim.Dropped) && e.Executed <= h.tasks[e.Task].BudgetLO {
			within[e.Task]++
		}
	}
	sim.Run(h.meter, config)
	recorded := &model.Scenario{Scale: 1, TieOrder: scenario.TieOrder, Priorities: h.kernel.Priorities}
	for i, all := range scenario.Bursts {
		task := &h.tasks[i]
		recorded.Bursts = append(recorded.Bursts,
			model.Burst{Task: i, Release: all.Release, Execution: task.BudgetLO, Count: within[i]},
			model.Burst{Task: i, Release: all.Release + within[i]*task.Period, Execution: task.BudgetHI, Count: all.Count - within[i]})
	}
	recorded.Bursts = slices.DeleteFunc(recorded.Bursts, func(b model.Burst) bool { return b.Count == 0 })
	return recorded
}
