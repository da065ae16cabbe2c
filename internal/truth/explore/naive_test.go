package explore

import "mcsched/internal/model"

// naiveTasks is the most tasks that the naive explorer takes.
const naiveTasks = 5

// naiveState is everything about the tasks at an instant.
type naiveState struct {
	wait    [naiveTasks]Time // until the task may release again
	ran     [naiveTasks]Time
	pending [naiveTasks]bool
	inHI    bool
}

func (s *naiveState) idle() bool { return s.pending == [naiveTasks]bool{} }

func (s *naiveState) removeJob(i int) {
	s.pending[i] = false
	s.ran[i] = 0
}

// naiveExplorer makes none of the four reductions. There is no covering, no demand
// test, and releases are chosen when they happen.
type naiveExplorer struct {
	tasks      model.Set
	priorities []int
	seen       map[naiveState]bool
	stack      []naiveState
	missed     bool
}

func naiveMisses(tasks model.Set, priorities []int) bool {
	e := &naiveExplorer{tasks: tasks, priorities: priorities, seen: map[naiveState]bool{}}
	e.visit(naiveState{})
	for len(e.stack) > 0 && !e.missed {
		from := e.stack[len(e.stack)-1]
		e.stack = e.stack[:len(e.stack)-1]
		for subset := range 1 << len(tasks) {
			if s, ok := e.release(from, subset); ok {
				e.runOneTick(s)
			}
		}
	}
	return e.missed
}

func (e *naiveExplorer) visit(s naiveState) {
	if !e.seen[s] {
		e.seen[s] = true
		e.stack = append(e.stack, s)
	}
}

// release gives a job to each task whose bit is set, if they can all have one.
func (e *naiveExplorer) release(s naiveState, subset int) (naiveState, bool) {
	for i, task := range e.tasks {
		if subset>>i&1 == 0 {
			continue
		}
		if s.wait[i] > 0 || s.inHI && !task.HI {
			return s, false
		}
		s.wait[i] = task.Period
		s.pending[i] = true
	}
	return s, true
}

// runOneTick tries each most urgent job, both ending and going on.
func (e *naiveExplorer) runOneTick(s naiveState) {
	if s.idle() {
		e.endTick(s, false)
	}
	for j, task := range e.tasks {
		if !e.canRun(s, j) {
			continue
		}
		ends := s
		ends.removeJob(j)
		e.endTick(ends, false)

		goesOn := s
		goesOn.ran[j]++
		if goesOn.ran[j] < task.BudgetHI {
			switches := goesOn.ran[j] == task.BudgetLO
			e.endTick(goesOn, switches)
		}
	}
}

func (e *naiveExplorer) canRun(s naiveState, j int) bool {
	if !s.pending[j] {
		return false
	}
	for i := range e.tasks {
		if s.pending[i] && e.urgency(s, i) < e.urgency(s, j) {
			return false
		}
	}
	return true
}

// urgency orders the pending jobs, least first.
func (e *naiveExplorer) urgency(s naiveState, i int) Time {
	if e.priorities != nil {
		return Time(e.priorities[i])
	}
	release := s.wait[i] - e.tasks[i].Period
	if s.inHI {
		return release + e.tasks[i].Deadline
	}
	return release + e.tasks[i].Virtual
}

// endTick lets time pass, looks for a miss, and changes the mode.
func (e *naiveExplorer) endTick(s naiveState, switches bool) {
	for i, task := range e.tasks {
		s.wait[i] = max(0, s.wait[i]-1)
		age := task.Period - s.wait[i]
		if s.pending[i] && age >= task.Deadline {
			e.missed = true
		}
		if switches && !task.HI {
			s.removeJob(i)
		}
	}
	s.inHI = (s.inHI || switches) && !s.idle()
	e.visit(s)
}
