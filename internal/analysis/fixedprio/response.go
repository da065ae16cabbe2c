package fixedprio

import (
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// candidate is a task on trial for the lowest priority that is still free.
type candidate struct {
	meter *work.Meter
	tasks model.Set
	task  *model.Task
	// above lists the tasks that would have higher priorities, as indices into tasks.
	above []int
}

// overrunTest returns a HI candidate's response time when jobs overrun, and whether
// that is within its deadline. responseLO is RLO, its response time when none does.
// The candidate is passed by value, which keeps it off the heap.
type overrunTest func(c candidate, responseLO Time) (Time, bool)

// responses returns the candidate's response times, and whether they are within its
// deadline. A LO task has none in HI mode.
func (c *candidate) responses(inHI overrunTest) (model.Response, bool) {
	responseLO, ok := c.responseInLO()
	if !ok || !c.task.HI {
		return model.Response{LO: responseLO}, ok
	}
	responseHI, ok := inHI(*c, responseLO)
	return model.Response{LO: responseLO, HI: responseHI}, ok
}

// responseInLO returns the response time with every task at CL:
//
//	RLO = CL + Σ ⌈RLO/T⌉·CL   over the tasks above
func (c *candidate) responseInLO() (Time, bool) {
	return c.solve(c.task.BudgetLO, c.task.BudgetLO, func(j int, response Time) Time {
		other := &c.tasks[j]
		return releases(other, response) * other.BudgetLO
	})
}

// solve returns the least R ≥ start with
//
//	R = fixed + Σ delay(j, R)   over the tasks j above
//
// unless that is beyond the deadline. It iterates upwards, so start must not exceed the
// answer, and a delay must not fall as R grows.
func (c *candidate) solve(fixed, start Time, delay func(j int, response Time) Time) (Time, bool) {
	deadline := c.task.Deadline
	response := start
	for {
		c.meter.Spend(len(c.above) + 1) // one for each term

		next := fixed
		for _, j := range c.above {
			next += delay(j, response)
			if next > deadline {
				break // before the sum can overflow
			}
		}

		if next > deadline {
			return 0, false
		}
		if next == response {
			return response, true
		}
		response = next
	}
}

// releases returns ⌈length/T⌉, the most jobs that a task releases in [0, length).
// The length must not be negative.
func releases(task *model.Task, length Time) Time {
	whole, _ := task.Periods(length + task.Period - 1)
	return whole
}
