package explore

import (
	"cmp"
	"slices"

	"mcsched/internal/model"
)

// history is the path to a miss, as jobs.
type history struct {
	jobs []job
	runs []int // the job that ran in each tick
	open []int // each task's started job, or -1
}

type job struct {
	model.Burst
	finish Time // or 0 if it is unfinished
}

func (e *explorer) retrace(last move) *history {
	moves := []move{last}
	for id := e.current; id != 0; id = e.node(id).parent {
		moves = append(moves, e.node(id).move)
	}
	slices.Reverse(moves)
	h := &history{open: slices.Repeat([]int{-1}, len(e.tasks))}
	for now, m := range moves {
		if h.open[m.task] < 0 {
			h.open[m.task] = h.add(int(m.task), Time(now)-Time(m.age), 0, 1)
		}
		h.runs = append(h.runs, h.open[m.task])
		j := &h.jobs[h.open[m.task]]
		if j.Execution++; m.ends {
			j.finish, h.open[m.task] = Time(now+1), -1
		}
	}
	return h
}

func (h *history) add(task int, release, execution, count Time) int {
	h.jobs = append(h.jobs, job{Burst: model.Burst{Task: task, Release: release, Execution: execution, Count: count}})
	return len(h.jobs) - 1
}

// missAtDeadline records that task late is at its deadline with work left.
func (e *explorer) missAtDeadline(last move, late int) {
	h := e.retrace(last)
	if h.open[late] < 0 {
		h.open[late] = h.add(late, Time(len(h.runs))+e.next.release[late], 0, 1)
	}
	for task, open := range h.open {
		if open >= 0 && e.next.inHI {
			h.jobs[open].Execution = e.tasks[task].BudgetHI
		} else if open >= 0 {
			h.jobs[open].Execution = e.tasks[task].BudgetLO
		}
	}
	e.conclude(h)
}

// missInHI records that a switch now overloads the time up to end.
func (e *explorer) missInHI(last move, end Time) {
	h := e.retrace(last)
	for i, task := range e.tasks {
		release := e.next.release[i]
		if open := h.open[i]; open >= 0 {
			h.jobs[open].Execution, release = task.BudgetHI, release+task.Period
		}
		if task.HI && release+task.Deadline <= end {
			h.add(i, Time(len(h.runs))+release, task.BudgetHI, (end-release-task.Deadline)/task.Period+1)
		}
	}
	e.conclude(h)
}

// conclude notes which ties the path needs, and which order of deadlines.
func (e *explorer) conclude(h *history) {
	scenario, favoured := &model.Scenario{Scale: 1, Priorities: e.priorities}, -1
	var orders orderSet
	for tick, index := range h.runs {
		now, running, contested := Time(tick), h.jobs[index], false
		for _, other := range h.jobs {
			if other.Task == running.Task || other.Release > now || other.finish != 0 && other.finish <= now {
				continue
			}
			orders.require(running.Task, other.Task, other.Release-running.Release)
			tied := other.Release+e.tasks[other.Task].Virtual == running.Release+e.tasks[running.Task].Virtual
			contested = contested || tied && (other.Task < running.Task || other.Task == favoured)
		}
		if contested && favoured != running.Task {
			favoured, scenario.Ties = running.Task, append(scenario.Ties, model.Tie{At: now, Task: running.Task})
		}
	}
	for _, j := range h.jobs {
		scenario.Bursts = append(scenario.Bursts, j.Burst)
	}
	slices.SortStableFunc(scenario.Bursts, func(a, b model.Burst) int { return cmp.Compare(a.Release, b.Release) })
	e.result.Scenario, e.result.Orders = scenario, orders
}

// orderSet keeps the strictest Order for each pair of tasks.
type orderSet []Order

func (s *orderSet) require(first, second int, limit Time) {
	for i := range *s {
		if order := &(*s)[i]; order.First == first && order.Second == second {
			order.Limit = min(order.Limit, limit)
			return
		}
	}
	*s = append(*s, Order{first, second, limit})
}
