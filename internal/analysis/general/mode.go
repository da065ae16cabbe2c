package general

import (
	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
)

// explainAllowance is for moving a known failure to the first one. The verdict
// does not depend on it, so it gets a small share of a method's work.
const explainAllowance = 20_000_000

// mode is one premise, or plain EDF: jobs(l) + blocking(l) ≤ supply(l), wherever a job is due.
type mode struct {
	*system
	name model.Mode
	// workload has each task's budget in the mode, with its span as the deadline.
	workload    demand.Workload
	utilisation demand.Utilisation
	// tardy is how much longer than the length the supply may take.
	tardy Time
	// slack is what the probe asks to be left over.
	slack Time
	// noHolders leaves out of Premise 2 what depends on the virtual deadlines.
	noHolders bool
}

func (s *system) mode(name model.Mode) *mode {
	m := &mode{system: s, name: name}
	switch name {
	case model.ModeLO:
		m.workload = demand.InLO(s.tasks)
	case model.ModeHI:
		m.workload = demand.InMode(s.tasks, 1)
	default:
		m.workload = demand.AtLargest(s.tasks)
	}
	for i := range s.tasks {
		m.workload.Streams[i].Deadline -= s.tasks[i].Jitter
	}
	m.workload.Interference = s.supply.Sources
	m.utilisation = m.workload.Utilisation()
	return m
}

func (m *mode) jobs(l Time) Time { return m.workload.Due(l) }

// blocking can fall as l grows, but only where the jobs' demand rises by as much.
func (m *mode) blocking(l Time) Time {
	if m.name == model.ModeHI {
		return m.lateInHI(l) + m.heldFor(l, l, m.spanOf) + m.given(spanHI, l)
	}
	inLO, uncapped := m.early(l)
	given := m.given(spanLO, l)
	switch {
	case m.name == model.ModeLO:
		return inLO + given
	case m.canSwitch:
		return uncapped + m.lingering(l) + Time(m.modes)*given // It may come once in each mode.
	}
	return uncapped + given
}

// lingering returns what the sections of near, reduced tasks add to plain EDF.
func (m *mode) lingering(l Time) Time {
	var sum Time
	for k := 0; k < len(m.Sections) && m.Sections[k].Span <= l; k++ {
		if open := &m.Sections[k]; open.Reduced {
			sum = min(model.MaxHorizon, sum+open.Left)
		}
	}
	return sum
}

// lateInHI returns what sections add in Premise 2: holders from the switch, or one that has locked since.
func (m *mode) lateInHI(t Time) Time {
	var lockedSince Time
	for k := range m.Sections {
		open := &m.Sections[k]
		if spanHI(&m.tasks[open.Task]) > t && isLive(open, t) {
			lockedSince = max(lockedSince, open.LeftInHI)
		}
	}
	if m.noHolders {
		return lockedSince
	}
	fresh := func(i int) term { return constant(m.workload.Streams[i].Demand(t)) }
	return max(lockedSince, m.holders(t, fresh).value)
}

// probe skips as QPA does.
func (m *mode) probe() demand.Probe {
	cost := len(m.tasks) + m.blockingWork() + 1
	return func(l Time) Time {
		m.meter.Spend(cost)
		m.workload.CountSum()
		if enough, fits := m.supply.Within(m.jobs(l)+m.blocking(l)+m.slack, l+m.tardy); fits {
			return enough - m.tardy - 1
		}
		return l
	}
}

// firstDue returns the least length to test.
func (m *mode) firstDue() Time { return max(0, m.workload.ShortestDeadline()) }

// anyFailure needs a utilisation of at most 1.
func (m *mode) anyFailure() (Time, bool) {
	horizon := m.horizon()
	failing, found := m.probe().Any(m.firstDue(), horizon.End)
	if !found {
		horizon.Confirm(m.meter)
	}
	return failing, found
}

func (m *mode) fits() bool {
	if m.utilisation.Overloaded() {
		return false
	}
	_, found := m.anyFailure()
	return !found
}

// findOverload is fits with a witness: the first length that fails, or a later one if that is costly to find.
func (m *mode) findOverload() (witness *model.Overload, overloaded bool) {
	if m.utilisation.Overloaded() {
		if m.firstDue() > 0 {
			witness, _ = m.workload.FindOverload(m.meter, m.name)
		}
		return witness, true
	}
	failing, found := m.anyFailure()
	if !found {
		return nil, false
	}
	m.meter.Within(explainAllowance, func() { failing, _ = m.probe().First(m.firstDue(), failing) })
	return m.overload(failing), true
}

// overload describes the demand in a length.
func (m *mode) overload(l Time) *model.Overload {
	overload := m.workload.Under(nil).Overload(m.name, l)
	overload.Blocking = m.blocking(l)
	overload.Interference = m.sharesAbove(l)
	overload.Demand += overload.Blocking + l - m.supplied(l)
	return overload
}
