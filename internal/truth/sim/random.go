package sim

import (
	"math/bits"
	"math/rand/v2"

	"mcsched/internal/model"
)

const (
	// secondSeed completes the caller's seed. It spells "sim"; any fixed value would do.
	secondSeed = 0x73696d
	// fractionBits is how many bits a float64 holds exactly.
	fractionBits = 53
)

// Chances are the probabilities of a random scenario, for each job.
type Chances struct {
	// Delay puts a release off by up to a period.
	Delay float64
	// Early ends a job before its LO budget.
	Early float64
	// Overrun takes a HI job past its LO budget: half of the time, to its HI budget.
	Overrun float64
}

// Random returns seeded sporadic jobs, released before until. Each task has its
// own stream, so its jobs do not depend on the scheduler.
func Random(tasks model.Set, chances Chances, seed uint64, until Time) Source {
	streams := make([]stream, len(tasks))
	seeds := rand.NewPCG(seed, secondSeed)
	for i := range streams {
		streams[i].Seed(seeds.Uint64(), seeds.Uint64())
	}
	return &random{tasks: tasks, chances: chances, until: until, streams: streams}
}

// random is the Source of random jobs.
type random struct {
	tasks   model.Set
	chances Chances
	until   Time
	streams []stream // by task
}

func (r *random) Next(index int) (release, execution Time, ok bool) {
	task := &r.tasks[index]
	s := &r.streams[index]

	release = s.earliest
	if s.happens(r.chances.Delay) {
		release += s.upTo(task.Period)
	}
	s.earliest = release + task.Period

	execution = task.BudgetLO
	switch {
	case task.Overrun() > 0 && s.happens(r.chances.Overrun):
		// Drawing from twice the range puts half of the overruns at CH.
		execution = min(task.BudgetHI, task.BudgetLO+s.upTo(2*task.Overrun()))
	case task.BudgetLO > 1 && s.happens(r.chances.Early):
		execution = s.upTo(task.BudgetLO - 1)
	}
	return release, execution, release < r.until
}

// stream is one task's random numbers.
type stream struct {
	rand.PCG
	earliest Time // the earliest release of its next job
}

// upTo returns a time from 1 to limit. The high word of the product is
// ⌊limit · draw / 2^64⌋, which needs no division.
func (s *stream) upTo(limit Time) Time {
	high, _ := bits.Mul64(s.Uint64(), uint64(limit))
	return 1 + Time(high)
}

// happens returns true with the given probability.
func (s *stream) happens(chance float64) bool {
	draw := int64(s.Uint64() >> (64 - fractionBits)) // A signed number converts faster.
	return float64(draw) < chance*(1<<fractionBits)
}
