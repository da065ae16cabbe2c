package explore

import "mcsched/internal/model"

// This file holds the scheduler's rule: which states can follow e.now.

// expand tries every job that can run in the next tick. That tries every
// tie-break too. It never tries an idle tick, because the start covers every idle
// instant (reduction 2).
func (e *explorer) expand() {
	mostUrgent := model.MaxHorizon // the earliest virtual deadline of a started job
	for i := range e.tasks {
		if e.now.started(i) {
			mostUrgent = min(mostUrgent, e.now.release[i]+e.tasks[i].Virtual)
		}
	}

	for i := range e.tasks {
		task := &e.tasks[i]

		// Reduction 1: try each release by which the job is out already, and at
		// least as urgent as every started job.
		earliest := e.now.release[i]
		latest := min(0, mostUrgent-task.Virtual)

		// Only the earliest is tried in three cases. A started job has its release.
		// With CL = 1 a job ends or switches in its first tick (reduction 3). Under
		// AMC a release does not affect the order of jobs, so the earliest is the worst.
		if e.now.started(i) || task.BudgetLO == 1 || e.underAMC() {
			latest = min(latest, earliest)
		}

		for release := earliest; release <= latest && !e.missed(); release++ {
			e.run(i, release)
		}
	}
}

// run gives the next tick to the job of task j with the given release. It follows
// each thing that the job can do then: miss, go on, overrun, or end.
func (e *explorer) run(j int, release Time) {
	e.meter.Spend(workPerTaskInTick * len(e.tasks))
	task := &e.tasks[j]
	tick := move{task: uint8(j), age: int32(-release)}

	// Times in next count from the end of the tick, so each is one less than in e.now.
	e.next.inHI = e.now.inHI
	next := e.next // It shares its slices with e.next.
	virtualDeadline := release - 1 + task.Virtual
	late := none

	// The other tasks wait.
	for i := range e.tasks {
		if i == j {
			continue
		}
		ran := e.now.ran[i]
		earliest := e.now.release[i] - 1
		if ran == 0 {
			// Reduction 1: a more urgent job would have run instead. So this task's
			// job is no more urgent than j's, or else it is not out before the tick ends.
			noMoreUrgent := virtualDeadline - e.tasks[i].Virtual
			earliest = max(earliest, min(0, noMoreUrgent))
		}
		next.ran[i] = ran
		next.release[i] = earliest

		// A job that was, or can have been, released D ago is due and has work left.
		if earliest+e.tasks[i].Deadline <= 0 && earliest < 0 {
			late = i
		}
	}

	// Task j runs.
	ran := e.now.ran[j] + 1
	next.ran[j] = ran
	next.release[j] = release - 1
	canGoOn := ran < task.BudgetLO || next.inHI && ran < task.BudgetHI // without a switch
	untilDeadline := release - 1 + task.Deadline
	if untilDeadline < 0 || untilDeadline == 0 && canGoOn {
		late = j
	}

	if late != none {
		e.missAtDeadline(tick, late)
		return
	}

	// The job goes on.
	if canGoOn {
		e.keep(tick)
	}

	// Reduction 3: a job with a later release than its earliest is in its first
	// tick. If it ends now, the same job at the earliest release covers it.
	if release > e.now.release[j] {
		return
	}

	// The job has used up CL in LO mode, and needs more.
	if !canGoOn && ran < task.BudgetHI {
		e.overrun(tick)
		if e.missed() {
			return
		}
	}

	// The job ends, perhaps early. The next can come a period after it.
	next.ran[j] = 0
	next.release[j] += task.Period
	tick.ends = true
	e.keep(tick)
}

// overrun follows a switch at the end of a tick. Unless it finds a miss, it leaves
// e.next as it was.
func (e *explorer) overrun(tick move) {
	if !e.underAMC() {
		// Reduction 4: one pass decides HI mode, so no state in it is stored.
		end, overloaded := e.afterSwitch.overload(e.meter, e.next)
		if overloaded {
			e.missInHI(tick, end)
		}
		return
	}

	e.next.inHI = true
	j := int(tick.task)
	if e.next.release[j]+e.tasks[j].Deadline == 0 { // It overruns at its deadline.
		e.missAtDeadline(tick, j)
		return
	}
	e.keep(tick)
	e.next.inHI = false
}
