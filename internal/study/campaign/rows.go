package campaign

import (
	"fmt"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"

	"mcsched/internal/model"
	"mcsched/internal/testsets"
)

// A row is a kind of system in the tables for the general model.
type row struct {
	name string
	// features are all that its systems have beyond the paper's model, unless it mixes them.
	features model.Features
	// mixes, if not nil, says which choices among the features belong. Adding one never undoes that.
	mixes func(model.Features) bool
	// excludes, if not nil, parts two rows that have one feature.
	excludes func(model.System) bool
	// levels is their number, in a row with more than two. Without one it is mostly 3, and at times 4.
	levels int
	// aside keeps the row's systems out of a campaign's total.
	aside bool
}

var (
	longRow      = &row{name: "long deadlines", features: model.LongDeadlines}
	jitterRow    = &row{name: "jitter", features: model.Jitter}
	interruptRow = &row{name: "interrupts", features: model.Interrupts}
	lockRow      = &row{name: "locks", features: model.Locks}
	wholeJobRow  = &row{name: "non-preemptive jobs", features: model.NonPreemption, excludes: hasSections}
	stretchRow   = &row{name: "non-preemptive stretches", features: model.NonPreemption, excludes: hasWholeJobs}
	blockingRow  = &row{name: "given blocking", features: model.GivenBlocking}
	mixedRow     = &row{name: "mixed", features: model.GeneralModel, mixes: several}

	rows = []*row{longRow, jitterRow, interruptRow, lockRow, wholeJobRow, stretchRow, blockingRow, mixedRow}
)

// The rows for degraded service and more levels.
var (
	budgetRow      = &row{name: "degraded budgets", features: model.DegradedBudgets}
	periodRow      = &row{name: "degraded periods", features: model.DegradedPeriods}
	threeLevelsRow = &row{name: "three levels", features: model.MoreLevels, levels: 3}
	fourLevelsRow  = &row{name: "four levels", features: model.MoreLevels, levels: 4}
	fiveLevelsRow  = &row{name: "five levels", features: model.MoreLevels, levels: 5}
	togetherRow    = &row{name: "together", features: model.ModeModel, mixes: several}

	realServiceRow = &row{
		name: "real, degraded", features: model.GeneralModel | model.DegradedService,
		mixes: someOfEach(model.GeneralModel, model.DegradedService),
	}
	realLevelsRow = &row{
		name: "real, more levels", features: model.GeneralModel | model.MoreLevels,
		mixes: someOfEach(model.GeneralModel, model.MoreLevels),
	}
	realTogetherRow = &row{
		name: "real, both", features: model.BeyondThePaper,
		mixes: someOfEach(model.GeneralModel, model.DegradedService, model.MoreLevels),
	}

	// These have neither, and are walked for the bound on a stay in HI mode.
	plainRow = &row{name: "plain, dropping", aside: true}
	realRow  = &row{
		name: "real, dropping", features: model.GeneralModel, mixes: someOfEach(model.GeneralModel), aside: true,
	}
)

func several(features model.Features) bool { return bits.OnesCount32(uint32(features)) > 1 }

func someOfEach(groups ...model.Features) func(model.Features) bool {
	return func(features model.Features) bool {
		return !slices.ContainsFunc(groups, func(group model.Features) bool { return !features.HasAny(group) })
	}
}

func hasSections(s model.System) bool { return len(s.Sections) > 0 }

func hasWholeJobs(s model.System) bool {
	return slices.ContainsFunc(s.Tasks, func(t model.Task) bool { return t.NonPreemptive })
}

func generalFeatures(s model.System) model.Features { return s.Features() & model.BeyondThePaper }

// canHave reports whether some system of the row has only features among those given.
func (r *row) canHave(features model.Features) bool {
	if r.mixes != nil {
		return r.mixes(features & r.features)
	}
	return features.Has(r.features)
}

// holds reports whether the system belongs in the row.
func (r *row) holds(s model.System) bool {
	isAboutSwitches := r.aside || r.features.HasAny(model.ModeModel)
	if isAboutSwitches && !slices.ContainsFunc(s.Tasks, func(t model.Task) bool { return t.Overrun() > 0 }) {
		return false
	}
	features := generalFeatures(s)
	return r.features.Has(features) && r.canHave(features) &&
		(r.excludes == nil || !r.excludes(s)) && (r.levels == 0 || s.Tasks.Modes() == r.levels)
}

// draw returns a random system of the row.
func (r *row) draw(random *rand.Rand, size int, maxPeriod Time) model.System {
	return r.drawWithin(random, r.features, size, maxPeriod)
}

// drawWithin is draw for a method that covers only some of the row's features.
func (r *row) drawWithin(random *rand.Rand, covered model.Features, size int, maxPeriod Time) model.System {
	for {
		features := r.someFeatures(random) & covered
		if !r.canHave(features) {
			continue
		}
		if s := r.drawWith(random, features, size, maxPeriod); r.holds(s) {
			return s
		}
	}
}

func (r *row) someFeatures(random *rand.Rand) model.Features {
	if r.mixes == nil {
		return r.features
	}
	features := testsets.SomeFeatures(random)
	if r.features.HasAny(model.ModeModel) {
		if random.IntN(2) == 0 { // Fewer features leave the others more say, and cost less to explore.
			features &= testsets.SomeFeatures(random)
		}
		features |= testsets.SomeModeFeatures(random)
	}
	return features & r.features
}

func (r *row) drawWith(random *rand.Rand, features model.Features, size int, maxPeriod Time) model.System {
	if !features.HasAny(model.ModeModel) {
		return testsets.SystemOfSize(random, features, size, maxPeriod)
	}
	if size == minTasks && features.Has(model.DegradedService) { // Only one task is below the highest level.
		features &^= []model.Features{model.DegradedBudgets, model.DegradedPeriods}[random.IntN(2)]
	}
	levels := r.levels
	if levels == 0 {
		levels = testsets.SomeModes(random, features)
	}
	return testsets.ModeSystemOfSize(random, features, levels, size, maxPeriod)
}

// rowsNamed returns those whose name has the text in it.
func rowsNamed(all []*row, text string) ([]*row, error) {
	return named(all, func(r *row) string { return r.name }, text)
}

// named is [rowsNamed] for any kind of row.
func named[R any](all []R, nameOf func(R) string, text string) ([]R, error) {
	var chosen []R
	var names []string
	for _, r := range all {
		if strings.Contains(nameOf(r), text) {
			chosen = append(chosen, r)
		}
		names = append(names, nameOf(r))
	}
	if chosen == nil {
		return nil, fmt.Errorf("no row has %q in its name; the rows are: %s", text, strings.Join(names, "; "))
	}
	return chosen, nil
}
