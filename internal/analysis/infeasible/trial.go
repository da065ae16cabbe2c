package infeasible

import (
	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// trial releases every task at 0 and then periodically. It counts the HI jobs due by
// an end e; those released from r on take their HI budget. No scheduler can serve them
// if at every instant s at which the first overrun can show,
//
//	F(s) + W > e     the LO work owed by s leaves them no room, or
//	P(s) > e − s     what is left of them does not fit after s.
//
// On several cores the right sides are that many times as large.
type trial struct {
	meter      *work.Meter
	tasks      model.Set
	cores      Time
	continuous bool

	end  Time   // e
	jobs []Time // how many of each task are counted: 0 for a LO task
	from Time   // r
	need Time   // W, the total need of those jobs
}

// workPerTask is what setting up a try spends on each task. A sum over the tasks spends one unit on each.
const workPerTask = 2

func newTrial(meter *work.Meter, tasks model.Set, cores Time, continuous bool) *trial {
	return &trial{meter: meter, tasks: tasks, cores: cores, continuous: continuous, jobs: make([]Time, len(tasks))}
}

// setEnd chooses e, and counts the jobs.
func (t *trial) setEnd(end Time) {
	t.end = end
	for i := range t.tasks {
		task := &t.tasks[i]
		t.jobs[i] = 0
		if task.HI && end >= task.Deadline {
			t.jobs[i] = (end-task.Deadline)/task.Period + 1
		}
	}
}

// try chooses r, and returns a witness if no instant is left for the switch.
func (t *trial) try(from Time) *model.Overload {
	earliest, latest := t.setOverruns(from)
	last := t.lastWithRoom(earliest, latest)
	probe := demand.Probe(t.fitsAfter)
	if t.cores > 1 {
		probe = t.fitsAfterOnCores
	}
	if _, fits := probe.Last(earliest, last); fits {
		return nil
	}
	forced := &model.Forced{From: from, Earliest: earliest, Latest: latest}
	return t.witness(min(last+1, latest), forced)
}

// setOverruns chooses r, and sums W. It returns the range of s: from the least
// release + CL to the least deadline − (CH − CL) of the jobs that overrun.
func (t *trial) setOverruns(from Time) (earliest, latest Time) {
	t.meter.Spend(workPerTask * len(t.tasks))
	t.from = from
	t.need = 0
	earliest, latest = t.end, t.end
	for i, jobs := range t.jobs {
		if jobs == 0 {
			continue
		}
		task := &t.tasks[i]
		first, overruns := t.overrunning(i)
		t.need += t.needOf(i, overruns)
		if overruns > 0 {
			release := first * task.Period
			earliest = min(earliest, release+task.BudgetLO)
			latest = min(latest, release+task.Deadline-task.Overrun())
		}
	}
	return earliest, latest
}

// overrunning returns the number of task i's first job from r on, and how many of its jobs overrun.
func (t *trial) overrunning(i int) (first, count Time) {
	task := &t.tasks[i]
	first = (t.from + task.Period - 1) / task.Period
	if task.Overrun() > 0 {
		count = max(0, t.jobs[i]-first)
	}
	return first, count
}

// needOf returns task i's part of W, if that many of its jobs overrun.
func (t *trial) needOf(i int, overruns Time) Time {
	task := &t.tasks[i]
	return t.jobs[i]*task.BudgetLO + overruns*task.Overrun()
}

// lastWithRoom returns the last s up to latest with F(s) + W ≤ e, or earliest − 1 if there
// is none from earliest on. F never falls, so it bisects. In continuous time s is rounded up.
func (t *trial) lastWithRoom(earliest, latest Time) Time {
	room := t.cores*t.end - t.need
	if t.owed(latest) <= room {
		return latest
	}

	low, high := earliest-1, latest
	for low+1 < high {
		middle := (low + high) / 2
		if t.owed(middle) > room {
			high = middle
		} else {
			low = middle
		}
	}
	if t.continuous && low >= earliest && t.owed(low) < room {
		return low + 1 // There is room for a part of the next quantum.
	}
	return low
}

// fitsAfter is a probe that stops at an s with P(s) ≤ e − s, where P(s) = W − done(s).
// It hops over ramps whole: going back along one, P grows at least as fast as e − s.
func (t *trial) fitsAfter(s Time) Time {
	done, partial := t.done(s)
	left := t.need - done
	if mustStartBy := t.end - left; mustStartBy < s {
		return mustStartBy - partial
	}
	return s
}

// owed returns F(s), the least that the LO tasks must have run by s.
func (t *trial) owed(s Time) Time {
	t.meter.Spend(len(t.tasks))
	var sum Time
	for i := range t.tasks {
		if task := &t.tasks[i]; !task.HI {
			sum += owedBy(task, s)
		}
	}
	return sum
}

// owedBy returns the least that a LO task must have run by s, to meet its deadlines
// if no job overruns. Each job starts as late as it can, D − CL after its release.
func owedBy(task *model.Task, s Time) Time {
	done, _ := ranUnbroken(task, s-(task.Deadline-task.BudgetLO))
	return done
}

// done returns the most that the counted jobs can have run by a switch at s,
// and the part of that which is of jobs still short of CL.
func (t *trial) done(s Time) (sum, partial Time) {
	t.meter.Spend(len(t.tasks))
	for i := range t.tasks {
		task := &t.tasks[i]
		counted := t.jobs[i] * task.BudgetLO
		ran, unfinished := ranUnbroken(task, s)
		sum += min(ran, counted)
		if ran < counted {
			partial += unfinished
		}
	}
	return sum, partial
}

// ranUnbroken returns the work of jobs that start a period apart and each run for CL
// without a break, some time after the first starts. Of that, partial is of an unfinished job.
func ranUnbroken(task *model.Task, elapsed Time) (done, partial Time) {
	whole, rest := task.Periods(max(0, elapsed))
	if rest < task.BudgetLO {
		partial = rest
	}
	return whole*task.BudgetLO + min(rest, task.BudgetLO), partial
}

// witness describes the demand with the switch at s. Of the time before s, the counted
// jobs lose the LO work owed, or all that they cannot use, whichever is more.
func (t *trial) witness(s Time, forced *model.Forced) *model.Overload {
	done, _ := t.done(s)
	lost := max(t.owed(s), t.cores*s-done)

	shares := make([]Time, len(t.tasks))
	for i := range t.tasks {
		if task := &t.tasks[i]; task.HI {
			_, overruns := t.overrunning(i)
			shares[i] = t.needOf(i, overruns)
		} else {
			shares[i] = owedBy(task, s)
		}
	}
	return &model.Overload{
		Mode:   model.ModeForced,
		Length: t.end,
		Switch: s,
		Demand: t.need + lost,
		Shares: shares,
		Forced: forced,
	}
}
