package explore

import (
	"cmp"
	"slices"

	"mcsched/internal/model"
)

// This file turns the path to a miss into a scenario that the simulator can replay.

// history is the path to a miss, as jobs. Its times count from the start.
type history struct {
	jobs []job
	runs []int // the job that ran in each tick
	open []int // each task's unfinished job, or none
}

// job is one job, or several that are released after the path's end.
type job struct {
	model.Burst
	finish Time // or 0 if it is unfinished
}

func (j *job) pendingAt(now Time) bool {
	finished := j.finish != 0 && j.finish <= now
	return j.Release <= now && !finished
}

// length returns the instant at which the path ends.
func (h *history) length() Time { return Time(len(h.runs)) }

// add returns the number of the new job.
func (h *history) add(burst model.Burst) int {
	h.jobs = append(h.jobs, job{Burst: burst})
	return len(h.jobs) - 1
}

// ensureOpen gives a task a job with the given release, unless it has an unfinished one.
func (h *history) ensureOpen(task int, release Time) {
	if h.open[task] == none {
		h.open[task] = h.add(model.Burst{Task: task, Release: release, Count: 1})
	}
}

// extend adds one tick to the path.
func (h *history) extend(tick move) {
	task := int(tick.task)
	h.ensureOpen(task, h.length()-Time(tick.age))
	h.runs = append(h.runs, h.open[task])

	running := &h.jobs[h.open[task]]
	running.Execution++
	if tick.ends {
		running.finish = h.length()
		h.open[task] = none
	}
}

// retrace returns the path from the start to the current state, and then one last tick.
func (e *explorer) retrace(last move) *history {
	moves := []move{last}
	for id := e.current; id != startNode; id = e.store.node(id).parent {
		moves = append(moves, e.store.node(id).move)
	}

	h := &history{open: slices.Repeat([]int{none}, len(e.tasks))}
	for _, tick := range slices.Backward(moves) {
		h.extend(tick)
	}
	return h
}

// missAtDeadline records that, in e.next, task late is at its deadline with work left.
func (e *explorer) missAtDeadline(last move, late int) {
	h := e.retrace(last)
	h.ensureOpen(late, h.length()+e.next.release[late]) // It may never have run.

	// Every unfinished job takes its whole budget.
	for i, open := range h.open {
		if open == none {
			continue
		}
		budget := e.tasks[i].BudgetLO
		if e.next.inHI {
			budget = e.tasks[i].BudgetHI
		}
		h.jobs[open].Execution = budget
	}
	e.conclude(h)
}

// missInHI records that a switch in e.next overloads the time from then to end.
// It adds the jobs that [afterSwitch.overload] counted.
func (e *explorer) missInHI(last move, end Time) {
	h := e.retrace(last)
	for i, task := range e.tasks {
		release := e.next.release[i] // of its first job that has not run
		if h.open[i] != none {
			h.jobs[h.open[i]].Execution = task.BudgetHI
			release += task.Period
		}

		due := release + task.Deadline
		if task.HI && due <= end {
			h.add(model.Burst{
				Task:      i,
				Release:   h.length() + release,
				Execution: task.BudgetHI,
				Count:     (end-due)/task.Period + 1,
			})
		}
	}
	e.conclude(h)
}

// conclude makes a history the search's result.
func (e *explorer) conclude(h *history) {
	e.result.Orders = h.orders()
	e.result.Scenario = &model.Scenario{
		Scale:      1,
		Bursts:     h.bursts(),
		Ties:       h.ties(e.tasks),
		Priorities: e.priorities,
	}
}

// bursts returns the jobs in order of release.
func (h *history) bursts() []model.Burst {
	bursts := make([]model.Burst, len(h.jobs))
	for i := range h.jobs {
		bursts[i] = h.jobs[i].Burst
	}
	slices.SortStableFunc(bursts, func(a, b model.Burst) int {
		return cmp.Compare(a.Release, b.Release)
	})
	return bursts
}

// orders returns what the path needs of the virtual deadlines: that each job
// that runs is at least as urgent as those that wait.
func (h *history) orders() []Order {
	var orders orderSet
	for tick, index := range h.runs {
		running := &h.jobs[index]
		for i := range h.jobs {
			other := &h.jobs[i]
			if other.Task != running.Task && other.pendingAt(Time(tick)) {
				orders.require(running.Task, other.Task, other.Release-running.Release)
			}
		}
	}
	return orders
}

// ties returns the tie-breaks that make the simulator follow the path. It gives a
// tie to the task last favoured, or else to the first task.
func (h *history) ties(tasks model.Set) []model.Tie {
	virtualDeadline := func(j *job) Time { return j.Release + tasks[j.Task].Virtual }

	var ties []model.Tie
	favoured := none
	for tick, index := range h.runs {
		running := &h.jobs[index]
		if running.Task == favoured {
			continue
		}
		for i := range h.jobs {
			other := &h.jobs[i]
			winsTies := other.Task < running.Task || other.Task == favoured
			if winsTies && other.pendingAt(Time(tick)) && virtualDeadline(other) == virtualDeadline(running) {
				favoured = running.Task
				ties = append(ties, model.Tie{At: Time(tick), Task: favoured})
				break
			}
		}
	}
	return ties
}
