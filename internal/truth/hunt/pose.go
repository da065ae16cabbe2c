package hunt

import (
	"cmp"
	"slices"

	"mcsched/internal/model"
)

// This file describes the releases that the aimed search tries.

// pose is releases from 0 that are to overload the interval up to its end. Every task starts at 0, and
// goes on a period apart. But its last jobs may be put off, so that one is due at the end.
type pose struct {
	end   Time
	seats []seat // by task
}

// seat mostly counts back from the end, so that it keeps its sense when the end moves.
type seat struct {
	// The jobs are put off that are then virtually due less than this before the end.
	within Time
	// short is how long before the end the last of them is due.
	short Time
	// lag, if positive, is instead when the task starts.
	lag Time
	// rank orders the ties among the tasks that have jobs put off. It is below tieRanks − 1.
	rank Time
}

// tieRanks times a deadline still fits in a Time.
const tieRanks = 8

// The extremes of [seat.within].
const (
	noJob    Time = 0
	everyJob Time = model.MaxHorizon
)

// delay says that a task's jobs are put off by some length, from the one that would be released at from.
type delay struct{ from, by Time }

// unmoved is the delay of a task that has no job put off.
var unmoved = delay{from: model.MaxHorizon}

func (s seat) delayOf(task *model.Task, end Time) delay {
	if s.lag > 0 {
		return delay{by: s.lag}
	}
	if end < task.Deadline || s.within <= task.Gap() {
		return unmoved
	}
	earlier, spare := task.Periods(end - task.Deadline)
	alsoMoved := min(earlier, (s.within-task.Gap()-1)/task.Period)
	return delay{from: (earlier - alsoMoved) * task.Period, by: max(0, spare-s.short)}
}

// tieRank is higher for a task that loses ties, since it has a job that is to be pending late.
func (s seat) tieRank(d delay) Time {
	if d == unmoved || s.lag > 0 {
		return 0
	}
	return 1 + s.rank
}

func (p *pose) copyFrom(other *pose) {
	p.end = other.end
	p.seats = append(p.seats[:0], other.seats...)
}

// planOf returns a pose's jobs, with the first overrun at an instant.
func (t *tracker) planOf(p *pose, switchAt Time) *plan {
	jobs := t.together(p.end)
	jobs.overrunFrom[0] = switchAt
	ranks := make([]Time, len(t.tasks))
	for i := range t.tasks {
		d := p.seats[i].delayOf(&t.tasks[i], p.end)
		if d != unmoved {
			jobs.lanes[i][late] = t.burstAt(i, d.from+d.by)
		}
		ranks[i] = p.seats[i].tieRank(d)
		jobs.tieOrder = append(jobs.tieOrder, i)
	}
	slices.SortStableFunc(jobs.tieOrder, func(a, b int) int { return cmp.Compare(ranks[a], ranks[b]) })
	return jobs
}
