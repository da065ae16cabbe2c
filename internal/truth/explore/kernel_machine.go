package explore

import "mcsched/internal/model"

// maxKernelTasks is more than can be explored with overheads in any reasonable time.
// A larger number would slow every copy of a machine.
const maxKernelTasks = 6

// tick is a time in a machine. It is narrow so that a machine is cheap to copy.
type tick = int32

// kernelTask is a task in ticks.
type kernelTask struct {
	period, deadline, virtual, budgetLO, budgetHI tick
	hi                                            bool
}

func newKernelTask(t model.Task) kernelTask {
	return kernelTask{
		period:   tick(t.Period),
		deadline: tick(t.Deadline),
		virtual:  tick(t.Virtual),
		budgetLO: tick(t.BudgetLO),
		budgetHI: tick(t.BudgetHI),
		hi:       t.HI,
	}
}

// canOverrun reports whether a job can need more than CL. A LO job may try to run for ever.
func (t *kernelTask) canOverrun() bool { return !t.hi || t.budgetHI > t.budgetLO }

// taskSet has a bit for each task.
type taskSet uint8

func (s taskSet) has(i int8) bool { return i != none && s>>i&1 != 0 }

func (s taskSet) without(i int8) taskSet {
	if i == none {
		return s
	}
	return s &^ (1 << i)
}

// status says what has become of a task's oldest job.
type status uint8

const (
	absent status = iota
	ready
	// overBudget is ready, with CL used up in LO mode. The kernel has yet to act.
	overBudget
)

// slot is all that a machine knows about a task.
type slot struct {
	// wait is the time until the earliest event whose interrupt has not run. If it is negative,
	// that event can have come so long ago, and be waiting (reduction 1).
	wait tick

	status status
	age    tick // of the job, since its event
	ran    tick
	late   tick // the part of the latency for which the job has run on

	// A LO job that is over budget has no deadline, so the task's next job can queue behind it.
	// That one misses before a third comes.
	queued    bool
	queuedAge tick
}

// admit makes a job ready whose event came age ago.
func (s *slot) admit(age tick) {
	if s.status == absent {
		s.status, s.age = ready, age
	} else {
		s.queued, s.queuedAge = true, age
	}
}

// leave removes the oldest job.
func (s *slot) leave() {
	next := slot{wait: s.wait}
	if s.queued {
		next.admit(s.queuedAge)
	}
	*s = next
}

// machine is the kernel at an instant at which interrupts can run.
type machine struct {
	slots [maxKernelTasks]slot
	count int8 // of tasks
	// current is the task whose job the kernel last changed to, or none if that job has left.
	current int8
	inHI    bool
	// timerFired says that the current job's timer fired inside a section, so that the job cannot run on.
	timerFired bool
	// unchosen says that the current job is over budget, and has not been chosen since the change to it.
	// Its handler cannot run until it is.
	unchosen bool

	// step is how the machine came here. It is no part of the state.
	step step
}

func (m *machine) running() *slot { return &m.slots[m.current] }

func (m *machine) runsOverBudget() bool { return m.current != none && m.running().status == overBudget }

// pass lets time go by with interrupts masked.
func (m *machine) pass(length tick) {
	for i := range m.slots[:m.count] {
		s := &m.slots[i]
		s.wait -= length
		if s.status != absent {
			s.age += length
		}
		if s.queued {
			s.queuedAge += length
		}
	}
}

// noneWaits settles that no interrupt is waiting. An event can still come at this instant, just after.
func (m *machine) noneWaits() {
	for i := range m.slots[:m.count] {
		m.slots[i].wait = max(0, m.slots[i].wait)
	}
}
