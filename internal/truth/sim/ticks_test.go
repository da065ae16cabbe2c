package sim

import (
	"cmp"
	"math"
	"slices"

	"mcsched/internal/model"
)

// This file is the simulator's twin. It follows docs/model.md word for word, one tick
// at a time, with plain lists. It has the priority ceiling protocol as a rule of its own.

const (
	free     = -1
	infinite = Time(math.MaxInt64)
)

type tickJob struct {
	Job
	task     int
	progress Time
	holding  int // a resource, or free
	unlockAt Time
	lingers  bool
}

type tickMachine struct {
	Config
	future, pending  []*tickJob
	coming, requests []*tickJob
	// last and lastRequest ran last, if they are unfinished.
	last, lastRequest *tickJob
	inHI              bool
	now               Time
	report            Report
	ticks             []tick
}

// tick is what ran in one.
type tick struct {
	at                 Time
	task, holding      int
	handler, lingering bool
}

func listed(source Source, n int, counts []TaskReport) []*tickJob {
	var jobs []*tickJob
	for i := range n {
		for job := new(Job); source.Next(i, job); {
			job.Holds = slices.Clone(job.Holds)
			jobs = append(jobs, &tickJob{Job: *job, task: i, holding: free})
			counts[i].Jobs++
		}
	}
	return jobs
}

func byTicks(config Config) *tickMachine {
	m := &tickMachine{Config: config}
	m.report.Tasks = make([]TaskReport, len(m.Tasks))
	if len(m.Interrupts) > 0 {
		m.report.Interrupts = make([]TaskReport, len(m.Interrupts))
	}
	m.future = listed(m.Jobs, len(m.Tasks), m.report.Tasks)
	m.coming = listed(m.Requests, len(m.Interrupts), m.report.Interrupts)

	for ; len(m.future)+len(m.pending)+len(m.coming)+len(m.requests) > 0; m.now++ {
		m.release()
		if m.inHI {
			m.report.TimeInHI++
		}
		if len(m.requests) > 0 {
			m.handle()
		} else if len(m.pending) > 0 {
			m.run(m.dispatch())
		}
	}
	return m
}

func (m *tickMachine) release() {
	isDue := func(j *tickJob) bool { return j.Release == m.now }
	for _, j := range m.future {
		switch {
		case !isDue(j):
		case m.inHI && !m.Tasks[j.task].HI:
			m.report.Tasks[j.task].Dropped++
		default:
			m.pending = append(m.pending, j)
		}
	}
	for _, r := range m.coming {
		if isDue(r) {
			m.requests = append(m.requests, r)
		}
	}
	m.future = slices.DeleteFunc(m.future, isDue)
	m.coming = slices.DeleteFunc(m.coming, isDue)
}

func (m *tickMachine) handle() {
	rank := func(r *tickJob) int { return slices.Index(m.HandlerOrder, r.task) }
	r := slices.MinFunc(m.requests, func(a, b *tickJob) int { return cmp.Compare(rank(a), rank(b)) })
	if m.lastRequest != nil && m.lastRequest != r {
		m.report.Interrupts[m.lastRequest.task].Preemptions++
	}
	m.lastRequest = r
	m.ticks = append(m.ticks, tick{at: m.now, task: r.task, holding: free, handler: true})
	m.report.TimeInHandlers++
	r.progress++
	if r.progress == r.Execution {
		deadline := m.Interrupts[r.task].Deadline
		if deadline == model.NoDeadline {
			deadline = infinite
		}
		m.respond(&m.report.Interrupts[r.task], r, deadline)
		m.requests = without(m.requests, r)
		m.lastRequest = nil
	}
}

func without(jobs []*tickJob, j *tickJob) []*tickJob {
	return slices.DeleteFunc(jobs, func(other *tickJob) bool { return other == j })
}

func (m *tickMachine) respond(counts *TaskReport, j *tickJob, deadline Time) {
	response := m.now + 1 - j.Arrival
	counts.WorstResponse = max(counts.WorstResponse, response)
	counts.SumOfResponses += float64(response)
	if response > deadline {
		counts.Misses++
	}
}

// run gives a job the tick that starts now.
func (m *tickMachine) run(j *tickJob) {
	if m.last != nil && m.last != j {
		m.report.Tasks[m.last.task].Preemptions++
	}
	m.last = j
	task := &m.Tasks[j.task]
	if task.NonPreemptive {
		j.holding, j.unlockAt = model.Processor, j.Execution
	}
	for _, hold := range j.Holds {
		if hold.At == j.progress {
			j.holding, j.unlockAt = hold.Resource, hold.At+hold.Length
		}
	}
	m.ticks = append(m.ticks, tick{at: m.now, task: j.task, holding: j.holding, lingering: j.lingers})

	j.progress++
	if j.progress == j.unlockAt {
		j.holding = free
	}
	switch {
	case j.lingers && j.holding == free:
		m.leave(j)
	case j.progress == j.Execution:
		m.respond(&m.report.Tasks[j.task], j, task.Deadline)
		m.leave(j)
	case j.progress == task.BudgetLO:
		m.report.Tasks[j.task].Overruns++
		if !m.inHI {
			m.switchToHI()
		}
	}
}

func (m *tickMachine) leave(j *tickJob) {
	m.pending = without(m.pending, j)
	m.last = nil
	m.inHI = m.inHI && len(m.pending) > 0
}

func (m *tickMachine) switchToHI() {
	m.inHI = true
	m.report.Switches++
	m.pending = slices.DeleteFunc(m.pending, func(j *tickJob) bool {
		task := &m.Tasks[j.task]
		if task.HI {
			return false
		}
		m.report.Tasks[j.task].Dropped++
		if j.Arrival+task.Deadline <= m.now+1 {
			m.report.Tasks[j.task].Misses++
		}
		j.lingers = j.holding != free
		return !j.lingers
	})
}
