package sim

// This file changes the mode.

// usualPendingJobs is how many jobs a switch can set aside without allocating.
const usualPendingJobs = 32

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
		if m.jobs[slot].task.HI || m.holds(slot) {
			kept = append(kept, slot)
		}
		if !m.jobs[slot].task.HI {
			m.drop(slot)
		}
	}
	for _, slot := range kept {
		m.keepInHI(slot)
	}
}

// keepInHI makes a slot ready again after the switch: that of a HI job, or of a dropped one that lingers.
func (m *machine) keepInHI(slot int) {
	if m.holds(slot) {
		m.setCeiling(slot)
	}
	if j := &m.jobs[slot]; j.task.HI {
		m.ready.set(slot, m.urgency(j))
		return
	}
	open := &m.locks.open[slot]
	open.atDrop = open.left
	m.ready.set(slot, lingers)
}

// returnToLOIfIdle ends a stay in HI mode if no job is left.
func (m *machine) returnToLOIfIdle() {
	if m.inHI && m.ready.empty() {
		m.returnToLO()
	}
}

func (m *machine) returnToLO() {
	m.inHI = false
	m.stayInHI.To = m.now
	m.report.TimeInHI += m.now - m.stayInHI.From
	m.tell(m.stayInHI)
}
