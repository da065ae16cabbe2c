package general

import (
	"testing"

	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/internal/truth/explore"
)

// stacked draws a system in which several sections can be open at once. Small random ones seldom have that.
// Its first task is the most urgent and can overrun. Two others each share a resource with the last.
func stacked(seed uint64) model.System {
	random := testsets.Random(seed)
	upTo := func(most Time) Time { return 1 + Time(random.Int64N(int64(most))) }
	s := model.System{Tasks: make(model.Set, 4)}
	var virtual Time
	for _, i := range []int{0, 1, 3, 2} {
		budget := upTo(3)
		virtual += budget + upTo(3) - 1
		period := virtual + upTo(20)
		s.Tasks[i] = model.LO(period, virtual, budget)
		if i == 0 || i == 3 || upTo(3) == 1 {
			s.Tasks[i] = model.HI(period, virtual+upTo(6)-1, budget, budget+upTo(5)).Due(virtual)
		}
		if upTo(5) == 1 {
			s.Tasks[i].Jitter = upTo(2)
		}
	}
	for resource := 1; resource <= 2; resource++ {
		s.Sections = append(s.Sections,
			model.Section{Task: resource, Resource: resource, Length: upTo(s.Tasks[resource].BudgetHI)},
			model.Section{Task: 3, Resource: resource, Length: upTo(2) - 1})
	}
	return s
}

func TestStackedSectionsAreJudgedAsTheTheoremAndTheExplorerDo(t *testing.T) {
	t.Parallel()
	var explorer explore.Memory
	passed := 0
	for seed := range uint64(testsets.Count(12_000)) {
		s := stacked(seed)
		if testsets.Overloaded(s) || !passes(discrete(s)) {
			continue
		}
		passed++
		if !newLiteral(s, 1).passes(30) {
			t.Fatalf("%v has a violation that the scan does not find", s)
		}
		if s.Tasks.LongestPeriod() <= 20 && explorer.Misses(testsets.Meter(), s, nil, explore.MaxStates) {
			t.Fatalf("%v passes, and can miss", s)
		}
	}
	if passed == 0 {
		t.Error("no set passed")
	}
}

// The switch finds both LO jobs inside their sections. Either alone would do no harm.
func TestTwoHoldersCanCauseAMissTogether(t *testing.T) {
	tasks := model.Set{
		model.HI(5, 7, 1, 4).Due(2), model.LO(10, 6, 3), model.LO(14, 12, 3), model.HI(19, 11, 1, 2).Due(7),
	}
	for lengths, safe := range map[[2]Time]bool{{3, 2}: false, {3, 1}: true, {1, 2}: true} {
		s := model.System{Tasks: tasks, Sections: []model.Section{
			{Task: 1, Resource: 1, Length: lengths[0]}, {Task: 3, Resource: 1, Length: 1},
			{Task: 2, Resource: 2, Length: lengths[1]}, {Task: 3, Resource: 2, Length: 1},
		}}
		misses := new(explore.Memory).Misses(testsets.Meter(), s, nil, explore.MaxStates)
		if passes(discrete(s)) != safe || misses == safe {
			t.Errorf("sections of %v: it passes: %t; it can miss: %t", lengths, passes(discrete(s)), misses)
		}
	}
}

// With rounded times a job may overrun sooner than its LO budget says, and so with more of its section left.
func TestRoundingLeavesAHolderItsWholeSection(t *testing.T) {
	p := continuous(model.System{
		Tasks:    model.Set{model.HI(20, 20, 5, 6)},
		Sections: []model.Section{{Task: 0, Resource: 1, Length: 4}},
	})
	for rounded, want := range map[bool]Time{false: 1, true: 4} {
		p.Rounded = rounded
		if got := newSystem(testsets.Meter(), p).Sections[0].LeftAtSwitch; got != want {
			t.Errorf("rounded is %t: %d is left, want %d", rounded, got, want)
		}
	}
}
