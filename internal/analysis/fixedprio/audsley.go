package fixedprio

import (
	"cmp"
	"slices"

	"mcsched/internal/model"
	"mcsched/internal/work"
)

// Assign fills the priorities from the lowest (Audsley, York report YCS 164, 1991), trying
// longer deadlines first. It finds an order if any passes: Theorem 4. Priority 1 is the highest.
func (test Test) Assign(meter *work.Meter, p model.Problem) model.Outcome {
	tasks := p.Tasks
	for i := range tasks {
		if tasks[i].Jitter+tasks[i].BudgetHI > tasks[i].Deadline { // It fails at every priority.
			return model.Outcome{Reason: model.NoPrioritiesPass, Culprits: []int{i}}
		}
	}
	unplaced := indices(len(tasks))
	slices.SortStableFunc(unplaced, func(a, b int) int {
		return cmp.Compare(tasks[b].Deadline, tasks[a].Deadline)
	})

	outcome := model.Outcome{
		Verdict:    model.Schedulable,
		Priorities: make([]int, len(tasks)),
		Responses:  make([]model.Response, len(tasks)),
	}
	c := newClass(meter, p, test)
	c.add(unplaced)
	for len(unplaced) > 0 {
		k, response, ok := c.findLowest(unplaced)
		if !ok {
			slices.Sort(unplaced)
			return model.Outcome{Reason: model.NoPrioritiesPass, Culprits: unplaced}
		}
		lowest := unplaced[k]
		outcome.Priorities[lowest] = len(unplaced)
		outcome.Responses[lowest] = response
		unplaced = slices.Delete(unplaced, k, k+1)
		c.remove(lowest)
	}
	return outcome
}

// findLowest tries each of the class's tasks in turn, until one passes below all the others.
// It returns that one's position in the list, and its responses.
func (c *class) findLowest(members []int) (int, model.Response, bool) {
	for k, i := range members {
		deadline := c.tasks[i].Deadline
		trial := c.lowest(i, deadline)
		if response := trial.responses(trial.withoutOverrun(headStart{})); response.Within(deadline) {
			return k, response, true
		}
	}
	return 0, model.Response{}, false
}
