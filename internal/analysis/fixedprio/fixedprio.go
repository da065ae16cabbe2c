// Package fixedprio holds the response-time tests for fixed priorities. Each can judge given
// priorities, or find some by Audsley's assignment. docs/fixed-priorities.md has the equations
// and their proofs, and the comments here use its symbols.
//
// Every test asks that each task meet its deadline when no job overruns. They differ in what
// they ask of a HI task when jobs do. With one level they are all the same, and exact.
package fixedprio

import (
	"cmp"
	"slices"

	"mcsched/internal/model"
	"mcsched/internal/work"
)

// Time is short for [model.Time].
type Time = model.Time

// Test is a way to bound a HI task's response when jobs overrun.
type Test uint8

// The tests. The last three are from Baruah, Burns and Davis (RTSS 2011).
const (
	// Vestal (RTSS 2007) is for a kernel that enforces no budget. A LO task counts at its HI estimate.
	Vestal Test = iota
	// SMC stops a job at its own level's budget, and changes nothing else at run time.
	SMC
	// AMCRtb drops LO jobs at the switch, and has one bound for all the instants of the switch.
	AMCRtb
	// AMCMax drops them too, and takes the worst instant.
	AMCMax
)

func (test Test) switches() bool { return test == AMCRtb || test == AMCMax }

// detailAllowance is for saying how late the tasks of a failed set are, which is an extra.
const detailAllowance = 200_000_000

// Check judges p.Priorities. The Culprits of a failure are the tasks that may be late. Its
// Responses are nil if those beyond the deadlines are too much work to find.
func (test Test) Check(meter *work.Meter, p model.Problem) model.Outcome {
	if len(p.Priorities) != len(p.Tasks) {
		return model.Failed(model.NotCovered, nil)
	}
	outcome := model.Outcome{Verdict: model.Schedulable, Priorities: p.Priorities}
	outcome.Responses = responses(meter, p, test, upToDeadline)
	for i, response := range outcome.Responses {
		if !meets(&p.Tasks[i], response) {
			outcome.Culprits = append(outcome.Culprits, i)
		}
	}
	if outcome.Culprits == nil {
		return outcome
	}

	outcome.Verdict = model.NotProven
	outcome.Reason = model.TestFailed
	outcome.Responses = nil
	meter.Within(p.Allowance(detailAllowance), func() { outcome.Responses = Responses(meter, p, test) })
	return outcome
}

// Responses returns each task's worst responses under p.Priorities, however late they are.
// One is [model.Unbounded] if the task and those not below it need more than the processor.
func Responses(meter *work.Meter, p model.Problem, test Test) []model.Response {
	return responses(meter, p, test, func(*model.Task) Time { return farthest })
}

func upToDeadline(task *model.Task) Time { return task.Deadline }

func meets(task *model.Task, response model.Response) bool {
	return max(response.LO, response.HI) <= task.Deadline
}

// responses goes down the priorities. It gives [model.Unbounded] for a response beyond the task's limit.
func responses(meter *work.Meter, p model.Problem, test Test, limit func(*model.Task) Time) []model.Response {
	all := make([]model.Response, len(p.Tasks))
	c := newClass(meter, p, test)
	var higher headStart
	for _, equals := range byPriority(p.Priorities) {
		c.add(equals)

		// The bounds with an overrun need those without one, of equals too.
		normal := make([]normalRun, len(equals))
		for k, i := range equals {
			trial := c.lowest(i, limit(&p.Tasks[i]))
			normal[k] = trial.withoutOverrun(higher)
			all[i].LO = normal[k].response
			c.noteResponse(i, all[i].LO)
		}
		higher = normal[0].forThoseBelow

		for k, i := range equals {
			if p.Tasks[i].HI {
				trial := c.lowest(i, limit(&p.Tasks[i]))
				all[i].HI = trial.withOverrun(normal[k])
			}
		}
	}
	return all
}

// byPriority groups the tasks that have one priority, from the highest.
func byPriority(priorities []int) (groups [][]int) {
	order := indices(len(priorities))
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(priorities[a], priorities[b]) })
	first := 0
	for k, i := range order {
		if k+1 == len(order) || priorities[order[k+1]] != priorities[i] {
			groups = append(groups, order[first:k+1])
			first = k + 1
		}
	}
	return groups
}

func indices(count int) []int {
	all := make([]int, count)
	for i := range all {
		all[i] = i
	}
	return all
}
