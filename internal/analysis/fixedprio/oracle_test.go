package fixedprio

import (
	"slices"

	"mcsched/internal/model"
)

// This file holds the slow twins. An order lists tasks from the highest priority.

func ceilDiv(a, b Time) Time {
	if a%b > 0 {
		return a/b + 1
	}
	return a / b
}

// literal solves the published equations by trying every response time and switch.
func literal(name string, p model.Problem, order []int) ([]model.Response, bool) {
	responses := make([]model.Response, len(order))
	for rank, i := range order {
		task, above := p.Tasks[i], order[:rank]

		var response model.Response
		response.LO = leastSolution(task.BudgetLO, task.Deadline, above, func(j int, r Time) Time {
			return ceilDiv(r, p.Tasks[j].Period) * p.Tasks[j].BudgetLO
		})
		if task.HI {
			for s := range response.LO {
				switched := leastSolution(task.BudgetHI, task.Deadline, above, func(j int, r Time) Time {
					return termWithOverruns(name, p, j, r, s, response.LO)
				})
				response.HI = max(response.HI, switched)
			}
		}

		if max(response.LO, response.HI) > task.Deadline {
			return nil, false
		}
		responses[i] = response
	}
	return responses, true
}

func passesLiterally(name string, p model.Problem, order []int) bool {
	_, ok := literal(name, p, order)
	return ok
}

// leastSolution returns the least r with budget + Σ term(j, r) ≤ r, or else deadline + 1.
func leastSolution(budget, deadline Time, above []int, term func(j int, r Time) Time) Time {
	for r := Time(1); r <= deadline; r++ {
		sum := budget
		for _, j := range above {
			sum += term(j, r)
		}
		if sum <= r {
			return r
		}
	}
	return deadline + 1
}

// termWithOverruns is task j's term in the named test, for a response time r and a switch at s.
func termWithOverruns(name string, p model.Problem, j int, r, s, responseLO Time) Time {
	other := p.Tasks[j]
	jobs := ceilDiv(r, other.Period)
	switch {
	case name == "vestal":
		return jobs * max(other.BudgetHI, p.Estimates[j])
	case name == "smc":
		return jobs * other.BudgetHI
	case name == "amc_rtb" && other.HI:
		return jobs * other.BudgetHI
	case name == "amc_rtb":
		return ceilDiv(responseLO, other.Period) * other.BudgetLO
	case name == "amc_max" && other.HI:
		m := ceilDiv(r-s-(other.Period-other.Deadline), other.Period) + 1
		m = max(0, min(m, jobs))
		return m*other.BudgetHI + (jobs-m)*other.BudgetLO
	default:
		return (s/other.Period + 1) * other.BudgetLO
	}
}

// anyOrderPasses tries every order that begins with order[:placed].
func anyOrderPasses(name string, p model.Problem, order []int, placed int) bool {
	if placed == len(order) {
		return passesLiterally(name, p, order)
	}
	for i := placed; i < len(order); i++ {
		next := slices.Clone(order)
		next[placed], next[i] = next[i], next[placed]
		if anyOrderPasses(name, p, next, placed+1) {
			return true
		}
	}
	return false
}

// explorer visits every state of a scheduler with static priorities that never drops a job.
type explorer struct {
	problem model.Problem
	order   []int
	// overruns lets jobs take up to their largest budgets. Then only HI deadlines count.
	overruns bool
}

// state holds each task's time until it may release again, and the execution that it is owed.
type state struct{ wait, owed [maxTasks]Time }

// starved is so much owed execution that it counts as a miss. It keeps the states finite.
const starved = 100

// staticMisses reports whether any run misses a deadline that counts.
func staticMisses(p model.Problem, order []int, overruns bool) bool {
	if overruns { // LO tasks below every HI task cannot matter.
		for len(order) > 0 && !p.Tasks[order[len(order)-1]].HI {
			order = order[:len(order)-1]
		}
	}
	e := explorer{problem: p, order: order, overruns: overruns}

	var idle state
	seen := map[state]bool{idle: true}
	stack := []state{idle}
	for len(stack) > 0 {
		from := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		for releasing := range 1 << len(order) {
			for _, finishEarly := range []bool{true, false} {
				next, missed := e.step(from, releasing, finishEarly)
				if missed {
					return true
				}
				if !seen[next] {
					seen[next] = true
					stack = append(stack, next)
				}
			}
		}
	}
	return false
}

// step runs one tick, and reports a miss. releasing has a bit for each rank, set if that
// task releases a job as soon as it may.
func (e explorer) step(s state, releasing int, finishEarly bool) (state, bool) {
	ran := false
	for rank, i := range e.order {
		task := e.problem.Tasks[i]
		if releasing&(1<<rank) != 0 && s.wait[i] == 0 {
			s.wait[i] = task.Period
			s.owed[i] += e.budget(i)
		}
		if s.owed[i] > 0 && !ran {
			ran = true
			s.owed[i]--
			if finishEarly {
				s.owed[i] = 0
			}
		}
		s.wait[i] = max(0, s.wait[i]-1)

		late := s.owed[i] > 0 && task.Period-s.wait[i] >= task.Deadline
		deadlineCounts := task.HI || !e.overruns
		if (late && deadlineCounts) || s.owed[i] > starved {
			return s, true
		}
	}
	return s, false
}

func (e explorer) budget(i int) Time {
	if e.overruns {
		return max(e.problem.Tasks[i].BudgetHI, e.problem.Estimates[i])
	}
	return e.problem.Tasks[i].BudgetLO
}
