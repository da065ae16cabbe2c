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
//
// Up to its second arrival, a preemptive task's first equation is that of the class's busy period, with its
// blocking added. So what one trial shows of that busy period is a head start for the next, or rules it out.
func (c *class) findLowest(members []int) (int, model.Response, bool) {
	var reached Time // by the busy period without blocking
	for k, i := range members {
		task := &c.tasks[i]
		oneJob := task.Period - task.Jitter
		var start headStart
		if !task.NonPreemptive && oneJob > 0 {
			start = headStart{instant: min(reached, oneJob+1), uncounted: task.BudgetLO}
			if start.instant+task.Jitter > task.Deadline {
				continue
			}
		}

		trial := c.lowest(i, task.Deadline)
		normal := trial.withoutOverrun(start)
		if response := trial.responses(normal); response.Within(task.Deadline) {
			return k, response, true
		}
		if !task.NonPreemptive && max(task.Blocking, c.blockers.normal) == 0 {
			reached = max(reached, min(normal.first, min(task.Deadline-task.Jitter, oneJob)+1))
		}
	}
	return 0, model.Response{}, false
}
