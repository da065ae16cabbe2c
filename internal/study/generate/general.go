package generate

import (
	"slices"

	"mcsched/internal/model"
)

// General adds the features of docs/model.md, from "Real systems" on, to the sets of any generator.
// The zero value adds none. A share is of the tasks.
type General struct {
	// A long deadline is uniform in (T, MaxDeadline·T].
	LongShare, MaxDeadline Ratio
	// A jitter is uniform from 1 to MaxJitter·T, but leaves time for the largest budget.
	JitterShare, MaxJitter Ratio

	// Interrupts share a utilisation of InterruptLoad for each of the Cores, of which zero are one.
	// Each has a jitter of up to InterruptJitter·T.
	Interrupts, Cores              int
	InterruptLoad, InterruptJitter Ratio

	// Each of the Resources has ResourceShare of the tasks as its users, and at least two.
	Resources     int
	ResourceShare Ratio

	NonPreemptiveShare, StretchShare, BlockingShare Ratio
	// These lengths are uniform from 1. A section or a stretch is at most CL.
	MaxSection, MaxStretch, MaxBlocking Time

	Levels  Levels
	Service Service
}

// Each feature has a stream of its own, so that varying one changes no other.
const (
	longStream = iota + 1
	jitterStream
	interruptStream
	resourceStream
	nonPreemptiveStream
	stretchStream
	blockingStream
	levelStream
	degradedBudgetStream
	degradedPeriodStream
)

const (
	// interruptSpeed says that an interrupt may come this many times as often as the fastest task.
	interruptSpeed = 10
	// minUsers is the fewest that can share a resource.
	minUsers = 2
)

// Features returns those that a set may get.
func (g General) Features() model.Features {
	var features model.Features
	add := func(feature model.Features, drawn bool) {
		if drawn {
			features |= feature
		}
	}
	add(model.LongDeadlines, g.LongShare > 0)
	add(model.Jitter, g.JitterShare > 0)
	add(model.Interrupts, g.Interrupts > 0)
	add(model.Locks, g.Resources > 0)
	add(model.NonPreemption, g.NonPreemptiveShare > 0 || g.StretchShare > 0)
	add(model.GivenBlocking, g.BlockingShare > 0)
	add(model.MoreLevels, g.Levels.Count > 2)
	return features | g.Service.features()
}

// AddTo returns set number k with the features. It overwrites the tasks.
func (g General) AddTo(tasks model.Set, seed, k uint64) model.System {
	s := model.System{Tasks: tasks}
	if g.Features() == 0 {
		return s
	}
	stream := func(number uint64) *source { return newSource(mix(seed)+number, k) }
	give := func(number uint64, share Ratio, add func(random *source, i int)) {
		random := stream(number)
		for _, i := range random.some(share, 0, len(tasks)) {
			add(random, i)
		}
	}

	g.Levels.raise(stream(levelStream), tasks)
	give(longStream, g.LongShare, func(random *source, i int) {
		t := &tasks[i]
		t.Deadline = random.between(t.Period+1, max(t.Period+1, g.MaxDeadline.of(t.Period)))
		*t = model.Set{*t}.Untightened()[0]
	})
	g.Service.degrade(stream(degradedBudgetStream), stream(degradedPeriodStream), tasks)
	give(jitterStream, g.JitterShare, func(random *source, i int) {
		t := &tasks[i]
		t.Jitter = min(random.between(1, max(1, g.MaxJitter.of(t.Period))), t.Deadline-t.BudgetHI)
	})
	give(blockingStream, g.BlockingShare, func(random *source, i int) {
		tasks[i].Blocking = random.between(1, g.MaxBlocking)
	})
	give(nonPreemptiveStream, g.NonPreemptiveShare, func(_ *source, i int) { tasks[i].NonPreemptive = true })

	s.Interrupts = g.interrupts(stream(interruptStream), tasks)
	s.Sections = g.locks(stream(resourceStream), tasks)
	give(stretchStream, g.StretchShare, func(random *source, i int) {
		if stretch := random.section(tasks, i, model.Processor, g.MaxStretch); !tasks[i].NonPreemptive {
			s.Sections = append(s.Sections, stretch)
		}
	})
	return s
}

// interrupts draws a share and a period for each, rounds the cost, and then fits the period to the share.
// So the load is never above InterruptLoad, however coarse the unit.
func (g General) interrupts(random *source, tasks model.Set) []model.Interrupt {
	if g.Interrupts == 0 {
		return nil
	}
	shortest := tasks[0].Period
	for i := range tasks {
		shortest = min(shortest, tasks[i].Period)
	}

	caps := slices.Repeat([]Time{shareGrid}, g.Interrupts)
	shares := random.cappedShares(caps, g.InterruptLoad.on(g.Cores).of(shareGrid))
	interrupts := make([]model.Interrupt, g.Interrupts)
	for i := range interrupts {
		share := max(1, shares[i])
		period := random.logUniform(max(1, shortest/interruptSpeed), shortest)
		cost := max(1, scale(period, share, shareGrid))
		period = scale(cost, shareGrid, share) + 1
		interrupts[i] = model.Interrupt{Source: model.Source{Period: period, Cost: cost}, Deadline: model.NoDeadline}
	}
	for i := range interrupts {
		interrupts[i].Jitter = random.between(0, g.InterruptJitter.of(interrupts[i].Period))
	}
	return interrupts
}

func (g General) locks(random *source, tasks model.Set) []model.Section {
	var sections []model.Section
	for resource := 1; resource <= g.Resources; resource++ {
		for _, i := range random.some(g.ResourceShare, minUsers, len(tasks)) {
			sections = append(sections, random.section(tasks, i, resource, g.MaxSection))
		}
	}
	return sections
}

func (s *source) section(tasks model.Set, i, resource int, longest Time) model.Section {
	return model.Section{Task: i, Resource: resource, Length: s.between(1, min(longest, tasks[i].BudgetLO))}
}

// some returns a share of the numbers below n, in a random order, and at least fewest if there are so many.
// A fraction of one is taken with that chance. A larger share gives a longer list with the same start.
func (s *source) some(share Ratio, fewest, n int) []int {
	if share == 0 && fewest == 0 {
		return nil
	}
	order := make([]int, n)
	for i := range order {
		other := s.between(0, Time(i))
		order[i] = order[other]
		order[other] = i
	}
	count := (Time(share)*Time(n) + s.between(0, Time(One)-1)) / Time(One)
	return order[:min(n, max(fewest, int(count)))]
}
