package certify

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"mcsched/internal/certificate"
	"mcsched/internal/engine"
	"mcsched/internal/engine/grid"
	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/internal/truth/explore"
	"mcsched/task"
)

// statesOfAMutant keeps each exploration short. A system that needs more is passed over.
const statesOfAMutant = 20_000

// claimedSystem returns the system that a certificate is about, if it is small and in whole ticks.
// It is read as a task file would be, so it owes nothing to the checker.
func claimedSystem(c *certificate.Certificate) (s model.System, ok bool) {
	const mostTasks, longestTime = 6, 100

	set, _ := Claimed(c)
	g, err := engine.Prepare(set, engine.Request{Discrete: true, Tick: task.Ticks(1)}, engine.Checker)
	coversEveryTick := c.TimeModel == "continuous" || c.Tick.String() == "1"
	if err != nil || !coversEveryTick || len(c.Tasks) > mostTasks || len(g.Problem.Tasks) == 0 {
		return s, false
	}
	s = g.Problem.System()
	return s, max(s.Tasks.LongestPeriod(), s.Tasks.LongestDeadline()) <= longestTime
}

// isShownToMiss explores what a certificate claims, without its overheads.
func isShownToMiss(memory *explore.Memory, c *certificate.Certificate) (misses bool) {
	s, ok := claimedSystem(c)
	if !ok {
		return false
	}
	if c.TimeModel == "continuous" {
		s = s.Scaled(2) // Jobs may then arrive between ticks.
	}
	meter := testsets.Meter()
	meter.Within(allowance, func() { misses = memory.MissesWhenBlocked(meter, s, nil, statesOfAMutant) })
	return misses
}

// mutation is a way to draw certificates, and to change them.
type mutation struct {
	seed  uint64
	count int
	// draw returns nil for a set that gets no certificate.
	draw             func(random *rand.Rand, k int) *certificate.Certificate
	ofTask, ofProofs func(*rand.Rand, *certificate.Certificate)
}

// requireNoneMisses gives each mutant the old evidence, damaged evidence, or the best that the prover finds for it.
func (m mutation) requireNoneMisses(t *testing.T) {
	const (
		mutantsEach = 12
		sampleEvery = 4 // Some refused mutants are explored too, to see that mutants can miss.
	)

	random := testsets.Random(m.seed)
	var memory explore.Memory
	var accepted, unsafe int
	for k := range testsets.Count(m.count) {
		original := m.draw(random, k)
		if original == nil {
			continue
		}

		for n := range mutantsEach {
			c := *original
			m.ofTask(random, &c)
			switch n % 3 {
			case 0:
				m.ofProofs(random, &c)
			case 1:
				c = *provedAgain(t, &c)
			}

			switch proves := c.Check() == nil; {
			case proves && isShownToMiss(&memory, &c):
				t.Fatalf("accepted %s", encoded(t, &c))
			case proves:
				accepted++
				original = &c // The mutants drift to the edge of what is accepted.
			case n%sampleEvery == 0 && isShownToMiss(&memory, &c):
				unsafe++
			}
		}
	}
	t.Logf("%d mutants accepted, %d seen to miss", accepted, unsafe)
	if accepted == 0 || unsafe == 0 {
		t.Fail()
	}
}

func TestNoMutantOfARealSystemThatCanMissIsAccepted(t *testing.T) {
	t.Parallel()
	draw := func(random *rand.Rand, k int) *certificate.Certificate {
		s := testsets.SmallSystem(random, featuresInTurn(random, k), 3, 8)
		return fresh(t, grid.SystemToSet(s, task.Tick), engine.Request{Discrete: random.IntN(4) > 0})
	}
	mutation{seed: 5, count: 500, draw: draw, ofTask: mutateRealTask, ofProofs: mutateRealEvidence}.requireNoneMisses(t)
}

// mutateRealTask changes one value of one task.
func mutateRealTask(random *rand.Rand, c *certificate.Certificate) {
	c.FormatVersion = certificate.GeneralVersion
	c.LockingRule, c.GivenBlocking = certificate.SpanCeilings, certificate.PerBusyStretch
	c.Tasks = slices.Clone(c.Tasks)
	mutant := &c.Tasks[random.IntN(len(c.Tasks))]
	mutant.Sections = slices.Clone(mutant.Sections)

	times := append(timesOf(mutant), &mutant.Jitter, &mutant.Blocking, &mutant.NonPreemptive.Stretch)
	for i := range mutant.Sections {
		times = append(times, &mutant.Sections[i].Length)
	}
	switch choice := random.IntN(len(times) + 2); {
	case choice < len(times):
		moved := times[choice].Rat().Num().Int64() + random.Int64N(4) - 1
		times[choice].Time = task.Ticks(max(0, moved))
	case choice == len(times):
		mutant.NonPreemptive.Whole = true
	default:
		resource := []string{"r1", "r2"}[random.IntN(2)]
		mutant.Sections = append(mutant.Sections, certificate.Section{Resource: resource, Length: mutant.BudgetLO})
	}
	if mutant.Criticality == "LO" {
		mutant.BudgetHI = mutant.BudgetLO
	}
}

func mutateRealEvidence(random *rand.Rand, c *certificate.Certificate) {
	e := &c.Evidence
	lists := []*[]certificate.Step{&e.Largest, &e.LO, &e.HI, &e.Switch}
	list := lists[random.IntN(len(lists))]
	*list = slices.Clone(*list)

	switch random.IntN(5) {
	case 0:
		*list = (*list)[:random.IntN(len(*list)+1)]
	case 1:
		for i := range *list {
			(*list)[i].At = random.Int64N(20)
		}
	case 2:
		e.BusyPeriod = random.Int64N(20)
		e.InterruptBusyPeriod = random.Int64N(4)
	case 3:
		c.TimeModel = "continuous"
	case 4:
		e.Method = []string{"edf", "window", "general-edf", "general"}[random.IntN(4)]
	}
}

// provedAgain returns the prover's certificate for a changed claim, or that claim if it finds none.
func provedAgain(tb testing.TB, c *certificate.Certificate) *certificate.Certificate {
	set, claimed := Claimed(c)
	g, err := engine.Prepare(set, engine.Request{Discrete: claimed.Discrete}, engine.Checker)
	if err != nil {
		return c
	}
	if made, err := Make(tb.Context(), g, g.Unit); err == nil {
		return made
	}
	return c
}

func TestTheProverFindsNoProofForARealSystemThatCanMiss(t *testing.T) {
	t.Parallel()
	random := testsets.Random(6)
	var memory explore.Memory
	var unsafe int
	for k := range testsets.Count(2000) {
		s := testsets.SmallSystem(random, featuresInTurn(random, k), 3, 8)
		g, err := engine.Prepare(tunedSet(s), engine.Request{Discrete: true}, engine.Checker)
		if err != nil {
			t.Fatal(err)
		}
		if !isShownToMiss(&memory, claim(g, g.Unit)) {
			continue
		}
		unsafe++
		if c, err := Make(t.Context(), g, g.Unit); err == nil {
			t.Fatalf("proved %s", encoded(t, c))
		}
	}
	t.Logf("%d systems can miss", unsafe)
	if unsafe == 0 {
		t.Fail()
	}
}

func FuzzCertificate(f *testing.F) {
	const realSystems, systemsWithModes = 24, 42

	var sets []task.Set
	for _, tasks := range testsets.Faults {
		sets = append(sets, grid.ToSet(tasks, task.Tick))
	}
	random := testsets.Random(7)
	for k := range realSystems {
		sets = append(sets, grid.SystemToSet(testsets.SmallSystem(random, featuresInTurn(random, k), 3, 8), task.Tick))
	}
	for k := range systemsWithModes {
		s := testsets.SmallModeSystem(random, modeFeaturesInTurn(random, k), 3, 8)
		sets = append(sets, grid.SystemToSet(s, task.Tick))
	}
	earlier := map[string]*certificate.Certificate{} // by time model
	for k, set := range sets {
		c := fresh(f, set, engine.Request{Discrete: k%2 == 0})
		if c == nil {
			continue
		}
		f.Add(encoded(f, c))
		own := apart(c, fmt.Sprint("core", k))
		if other := earlier[c.TimeModel]; other != nil {
			both, err := EncodeSystem("", []*certificate.Certificate{other, own})
			if err != nil {
				f.Fatal(err)
			}
			f.Add(both)
		}
		earlier[c.TimeModel] = own
	}

	f.Fuzz(func(t *testing.T, data []byte) {
		var accepted []*certificate.Certificate
		switch c, system, err := certificate.ParseEither(data); {
		case err != nil:
		case system != nil && system.Check() == nil:
			accepted = system.Processors
		case system == nil && c.Check() == nil:
			accepted = append(accepted, c)
		}
		for _, c := range accepted {
			if isShownToMiss(new(explore.Memory), c) {
				t.Fatalf("accepted %s", data)
			}
		}
	})
}

// apart gives a certificate, its tasks and its resources names that only this processor has.
func apart(c *certificate.Certificate, processor string) *certificate.Certificate {
	c.Name = processor
	for i := range c.Tasks {
		t := &c.Tasks[i]
		t.Name += processor
		for k := range t.Sections {
			t.Sections[k].Resource += processor
		}
	}
	return c
}
