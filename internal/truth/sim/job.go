package sim

import "mcsched/internal/model"

// This file follows a job's life: it is fetched from the source, admitted at its
// release, and leaves when it finishes or is dropped.

// workPerJob is the counted work of one job's whole life, which is a few changes
// to the two tournaments. It decides where a limited run stops.
const workPerJob = 16

// job is the oldest job of a task that has not left.
type job struct {
	task      *model.Task
	index     int // of the task
	release   Time
	execution Time // what it needs in all
	progress  Time // what it has had
}

func (j *job) deadline() Time { return j.release + j.task.Deadline }

// leavingAt describes the job as one that leaves at the given instant.
func (j *job) leavingAt(now Time) model.Miss {
	return model.Miss{Task: j.index, Release: j.release, Deadline: j.deadline(), Finish: now}
}

// fetch moves a task on to its next job, which may be waiting already.
func (m *machine) fetch(slot int) {
	m.meter.Spend(workPerJob)
	j := &m.jobs[slot]
	release, execution, ok := m.Jobs.Next(j.index)
	if !ok {
		release = never
	}
	j.release = release
	j.execution = execution
	j.progress = 0
	m.releases.set(slot, release)
}

// admit takes a job's release. In HI mode a LO job is dropped at once.
func (m *machine) admit(slot int) {
	j := &m.jobs[slot]
	m.report.Tasks[j.index].Jobs++

	if m.inHI && !j.task.HI {
		m.drop(slot)
		return
	}
	m.releases.set(slot, never)
	m.ready.set(slot, m.urgency(j))
}

// finish ends the running job, and HI mode too if no other job is pending.
func (m *machine) finish(slot int) {
	j := &m.jobs[slot]
	response := m.now - j.release
	m.report.Tasks[j.index].addResponse(response)
	if m.inHI {
		share := float64(response) / float64(j.task.Deadline)
		if share > m.tightest {
			m.tightest = share
			m.report.Tightest = j.leavingAt(m.now)
		}
	}

	m.running = none
	m.ready.set(slot, never)
	missed := response > j.task.Deadline
	m.leave(slot, Finished, missed)

	// j holds the task's next job. If that was released earlier, it counts as pending,
	// and its interrupt is past, having taken no time.
	if j.release < m.now {
		m.admit(slot)
	}
	if m.inHI && m.ready.empty() {
		m.returnToLO()
		if m.Observe != nil {
			m.Observe(m.stayInHI)
		}
	}
}

// drop discards a LO job in HI mode. It has missed if it was due by the switch.
func (m *machine) drop(slot int) {
	j := &m.jobs[slot]
	m.report.Tasks[j.index].Dropped++

	switchedAt := m.stayInHI.From
	missed := j.release < switchedAt && j.deadline() <= switchedAt
	m.leave(slot, Dropped, missed)
}

// leave records a job's end, and fetches the task's next job into its slot.
func (m *machine) leave(slot int, how Kind, missed bool) {
	j := &m.jobs[slot]
	if missed {
		m.report.Tasks[j.index].Misses++
		first := m.report.FirstMiss
		if first == nil || j.deadline() < first.Deadline {
			miss := j.leavingAt(m.now)
			m.report.FirstMiss = &miss
		}
	}
	if m.Observe != nil {
		m.Observe(Event{
			Kind:     how,
			Task:     j.index,
			From:     j.release,
			To:       m.now,
			Executed: j.progress,
			Missed:   missed,
		})
	}
	m.fetch(slot)
}
