package campaign

import (
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"mcsched/internal/engine"
	"mcsched/internal/model"
	"mcsched/internal/study/partition"
	"mcsched/internal/testsets"
)

func TestEveryClaimAboutCoresHolds(t *testing.T) {
	var total coresTally
	for number, r := range coresRows {
		config := Config{Continuous: number == 0}
		w := coresWalk{row: r}.walk(t.Context(), config, rand.New(rand.NewPCG(1, uint64(number))))
		if w.explored == 0 {
			t.Errorf("%s: no core was explored", r.name)
		}
		total.add(w.coresTally)
	}
	if err := total.smallestFault(); err != nil {
		t.Error(err)
	}
	if total.placeable == total.questions || total.nonePass == 0 || total.infeasible == 0 {
		t.Errorf("some claim was never made: %+v", total)
	}
}

func TestTheCampaignForCoresCatchesEachWeakening(t *testing.T) {
	const mostWalks = 10
	for _, weakening := range coresWeakenings {
		s := CoresSummary{weakened: map[*coresWeakening]int{}, caught: map[*coresWeakening]int{}}
		for number := uint64(0); number < mostWalks && s.caught[weakening] == 0; number++ {
			w := coresWalk{row: weakening.row, weakening: weakening}
			s.add(w.walk(t.Context(), Config{}, rand.New(rand.NewPCG(2, number))))
		}
		if s.caught[weakening] == 0 {
			t.Errorf("%q is not caught", weakening.name)
		}
	}
}

func TestAShortCampaignForCoresSaysThatItIsTooWeak(t *testing.T) {
	s, err := RunCores(t.Context(), Config{Sets: coresWalkLength, Seed: 1, Workers: 1, Rows: "paper"})
	if err != nil || s.Err() == nil || !strings.Contains(s.Err().Error(), "too weak") {
		t.Errorf("got %v and %v for\n%v", err, s.Err(), s)
	}
	s.total.faults = []coresFault{{multicore: multicore{test: engine.Auto}, wrong: coreCanMiss}}
	if !errors.Is(s.Err(), errWrongOnCores) {
		t.Errorf("a fault gives %v", s.Err())
	}
}

func TestAnAnswerThatLosesAnItemIsCaught(t *testing.T) {
	m := multicore{cores: 2, pins: unpinned(2), test: engine.Auto}
	m.Tasks = model.Set{model.LO(4, 4, 3), model.LO(4, 4, 3)}
	for name, spoil := range map[string]func(*partition.Answer){
		"left out":      func(a *partition.Answer) { a.CoreOf = a.CoreOf[1:] },
		"a third core":  func(a *partition.Answer) { a.CoreOf[0] = 2 },
		"another proof": func(a *partition.Answer) { a.CoreOf[0] = a.CoreOf[1] },
		"no proof":      func(a *partition.Answer) { a.Outcomes[0] = model.Outcome{} },
	} {
		c := coresChecker{ctx: t.Context()}
		c.begin(m, m)
		answer := partition.Auto.Place(t.Context(), m.question())
		spoil(&answer)
		c.checkPlacement(answer, m.cores, name)
		if len(c.faults) != 1 || c.faults[0].wrong != notPlacedOnce {
			t.Errorf("%s: got %v", name, c.faults)
		}
	}
}

func TestPartitionsAreThoseOfEveryAssignment(t *testing.T) {
	const items, cores, assignments = 5, 3, 3 * 3 * 3 * 3 * 3
	random := testsets.Random(3)
	outcomes := map[bool]int{}
	for range 200 {
		table := random.Uint32() & random.Uint32() // Any subsets may pass, with no order among them.
		passes := func(s subset) bool { return s == 0 || table>>s&1 == 1 }
		want := false
		for code := range assignments {
			on := make([]subset, cores)
			for item := range items {
				on[code%cores] |= 1 << item
				code /= cores
			}
			want = want || !slices.ContainsFunc(on, func(s subset) bool { return !passes(s) })
		}
		anything := (*partitions)(nil).stricter(func(subset) bool { return true })
		if got := anything.stricter(passes).exist(1<<items-1, cores); got != want {
			t.Fatalf("table %b: got %v", table, got)
		}
		outcomes[want]++
	}
	if len(outcomes) != 2 {
		t.Errorf("only %v", outcomes)
	}
}

func TestTheDefaultPlacesWhatTheBestPartitionDoes(t *testing.T) {
	s, err := RunPlacing(t.Context(), Config{Sets: testsets.Count(100), Seed: 1, Rows: "D ≤ T"})
	if err != nil || s.Err() != nil {
		t.Fatalf("%v, %v:\n%v", err, s.Err(), s)
	}
	for _, r := range s.rows {
		if r.placeable == 0 || r.placeable == r.questions {
			t.Errorf("the load is not at the boundary:\n%v", s)
		}
	}
	s.rows[0].placed[0]--
	if s.Err() == nil {
		t.Error("a lost set goes unnoticed")
	}
}
