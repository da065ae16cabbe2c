package simulate

import (
	"hash/fnv"
	"math/big"

	"mcsched/internal/exact"
	"mcsched/internal/model"
	"mcsched/task"
)

// This file has what the runs of several processors share: a duration, and the limits on jobs.

// Runs has one for each processor. Each has a grid of its own.
type Runs []*Run

// SplitOverruns returns each run's own.
func (runs Runs) SplitOverruns(choices []string) ([][]string, error) {
	find := finder(func(name string) (int, error) {
		for k, r := range runs {
			if _, isOwn := r.indexOf[name]; isOwn {
				return k, nil
			}
		}
		return 0, UnknownTask(name)
	})
	own := make([][]string, len(runs))
	for _, choice := range choices {
		job, _, _ := find.cutLevel(choice)
		k, _, err := find.parseJob(job)
		if err != nil {
			return nil, badOverrun(choice, err)
		}
		own[k] = append(own[k], choice)
	}
	return own, nil
}

// PeriodicDuration returns the default one, for the overruns of each run.
func (runs Runs) PeriodicDuration(overruns [][]string) task.Time {
	return runs.commonDuration(func(k int) (start, length model.Time) {
		return runs[k].periodicSpan(len(overruns[k]) > 0)
	})
}

// RandomDuration returns the default one.
func (runs Runs) RandomDuration() task.Time {
	return runs.commonDuration(func(k int) (start, length model.Time) { return 0, runs[k].randomLength() })
}

// commonDuration returns the latest end of the runs' own spans, with a limit on the jobs of all.
// It is not given if no run has a task that does anything.
func (runs Runs) commonDuration(spanOf func(k int) (start, length model.Time)) task.Time {
	var first *Run // Its jobs arrive first, at start.
	var start model.Time
	var end task.Time
	for k, r := range runs {
		if len(r.sources) == 0 {
			continue
		}
		from, length := spanOf(k)
		end = exact.Max(end, r.Grid.Time(from+length))
		if first == nil || r.Grid.Time(from).Compare(first.Grid.Time(start)) < 0 {
			first, start = r, from
		}
	}
	if first == nil {
		return task.Time{}
	}

	if affordable := defaultJobs / runs.jobsIn(first.Grid.Time(1)); affordable < float64(model.MaxHorizon) {
		end = exact.Min(end, first.Grid.Time(start+max(1, model.Time(affordable))))
	}
	for _, r := range runs {
		end = exact.Min(end, r.Grid.Horizon())
	}
	return end
}

// jobsIn returns how many arrive on all the processors in a length of time, on average.
func (runs Runs) jobsIn(length task.Time) (jobs float64) {
	for _, r := range runs {
		quanta, _ := new(big.Rat).Quo(length.Rat(), r.Grid.Time(1).Rat()).Float64()
		jobs += float64(quanta * r.jobsPerQuantum()) // The conversion keeps any machine from fusing the two steps.
	}
	return jobs
}

// ShareDefaultJobs gives each run an equal part of them, for when each chooses its own duration.
func (runs Runs) ShareDefaultJobs() {
	for _, r := range runs {
		r.jobsByDefault = defaultJobs / float64(len(runs))
	}
}

// CheckSize refuses chosen jobs that would take too long together.
func (runs Runs) CheckSize() error {
	var jobs float64
	for _, r := range runs {
		jobs += r.mostJobs
	}
	if jobs > maxJobs {
		return tooManyJobs(jobs)
	}
	return nil
}

// SeedOf returns a processor's own seed. It goes by the name, so that another processor changes nothing.
func SeedOf(processor string, seed uint64) uint64 {
	const keptBits = 48 // A small seed then gives one that any reader of JSON holds exactly.
	hash := fnv.New64a()
	hash.Write([]byte(processor))
	return seed + hash.Sum64()%(1<<keptBits)
}
