package hunt

import (
	"cmp"
	"slices"

	"mcsched/internal/model"
)

// This file tries the classical critical instants, without an overrun. Every task and interrupt has
// its burst at 0, and the job that can block longest has locked just before. With one level nothing is
// worse (Tindell, Burns and Wellings, 1994, for fixed priorities; Spuri, 1996, for EDF).

// instant is one critical instant. It is that of all the tasks that have the same worst blocker,
// but for those of equal priority: each must be the one to lose the ties.
type instant struct {
	blocker model.Section // Its Length is zero if there is none.
	rank    int           // among the tasks of a priority
}

// trial is a critical instant, and how far to follow its busy period at first.
type trial struct {
	instant
	level Time // the largest span among its tasks
	end   Time
}

// criticalInstants tries those of the tasks.
func (t *tracker) criticalInstants() {
	order, ranks := t.bySpan()
	trials := t.trials(order, ranks)
	var ends []Time
	for _, c := range trials {
		ends = append(ends, c.end)
	}
	t.followBusyPeriods(ends, func(k int) *plan { return t.critical(trials[k], order, ranks) })
}

// lateHandlers lets each interrupt that has a deadline be preempted by all the others.
func (t *tracker) lateHandlers() {
	var victims []int
	for i, interrupt := range t.system.Interrupts {
		if interrupt.Deadline != model.NoDeadline {
			victims = append(victims, i)
		}
	}
	t.followBusyPeriods(slices.Repeat([]Time{1}, len(victims)), func(k int) *plan {
		p := t.together(0)
		clear(p.lanes[:len(t.tasks)])
		for i := range t.system.Interrupts {
			if i != victims[k] {
				p.handlerOrder = append(p.handlerOrder, i)
			}
		}
		p.handlerOrder = append(p.handlerOrder, victims[k])
		return p
	})
}

// bySpan returns the tasks, least span first, and each one's rank among those of its priority.
func (t *tracker) bySpan() (order, ranks []int) {
	order = make([]int, len(t.tasks))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(t.span(a), t.span(b)) })

	ranks = make([]int, len(order))
	for k := 1; k < len(order) && t.kernel.Priorities != nil; k++ {
		if t.span(order[k]) == t.span(order[k-1]) {
			ranks[order[k]] = ranks[order[k-1]] + 1
		}
	}
	return order, ranks
}

// trials lists the distinct critical instants. Under EDF, that of the hint comes first and starts at its length.
func (t *tracker) trials(order, ranks []int) []trial {
	blockers := t.blockers()
	var trials []trial
	placeOf := map[instant]int{}
	add := func(level Time, rank int, end Time) {
		key := instant{blocker: t.worstBlocker(blockers, level), rank: rank}
		place, known := placeOf[key]
		if !known {
			place = len(trials)
			placeOf[key] = place
			trials = append(trials, trial{instant: key, end: end})
		}
		trials[place].level = level
	}
	if t.hint != nil && t.kernel.Priorities == nil {
		add(t.hint.Length, 0, max(1, t.hint.Length))
		clear(placeOf) // The hint may be too long to simulate.
	}
	for _, i := range order {
		add(t.span(i), ranks[i], 1)
	}
	return trials
}

// blocker is a section that can hold up the spans from its ceiling to just below its task's.
type blocker struct {
	model.Section
	ceiling Time
}

// blockers returns the sections as long as they can be without an overrun, longest first.
func (t *tracker) blockers() []blocker {
	ceilings := slices.Repeat([]Time{model.MaxHorizon}, t.system.Resources())
	ceilings[model.Processor] = -model.MaxHorizon
	for _, s := range t.system.Sections {
		ceilings[s.Resource] = min(ceilings[s.Resource], t.span(s.Task))
	}
	var all []blocker
	for _, s := range slices.Concat(t.sections...) {
		s.Length = min(s.Length, t.tasks[s.Task].BudgetLO)
		all = append(all, blocker{Section: s, ceiling: ceilings[s.Resource]})
	}
	slices.SortStableFunc(all, func(a, b blocker) int { return cmp.Compare(b.Length, a.Length) })
	return all
}

func (t *tracker) worstBlocker(blockers []blocker, level Time) model.Section {
	for _, b := range blockers {
		t.meter.Spend(1)
		if b.ceiling <= level && level < t.span(b.Task) {
			return b.Section
		}
	}
	return model.Section{}
}

func (t *tracker) critical(c trial, order, ranks []int) *plan {
	p := t.together(c.end)
	if t.kernel.Priorities != nil {
		var losers []int
		for _, i := range order {
			if t.span(i) > c.level {
				p.lanes[i] = lane{}
			}
			if ranks[i] == c.rank {
				losers = append(losers, i)
			} else {
				p.tieOrder = append(p.tieOrder, i)
			}
		}
		p.tieOrder = append(p.tieOrder, losers...)
	}
	if c.blocker.Length > 0 {
		p.lanes[c.blocker.Task] = lane{early: t.lockedBefore(c.blocker, 0, 0)}
	}
	return p
}

// lockedBefore returns jobs that enter a section when they have run for at. If the
// first has the processor to itself, it has just done so at the given instant.
func (t *tracker) lockedBefore(section model.Section, at, instant Time) series {
	o := t.kernel.Overheads
	release := instant - at - 1 - o.Release - o.ContextSwitch
	execution := t.tasks[section.Task].BudgetHI
	return series{arrival: release, release: release, execution: execution, holds: t.holdAt(section, at)}
}

// holdAt returns the holds of a job that takes its largest budget, and has one section.
func (t *tracker) holdAt(section model.Section, at Time) []model.Hold {
	task := &t.tasks[section.Task]
	if task.NonPreemptive || section.Length == 0 {
		return nil
	}
	return within([]model.Hold{{Resource: section.Resource, At: at, Length: section.Length}}, task.BudgetHI)
}
