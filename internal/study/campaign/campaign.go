// Package campaign tests the tests: no set that one accepts may miss in the explorer.
//
// Random sets hardly ever expose a fault, since faults live where safe sets meet
// unsafe ones. So a campaign walks along that boundary, nudging a few values at a
// time. It shows its power by also running the printed Theorem 2, which is unsound.
package campaign

import (
	"context"
	"fmt"
	"hash/maphash"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"

	"mcsched/internal/engine"
	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/internal/truth/explore"
	"mcsched/internal/work"
	"mcsched/internal/work/batch"
)

// Time is short for [model.Time].
type Time = model.Time

const (
	walkLength = 250
	// searchEvery is how often a visit also runs the searches.
	searchEvery = 8
)

// Config describes a campaign.
type Config struct {
	// Sets is how many visits to make. No walk visits a set twice.
	Sets       int
	Seed       uint64
	Continuous bool
	Workers    int
	// Tests and Searches are under test.
	Tests, Searches []*engine.Method
}

// Standard returns the campaign over every method that proves without the explorer.
func Standard(sets int, continuous bool) Config {
	return Config{
		Sets: sets, Seed: 1, Continuous: continuous,
		Tests:    engine.Tests.Where(func(m *engine.Method) bool { return m.Evidence == engine.Theorem }),
		Searches: engine.Algorithms.Where(func(m *engine.Method) bool { return m.Evidence == engine.Theorem && m.Needs().Explorable }),
	}
}

// Summary is what a campaign saw.
type Summary struct {
	// Sets counts visits, and Distinct the different sets among them.
	Sets, Distinct, Unsafe int
	// Accepted counts each method's verdicts of schedulable, all of them explored.
	Accepted map[string]int
	// PrintedWrong counts the unsafe sets that the printed Theorem 2 accepts,
	// apart from the known ones that some walks start from.
	PrintedWrong int
	// Faults are the wrong verdicts.
	Faults []string

	hashes []uint64
}

var hashSeed = maphash.MakeSeed()

func (s Summary) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%d visits to %d different sets; %d visits to sets that can miss\n", s.Sets, s.Distinct, s.Unsafe)
	for _, name := range slices.Sorted(maps.Keys(s.Accepted)) {
		fmt.Fprintf(&text, "  %-30s accepted %d\n", name, s.Accepted[name])
	}
	fmt.Fprintf(&text, "wrongly accepted by Theorem 2 as printed: %d\nwrongly accepted otherwise: %d\n", s.PrintedWrong, len(s.Faults))
	for _, fault := range s.Faults[:min(10, len(s.Faults))] {
		fmt.Fprintln(&text, " ", fault)
	}
	return text.String()
}

// Run gives the same summary on any number of workers.
func Run(ctx context.Context, config Config) (Summary, error) {
	total := Summary{Accepted: map[string]int{}}
	err := batch.Map(ctx, config.Workers, func(yield func(uint64) bool) {
		for k := 0; k*walkLength < config.Sets && yield(uint64(k)); k++ {
		}
	}, func(ctx context.Context, k uint64) Summary {
		w := walker{Config: config, ctx: ctx, random: rand.New(rand.NewPCG(config.Seed, k)), seen: map[string]bool{}}
		w.Accepted = map[string]int{}
		w.walk(k)
		return w.Summary
	}, func(s Summary) error {
		total.Sets, total.Unsafe, total.PrintedWrong = total.Sets+s.Sets, total.Unsafe+s.Unsafe, total.PrintedWrong+s.PrintedWrong
		total.Faults, total.hashes = append(total.Faults, s.Faults...), append(total.hashes, s.hashes...)
		for name, count := range s.Accepted {
			total.Accepted[name] += count
		}
		return nil
	})
	slices.Sort(total.hashes)
	total.Distinct = len(slices.Compact(total.hashes))
	return total, err
}

type walker struct {
	Config
	Summary
	ctx     context.Context
	random  *rand.Rand
	longest Time            // period
	seen    map[string]bool // whether each set explored can miss
}

// walk visits sets at random (one walk in four), or along the boundary: from a
// known fault, to which it keeps returning (one in four), or from a random set.
func (w *walker) walk(k uint64) {
	w.longest = 14
	if w.Continuous && k%64 > 3 { // Finer grids cost far more.
		w.longest = 8
	}
	fresh := func() model.Set { return testsets.SmallFitting(w.random, 4, w.longest-1) }
	home := fresh()
	if k%4 == 0 {
		faults := slices.DeleteFunc(slices.Clone(testsets.Faults), func(s model.Set) bool { return s.LongestPeriod() > w.longest+2 })
		home = faults[w.random.IntN(len(faults))]
	}
	current := home
	for stuck := 0; w.Summary.Sets < walkLength; stuck++ {
		next, restart := w.nudge(current), k%4 == 1 || stuck > 100
		if restart {
			next = fresh()
		}
		if _, visited := w.seen[key(next)]; visited || !testsets.ModesFit(next) {
			continue
		}
		crossed := w.visit(next) != w.canMiss(current)
		switch stuck = 0; {
		case k%4 == 0 && w.random.IntN(16) == 0:
			current = home
		case restart, crossed && (w.canMiss(next) || w.random.IntN(4) == 0), w.random.IntN(32) == 0:
			current = next // Mostly stay on the unsafe side, next to safe sets.
		}
	}
}

func (w *walker) nudge(tasks model.Set) model.Set {
	tasks, longest := slices.Clone(tasks), max(w.longest, tasks.LongestPeriod())
	for range 1 + w.random.IntN(3) {
		t, by := &tasks[w.random.IntN(len(tasks))], Time(2*w.random.IntN(2)-1)
		switch w.random.IntN(16) {
		case 0, 1, 2:
			t.Period += by
		case 3, 4:
			t.Deadline += by
		case 5, 6:
			t.Period, t.Deadline, t.Virtual = t.Period+by, t.Deadline+by, t.Virtual+by
		case 7, 8, 9:
			t.Virtual += by
		case 10:
			t.BudgetLO += by
		case 11:
			t.BudgetLO, t.BudgetHI = t.BudgetLO+by, t.BudgetHI+by
		case 12, 13, 14:
			t.BudgetHI += by
		default:
			t.HI = !t.HI
		}
		t.Period = min(max(t.Period, 2), longest)
		t.Deadline = min(max(t.Deadline, 1), t.Period)
		t.BudgetLO = min(max(t.BudgetLO, 1), t.Deadline)
		t.BudgetHI, t.Virtual = min(max(t.BudgetHI, t.BudgetLO), t.Deadline), min(max(t.Virtual, t.BudgetLO), t.Deadline)
		if !t.HI {
			*t = model.LO(t.Period, t.Deadline, t.BudgetLO)
		}
	}
	return tasks
}

func key(tasks model.Set) string {
	var text []byte
	for _, t := range tasks {
		text = append(text, byte(t.Period), byte(t.Deadline), byte(t.Virtual), byte(t.BudgetLO), byte(t.BudgetHI))
		if t.HI {
			text[len(text)-1] |= 128
		}
	}
	return string(text)
}

// canMiss explores whole ticks, or in continuous time halves and thirds, which include them.
func (w *walker) canMiss(tasks model.Set) bool {
	unsafe, known := w.seen[key(tasks)]
	if !known {
		misses := func(scale Time) bool {
			return explore.Explore(work.NewMeter(context.Background()), tasks.Scaled(scale), explore.MaxStates).Scenario != nil
		}
		unsafe = misses(1) || w.Continuous && (misses(2) || misses(3))
		w.seen[key(tasks)] = unsafe
	}
	return unsafe
}

func (w *walker) visit(tasks model.Set) (unsafe bool) {
	w.Summary.Sets++
	w.hashes = append(w.hashes, maphash.String(hashSeed, key(tasks)))
	p := model.Problem{Tasks: tasks, Tick: 1, Continuous: w.Continuous}
	for _, test := range w.Tests {
		w.judge("check "+test.Name, p, test.Alone(w.ctx, p))
	}
	if w.Summary.Sets%searchEvery == 0 {
		for _, search := range w.Searches {
			w.judge("analyze "+search.Name, p, search.Alone(w.ctx, p.With(tasks.Untightened())))
		}
	}
	if unsafe = w.canMiss(tasks); unsafe {
		w.Unsafe++
		printed := engine.Theorem2
		p.AsPrinted = true
		if printed.Alone(w.ctx, p).Reason == model.PrintedTestOnly {
			w.PrintedWrong++
		}
	}
	return unsafe
}

func (w *walker) judge(name string, p model.Problem, outcome model.Outcome) {
	if outcome.Verdict != model.Schedulable {
		return
	}
	w.Accepted[name]++
	if outcome.Priorities != nil {
		scale := Time(1)
		if w.Continuous {
			scale = 2
		}
		if explore.Under(work.NewMeter(context.Background()), p.Tasks.Scaled(scale), outcome.Priorities, explore.MaxStates).Scenario != nil {
			w.Faults = append(w.Faults, fmt.Sprint(name, " accepts ", p.Tasks, " with ", outcome.Priorities))
		}
	} else if tasks := p.Tasks.WithVirtuals(outcome.Virtuals); w.canMiss(tasks) {
		w.Faults = append(w.Faults, fmt.Sprint(name, " accepts ", tasks))
	}
}
