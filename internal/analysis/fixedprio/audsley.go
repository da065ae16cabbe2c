// Package fixedprio holds the response-time tests for fixed priorities, each with
// Audsley's priority assignment. They give one verdict in both time models.
package fixedprio

import (
	"cmp"
	"slices"

	"mcsched/internal/model"
	"mcsched/internal/work"
)

// Time is short for [model.Time].
type Time = model.Time

// level is a task under test, with the tasks above it.
type level struct {
	meter     *work.Meter
	tasks     model.Set
	estimates []Time
	task      *model.Task
	above     []int
}

// test returns the task's response times, and whether they are within its deadline.
// It depends on which tasks are above, not on their order.
type test func(level) (model.Response, bool)

// assign fills the priorities from the lowest (Audsley, York report YCS 164,
// 1991), trying longer deadlines first. It finds an order if any passes.
func assign(meter *work.Meter, p model.Problem, passes test) model.Outcome {
	tasks := p.Tasks
	outcome := model.Outcome{Verdict: model.Schedulable, Priorities: make([]int, len(tasks)), Responses: make([]model.Response, len(tasks))}
	left := make([]int, len(tasks), 2*len(tasks))
	for i := range left {
		if left[i] = i; tasks[i].BudgetHI > tasks[i].Deadline { // It fails at every level.
			return model.Outcome{Reason: model.NoPrioritiesPass, Culprits: []int{i}}
		}
	}
	slices.SortStableFunc(left, func(a, b int) int { return cmp.Compare(tasks[b].Deadline, tasks[a].Deadline) })
	above := left[len(left):]
	for k := 0; len(left) > 0; k++ {
		if k == len(left) {
			slices.Sort(left)
			return model.Outcome{Reason: model.NoPrioritiesPass, Culprits: left}
		}
		i := left[k]
		above = append(append(above[:0], left[:k]...), left[k+1:]...)
		if response, ok := passes(level{meter, tasks, p.Estimates, &tasks[i], above}); ok {
			outcome.Priorities[i], outcome.Responses[i] = len(left), response
			left, k = slices.Delete(left, k, k+1), -1
		}
	}
	return outcome
}

// solve returns the least R ≥ start with R = own + Σ interference(j, R) over the
// tasks above, unless that is beyond the deadline. start must not exceed the answer.
func (l level) solve(own, start Time, interference func(j int, response Time) Time) (Time, bool) {
	for response := start; ; {
		l.meter.Spend(len(l.above) + 1)
		next := own
		for _, j := range l.above {
			if next += interference(j, response); next > l.task.Deadline {
				break
			}
		}
		if next > l.task.Deadline {
			return 0, false
		}
		if next == response {
			return response, true
		}
		response = next
	}
}

// releases returns ⌈length/T⌉ for a length that is not negative.
func releases(task *model.Task, length Time) Time {
	whole, _ := task.Periods(length + task.Period - 1)
	return whole
}

// inLO returns the response time with every task at CL.
func (l level) inLO() (Time, bool) {
	return l.solve(l.task.BudgetLO, l.task.BudgetLO, func(j int, response Time) Time {
		return releases(&l.tasks[j], response) * l.tasks[j].BudgetLO
	})
}

// bothModes makes a test from a HI task's response time after an overrun.
func bothModes(inHI func(l level, responseLO Time) (Time, bool)) test {
	return func(l level) (r model.Response, ok bool) {
		if r.LO, ok = l.inLO(); ok && l.task.HI {
			r.HI, ok = inHI(l, r.LO)
		}
		return r, ok
	}
}
