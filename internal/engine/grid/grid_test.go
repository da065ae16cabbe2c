package grid

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/task"
)

func oneTask(period, budget string) task.Set {
	only := task.Task{Period: task.MustParseTime(period), BudgetLO: task.MustParseTime(budget)}
	return task.Set{Tasks: []task.Task{only}}
}

func TestDefaultTick(t *testing.T) {
	for _, c := range []struct{ period, budget, tick string }{
		{"100", "20", "1"},
		{"1.5", "0.25", "0.01"},
		{"10ms", "1ms", "0.001ms"},
		{"1s", "1500ns", "100ns"},
		{"1ms", "0.05us", "0.01us"},
		{"1e18", "1e17", "1000"},
		{"200", "25.3274423361503", "0.000000000001"},
	} {
		g, err := New(oneTask(c.period, c.budget), Request{}, Reading{Virtuals: true})
		if err != nil {
			t.Fatal(err)
		}
		if got := g.Time(g.Problem.Tick).String(); got != c.tick {
			t.Errorf("%+v: the tick is %s", c, got)
		}
	}
}

// randomNumber has from 2 to 23 digits, so that some can be held and some cannot.
func randomNumber(random *rand.Rand) string {
	leading := 1 + random.Uint64()>>random.IntN(64)
	trailing := random.IntN(1000)
	exponent := -15 + random.IntN(16)
	return fmt.Sprintf("%d%de%d", leading, trailing, exponent)
}

// bracket is a value as written, between its two roundings.
type bracket struct{ down, written, up task.Time }

func (b bracket) inOrder() bool {
	return b.down.Compare(b.written) <= 0 && b.written.Compare(b.up) <= 0
}

func TestRoundingBracketsWhatIsWritten(t *testing.T) {
	random := testsets.Random(1)
	var roundedSets, exactSets int
	for range 20_000 {
		set := oneTask(randomNumber(random), randomNumber(random))
		g, err := New(set, Request{}, Reading{Virtuals: true})
		if err != nil {
			continue
		}
		written := set.Tasks[0]
		safe := g.Problem.Tasks[0]
		lenient := g.Problem.Lenient[0]

		period := bracket{down: g.Time(safe.Period), written: written.Period, up: g.Time(lenient.Period)}
		budget := bracket{down: g.Time(lenient.BudgetLO), written: written.BudgetLO, up: g.Time(safe.BudgetLO)}
		held := max(lenient.Period, safe.BudgetLO) <= model.MaxTime
		if !period.inOrder() || !budget.inOrder() || !held {
			t.Fatalf("%v gives the period %v and the budget %v", written, period, budget)
		}

		rounded := period.down != period.up || budget.down != budget.up
		noted := len(g.Assumptions) > 0
		if g.Problem.Rounded != rounded || noted != rounded {
			t.Fatalf("%v: rounding is misreported: %v", written, g.Assumptions)
		}
		if rounded {
			roundedSets++
		} else {
			exactSets++
		}
	}
	if roundedSets < 100 || exactSets < 100 {
		t.Errorf("%d rounded and %d exact", roundedSets, exactSets)
	}
}

func TestTimesBeyond64Bits(t *testing.T) {
	set := oneTask("999999999999998", "499999999999999")
	g, err := New(set, Request{Tick: task.Ticks(499999999999999)}, Reading{})
	if err != nil {
		t.Fatal(err)
	}
	if got := g.Time(1e17).String(); got != "49999999999999900000000000000000" {
		t.Errorf("got %s", got)
	}
}

func TestAVirtualDeadlineIsNeverRounded(t *testing.T) {
	set := oneTask("10", "1")
	set.Tasks[0].VirtualDeadline = task.MustParseTime("1.0000000000000002")
	if _, err := New(set, Request{}, Reading{Virtuals: true}); err == nil {
		t.Error("accepted a virtual deadline that cannot be held")
	}
}
