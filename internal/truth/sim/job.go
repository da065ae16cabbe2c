package sim

import "mcsched/internal/model"

// This file follows a job's life: it is fetched from the source, admitted at its
// release, and leaves when it finishes or is dropped.

// workPerJob is the counted work of one job's whole life, which is a few changes
// to the two tournaments. It decides where a limited run stops.
const workPerJob = 16

// job is the oldest job of a task that has not left.
type job struct {
	Job      // Its Holds are those still to come.
	task     *model.Task
	index    int  // of the task
	progress Time // what it has had of its execution
}

func (j *job) deadline() Time { return j.Arrival + j.task.Deadline }

// leavingAt describes the job as one that leaves at the given instant.
func (j *job) leavingAt(now Time) model.Miss {
	late := j.Release - j.Arrival
	return model.Miss{Task: j.index, Release: j.Release, Late: late, Deadline: j.deadline(), Finish: now}
}

// fetch moves a task on to its next job, which may be waiting already.
func (m *machine) fetch(slot int) {
	m.meter.Spend(workPerJob)
	j := &m.jobs[slot]
	if !m.Jobs.Next(j.index, &j.Job) {
		j.Release = never
	}
	j.progress = 0
	m.releases.set(slot, j.Release)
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
	response := m.now - j.Arrival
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

	if m.isPending(j) { // j holds the task's next job.
		m.admit(slot)
	}
	m.returnToLOIfIdle()
}

// drop discards a LO job in HI mode. It has missed if it was due by the switch.
func (m *machine) drop(slot int) {
	j := &m.jobs[slot]
	m.report.Tasks[j.index].Dropped++

	switchedAt := m.stayInHI.From
	missed := j.Release < switchedAt && j.deadline() <= switchedAt
	m.leave(slot, Dropped, missed)
}

// leave records a job's end, and fetches the task's next job into its slot.
func (m *machine) leave(slot int, how Kind, missed bool) {
	j := &m.jobs[slot]
	if missed {
		m.report.Tasks[j.index].Misses++
		keepEarlier(&m.report.FirstMiss, j.leavingAt(m.now))
	}
	if m.Observe != nil {
		m.Observe(Event{
			Kind:     how,
			Task:     j.index,
			From:     j.Release,
			To:       m.now,
			Late:     j.Release - j.Arrival,
			Executed: j.progress,
			Missed:   missed,
		})
	}
	m.fetch(slot)
}
