package explore

// This file is the rules of the kernel for real systems (docs/ground-truth.md, "Real systems with overheads").
// A step leads from one instant at which interrupts can run to the next. Each rule gets its own copy of the
// machine, and ends by handing every successor to reach. realkernel_job.go has what a chosen job does.

// expand takes every step that the kernel can.
func (k *realKernel) expand(m realMachine) {
	for i := range k.tasks {
		k.takeInterrupt(&m, i)
	}
	for i := range k.handlers {
		k.runHandler(m, i)
	}
	if m.runsOverBudget() && !m.unchosen {
		k.handleTimer(&m)
	}
	k.noneWaits(&m)
	k.chooseJob(m)
}

// takeInterrupt runs a task's release interrupt, for each instant at which its job can have arrived.
func (k *realKernel) takeInterrupt(from *realMachine, i int) {
	task := &k.tasks[i]
	oldest := -from.queues[i].wait
	newest := tick(0)
	if k.earliestOnly {
		newest = max(0, oldest)
	}
	for age := oldest; age >= newest && !k.found; age-- {
		for cost := range k.release + 1 {
			m := *from
			m.step = step{kind: Interrupt, task: int8(i), age: age, length: cost}
			m.queues[i].wait = task.period - age
			if task.runsIn(m.mode) {
				m.queues[i].admit(age)
			}
			k.pass(&m, cost)
			k.reach(&m)
		}
	}
}

// runHandler gives a tick to an interrupt's request in hand, or ends that and begins the next.
// A request always has its earliest arrival (reduction 4).
func (k *realKernel) runHandler(m realMachine, i int) {
	line := &m.lines[i]
	canBegin := line.wait <= 0
	m.step = step{kind: Handler, task: int8(len(k.tasks) + i), length: 1}
	k.pass(&m, 1)
	if line.left > 0 {
		line.left--
		k.reach(&m)
	}
	if canBegin {
		line.wait += k.handlers[i].period
		line.left = k.handlers[i].cost - 1
		k.reach(&m)
	}
}

// chooseJob runs the job that the locking rule picks, or changes to it. No interrupt waits.
// With no job ready the processor is idle, which the start covers (reduction 2).
func (k *realKernel) chooseJob(m realMachine) {
	if m.timerFired {
		return // Its handler comes first.
	}
	next := k.mayRunNext(&m)
	if next.has(m.current) {
		k.runCurrent(m)
	}
	others := next.without(m.current)
	latencyIsOver := m.runsOverBudget() && m.running().late == k.latency
	if others != 0 && !latencyIsOver {
		m.step = step{kind: ContextSwitch}
		k.changeJob(&m, others, k.contextSwitch)
	}
}

// endJob removes the current job, with what it holds, and changes to the next with no gap.
func (k *realKernel) endJob(m realMachine) {
	m.step.ends = true
	m.running().leave()
	m.current = none
	m.timerFired = false
	next := k.mayRunNext(&m)
	if next == 0 {
		m.mode = modeLO
	}
	k.changeJob(&m, next, k.contextSwitch)
}

// handleTimer spends what is left of the latency, and then stops a LO job or switches the mode.
func (k *realKernel) handleTimer(from *realMachine) {
	for cost := range k.latency - from.running().late + 1 {
		m := *from
		m.step = step{kind: StopsJob, task: m.current, length: cost}
		k.pass(&m, cost)
		switch {
		case k.hasMissed(&m):
			m.step.kind = TimerHandler
			k.reach(&m) // The switch would hide a LO job's miss.
		case k.tasks[m.current].hi:
			k.switchMode(m)
		default:
			k.endJob(m)
		}
	}
}

// switchMode drops the LO jobs, and changes to the next job with no gap.
func (k *realKernel) switchMode(m realMachine) {
	m.step.kind = SwitchesMode
	m.mode = modeHI
	m.timerFired = false
	for i := range k.tasks {
		q := &m.queues[i]
		if !k.tasks[i].hi {
			q.drop()
		} else if q.status == overBudget {
			q.status, q.late = ready, 0
		}
	}
	k.changeJob(&m, k.mayRunNext(&m), k.modeSwitch+k.contextSwitch)
}

// changeJob spends up to limit without interruption, and makes one of the candidates, if any, the current job.
func (k *realKernel) changeJob(from *realMachine, candidates taskSet, limit tick) {
	for cost := range limit + 1 {
		m := *from
		m.step.change = cost
		k.pass(&m, cost)
		if candidates == 0 {
			k.reach(&m)
		}
		for i := range int8(len(k.tasks)) {
			if candidates.has(i) {
				m.current = i
				m.unchosen = m.runsOverBudget()
				k.reach(&m)
			}
		}
	}
}
