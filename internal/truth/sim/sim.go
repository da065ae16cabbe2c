// Package sim runs the scheduler of docs/model.md on given jobs. It moves from
// event to event, so its cost follows jobs and not ticks, and it keeps one job a
// task, so its memory is constant. It shares no arithmetic with the analyses.
//
// At one instant it first ends or switches for the running job, then returns to
// LO mode if nothing released earlier is pending, then takes releases.
package sim

import (
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// Time is short for [model.Time].
type Time = model.Time

// Kernel is the scheduler. The zero value is EDF on virtual deadlines, at no cost.
type Kernel struct {
	// Priorities, if not nil, select AMC: they order the jobs in both modes, least first.
	Priorities []int
	// Overheads are each taken in full. A job starts with its non-preemptive section.
	Overheads model.Overheads
}

// Config describes a run. It ends when every job has finished or been dropped; a
// late job runs on. Deadlines may exceed periods.
type Config struct {
	Tasks model.Set
	Jobs  Source
	// TieOrder and Ties are as in [model.Scenario].
	TieOrder []int
	Ties     []model.Tie
	Kernel
	// OverrunFrom makes a job that uses up its LO budget before then finish there.
	OverrunFrom Time
	// Observe, if not nil, is told every event.
	Observe func(Event)
}

// job is the oldest job of a task that has not left.
type job struct {
	task                         *model.Task
	index                        int // of the task
	release, execution, progress Time
}

type machine struct {
	Config
	meter  *work.Meter
	report Report
	jobs   []job // by slot, which is the place in the tie order
	slots  []int // by task

	releases, ready tournament
	now             Time
	inHI            bool
	switched        Event // the current stay in HI mode
	running         int   // the slot that ran last and is unfinished, or -1
	since           Time  // when its stretch began
	favoured        int   // the slot that wins ties, or -1
	tightest        float64
}

// Run simulates.
func Run(meter *work.Meter, config Config) Report {
	n := len(config.Tasks)
	m := &machine{
		Config: config, meter: meter, report: Report{Tasks: make([]TaskReport, n)}, jobs: make([]job, n), slots: make([]int, n),
		releases: newTournament(n), ready: newTournament(n), running: -1, favoured: -1,
	}
	for slot := range m.jobs {
		index := slot
		if config.TieOrder != nil {
			index = config.TieOrder[slot]
		}
		m.jobs[slot], m.slots[index] = job{task: &config.Tasks[index], index: index}, slot
		m.fetch(slot)
	}
	for m.step() {
	}
	m.report.End = m.now
	return m.report
}

// Replay runs a scenario. Times in the result are in the scenario's units.
func Replay(meter *work.Meter, tasks model.Set, scenario *model.Scenario) Report {
	return Run(meter, Scripted(tasks.Scaled(scenario.Scale), scenario))
}

// step takes the releases that are due and runs one job up to the next event.
func (m *machine) step() bool {
	for next := m.releases.least(); next.key <= m.now; next = m.releases.least() {
		m.admit(next.slot)
	}
	next := m.releases.least().key
	for len(m.Ties) > 0 && m.Ties[0].At <= m.now {
		m.favoured, m.Ties = m.slots[m.Ties[0].Task], m.Ties[1:]
	}
	chosen := m.ready.least()
	if chosen.key == never {
		if next != never {
			m.now = next
		}
		return next != never
	}
	if len(m.Ties) > 0 {
		next = min(next, m.Ties[0].At)
	}
	if m.favoured >= 0 && m.ready.key(m.favoured) == chosen.key {
		chosen.slot = m.favoured
	}
	if chosen.slot != m.running && m.dispatch(chosen.slot) {
		return true // Time has passed, so jobs may have arrived.
	}
	m.execute(chosen.slot, next)
	return true
}

// dispatch changes to another job, and reports whether that took time.
func (m *machine) dispatch(slot int) bool {
	if m.running >= 0 {
		m.report.Tasks[m.jobs[m.running].index].Preemptions++
		m.endStretch(m.running)
	}
	m.running, m.since = slot, m.now
	m.inKernel(m.Overheads.ContextSwitch)
	return m.Overheads.ContextSwitch > 0
}

// inKernel spends time that no job gets.
func (m *machine) inKernel(cost Time) {
	if cost > 0 {
		if m.running >= 0 {
			m.endStretch(m.running)
		}
		m.now += cost
		m.since, m.report.TimeInKernel = m.now, m.report.TimeInKernel+cost
	}
}

// execute runs a job until it finishes, uses up its LO budget, or the time is next.
func (m *machine) execute(slot int, next Time) {
	j := &m.jobs[slot]
	target := j.execution
	if noticed := j.task.BudgetLO + m.Overheads.TimerLatency; j.progress < noticed {
		target = min(target, noticed)
	}
	if j.progress == 0 {
		next = max(next, m.now+min(m.Overheads.NonPreemptive, j.task.BudgetLO-1))
	}
	length := min(target-j.progress, next-m.now)
	m.now, j.progress = m.now+length, j.progress+length
	if j.progress < target {
		return
	}
	m.endStretch(slot)
	if j.progress == j.execution || m.now < m.OverrunFrom {
		m.finish(slot)
		if m.Overheads.ContextSwitch > 0 { // This switch away also serves the job that runs next.
			if m.inKernel(m.Overheads.ContextSwitch); m.ready.least().key != never {
				m.running = m.ready.least().slot
			}
		}
		return
	}
	m.report.Tasks[j.index].Overruns++
	if !m.inHI {
		m.switchToHI(j.index)
		m.inKernel(m.Overheads.ModeSwitch)
	}
}

func (m *machine) endStretch(slot int) {
	if j := &m.jobs[slot]; m.Observe != nil && m.since < m.now {
		m.Observe(Event{Kind: Ran, Task: j.index, From: m.since, To: m.now, Overrun: j.progress > j.task.BudgetLO})
	}
	m.since = m.now
}

// fetch moves a task on to its next job, which may be waiting already.
func (m *machine) fetch(slot int) {
	m.meter.Spend(16)
	j := &m.jobs[slot]
	release, execution, ok := m.Jobs.Next(j.index)
	if !ok {
		release = never
	}
	j.release, j.execution, j.progress = release, execution, 0
	m.releases.set(slot, release)
}

func (m *machine) admit(slot int) {
	j := &m.jobs[slot]
	m.report.Tasks[j.index].Jobs++
	m.inKernel(m.Overheads.Release)
	if m.inHI && !j.task.HI {
		m.drop(slot)
		return
	}
	m.releases.set(slot, never)
	m.ready.set(slot, m.key(j))
}

// key orders the ready jobs.
func (m *machine) key(j *job) Time {
	if m.Priorities != nil {
		return Time(m.Priorities[j.index])
	}
	if m.inHI {
		return j.release + j.task.Deadline
	}
	return j.release + j.task.Virtual
}

func (m *machine) finish(slot int) {
	j := &m.jobs[slot]
	counts, response := &m.report.Tasks[j.index], m.now-j.release
	counts.WorstResponse, counts.SumOfResponses = max(counts.WorstResponse, response), counts.SumOfResponses+float64(response)
	if m.inHI {
		if used := float64(response) / float64(j.task.Deadline); used > m.tightest {
			m.tightest, m.report.Tightest = used, m.describe(j)
		}
	}
	m.running = -1
	m.ready.set(slot, never)
	m.leave(slot, Finished, response > j.task.Deadline)
	if j.release < m.now {
		m.admit(slot)
	}
	if m.inHI && m.ready.least().key == never {
		m.inHI, m.switched.To = false, m.now
		m.report.TimeInHI += m.now - m.switched.From
		if m.Observe != nil {
			m.Observe(m.switched)
		}
	}
}

func (m *machine) drop(slot int) {
	j := &m.jobs[slot]
	m.report.Tasks[j.index].Dropped++
	m.leave(slot, Dropped, j.release < m.switched.From && j.release+j.task.Deadline <= m.switched.From)
}

func (m *machine) describe(j *job) model.Miss {
	return model.Miss{Task: j.index, Release: j.release, Deadline: j.release + j.task.Deadline, Finish: m.now}
}

func (m *machine) leave(slot int, how Kind, missed bool) {
	j := &m.jobs[slot]
	if missed {
		m.report.Tasks[j.index].Misses++
		if first := m.report.FirstMiss; first == nil || j.release+j.task.Deadline < first.Deadline {
			m.report.FirstMiss = new(m.describe(j))
		}
	}
	if m.Observe != nil {
		m.Observe(Event{Kind: how, Task: j.index, From: j.release, To: m.now, Executed: j.progress, Missed: missed})
	}
	m.fetch(slot)
}

// switchToHI touches only the pending jobs, each in logarithmic time.
func (m *machine) switchToHI(cause int) {
	if m.report.Switches++; m.report.Switches == 1 {
		m.report.FirstSwitch = m.now
	}
	m.inHI, m.switched = true, Event{Kind: InHI, Task: cause, From: m.now}
	kept := make([]int, 0, 32)
	for pending := m.ready.least(); pending.key != never; pending = m.ready.least() {
		m.ready.set(pending.slot, never)
		if m.jobs[pending.slot].task.HI {
			kept = append(kept, pending.slot)
		} else {
			m.drop(pending.slot)
		}
	}
	for _, slot := range kept {
		m.ready.set(slot, m.key(&m.jobs[slot]))
	}
}
