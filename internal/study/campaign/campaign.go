// Package campaign tests the tests: no set that one accepts may miss in the explorer
// (docs/ground-truth.md, "The soundness campaign").
//
// Random sets hardly ever expose a fault, since faults live where safe sets meet
// unsafe ones. So a campaign walks along that boundary, nudging a few values at a
// time. It shows its power by also running the printed Theorem 2, which is unsound.
//
// [RunOverheads] and [RunGeneral] walk along the boundary of what a method accepts instead.
// [RunHard] asks the opposite question: how many safe systems the default refuses.
// [RunCores] and [RunPlacing] ask both about placing tasks on several cores.
package campaign

import (
	"cmp"
	"context"
	"errors"
	"iter"

	"mcsched/internal/engine"
	"mcsched/internal/model"
	"mcsched/internal/work/batch"
)

// Time is short for [model.Time].
type Time = model.Time

// Config describes a campaign.
type Config struct {
	// Sets is how many visits to make, rounded up to whole walks. No walk visits a set twice.
	Sets       int
	Seed       uint64
	Continuous bool
	Workers    int
	// MaxStates limits each exploration; 0 means [model.DefaultStates]. Reaching it fails the campaign.
	MaxStates int
	// Rows keeps a table to the rows that have this in their name.
	Rows string
	// Tests and Searches are under test. The other campaigns have their own.
	Tests, Searches []*engine.Method
}

func (c Config) stateLimit() int { return cmp.Or(c.MaxStates, model.DefaultStates) }

// Standard returns the campaign over every method that proves without the explorer.
func Standard(sets int, continuous bool) Config {
	proves := func(m *engine.Method) bool { return m.Evidence == engine.Theorem }
	provesDeadlines := func(m *engine.Method) bool { return proves(m) && !m.JudgesPriorities }
	provesAndIsExplorable := func(m *engine.Method) bool { return proves(m) && m.Needs().Explorable }
	return Config{
		Sets:       sets,
		Seed:       1,
		Continuous: continuous,
		Tests:      engine.Tests.Where(provesDeadlines),
		Searches:   engine.Algorithms.Where(provesAndIsExplorable),
	}
}

// Run gives the same summary on any number of workers.
func Run(ctx context.Context, config Config) (Summary, error) {
	walk := func(ctx context.Context, number uint64) Summary {
		return newWalker(config, number).walk(ctx)
	}
	total := newSummary()
	collect := func(part Summary) error {
		total.add(part)
		return nil
	}

	walks := (config.Sets + walkLength - 1) / walkLength
	err := batch.Map(ctx, config.Workers, numbersBelow(walks), walk, collect)
	total.countDistinct()
	return total, err
}

// maxWalksPerSet ends a campaign whose walks find nothing new.
const maxWalksPerSet = 10

// walkUntil makes walks on every worker, and hands them over in order until they are enough.
func walkUntil[W any](
	ctx context.Context, config Config, walk func(context.Context, uint64) W, enough func(W) bool,
) error {
	errEnough := errors.New("enough sets")
	collect := func(part W) error {
		if enough(part) {
			return errEnough
		}
		return nil
	}
	err := batch.Map(ctx, config.Workers, numbersBelow(config.Sets*maxWalksPerSet), walk, collect)
	if errors.Is(err, errEnough) {
		return nil
	}
	return err
}

func numbersBelow(count int) iter.Seq[uint64] {
	return func(yield func(uint64) bool) {
		for k := range count {
			if !yield(uint64(k)) {
				return
			}
		}
	}
}
