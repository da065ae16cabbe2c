package explore

import "mcsched/internal/model"

const (
	// naiveKernelTasks is the most tasks that the naive kernel takes.
	naiveKernelTasks = 3
	// naiveJobs is the most jobs of one task that it holds. A test fails if that is too few.
	naiveJobs = 4
)

// phase is what the naive kernel's processor is doing.
type phase uint8

const (
	open phase = iota
	inInterrupt
	inChange
	inIdleSection
	inJobSection
	inHandler
)

// naiveJob lives from its event until it leaves.
type naiveJob struct {
	exists, ready, overBudget bool
	age, ran, late            int8
}

// naiveKernel is everything about the kernel. Events come when they happen, and time passes a tick at a time.
type naiveKernel struct {
	wait    [naiveKernelTasks]int8
	jobs    [naiveKernelTasks][naiveJobs]naiveJob // oldest first
	current int8
	phase   phase
	left    int8 // the most that the phase can still last

	inHI, fired, unchosen bool
}

type naiveSearch struct {
	tasks      model.Set
	priorities []int
	o          model.Overheads
	seen       map[naiveKernel]bool
	stack      []naiveKernel
	missed     bool
}

func naiveKernelMisses(tasks model.Set, priorities []int, o model.Overheads) bool {
	e := &naiveSearch{tasks: tasks, priorities: priorities, o: o, seen: map[naiveKernel]bool{}}
	e.visit(naiveKernel{current: none})
	for len(e.stack) > 0 && !e.missed {
		s := e.stack[0]
		e.stack = e.stack[1:]
		e.raiseEvents(s)
		switch s.phase {
		case open:
			e.decide(s)
		case inJobSection:
			e.run(s)
		default:
			e.spend(s)
		}
	}
	return e.missed
}

func (e *naiveSearch) visit(s naiveKernel) {
	for i, task := range e.tasks {
		for _, job := range s.jobs[i] {
			due := task.HI || !s.inHI && !job.overBudget
			if job.exists && due && Time(job.age) >= task.Deadline {
				e.missed = true
			}
		}
	}
	if !e.seen[s] {
		e.seen[s] = true
		e.stack = append(e.stack, s)
	}
}

func (e *naiveSearch) enter(s naiveKernel, p phase, limit Time) {
	s.phase, s.left = p, int8(limit)
	e.visit(s)
}

func (e *naiveSearch) raiseEvents(from naiveKernel) {
	for i, task := range e.tasks {
		if s := from; s.wait[i] == 0 {
			s.wait[i] = int8(task.Period)
			free := 0
			for s.jobs[i][free].exists {
				free++
			}
			s.jobs[i][free].exists = true
			e.visit(s)
		}
	}
}

func (s *naiveKernel) tick() {
	for i := range s.jobs {
		s.wait[i] = max(0, s.wait[i]-1)
		for n := range s.jobs[i] {
			if s.jobs[i][n].exists {
				s.jobs[i][n].age++
			}
		}
	}
}

func (s *naiveKernel) remove(i, n int) {
	copy(s.jobs[i][n:], s.jobs[i][n+1:])
	s.jobs[i][naiveJobs-1] = naiveJob{}
}

// spend lets the kernel's work, or an idle section, go on or end.
func (e *naiveSearch) spend(s naiveKernel) {
	if goesOn := s; s.left > 0 {
		goesOn.tick()
		goesOn.left--
		e.visit(goesOn)
	}
	switch {
	case s.phase != inHandler:
		e.enter(s, open, 0)
	case e.tasks[s.current].HI:
		e.switchMode(s)
	default:
		e.leave(s)
	}
}

func (e *naiveSearch) decide(s naiveKernel) {
	waiting := e.takeInterrupts(s)
	over := s.current != none && s.jobs[s.current][0].overBudget
	chosen := !waiting && s.current != none && e.isFirst(s, int(s.current))
	if s.unchosen && chosen {
		s.unchosen = false
		e.visit(s)
	}
	var latencyLeft Time
	if over {
		latencyLeft = e.o.TimerLatency - Time(s.jobs[s.current][0].late)
	}
	if over && !s.unchosen {
		e.enter(s, inHandler, latencyLeft)
	}
	if waiting || s.fired {
		return
	}

	if e.idle(s) {
		e.enter(s, inIdleSection, e.o.NonPreemptive)
		s.tick()
		e.visit(s)
		return
	}
	if chosen {
		e.run(s)
	}
	if chosen && e.o.NonPreemptive > 0 {
		e.enter(s, inJobSection, e.o.NonPreemptive)
	}
	mayChange := !chosen || e.o.ContextSwitch == 0
	if mayChange && (!over || latencyLeft > 0) {
		e.change(s, e.o.ContextSwitch)
	}
}

// takeInterrupts starts each task's oldest waiting interrupt, and reports whether there was any.
func (e *naiveSearch) takeInterrupts(from naiveKernel) (waiting bool) {
	for i, task := range e.tasks {
		for n, job := range from.jobs[i] {
			if !job.exists || job.ready {
				continue
			}
			s := from
			s.jobs[i][n].ready = true
			if s.inHI && !task.HI {
				s.remove(i, n)
			}
			e.enter(s, inInterrupt, e.o.Release)
			waiting = true
			break
		}
	}
	return waiting
}

// run gives the current job a tick.
func (e *naiveSearch) run(s naiveKernel) {
	task, job := e.tasks[s.current], &s.jobs[s.current][0]
	if job.overBudget && !s.fired {
		if fires := s; s.phase == inJobSection {
			fires.fired = true
			e.visit(fires)
		}
		if Time(job.late) == e.o.TimerLatency {
			return
		}
		job.late++
	}
	s.tick()
	job.ran++
	e.leave(s)
	if task.HI && Time(job.ran) == task.BudgetHI {
		return
	}
	job.overBudget = !s.inHI && Time(job.ran) >= task.BudgetLO
	e.enter(s, open, 0)
	if s.left > 1 {
		e.enter(s, inJobSection, Time(s.left-1))
	}
}

func (e *naiveSearch) leave(s naiveKernel) {
	s.remove(int(s.current), 0)
	s.current, s.fired = none, false
	s.inHI = s.inHI && !e.idle(s)
	e.change(s, e.o.ContextSwitch)
}

func (e *naiveSearch) switchMode(s naiveKernel) {
	s.inHI, s.fired = true, false
	for i, task := range e.tasks {
		s.jobs[i][0].overBudget, s.jobs[i][0].late = false, 0
		for !task.HI && s.jobs[i][0].ready {
			s.remove(i, 0)
		}
	}
	e.change(s, e.o.ModeSwitch+e.o.ContextSwitch)
}

func (e *naiveSearch) change(s naiveKernel, limit Time) {
	s.unchosen = true
	keepsTie := e.o.ContextSwitch > 0 && s.current != none && e.isFirst(s, int(s.current))
	if e.idle(s) || keepsTie {
		e.enter(s, inChange, limit)
		return
	}
	for i := range e.tasks {
		if e.isFirst(s, i) {
			s.current = int8(i)
			e.enter(s, inChange, limit)
		}
	}
}

func (e *naiveSearch) idle(s naiveKernel) bool {
	for i := range e.tasks {
		if s.jobs[i][0].ready {
			return false
		}
	}
	return true
}

func (e *naiveSearch) isFirst(s naiveKernel, j int) bool {
	for i := range e.tasks {
		if s.jobs[i][0].ready && e.urgency(s, i) < e.urgency(s, j) {
			return false
		}
	}
	return s.jobs[j][0].ready
}

func (e *naiveSearch) urgency(s naiveKernel, i int) Time {
	switch {
	case e.priorities != nil:
		return Time(e.priorities[i])
	case s.inHI:
		return e.tasks[i].Deadline - Time(s.jobs[i][0].age)
	}
	return e.tasks[i].Virtual - Time(s.jobs[i][0].age)
}
