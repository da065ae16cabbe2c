package explore

import (
	"math/rand/v2"
	"testing"

	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/internal/truth/sim"
)

func realKernelRun(system model.System, priorities []int, o model.Overheads) *Run {
	return new(Memory).SystemWithOverheads(testsets.Meter(), system, priorities, o, MaxStates)
}

// kernelCase is a random question. Priorities may be equal, and an interrupt may have a deadline.
type kernelCase struct {
	system     model.System
	priorities []int
	o          model.Overheads
}

func drawKernelCase(random *rand.Rand, maxTasks int, maxPeriod Time) kernelCase {
	c := kernelCase{system: testsets.SmallSystem(random, testsets.SomeFeatures(random), maxTasks, maxPeriod)}
	underAMC := random.IntN(3) == 0
	for i := range c.system.Tasks {
		c.system.Tasks[i].Blocking = 0
		if underAMC {
			c.priorities = append(c.priorities, 1+random.IntN(len(c.system.Tasks)))
		}
	}
	for i := range c.system.Interrupts {
		if interrupt := &c.system.Interrupts[i]; random.IntN(3) == 0 {
			interrupt.Deadline = interrupt.Jitter + interrupt.Cost + Time(random.IntN(4))
		}
	}
	return c
}

// withOverheads gives the case one or two, of a tick.
func (c kernelCase) withOverheads(random *rand.Rand) kernelCase {
	each := []*Time{&c.o.ContextSwitch, &c.o.Release, &c.o.TimerLatency, &c.o.ModeSwitch, &c.o.NonPreemptive}
	*each[random.IntN(len(each))] = 1
	*each[random.IntN(len(each))] = 1
	return c
}

func (c kernelCase) misses() bool { return realKernelRun(c.system, c.priorities, c.o) != nil }

// boundary relaxes the case until it is safe. It returns the last that misses, if any, and the first that does not.
func (c kernelCase) boundary(random *rand.Rand, longest Time) (unsafe, safe *kernelCase) {
	for max(c.system.Tasks.LongestPeriod(), c.system.Tasks.LongestDeadline()) <= longest {
		if !c.misses() {
			return unsafe, &c
		}
		last := c
		unsafe = &last
		c.system = c.system.With(relaxed(random, c.system.Tasks))
		if !KeepsDeadlines(c.system.Tasks) {
			break
		}
	}
	return unsafe, nil
}

func TestTheRealKernelMatchesThePlainOne(t *testing.T) {
	t.Parallel()
	random := testsets.Random(21)
	for k := range testsets.Count(200) {
		c := kernelCase{system: model.System{Tasks: testsets.Small(random, 3, 5)}, o: randomOverheads(random)}
		if k%3 == 0 {
			c.priorities = []int{2, 1, 3}[:len(c.system.Tasks)]
		}
		unsafe, safe := c.boundary(random, 16)
		if unsafe != nil && kernelRun(unsafe.system.Tasks, c.priorities, c.o) == nil {
			t.Fatalf("%+v misses only in the real kernel", *unsafe)
		}
		if safe != nil && kernelRun(safe.system.Tasks, c.priorities, c.o) != nil {
			t.Fatalf("%+v misses only in the plain kernel", *safe)
		}
	}
}

func TestTheRealKernelWithoutOverheadsMatchesTheExplorer(t *testing.T) {
	t.Parallel()
	random := testsets.Random(22)
	var memory Memory
	verdicts := map[bool]int{}
	for range testsets.Count(1000) {
		c := drawKernelCase(random, 3, 7)
		want := memory.Misses(testsets.Meter(), c.system, c.priorities, MaxStates)
		run := memory.SystemWithOverheads(testsets.Meter(), c.system, c.priorities, c.o, MaxStates)
		if (run != nil) != want {
			t.Fatalf("%v with %v: misses should be %v: %v", c.system, c.priorities, want, run)
		}
		verdicts[want]++
	}
	if len(verdicts) < 2 {
		t.Errorf("the verdicts were %v", verdicts)
	}
}

// missesUnreduced follows the same rules, but keeps every machine whole, with exact timers and every arrival.
func (c kernelCase) missesUnreduced() bool {
	k := newRealKernel(testsets.Meter(), c.system, c.priorities, c.o)
	k.earliestOnly = false
	queue := []realMachine{k.start()}
	seen := map[realMachine]bool{}
	k.found = k.hasMissed(&queue[0])
	k.visit = func(m *realMachine) {
		k.found = k.hasMissed(m)
		m.step = step{}
		if !seen[*m] {
			seen[*m] = true
			queue = append(queue, *m)
		}
	}
	for ; len(queue) > 0 && !k.found; queue = queue[1:] {
		k.expand(queue[0])
	}
	return k.found
}

func TestTheRealKernelsReductionsLoseNoMiss(t *testing.T) {
	t.Parallel()
	random := testsets.Random(23)
	for range testsets.Count(60) {
		unsafe, safe := drawKernelCase(random, 2, 5).withOverheads(random).boundary(random, 10)
		if unsafe != nil && !unsafe.missesUnreduced() {
			t.Fatalf("%+v misses only with the reductions", *unsafe)
		}
		if safe != nil && safe.missesUnreduced() {
			t.Fatalf("%+v misses only without the reductions", *safe)
		}
	}
}

func TestASimulatedMissIsOneInTheRealKernel(t *testing.T) {
	t.Parallel()
	const runs, length = 20, 200
	random := testsets.Random(24)
	simulatedMisses := func(c *kernelCase) bool {
		for range runs {
			chances := sim.Chances{Delay: 0.3, Early: 0.1, Overrun: 0.3}
			config := sim.RandomSystem(c.system, chances, random.Uint64(), length)
			config.Kernel = sim.Kernel{Priorities: c.priorities, Overheads: c.o}
			if report := sim.Run(testsets.Meter(), config); report.AnyMiss() != nil {
				return true
			}
		}
		return false
	}
	seen := 0
	for range testsets.Count(200) {
		unsafe, safe := drawKernelCase(random, 2, 6).withOverheads(random).boundary(random, 16)
		if safe != nil && simulatedMisses(safe) {
			t.Errorf("%+v misses only in the simulator", *safe)
		}
		if unsafe != nil && simulatedMisses(unsafe) {
			seen++
		}
	}
	if seen == 0 {
		t.Error("the simulator saw no miss next to the boundary")
	}
}
