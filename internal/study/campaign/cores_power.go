package campaign

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"mcsched/internal/engine"
	"mcsched/internal/model"
	"mcsched/internal/study/generate"
	"mcsched/internal/study/partition"
	"mcsched/internal/work/batch"
)

// This file measures what each strategy loses to the best partition (docs/ground-truth.md, "What placing loses").

const (
	// A row has sets of each size in turn.
	fewestPlaced, mostPlaced = 8, 12
	// leastPercentPlaced is the aim for the default, of what the best partition places.
	leastPercentPlaced = 99

	percent = generate.One / 100
)

// placingRow is a kind of set. Its utilisation is chosen so that about half can be placed.
type placingRow struct {
	name        string
	cores       int
	utilisation generate.Ratio
	times       placingTimes
}

type placingTimes struct {
	minPeriod, maxPeriod Time
	// minDeadline is that of [generate.UUniFast].
	minDeadline generate.Ratio
	// exact says that the explorer can find the best deadlines.
	exact bool
}

var (
	constrained  = placingTimes{minPeriod: 10, maxPeriod: 100}
	implicit     = placingTimes{minPeriod: 10, maxPeriod: 100, minDeadline: generate.One}
	fineTimes    = placingTimes{minPeriod: 10_000, maxPeriod: 1_000_000}
	shortPeriods = placingTimes{minPeriod: 6, maxPeriod: 20, exact: true}
)

var placingRows = []*placingRow{
	{"2 cores, D ≤ T", 2, 68 * percent, constrained},
	{"4 cores, D ≤ T", 4, 71 * percent, constrained},
	{"2 cores, D = T", 2, 93 * percent, implicit},
	{"4 cores, D = T", 4, 89 * percent, implicit},
	{"2 cores, fine times", 2, 70 * percent, fineTimes},
	{"4 cores, fine times", 4, 71 * percent, fineTimes},
	{"2 cores, short periods", 2, 60 * percent, shortPeriods},
	{"4 cores, short periods", 4, 71 * percent, shortPeriods},
}

func (r *placingRow) draw(seed, number uint64) (model.Set, error) {
	recipe := generate.UUniFast{
		Tasks: fewestPlaced + int(number%(mostPlaced-fewestPlaced+1)), Cores: r.cores, Utilisation: r.utilisation,
		HIShare: 50 * percent, MinFactor: generate.One, MaxFactor: 3 * generate.One,
		MinDeadline: r.times.minDeadline, MinPeriod: r.times.minPeriod, MaxPeriod: r.times.maxPeriod,
	}
	return recipe.Draw(seed, number)
}

// contender is a strategy with a test for one core.
type contender struct {
	strategy *partition.Strategy
	test     *engine.Method
}

// contenders are the default, and then every other strategy with the default test and with ECDF.
func contenders() []contender {
	ecdf := engine.Algorithms.Where(func(m *engine.Method) bool { return m.Name == "ecdf" })[0]
	all := []contender{{partition.Auto, engine.Auto}}
	for _, test := range []*engine.Method{engine.Auto, ecdf} {
		for _, strategy := range partition.Strategies[1:] {
			all = append(all, contender{strategy, test})
		}
	}
	return all
}

// placingTally is how some sets of a row fared.
type placingTally struct {
	coresTally
	// safe counts those that some partition schedules with the best deadlines, or may.
	safe int
	// placed has a count for each contender.
	placed []int
	err    error
}

func (r *placingRow) judge(ctx context.Context, config Config, number uint64) placingTally {
	tasks, err := r.draw(config.Seed, number)
	if err != nil {
		return placingTally{err: err}
	}
	m := multicore{cores: r.cores, pins: unpinned(len(tasks)), continuous: config.Continuous, test: engine.Auto}
	m.Tasks = tasks
	c := coresChecker{ctx: ctx}
	placeable := c.begin(m, m)
	infeasible := c.checkInfeasible()

	var t placingTally
	if r.times.exact && !m.continuous && !infeasible {
		t.safe = int(oneIf(placeable || m.safe(ctx, true).exist(m.all(), m.cores)))
	}
	for _, contender := range contenders() {
		if contender.test != c.truth.test {
			m.test = contender.test
			c.truth, c.asked, c.passing = m, m, m.passing(ctx)
		}
		t.placed = append(t.placed, int(oneIf(c.place(contender.strategy, false))))
	}
	t.coresTally = c.coresTally
	return t
}

// PlacingSummary is how many sets each strategy placed.
type PlacingSummary struct {
	order []*placingRow
	rows  []placingTally
}

// RunPlacing judges config.Sets sets in each row. It gives the same summary on any number of workers.
func RunPlacing(ctx context.Context, config Config) (*PlacingSummary, error) {
	s := &PlacingSummary{}
	var err error
	if s.order, err = named(placingRows, func(r *placingRow) string { return r.name }, config.Rows); err != nil {
		return s, err
	}
	for _, r := range s.order {
		sum := placingTally{placed: make([]int, len(contenders()))}
		judge := func(ctx context.Context, number uint64) placingTally { return r.judge(ctx, config, number) }
		if err := batch.Map(ctx, config.Workers, numbersBelow(config.Sets), judge, sum.collect); err != nil {
			return s, err
		}
		s.rows = append(s.rows, sum)
	}
	return s, nil
}

func (t *placingTally) collect(other placingTally) error {
	t.add(other.coresTally)
	t.safe += other.safe
	for k, placed := range other.placed {
		t.placed[k] += placed
	}
	return other.err
}

// Err names a fault, or else the first row in which the default places too little. It is nil for neither.
func (s *PlacingSummary) Err() error {
	if at := slices.IndexFunc(s.rows, func(t placingTally) bool { return len(t.faults) > 0 }); at >= 0 {
		return s.rows[at].smallestFault()
	}
	for k, t := range s.rows {
		if 100*t.placed[0] < leastPercentPlaced*t.placeable {
			return fmt.Errorf("too strict: the default places under %d%% in the row %q",
				leastPercentPlaced, s.order[k].name)
		}
	}
	return nil
}

func (s *PlacingSummary) String() string {
	var text strings.Builder
	const start, cell = "%-23s %6v %11v %15v %15v", " %15v"
	fmt.Fprintf(&text, start, "", "sets", "infeasible", "best deadlines", "best partition")
	for _, c := range contenders() {
		fmt.Fprintf(&text, cell, c.strategy.Name+"/"+c.test.Name)
	}
	for k, t := range s.rows {
		var safe any = "-"
		if t.safe > 0 {
			safe = t.safe
		}
		fmt.Fprintf(&text, "\n"+start, s.order[k].name, t.questions, t.infeasible, safe, t.placeable)
		for _, placed := range t.placed {
			fmt.Fprintf(&text, cell, placed)
		}
	}
	return text.String() + "\n"
}
