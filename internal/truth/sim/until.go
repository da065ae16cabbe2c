package sim

import "mcsched/internal/work"

// stepsPerLook is about a millisecond's worth.
const stepsPerLook = 1 << 13

// RunUntil is [Run], but now and then tells isStopped how many jobs have come, and ends there if that
// says so. The report is then that of the run so far, without the jobs that are pending.
func RunUntil(meter *work.Meter, config Config, isStopped func(jobs int64) bool) (report Report, stopped bool) {
	m := start(meter, config)
	for steps := 1; m.step(); steps++ {
		stopped = stopped || steps%stepsPerLook == 0 && isStopped(m.report.Total().Jobs)
		if stopped && !m.anyLingers() { // Such a job is half counted.
			m.abandon()
			return m.conclude(), true
		}
	}
	return m.conclude(), false
}

func (m *machine) anyLingers() bool {
	for slot := range m.jobs {
		if m.isLingering(slot) {
			return true
		}
	}
	return false
}

func (m *machine) abandon() {
	for slot := range m.jobs {
		if m.ready.key(slot) != never {
			m.report.Tasks[m.jobs[slot].index].Jobs--
		}
	}
	m.endStretch()
	if m.mode > 0 {
		m.returnToLO()
	}
}
