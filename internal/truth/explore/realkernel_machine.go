package explore

const (
	// maxPeriodsInDeadline limits how many jobs of a task can be pending, each with its own age.
	maxPeriodsInDeadline = 4
	// maxKernelHandlers is, like maxKernelTasks, more than can be explored in any reasonable time.
	maxKernelHandlers = 4
	// maxKernelSections lets a byte number them.
	maxKernelSections = 100
)

// lingering is the status of a job that was dropped inside a section. It follows those of kernel_machine.go.
const lingering = overBudget + 1

// jobQueue is all that a realMachine knows about a task. Only the oldest job can have run.
type jobQueue struct {
	// wait is the time until the earliest arrival whose interrupt has not run. It may be negative (reduction 1).
	wait tick
	// ages count from each ready job's arrival, the oldest first. One more has no deadline: see [jobQueue.due].
	ages  [maxPeriodsInDeadline + 1]tick
	count int8

	status status
	// lock numbers the open section among the task's, from 1. It is 1 for a non-preemptive job that has started.
	lock int8
	left tick // of that section
	ran  tick
	late tick // the part of the latency for which the job has run on
}

// admit makes a job ready that arrived age ago.
func (q *jobQueue) admit(age tick) {
	if q.count == 0 {
		q.status = ready
	}
	q.ages[q.count] = age
	q.count++
}

// leave removes the oldest job.
func (q *jobQueue) leave() {
	rest := jobQueue{wait: q.wait}
	for _, age := range q.ages[1:q.count] {
		rest.admit(age)
	}
	*q = rest
}

// drop removes every job, but one that is inside a section lingers.
func (q *jobQueue) drop() {
	rest := jobQueue{wait: q.wait}
	if q.lock != 0 {
		rest.count, rest.status, rest.lock, rest.left = 1, lingering, q.lock, q.left
	}
	*q = rest
}

// due returns the place of the oldest job with a deadline. A LO job has none once it has had its budget.
func (q *jobQueue) due(hi bool) int8 {
	if !hi && q.status > ready {
		return 1
	}
	return 0
}

// requestLine is all that a realMachine knows about an interrupt.
type requestLine struct {
	// wait is the time until the earliest arrival whose handler has not begun. It may be negative.
	wait tick
	// left is the most that the request in hand still takes. That one arrived a period before wait.
	left tick
}

// realMachine is the kernel of a real system, at an instant at which interrupts can run.
type realMachine struct {
	queues [maxKernelTasks]jobQueue
	lines  [maxKernelHandlers]requestLine
	mode   mode
	// current, timerFired and unchosen are as in [machine].
	current              int8
	timerFired, unchosen bool

	// step is how the machine came here. It is no part of the state.
	step step
}

func (m *realMachine) running() *jobQueue { return &m.queues[m.current] }

func (m *realMachine) runsOverBudget() bool {
	return m.current != none && m.running().status == overBudget
}

// pass lets time go by with interrupts masked.
func (k *realKernel) pass(m *realMachine, length tick) {
	for i := range k.tasks {
		q := &m.queues[i]
		q.wait -= length
		for place := range q.count {
			q.ages[place] += length
		}
	}
	for i := range k.handlers {
		m.lines[i].wait -= length
	}
}

// noneWaits settles that no interrupt waits, and that no handler is under way. What has
// arrived within its jitter can still come at this instant, just after.
func (k *realKernel) noneWaits(m *realMachine) {
	for i := range k.tasks {
		m.queues[i].wait = max(m.queues[i].wait, -k.tasks[i].jitter)
	}
	for i := range k.handlers {
		m.lines[i] = requestLine{wait: max(m.lines[i].wait, -k.handlers[i].jitter)}
	}
}

// late returns what has missed its deadline, or none, and its age. Interrupts are numbered after the tasks.
// A job that is late may still wait for its release interrupt, and a request for its handler.
func (k *realKernel) late(m *realMachine) (row int, age tick) {
	for i := range k.tasks {
		task, q := &k.tasks[i], &m.queues[i]
		age = -q.wait
		if place := q.due(task.hi); place < q.count {
			age = q.ages[place]
		}
		if age >= task.limit && task.runsIn(m.mode) {
			return i, age
		}
	}
	for i, deadline := range k.handlerDeadlines {
		age = -m.lines[i].wait
		if m.lines[i].left > 0 {
			age += k.handlers[i].period
		}
		if age >= deadline {
			return len(k.tasks) + i, age
		}
	}
	return none, 0
}

func (k *realKernel) hasMissed(m *realMachine) bool {
	row, _ := k.late(m)
	return row != none
}
