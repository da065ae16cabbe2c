package campaign

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// This file is the campaign for several cores (docs/ground-truth.md, "The campaign for several cores").

var errWrongOnCores = errors.New("unsound: a claim about several cores is wrong")

// One core in so many may be too large to explore.
const coresTooLargeOdds = 10

// CoresSummary is what the campaign for several cores saw.
type CoresSummary struct {
	order []*coresRow
	rows  map[*coresRow]*coresTally
	total coresTally
	// weakened counts the questions of each weakening, and caught the faults that it was meant to show.
	weakened, caught map[*coresWeakening]int
}

// RunCores checks every strategy's answers about config.Sets small systems. It gives the
// same summary on any number of workers.
func RunCores(ctx context.Context, config Config) (*CoresSummary, error) {
	s := &CoresSummary{
		rows: map[*coresRow]*coresTally{}, weakened: map[*coresWeakening]int{}, caught: map[*coresWeakening]int{},
	}
	var err error
	if s.order, err = named(coresRows, func(r *coresRow) string { return r.name }, config.Rows); err != nil {
		return s, err
	}
	for _, r := range s.order {
		s.rows[r] = &coresTally{}
	}
	walk := func(ctx context.Context, number uint64) coresWalk {
		return planCoresWalk(s.order, number).walk(ctx, config, rand.New(rand.NewPCG(config.Seed, number)))
	}
	enough := func(w coresWalk) bool {
		s.add(w)
		return s.total.questions >= config.Sets
	}
	return s, walkUntil(ctx, config, walk, enough)
}

func (s *CoresSummary) add(w coresWalk) {
	if w.weakening == nil {
		s.rows[w.row].add(w.coresTally)
		s.total.add(w.coresTally)
		return
	}
	s.weakened[w.weakening]++
	if slices.ContainsFunc(w.faults, func(f coresFault) bool { return f.wrong == w.weakening.shows }) {
		s.caught[w.weakening]++
	}
}

// smallestFault returns an error that names it, or nil.
func (t *coresTally) smallestFault() error {
	if len(t.faults) == 0 {
		return nil
	}
	smallest := slices.MinFunc(t.faults, func(a, b coresFault) int { return slices.Compare(a.size(), b.size()) })
	return fmt.Errorf("%w: %v", errWrongOnCores, smallest)
}

// Err names a fault, or says that the campaign was too weak to find one. It is nil for neither.
func (s *CoresSummary) Err() error {
	if err := s.total.smallestFault(); err != nil {
		return err
	}
	if s.total.tooLarge*coresTooLargeOdds > s.total.explored+s.total.tooLarge {
		return fmt.Errorf("%w: %d cores were too large", errUndecided, s.total.tooLarge)
	}
	for _, w := range coresWeakenings {
		if s.caught[w] == 0 {
			return fmt.Errorf("too weak: the weakening %q was not caught; use more sets", w.name)
		}
	}
	return nil
}

func (s *CoresSummary) String() string {
	var text strings.Builder
	const line = "%-18s %8v %10v %11v %15v %10v %12v %11v %7v\n"
	fmt.Fprintf(&text, line, "", "systems", "placeable", "placements", "cores explored", "too large",
		"none passes", "infeasible", "faults")
	write := func(name string, t *coresTally) {
		fmt.Fprintf(&text, line, name, t.questions, t.placeable, t.placements, t.explored, t.tooLarge,
			t.nonePass, t.infeasible, len(t.faults))
	}
	for _, r := range s.order {
		write(r.name, s.rows[r])
	}
	write("all", &s.total)
	for _, w := range coresWeakenings {
		fmt.Fprintf(&text, "weakened, %s: caught in %d of %d walks\n", w.name, s.caught[w], s.weakened[w])
	}
	return text.String()
}
