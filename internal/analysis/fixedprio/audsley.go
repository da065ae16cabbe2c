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

	a := newAssignment(tasks)
	if !isSmallAndPlain(&p) || !test.assignPlain(meter, &p, &a) {
		newClass(meter, p, test).assign(&a)
	}
	if len(a.unplaced) > 0 {
		slices.Sort(a.unplaced)
		return model.Outcome{Reason: model.NoPrioritiesPass, Culprits: a.unplaced}
	}
	return model.Outcome{Verdict: model.Schedulable, Priorities: a.priorities, Responses: a.responses}
}

// assignment is one under way.
type assignment struct {
	// unplaced has the longest deadline first.
	unplaced   []int
	priorities []int
	responses  []model.Response
}

func newAssignment(tasks model.Set) assignment {
	unplaced := indices(len(tasks))
	slices.SortStableFunc(unplaced, func(a, b int) int {
		return cmp.Compare(tasks[b].Deadline, tasks[a].Deadline)
	})
	return assignment{unplaced, make([]int, len(tasks)), make([]model.Response, len(tasks))}
}

// place gives the lowest priority left to the unplaced task at a position.
func (a *assignment) place(position int, response model.Response) {
	i := a.unplaced[position]
	a.priorities[i] = len(a.unplaced)
	a.responses[i] = response
	a.unplaced = slices.Delete(a.unplaced, position, position+1)
}

// assign places all the tasks that it can. The class must be empty.
func (c *class) assign(a *assignment) {
	c.add(a.unplaced)
	for len(a.unplaced) > 0 {
		position, response, ok := c.findLowest(a.unplaced)
		if !ok {
			return
		}
		c.remove(a.unplaced[position])
		a.place(position, response)
	}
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
