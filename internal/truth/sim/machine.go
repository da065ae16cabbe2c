package sim

import "mcsched/internal/work"

// This file decides which job runs, and moves time on. job.go follows a job's life,
// and overheads.go spends the kernel's time.

// none stands for no slot.
const none = -1

// usualPendingJobs is how many HI jobs a switch can set aside without allocating.
const usualPendingJobs = 32

// machine is a run in progress. It knows a task by its slot, which is its place in
// the tie order, so that of two equally urgent jobs the one in the lower slot runs.
type machine struct {
	Config
	meter  *work.Meter
	report Report
	jobs   []job // by slot
	slots  []int // by task

	// A job waits in releases until it is admitted, and then in ready until it leaves.
	releases tournament // keyed by release
	ready    tournament // keyed by urgency

	now          Time
	inHI         bool
	stayInHI     Event   // the current one, or else the last
	running      int     // the slot that ran last and is unfinished, or none
	stretchStart Time    // when its current stretch of execution began
	favoured     int     // the slot that wins ties, or none
	tightest     float64 // the share of its deadline that report.Tightest used
}

func newMachine(meter *work.Meter, config Config) *machine {
	n := len(config.Tasks)
	m := &machine{
		Config:   config,
		meter:    meter,
		report:   Report{Tasks: make([]TaskReport, n)},
		jobs:     make([]job, n),
		slots:    make([]int, n),
		releases: newTournament(n),
		ready:    newTournament(n),
		running:  none,
		favoured: none,
	}
	for slot := range m.jobs {
		index := slot
		if config.TieOrder != nil {
			index = config.TieOrder[slot]
		}
		m.jobs[slot] = job{task: &config.Tasks[index], index: index}
		m.slots[index] = slot
	}
	return m
}

// step takes the releases that are due and runs one job up to the next event. It
// reports whether the run goes on.
func (m *machine) step() bool {
	for m.releases.least().key <= m.now {
		m.inKernel(m.Overheads.Release)
		m.admit(m.releases.least().slot)
	}
	m.takeTies()
	nextEvent := m.releases.least().key

	if m.ready.empty() {
		if nextEvent == never {
			return false
		}
		m.now = nextEvent
		return true
	}

	if len(m.Ties) > 0 {
		nextEvent = min(nextEvent, m.Ties[0].At)
	}
	slot := m.choose()
	if slot != m.running {
		m.dispatch(slot)
		if m.Overheads.ContextSwitch > 0 {
			return true // Time has passed, so jobs may have arrived.
		}
	}
	m.execute(slot, nextEvent)
	return true
}

// takeTies brings into force the tie-breaks whose time has come.
func (m *machine) takeTies() {
	for len(m.Ties) > 0 && m.Ties[0].At <= m.now {
		m.favoured = m.slots[m.Ties[0].Task]
		m.Ties = m.Ties[1:]
	}
}

// choose returns the slot of the most urgent ready job.
func (m *machine) choose() int {
	first := m.ready.least()
	if m.Overheads.ContextSwitch > 0 && m.running != none && m.ready.key(m.running) == first.key {
		return m.running // A tie is not worth a context switch.
	}
	if m.favoured != none && m.ready.key(m.favoured) == first.key {
		return m.favoured
	}
	return first.slot
}

// urgency orders the ready jobs, least first (docs/model.md, "The scheduler").
func (m *machine) urgency(j *job) Time {
	if m.Priorities != nil {
		return Time(m.Priorities[j.index])
	}
	if m.inHI {
		return j.deadline()
	}
	return j.release + j.task.Virtual
}

// dispatch makes a context switch to another job.
func (m *machine) dispatch(slot int) {
	if m.running != none {
		m.report.Tasks[m.jobs[m.running].index].Preemptions++
		m.endStretch(m.running)
	}
	m.running = slot
	m.stretchStart = m.now
	m.inKernel(m.Overheads.ContextSwitch)
}

// execute runs a job until it finishes, it has had its LO budget, or the next event comes.
func (m *machine) execute(slot int, nextEvent Time) {
	j := &m.jobs[slot]

	target := j.execution // the progress at which something happens to it
	if j.progress < j.task.BudgetLO {
		target = min(target, j.task.BudgetLO)
	}
	if j.progress == 0 {
		nextEvent = max(nextEvent, m.now+m.firstSection(j.task))
	}

	m.advance(j, min(target-j.progress, nextEvent-m.now))
	if j.progress < target {
		return
	}
	m.endStretch(slot)

	overruns := j.progress != j.execution && m.now >= m.OverrunFrom
	if !overruns {
		m.end(slot)
		return
	}
	m.report.Tasks[j.index].Overruns++
	if !m.inHI {
		m.answerOverrun(slot)
	}
}

func (m *machine) advance(j *job, length Time) {
	m.now += length
	j.progress += length
}

// endStretch tells the observer of a job's unbroken execution up to now.
func (m *machine) endStretch(slot int) {
	if m.Observe != nil && m.stretchStart < m.now {
		j := &m.jobs[slot]
		m.Observe(Event{
			Kind:    Ran,
			Task:    j.index,
			From:    m.stretchStart,
			To:      m.now,
			Overrun: j.progress > j.task.BudgetLO,
		})
	}
	m.stretchStart = m.now
}

// switchToHI drops the pending LO jobs and reorders the others, because a job of
// the task cause has overrun. It touches only pending jobs, each in logarithmic time.
func (m *machine) switchToHI(cause int) {
	if m.report.Switches == 0 {
		m.report.FirstSwitch = m.now
	}
	m.report.Switches++
	m.inHI = true
	m.stayInHI = Event{Kind: InHI, Task: cause, From: m.now}

	kept := make([]int, 0, usualPendingJobs)
	for !m.ready.empty() {
		slot := m.ready.least().slot
		m.ready.set(slot, never)
		if m.jobs[slot].task.HI {
			kept = append(kept, slot)
		} else {
			m.drop(slot)
		}
	}
	for _, slot := range kept {
		m.ready.set(slot, m.urgency(&m.jobs[slot]))
	}
}

// returnToLO ends a stay in HI mode.
func (m *machine) returnToLO() {
	m.inHI = false
	m.stayInHI.To = m.now
	m.report.TimeInHI += m.now - m.stayInHI.From
}
