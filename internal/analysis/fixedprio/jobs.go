package fixedprio

import "mcsched/internal/model"

// This file finds the worst among the jobs of a busy period. They are numbered q from 0.

// finisher returns the larger of enough and the instant by which job q is done, or
// [model.Unbounded] if that instant is beyond the limit.
type finisher func(q, enough, limit Time) Time

// arrival returns the earliest of job q, counted from the start of the busy period.
func (t *trial) arrival(q Time) Time { return q*t.task.Period - t.task.Jitter }

// released returns how many of the task's jobs can be released in the first part of the busy period.
func (t *trial) released(length Time) Time { return (length-t.arrival(0)-1)/t.task.Period + 1 }

// endsBusyPeriod reports whether a first job that is done by the instant is the only one.
func (t *trial) endsBusyPeriod(finish Time) bool {
	return !t.task.NonPreemptive && finish <= t.arrival(1)
}

// worstJob returns the longest response of the first count jobs, given when the first is done.
//
// Each job is done at least CL after the one before, and arrives T ≥ CL later. So if the last of a run
// of jobs is done early enough, none of the run is worse than the worst so far. The runs double while that holds.
func (t *trial) worstJob(firstFinish, count Time, finish finisher) Time {
	worst := firstFinish - t.arrival(0)
	for q, run := Time(1), Time(1); q < count; {
		run = min(run, count-q)
		enough := t.arrival(q) + worst + (run-1)*t.task.BudgetLO
		if enough >= farthest/2 {
			t.meter.Stop(model.HorizonOutOfReach)
		}
		if run > 1 && finish(q+run-1, enough, enough) > enough {
			run /= 2
			continue
		}
		if run == 1 {
			done := finish(q, enough, t.arrival(q)+t.limit)
			if done == model.Unbounded {
				return done
			}
			worst = done - t.arrival(q)
		}
		q += run
		run *= 2
	}
	return worst
}

// busyPeriod returns the longest, for an equation of the first job and an instant that it is known to reach.
// The workload must not be overloaded. At a utilisation of 1 it may be [model.Unbounded].
func (t *trial) busyPeriod(e *equation, reached Time) Time {
	w := e.workload()
	work := func(length Time) Time {
		own := t.released(length) * e.budget
		return e.blocking.length + e.before + own + t.jobsAbove(e, length) + t.raised(length)
	}
	if t.load(w) != full {
		return t.least(e, reached, farthest, work)
	}
	if hyperperiod := t.hyperperiod(w); hyperperiod >= reached && work(hyperperiod) <= hyperperiod {
		return hyperperiod
	}
	return model.Unbounded
}

// jobsOf returns how many jobs of a busy period need examining. If it is endless, they
// repeat with the hyperperiod, after the first few: Lemma 3.
func (t *trial) jobsOf(w workload, busyPeriod, firstFew Time) Time {
	if busyPeriod == model.Unbounded {
		return firstFew + t.hyperperiod(w)/t.task.Period
	}
	return t.released(busyPeriod)
}
