// Package fixedprio holds the response-time tests for fixed priorities, each with
// Audsley's priority assignment. They give one verdict in both time models.
//
// Every test asks that each task meet its deadline in LO mode. They differ in what
// they ask of a HI task when jobs overrun. See "Fixed priorities" in docs/algorithms.md.
package fixedprio

import (
	"cmp"
	"slices"

	"mcsched/internal/model"
	"mcsched/internal/work"
)

// Time is short for [model.Time].
type Time = model.Time

// assign fills the priorities from the lowest (Audsley, York report YCS 164,
// 1991), trying longer deadlines first. It finds an order if any passes, because a
// response time depends on which tasks are above, and not on their order.
// Priority 1 is the highest.
func assign(meter *work.Meter, p model.Problem, inHI overrunTest) model.Outcome {
	tasks := p.Tasks
	indices := make([]int, 2*len(tasks)) // one allocation for two lists
	unplaced, roomForAbove := indices[:len(tasks)], indices[len(tasks):]

	for i := range tasks {
		if tasks[i].BudgetHI > tasks[i].Deadline { // It fails at every priority.
			return model.Outcome{Reason: model.NoPrioritiesPass, Culprits: []int{i}}
		}
		unplaced[i] = i
	}
	slices.SortStableFunc(unplaced, func(a, b int) int {
		return cmp.Compare(tasks[b].Deadline, tasks[a].Deadline)
	})

	outcome := model.Outcome{
		Verdict:    model.Schedulable,
		Priorities: make([]int, len(tasks)),
		Responses:  make([]model.Response, len(tasks)),
	}
	c := candidate{meter: meter, tasks: tasks, above: roomForAbove[:0]}
	for len(unplaced) > 0 {
		k, response, ok := c.findLowest(unplaced, inHI)
		if !ok {
			slices.Sort(unplaced)
			return model.Outcome{Reason: model.NoPrioritiesPass, Culprits: unplaced}
		}
		lowest := unplaced[k]
		outcome.Priorities[lowest] = len(unplaced)
		outcome.Responses[lowest] = response
		unplaced = slices.Delete(unplaced, k, k+1)
	}
	return outcome
}

// findLowest makes each unplaced task the candidate in turn, until one passes below all
// the others. It returns that one's position in unplaced, and its response times.
func (c *candidate) findLowest(unplaced []int, inHI overrunTest) (int, model.Response, bool) {
	for k, i := range unplaced {
		c.task = &c.tasks[i]
		c.above = append(c.above[:0], unplaced[:k]...)
		c.above = append(c.above, unplaced[k+1:]...)
		if response, ok := c.responses(inHI); ok {
			return k, response, true
		}
	}
	return 0, model.Response{}, false
}
