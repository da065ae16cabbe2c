package campaign

import (
	"math/bits"
	"math/rand/v2"
	"slices"

	"mcsched/internal/model"
	"mcsched/internal/testsets"
)

// A row is a kind of system in the tables for the general model.
type row struct {
	name string
	// features are all that its systems have of the general model. None stands for any two or more.
	features model.Features
	// excludes, if not nil, parts two rows that have one feature.
	excludes func(model.System) bool
}

var (
	longRow      = &row{name: "long deadlines", features: model.LongDeadlines}
	jitterRow    = &row{name: "jitter", features: model.Jitter}
	interruptRow = &row{name: "interrupts", features: model.Interrupts}
	lockRow      = &row{name: "locks", features: model.Locks}
	wholeJobRow  = &row{name: "non-preemptive jobs", features: model.NonPreemption, excludes: hasSections}
	stretchRow   = &row{name: "non-preemptive stretches", features: model.NonPreemption, excludes: hasWholeJobs}
	blockingRow  = &row{name: "given blocking", features: model.GivenBlocking}
	mixedRow     = &row{name: "mixed"}

	rows = []*row{longRow, jitterRow, interruptRow, lockRow, wholeJobRow, stretchRow, blockingRow, mixedRow}
)

func hasSections(s model.System) bool { return len(s.Sections) > 0 }

func hasWholeJobs(s model.System) bool {
	return slices.ContainsFunc(s.Tasks, func(t model.Task) bool { return t.NonPreemptive })
}

func generalFeatures(s model.System) model.Features { return s.Features() & model.GeneralModel }

// holds reports whether the system belongs in the row.
func (r *row) holds(s model.System) bool {
	if r.features == 0 {
		return bits.OnesCount32(uint32(generalFeatures(s))) > 1
	}
	return generalFeatures(s) == r.features && (r.excludes == nil || !r.excludes(s))
}

// draw returns a random system of the row.
func (r *row) draw(random *rand.Rand, size int, maxPeriod Time) model.System {
	for {
		features := r.features
		if features == 0 {
			features = testsets.SomeFeatures(random)
		}
		if s := testsets.SystemOfSize(random, features, size, maxPeriod); r.holds(s) {
			return s
		}
	}
}
