package sim

import (
	"slices"

	"mcsched/internal/model"
)

type tickJob struct {
	task                         int
	release, execution, progress Time
}

// tickMachine is the scheduler one tick at a time, with a plain list of pending jobs.
type tickMachine struct {
	tasks           model.Set
	future, pending []*tickJob
	last            *tickJob // the job that ran last, if it is unfinished
	inHI            bool
	report          Report
}

func byTicks(tasks model.Set, source Source) Report {
	m := &tickMachine{tasks: tasks, report: Report{Tasks: make([]TaskReport, len(tasks))}}
	for i := range tasks {
		for job := new(Job); source.Next(i, job); {
			m.future = append(m.future, &tickJob{task: i, release: job.Release, execution: job.Execution})
			m.report.Tasks[i].Jobs++
		}
	}

	for now := Time(0); len(m.future)+len(m.pending) > 0; now++ {
		m.release(now)
		if m.inHI {
			m.dropLO(now)
		}
		if len(m.pending) > 0 {
			m.run(m.mostUrgent(), now)
		}
	}
	return m.report
}

func (m *tickMachine) release(now Time) {
	var later []*tickJob
	for _, j := range m.future {
		if j.release == now {
			m.pending = append(m.pending, j)
		} else {
			later = append(later, j)
		}
	}
	m.future = later
}

func (m *tickMachine) dropLO(now Time) {
	var kept []*tickJob
	for _, j := range m.pending {
		if m.tasks[j.task].HI {
			kept = append(kept, j)
			continue
		}
		m.report.Tasks[j.task].Dropped++
		if j.release+m.tasks[j.task].Deadline <= now {
			m.report.Tasks[j.task].Misses++
		}
	}
	m.pending = kept
}

func (m *tickMachine) mostUrgent() *tickJob {
	due := func(j *tickJob) Time {
		if m.inHI {
			return j.release + m.tasks[j.task].Deadline
		}
		return j.release + m.tasks[j.task].Virtual
	}
	first := m.pending[0]
	for _, j := range m.pending {
		if due(j) < due(first) || due(j) == due(first) && j.task < first.task {
			first = j
		}
	}
	return first
}

// run gives a job the tick that starts now.
func (m *tickMachine) run(j *tickJob, now Time) {
	if m.last != nil && m.last != j {
		m.report.Tasks[m.last.task].Preemptions++
	}
	m.last = j
	if m.inHI {
		m.report.TimeInHI++
	}

	j.progress++
	switch j.progress {
	case j.execution:
		m.finish(j, now+1)
	case m.tasks[j.task].BudgetLO:
		m.report.Tasks[j.task].Overruns++
		if !m.inHI {
			m.inHI = true
			m.report.Switches++
		}
	}
}

func (m *tickMachine) finish(j *tickJob, now Time) {
	counts := &m.report.Tasks[j.task]
	response := now - j.release
	counts.WorstResponse = max(counts.WorstResponse, response)
	counts.SumOfResponses += float64(response)
	if response > m.tasks[j.task].Deadline {
		counts.Misses++
	}

	m.pending = slices.DeleteFunc(m.pending, func(other *tickJob) bool { return other == j })
	m.last = nil
	if len(m.pending) == 0 {
		m.inHI = false
	}
}
