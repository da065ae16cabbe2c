package hunt

import (
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// This file judges every switch of a pose in one run without any. It follows LO mode only, and allocates
// nothing. It is a guide: the simulator has the last word.
//
// Call a HI job urgent if it is due by the end. Where a job has had its LO budget and could overrun, the
// pressure is what the urgent jobs would still need, over the time left. Above 1, one of them misses.
//
// A sketch is a rehearsal that leaves out the tasks with many jobs, and slows the processor down by their utilisation.

// The weights of counted work.
const (
	workPerTaskInRehearsal = 4
	workPerJobInRehearsal  = 5
	// shiftsPerWork is above 1 because moving an entry of a queue is cheap.
	shiftsPerWork = 4
)

const (
	// mostJobsSketched is the most periods that a task can have in a sketch without being left out.
	mostJobsSketched = 12
	// Unless some task has leastJobsToSketch, leaving any out saves too little to be worth the error.
	leastJobsToSketch = 32
)

// nobody stands for no task.
const nobody = -1

// peak is the best instant of a rehearsal.
type peak struct {
	pressure float64
	// switchAt is noOverrun if the peak is a job's response in LO mode.
	switchAt Time
	// otherEnded is the last instant up to the switch at which a job ended that is not urgent.
	otherEnded       Time
	misses, sketched bool
}

// rehearsal is the memory of one. It keeps only a task's oldest job.
type rehearsal struct {
	meter           *work.Meter
	tasks           model.Set
	fastest         Time // of their periods
	jobs            []rehearsed
	releases, ready queue
	now, end        Time
	// urgent is what the urgent jobs still need at their HI budgets, and other at most what the rest still run for.
	urgent, other Time
	// exact says that no task is left out, and canSwitchAnywhere that one is which can overrun.
	exact, canSwitchAnywhere bool
}

type rehearsed struct {
	delay
	tieRank Time
	// budget and overrun are what the task's take on the slowed processor.
	budget, overrun Time
	release, left   Time
	isUrgent        bool
}

// run returns the peak, or a lower one if that is below the bar. If a task is watched, the
// pressure is instead the share of its deadline that a job of it takes in LO mode.
func (r *rehearsal) run(f focus, bar float64) peak {
	best := peak{switchAt: noOverrun}
	var otherEnded Time
	for {
		i, ok := r.finishNext()
		if !ok {
			return best
		}
		task, job := &r.tasks[i], &r.jobs[i]
		if !job.isUrgent {
			otherEnded = r.now
		}
		response := r.now - job.release
		switch {
		case r.exact && response > task.Deadline:
			return peak{switchAt: noOverrun, misses: true}
		case i == f.watched:
			best.pressure = max(best.pressure, float64(response)/float64(task.Deadline))
		case task.Overrun() == 0 && !r.canSwitchAnywhere || r.urgent <= 0:
		case r.exact && r.now+r.urgent > r.end:
			return peak{switchAt: r.now, misses: true}
		case f.watched == nobody && r.end-r.now <= f.lastPart:
			if timeLeft := float64(max(1, r.end-r.now)); float64(r.urgent) > best.pressure*timeLeft {
				best = peak{pressure: float64(r.urgent) / timeLeft, switchAt: r.now, otherEnded: otherEnded}
			}
			if r.cannotReach(max(bar, best.pressure)) {
				return best
			}
		}
		if job.isUrgent {
			r.urgent -= job.overrun
		}
		r.fetch(i, job.release+task.Period)
	}
}

// cannotReach reports whether the pressure stays lower even if all other work comes first. It
// leaves idle time out: what follows that is better tried in a pose that starts there.
func (r *rehearsal) cannotReach(pressure float64) bool {
	return float64(r.urgent) < pressure*float64(r.end-r.now-r.other)
}

// start must come before each run.
func (r *rehearsal) start(p *pose, sketch bool) {
	r.meter.Spend(workPerTaskInRehearsal * len(r.tasks))
	r.releases, r.ready = r.releases[:0], r.ready[:0]
	r.now, r.end, r.urgent, r.other = 0, p.end, 0, 0
	var shortestPeriod Time
	if sketch && p.end/leastJobsToSketch > r.fastest {
		shortestPeriod = p.end / mostJobsSketched
	}
	speedLO, speedHI := r.leaveOut(shortestPeriod)

	for i := range r.tasks {
		task, job := &r.tasks[i], &r.jobs[i]
		if p.end < task.Virtual || task.Period < shortestPeriod {
			continue
		}
		job.delay = p.seats[i].delayOf(task, p.end)
		job.tieRank = p.seats[i].tieRank(job.delay)
		job.budget = slowed(task.BudgetLO, speedLO)
		job.overrun = slowed(task.BudgetHI, speedHI) - job.budget

		r.other += ((p.end-task.Virtual)/task.Period + 1) * job.budget
		if room := p.end - job.by - task.Deadline; task.HI && room >= 0 {
			urgentJobs := room/task.Period + 1
			r.urgent += urgentJobs * (job.budget + job.overrun)
			r.other -= urgentJobs * job.budget
		}
		r.fetch(i, 0)
	}
}

// leaveOut returns the share of the processor that the tasks with shorter periods leave in each mode.
func (r *rehearsal) leaveOut(shortestPeriod Time) (speedLO, speedHI float64) {
	const leastSpeed = 0.125 // so that no time overflows
	speedLO, speedHI = 1, 1
	r.exact, r.canSwitchAnywhere = true, false
	for i := range r.tasks {
		task := &r.tasks[i]
		if task.Period >= shortestPeriod {
			continue
		}
		r.exact = false
		r.canSwitchAnywhere = r.canSwitchAnywhere || task.Overrun() > 0
		speedLO -= float64(task.BudgetLO) / float64(task.Period)
		if task.HI {
			speedHI -= float64(task.BudgetHI) / float64(task.Period)
		}
	}
	return max(leastSpeed, speedLO), max(leastSpeed, speedHI)
}

func slowed(budget Time, speed float64) Time {
	if speed == 1 {
		return budget
	}
	return Time(float64(budget) / speed)
}

// fetch moves a task on to its next job. One that is virtually due after the end delays no urgent one.
func (r *rehearsal) fetch(i int, release Time) {
	task, job := &r.tasks[i], &r.jobs[i]
	if release == job.from {
		release += job.by
	}
	if release+task.Virtual > r.end {
		return
	}
	job.release, job.left = release, job.budget
	job.isUrgent = task.HI && release+task.Deadline <= r.end
	r.meter.Spend(workPerJobInRehearsal + r.releases.push(release, i)/shiftsPerWork)
}

// finishNext runs until a job has had its LO budget, and returns its task. ok is false if no job is left.
func (r *rehearsal) finishNext() (i int, ok bool) {
	for {
		nextRelease := r.admit()
		if len(r.ready) == 0 {
			if len(r.releases) == 0 {
				return nobody, false
			}
			r.now = nextRelease
			continue
		}
		i = r.ready.first().task
		job := &r.jobs[i]
		length := min(job.left, nextRelease-r.now)
		r.now += length
		job.left -= length
		if job.isUrgent {
			r.urgent -= length
		} else {
			r.other -= length
		}
		if job.left == 0 {
			r.ready.pop()
			return i, true
		}
	}
}

// admit takes the releases that have come, and returns the next.
func (r *rehearsal) admit() Time {
	for len(r.releases) > 0 {
		next := r.releases.first()
		if next.key > r.now {
			return next.key
		}
		r.releases.pop()
		urgency := tieRanks*(next.key+r.tasks[next.task].Virtual) + r.jobs[next.task].tieRank
		r.meter.Spend(r.ready.push(urgency, next.task) / shiftsPerWork)
	}
	return r.now + model.MaxTime
}
