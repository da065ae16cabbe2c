package grid

import (
	"fmt"
	"testing"

	"mcsched/internal/testsets"
	"mcsched/task"
)

func oneTask(period, budget string) task.Set {
	return task.Set{Tasks: []task.Task{{Period: task.MustParseTime(period), BudgetLO: task.MustParseTime(budget)}}}
}

func TestDefaultTick(t *testing.T) {
	for _, c := range [][3]string{
		{"100", "20", "1"}, {"1.5", "0.25", "0.01"}, {"10ms", "1ms", "0.001ms"}, {"1s", "1500ns", "100ns"}, {"1ms", "0.05us", "0.01us"},
		{"1e18", "1e17", "1000"}, {"200", "25.3274423361503", "0.000000000001"},
	} {
		g, err := New(oneTask(c[0], c[1]), Request{}, Reading{Virtuals: true})
		if err != nil {
			t.Fatal(err)
		}
		if got := g.Time(g.Problem.Tick).String(); got != c[2] {
			t.Errorf("%v: the tick is %s", c, got)
		}
	}
}

func TestRoundingBracketsWhatIsWritten(t *testing.T) {
	random := testsets.Random(1)
	number := func() string {
		return fmt.Sprintf("%d%de%d", 1+random.Uint64()>>random.IntN(64), random.IntN(1000), random.IntN(16)-15)
	}
	var rounded, exact int
	for range 20_000 {
		set := oneTask(number(), number())
		g, err := New(set, Request{}, Reading{Virtuals: true})
		if err != nil {
			continue
		}
		written, safe, lenient := set.Tasks[0], g.Problem.Tasks[0], g.Problem.Lenient[0]
		same := true
		for _, ordered := range [][3]task.Time{
			{g.Time(safe.Period), written.Period, g.Time(lenient.Period)}, {g.Time(lenient.BudgetLO), written.BudgetLO, g.Time(safe.BudgetLO)},
		} {
			if ordered[0].Compare(ordered[1]) > 0 || ordered[1].Compare(ordered[2]) > 0 || max(lenient.Period, safe.BudgetLO) > 1e15 {
				t.Fatalf("%v gives %v", written, ordered)
			}
			same = same && ordered[0] == ordered[2]
		}
		if same == g.Problem.Rounded || same != (len(g.Assumptions) == 0) {
			t.Fatalf("%v: rounding is misreported: %v", written, g.Assumptions)
		}
		if same {
			exact++
		} else {
			rounded++
		}
	}
	if rounded < 100 || exact < 100 {
		t.Errorf("%d rounded and %d exact", rounded, exact)
	}
}

func TestTimesBeyond64Bits(t *testing.T) {
	g, err := New(oneTask("999999999999998", "499999999999999"), Request{Tick: task.Ticks(499999999999999)}, Reading{})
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
		t.Error("accepted a priority that cannot be held")
	}
}
