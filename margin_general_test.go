package mcsched_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"mcsched"
	"mcsched/internal/engine/grid"
	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/internal/truth/explore"
	"mcsched/internal/work"
	"mcsched/task"
)

func TestEveryMarginOfARealSystemIsProved(t *testing.T) {
	random := rand.New(rand.NewPCG(13, 2))
	seen := map[string]bool{}
	for range 20 {
		system := testsets.SmallSystem(random, testsets.SomeFeatures(random), 3, 12)
		set := grid.SystemToSet(system.Scaled(5), task.Microsecond)
		m := margins(t, set)
		for _, figure := range figures(m) {
			requireProved(t, set, figure)
			seen[figure.Key] = true
		}
		verdictAt := func(factor mcsched.Quantity) mcsched.Verdict {
			return analyze(t, scaled(set, factor.Rat()), mcsched.Options{}).Verdict
		}
		if m.AllBudgets.Positive() && verdictAt(m.AllBudgets) != mcsched.Schedulable {
			t.Errorf("%v is not proved at %s", system, m.AllBudgets)
		}
		if m.All.Limit.Given() && verdictAt(m.All.Limit) != mcsched.Infeasible {
			t.Errorf("%v is not infeasible at %s", system, m.All.Limit)
		}
	}
	for _, key := range []string{"jitter", "sections", "non_preemptive", "blocking", "deadline", "period"} {
		if !seen[key] {
			t.Errorf("no figure was about %s", key)
		}
	}
}

// The task fast has 20 − 2 for itself, the interrupt and the bus: 4 + 1 + 4.
const sharedBus = `name,criticality,period,deadline,wcet_lo,jitter,sections,interrupt
irq,,100us,,1us,,,true
fast,LO,100us,20us,4us,2us,bus:1us,
slow,LO,1000us,,50us,,bus:4us,
`

func TestKnownLimitsOfARealSystem(t *testing.T) {
	m := margins(t, readTable(t, sharedBus))
	irq, fast := m.Limits[0], m.Limits[1]
	got := fmt.Sprint(m.AllBudgets, irq.BudgetLO.Value, irq.Period.Value, fast.Jitter.Value, m.SectionLimits)
	if want := "2 10us 2us 11us [{fast bus {4us the budget}} {slow bus {13us LO mode}}]"; got != want {
		t.Errorf("got %s", got)
	}
	if !strings.Contains(m.All.Binds, "irq") || !strings.Contains(m.All.Binds, "(blocking)") {
		t.Error(m.All.Binds)
	}

	var again mcsched.Margins
	text, _ := json.Marshal(m)
	if err := json.Unmarshal(text, &again); err != nil {
		t.Fatal(err)
	}
	if !reflect.DeepEqual(again.Limits, m.Limits) || !reflect.DeepEqual(again.SectionLimits, m.SectionLimits) {
		t.Errorf("read back as %v and %v", again.Limits, again.SectionLimits)
	}
}

func TestKnownChangesToARealSystem(t *testing.T) {
	set := readTable(t, strings.Replace(sharedBus, "bus:4us", "bus:14us", 1))
	var got []string
	for _, c := range margins(t, set).Changes {
		got = append(got, strings.Join(strings.Fields(fmt.Sprint(c.Task, " ", c.Key, " ", c.Resource, " ", c.To)), " "))
	}
	want := "fast deadline 21us, slow sections bus 13us, fast wcet_lo 3us, fast jitter 1us, slow wcet_lo 13us, " +
		"fast remove, slow remove"
	if strings.Join(got, ", ") != want {
		t.Errorf("got %q", got)
	}
}

func TestADeadlineIsLengthenedBeyondThePeriod(t *testing.T) {
	tasks := model.Set{model.LO(10, 10, 6), model.LO(100, 10, 5)}
	for _, c := range margins(t, grid.ToSet(tasks, task.Tick)).Changes {
		if c.Task == "task1" && c.Key == "deadline" && c.To.Compare(task.Ticks(11)) == 0 {
			return
		}
	}
	t.Error("the deadline 11 was not offered")
}

func TestAnInterruptsOwnDeadlineBinds(t *testing.T) {
	m := margins(t, readTable(t, strings.Replace(sharedBus, "100us,,1us", "100us,1.5us,1us", 1)))
	if m.AllBudgets.String() != "1.5" || !strings.HasSuffix(m.All.Binds, "its own deadline: irq.") {
		t.Errorf("got %s: %s", m.AllBudgets, m.All.Binds)
	}
}

// The explorer confirms the rule in docs/margins.md, "From all budgets to the HI budgets", for real systems.
func TestSmallerLOBudgetsDoNoHarmWithoutBlocking(t *testing.T) {
	holds := func(system model.System) bool {
		return explore.System(work.NewMeter(t.Context()), system, nil, model.DefaultStates).Scenario == nil
	}
	random := rand.New(rand.NewPCG(13, 3))
	confirmed := 0
	for range max(200, testsets.Count(600)) {
		features := []model.Features{model.Jitter, model.Interrupts, model.LongDeadlines}[random.IntN(3)]
		large := testsets.SmallSystem(random, features, 3, 8)
		small := large.With(large.Tasks.Scaled(1))
		for i := range small.Tasks {
			if task := &small.Tasks[i]; task.HI {
				task.BudgetLO = 1 + model.Time(random.Int64N(int64(task.BudgetLO)))
			}
		}
		if reflect.DeepEqual(small, large) || !holds(large) {
			continue
		}
		confirmed++
		if !holds(small) {
			t.Errorf("%v holds, but not %v", large, small)
		}
	}
	if confirmed == 0 {
		t.Error("no set passed")
	}
}
