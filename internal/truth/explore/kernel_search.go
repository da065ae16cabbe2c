package explore

import (
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// This file searches the steps of kernel.go. The reductions are numbered as in
// docs/ground-truth.md, "The explorer with overheads". kernel_naive_test.go makes none of them.

const (
	// longestKernelTime keeps every sum of times within a tick.
	longestKernelTime = 1 << 26
	// longestOverhead limits the successors of one state, and the depth of a section's recursion.
	longestOverhead = 1 << 10
	// oldestInPeriods, times the longest period and all overheads, is the room for an age. Only a job
	// without a deadline can use it up, which stops the search as too large.
	oldestInPeriods = 4
)

// kernel is one search with overheads.
type kernel struct {
	frontier[machine]
	tasks      []kernelTask
	priorities []int // nil under EDF

	kernelCosts
	// earlyTimers lets a budget run out at any tick (reduction 3).
	earlyTimers bool

	layout kernelLayout
}

// WithOverheads looks for a miss in the kernel of docs/overheads.md, under EDF on the virtual
// deadlines, or under AMC if priorities is not nil. It returns a run that misses, or nil if none can.
// The tasks have nothing charged to them, and D ≤ T. If the set does not fit, or more than limit
// states are needed, it stops the meter with [model.StateLimit].
func WithOverheads(meter *work.Meter, tasks model.Set, priorities []int, o model.Overheads, limit int) *Run {
	return new(Memory).WithOverheads(meter, tasks, priorities, o, limit)
}

// Memory saves many small searches, one after another, from allocating for each.
type Memory struct{ store store }

// WithOverheads is [WithOverheads] in this memory.
func (m *Memory) WithOverheads(
	meter *work.Meter, tasks model.Set, priorities []int, o model.Overheads, limit int,
) *Run {
	k := newKernel(meter, tasks, priorities, o, limit)
	k.store = &m.store

	k.earlyTimers = true
	if _, misses := k.search(); !misses {
		return nil
	}
	k.earlyTimers = false
	path, misses := k.search()
	if !misses {
		return nil
	}
	return k.follow(path)
}

// ScaledOverheads returns each overhead divided by a common factor, and then multiplied by scale.
func ScaledOverheads(o model.Overheads, factor, scale Time) model.Overheads {
	for _, t := range []*Time{&o.ContextSwitch, &o.Release, &o.TimerLatency, &o.ModeSwitch, &o.NonPreemptive} {
		*t = *t / factor * scale
	}
	return o
}

// kernelCosts are the overheads in ticks.
type kernelCosts struct{ contextSwitch, release, latency, modeSwitch, section tick }

func newKernelCosts(meter *work.Meter, o model.Overheads) kernelCosts {
	if max(o.ContextSwitch, o.Release, o.TimerLatency, o.ModeSwitch, o.NonPreemptive) > longestOverhead {
		meter.Stop(model.StateLimit)
	}
	return kernelCosts{
		contextSwitch: tick(o.ContextSwitch),
		release:       tick(o.Release),
		latency:       tick(o.TimerLatency),
		modeSwitch:    tick(o.ModeSwitch),
		section:       tick(o.NonPreemptive),
	}
}

func (c kernelCosts) total() tick {
	return c.contextSwitch + c.release + c.latency + c.modeSwitch + c.section
}

func newKernel(meter *work.Meter, tasks model.Set, priorities []int, o model.Overheads, limit int) *kernel {
	if len(tasks) > maxKernelTasks {
		meter.Stop(model.StateLimit)
	}
	k := &kernel{priorities: priorities, kernelCosts: newKernelCosts(meter, o)}
	k.frontier = frontier[machine]{meter: meter, limit: limit, rows: len(tasks)}
	for _, t := range tasks {
		if max(t.Period, t.BudgetHI) > longestKernelTime {
			meter.Stop(model.StateLimit)
		}
		k.tasks = append(k.tasks, newKernelTask(t))
	}
	return k
}

// start is the end of a section of an idle processor, in which any event can have come.
func (k *kernel) start() machine {
	m := machine{count: int8(len(k.tasks)), current: none}
	m.pass(k.section)
	return m
}

func (k *kernel) oldest() tick {
	var longest tick
	for _, t := range k.tasks {
		longest = max(longest, t.period)
	}
	return oldestInPeriods * (longest + k.total())
}

// search returns a path to a miss, if there is one: which successor to take at each step from the start.
func (k *kernel) search() (path []int32, misses bool) {
	var fits bool
	if k.layout, fits = newKernelLayout(k, k.oldest()); !fits {
		k.meter.Stop(model.StateLimit)
	}
	k.store.reset(k.layout.guards)

	start := k.start()
	if k.hasMissed(&start) {
		return nil, true
	}
	return k.pathToMiss(k, start)
}

// The rest completes [space].

func (k *kernel) hasMissed(m *machine) bool { return k.lateTask(m) != none }

func (k *kernel) pack(m *machine) (exact, ordered packed, ok bool) { return k.layout.pack(m) }

func (k *kernel) unpack(exact, ordered *packed) machine { return k.layout.unpack(exact, ordered) }
