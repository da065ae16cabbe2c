package certify

import (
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

// These tests change valid certificates, and explore every schedule of those still accepted.

func TestNoMutantThatCanMissIsAccepted(t *testing.T) {
	t.Parallel()
	const (
		mutantsEach = 150
		sampleEvery = 10 // Some refused mutants are explored too, to see that mutants can miss.
	)

	random := testsets.Random(2)
	var accepted, unsafe int
	for k := range testsets.Count(3000) {
		set := grid.ToSet(testsets.SmallFitting(random, 4, 10), task.Tick)
		original := fresh(t, set, engine.Request{Discrete: k%2 == 0})
		if original == nil || original.Evidence.Method != certificate.MethodWindow {
			continue
		}

		for n := range mutantsEach {
			c := *original
			mutateTask(random, &c)
			mutateEvidence(random, &c, n)

			proves := c.Check() == nil
			tasks, valid := modelOf(&c)
			sampled := n%sampleEvery == 0
			if !valid || !(proves || sampled) {
				continue
			}

			explored := tasks
			if c.TimeModel == "continuous" {
				explored = tasks.Scaled(2) // Jobs may then arrive between ticks.
			}
			misses := canMiss(explored)
			switch {
			case proves && misses:
				t.Fatalf("accepted %v in %s time: %+v", tasks, c.TimeModel, c.Evidence)
			case proves:
				accepted++
			case misses:
				unsafe++
			}
		}
	}
	if accepted == 0 || unsafe == 0 {
		t.Errorf("%d mutants accepted, %d seen to miss", accepted, unsafe)
	}
}

// mutateTask moves one time of one task by up to 2.
func mutateTask(random *rand.Rand, c *certificate.Certificate) {
	c.Tasks = slices.Clone(c.Tasks)
	mutant := &c.Tasks[random.IntN(len(c.Tasks))]

	times := timesOf(mutant)
	field := times[random.IntN(len(times))]
	moved := field.Rat().Num().Int64() + random.Int64N(5) - 2
	field.Time = task.Ticks(max(0, moved))

	if mutant.Criticality == "LO" {
		mutant.BudgetHI = mutant.BudgetLO
	}
}

// mutateEvidence changes the evidence of the nth mutant in one of several ways, or in none.
func mutateEvidence(random *rand.Rand, c *certificate.Certificate, n int) {
	e := &c.Evidence
	lists := []*[]certificate.Step{&e.LO, &e.HI, &e.Switch}
	list := lists[random.IntN(len(lists))]
	steps := slices.Clone(*list)
	at := random.IntN(len(steps) + 1)

	switch random.IntN(8) {
	case 0:
		*list = steps[:at]
	case 1:
		random.Shuffle(len(steps), func(a, b int) { steps[a], steps[b] = steps[b], steps[a] })
		*list = steps
	case 2:
		rules := []string{"gainer", "split-start", "most", "demand"}
		extra := certificate.Step{Rule: rules[n%len(rules)], To: random.Int64N(9) - 2}
		*list = slices.Insert(steps, at, extra)
	case 3:
		e.BusyPeriod = random.Int64N(12)
	case 4:
		c.TimeModel = "continuous"
		e.Method = []string{"window", "edf"}[n%2]
	case 5, 6:
		proveAgain(c)
	}
}

// proveAgain gives a changed set the best evidence that the checker's own rules can.
func proveAgain(c *certificate.Certificate) {
	tasks, valid := modelOf(c)
	if !valid {
		return
	}
	g, _ := engine.Prepare(withVirtuals(tasks), engine.Request{Discrete: c.TimeModel == "discrete"}, engine.Checker)
	p := &prover{meter: testsets.Meter()}
	_ = certificate.Guard(func() { p.prove(c, g.Problem) }) // Check will repeat any refusal.
}

func timesOf(t *certificate.Task) []*certificate.Number {
	return []*certificate.Number{&t.Period, &t.Deadline, &t.BudgetLO, &t.BudgetHI, &t.Virtual}
}

// modelOf returns the tasks of a certificate whose times are whole.
func modelOf(c *certificate.Certificate) (tasks model.Set, valid bool) {
	whole := func(n certificate.Number) model.Time { return model.Time(n.Rat().Num().Int64()) }
	for _, t := range c.Tasks {
		period := whole(t.Period)
		deadline := min(whole(t.Deadline), period)
		k := model.HI(period, deadline, whole(t.BudgetLO), whole(t.BudgetHI)).Due(whole(t.Virtual))
		k.HI = t.Criticality == "HI"
		if k.Period == 0 || k.BudgetLO == 0 || k.Overrun() < 0 || k.Gap() < 0 {
			return nil, false
		}
		tasks = append(tasks, k)
	}
	return tasks, true
}

func withVirtuals(tasks model.Set) task.Set {
	set := grid.ToSet(tasks, task.Tick)
	for i := range tasks {
		set.Tasks[i].VirtualDeadline = task.Ticks(int64(tasks[i].Virtual))
	}
	return set
}

func canMiss(tasks model.Set) bool {
	return explore.Explore(testsets.Meter(), tasks, explore.MaxStates).Scenario != nil
}
