package ocbp

import (
	"slices"

	"mcsched/internal/model"
	"mcsched/internal/work"
)

// pool is the jobs that have no priority yet. Priorities are given from the lowest, and
// a task gives up its last job first. All jobs count as released at 0, but a task's
// job number n is due at (n − 1)·T + D.
type pool struct {
	tasks model.Set
	// left is how many jobs each task has in the pool.
	left []Time
	// sumLO and sumHI are the sums of CL and of CH over those jobs. The first is how long
	// they take as a LO job must reckon it, and the second as a HI job must.
	sumLO, sumHI Time
}

func newPool(tasks model.Set, jobs []Time) *pool {
	p := &pool{tasks: tasks, left: slices.Clone(jobs)}
	for i, task := range tasks {
		p.sumLO += jobs[i] * task.BudgetLO
		p.sumHI += jobs[i] * task.BudgetHI
	}
	return p
}

// eligible returns how many of task i's last jobs can take the lowest priorities, one
// after another. A job can if the whole pool fits before its deadline.
func (p *pool) eligible(i int) Time {
	task := &p.tasks[i]
	sum := p.sumLO
	if task.HI {
		sum = p.sumHI
	}

	lastDeadline := (p.left[i]-1)*task.Period + task.Deadline
	slack := lastDeadline - sum
	if slack < 0 {
		return 0
	}

	// With each job removed the sum falls by CH, and the last deadline by T.
	slackPerJob := task.Period - task.BudgetHI // positive, since the loads are below 1
	return min(p.left[i], slack/slackPerJob+1)
}

// remove takes the last jobs of task i out of the pool.
func (p *pool) remove(i int, jobs Time) {
	task := &p.tasks[i]
	p.left[i] -= jobs
	p.sumLO -= jobs * task.BudgetLO
	p.sumHI -= jobs * task.BudgetHI
}

// assignAll returns the tasks with jobs that can get no priority. The order of
// choosing does not change them, so it takes many jobs at a time.
func (p *pool) assignAll(meter *work.Meter) []int {
	const workPerTask = 2 // one call of eligible, and one of remove
	for {
		meter.Spend(workPerTask*len(p.tasks) + 1)
		before := p.sumLO
		for i := range p.tasks {
			p.remove(i, p.eligible(i))
		}
		if p.sumLO == before { // Every CL is positive, so no job has left.
			break
		}
	}

	var stuck []int
	for i, left := range p.left {
		if left > 0 {
			stuck = append(stuck, i)
		}
	}
	return stuck
}

// listPriorities returns each job's priority, 1 being the highest, always choosing the
// first eligible task. The pool must hold total jobs, all of which can get a priority.
func (p *pool) listPriorities(meter *work.Meter, total int) [][]int {
	priorities := make([][]int, len(p.tasks))
	for i, left := range p.left {
		priorities[i] = make([]int, left)
	}

	for priority := total; priority > 0; priority-- {
		i := 0
		for p.eligible(i) == 0 {
			i++
		}
		meter.Spend(i + 1) // one for each task tried

		lastJob := p.left[i] - 1
		priorities[i][lastJob] = priority
		p.remove(i, 1)
	}
	return priorities
}
