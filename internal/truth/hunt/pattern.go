package hunt

import (
	"cmp"
	"slices"

	"mcsched/internal/model"
)

// This file chooses the releases of a round.

// maxJobs bounds one scenario, so that no single interval takes up a whole hunt.
const maxJobs = 2_000_000

// anyTime stands for the instant of a switch that may come anywhere.
const anyTime Time = -1

// How the rounds vary. These are heuristics: each trades staying near the likeliest
// worst case against trying others. "Odds" of n mean one time in n.
const (
	// faithfulRounds is how many rounds go by before a hint is varied.
	faithfulRounds = 4
	// keepHintOdds is how often a hint is kept as it is after that.
	keepHintOdds = 2
	// stretchScales is how many bounds there are on the lengthening of a hint: its
	// whole length, a half, a quarter and so on.
	stretchScales = 8

	// anyVictimOdds is how often the task that is to miss need not be able to overrun.
	anyVictimOdds = 4
	// unalignedOdds is how often its virtual deadline is not lined up with another's.
	unalignedOdds = 3

	// unflippedRounds is how many rounds go by before tasks are placed against the rule.
	unflippedRounds = 2
	// flipOdds is how often a task is placed against the rule after that.
	flipOdds = 6
	// placementCycle is the rounds in which a task that cannot overrun takes both
	// places. Each lasts two rounds: one with the hint and one without.
	placementCycle = 4

	// blockerOdds is how often, with overheads, one task starts before the others so as to hold them up.
	blockerOdds = 2
)

// earlierJobs are the equally likely numbers of jobs that a task has before the
// one that is to miss. Mostly there is none, which keeps the interval short.
var earlierJobs = [...]Time{0, 0, 0, 0, 1, 2}

// interval starts at 0, and is to end in a miss.
type interval struct {
	end Time
	// switchAt is roughly when the switch is to come, or anyTime.
	switchAt Time
}

// pattern is each task's releases, a period apart, from its offset until end.
type pattern struct {
	end      Time
	offsets  []Time
	tieOrder []int
}

// upTo returns a time from 0 to limit.
func (h *hunter) upTo(limit Time) Time { return Time(h.random.Uint64N(uint64(limit) + 1)) }

// oneIn returns true one time in odds.
func (h *hunter) oneIn(odds int) bool { return h.random.IntN(odds) == 0 }

func (h *hunter) anyTask() *model.Task { return &h.tasks[h.random.IntN(len(h.tasks))] }

// pickInterval follows the hint, if there is one, in every other round.
func (h *hunter) pickInterval(hint *model.Overload, round int) interval {
	if hint != nil && round%2 == 0 {
		return h.hintedInterval(hint, round)
	}
	return h.randomInterval()
}

// hintedInterval returns the interval that a test failed on, or a longer one.
func (h *hunter) hintedInterval(hint *model.Overload, round int) interval {
	hinted := interval{end: hint.Length, switchAt: hint.Switch}
	if hint.Mode == model.ModeHI { // Its length counts from the switch, so add time before that.
		hinted.switchAt = h.upTo(h.anyTask().Deadline)
		hinted.end += hinted.switchAt
	}
	if round < faithfulRounds || h.oneIn(keepHintOdds) {
		return hinted
	}

	mostStretch := hinted.end >> h.random.IntN(stretchScales)
	return interval{end: hinted.end + h.upTo(mostStretch), switchAt: anyTime}
}

// randomInterval returns an interval that ends at a deadline of some task, the victim.
func (h *hunter) randomInterval() interval {
	victim := h.anyTask()
	if len(h.canOverrun) > 0 && !h.oneIn(anyVictimOdds) {
		victim = &h.tasks[h.canOverrun[h.random.IntN(len(h.canOverrun))]]
	}
	return h.intervalEndingWith(victim)
}

func (h *hunter) intervalEndingWith(victim *model.Task) interval {
	earlier := earlierJobs[h.random.Uint64N(uint64(len(earlierJobs)))]
	end := victim.Deadline + earlier*victim.Period

	other := h.anyTask()
	if !h.oneIn(unalignedOdds) {
		// Put the end off until the victim's virtual deadline falls on one of the other's.
		end = nextVirtualDeadline(other, end-victim.Gap()) + victim.Gap()
	}
	return interval{end: end, switchAt: anyTime}
}

// nextVirtualDeadline returns the first that is not before from, for a task that
// is released at 0 and then periodically.
func nextVirtualDeadline(task *model.Task, from Time) Time {
	periods := divideUp(max(0, from-task.Virtual), task.Period)
	return task.Virtual + periods*task.Period
}

// divideUp returns ⌈length/period⌉ for a length that is not negative.
func divideUp(length, period Time) Time { return (length + period - 1) / period }

// affordable reports whether an interval is short enough to simulate.
func (h *hunter) affordable(target interval) bool {
	var jobs Time
	for i := range h.tasks {
		jobs += min(maxJobs, target.end/h.tasks[i].Period+1) // The cap prevents overflow.
	}
	return jobs <= maxJobs && target.end < model.MaxHorizon
}

// lineUp starts LO tasks at 0 and gives HI tasks a deadline at the end, except
// for some that do more harm by starting at 0 too.
func (h *hunter) lineUp(target interval, round int) pattern {
	p := pattern{
		end:      target.end,
		offsets:  make([]Time, len(h.tasks)),
		tieOrder: h.tieOrder(),
	}
	for i := range h.tasks {
		task := &h.tasks[i]
		if task.HI && target.end >= task.Deadline && h.dueAtEnd(task, target, round) {
			p.offsets[i] = (target.end - task.Deadline) % task.Period
		}
	}
	if h.kernel.Overheads.Any() && round >= unflippedRounds && h.oneIn(blockerOdds) {
		h.putBlockerFirst(&p)
	}
	return p
}

// putBlockerFirst starts some task at 0, and puts the others off until its job has just masked
// interrupts: when it starts, or at the end of its budget.
func (h *hunter) putBlockerFirst(p *pattern) {
	blocker := h.random.IntN(len(h.tasks))
	started := h.kernel.Overheads.Release + h.kernel.Overheads.ContextSwitch
	leads := [...]Time{started + 1, started + h.tasks[blocker].BudgetLO}
	lead := leads[h.random.IntN(len(leads))]

	p.end += lead
	for i := range p.offsets {
		p.offsets[i] += lead
	}
	p.offsets[blocker] = 0
}

// dueAtEnd decides whether a HI task gets a deadline at the end, or starts at 0.
//
// The rule is that it starts at 0 if a job due at the end would not overrun: either
// it cannot, or its virtual deadline comes by the switch.
func (h *hunter) dueAtEnd(task *model.Task, target interval, round int) bool {
	cannotOverrun := task.Overrun() == 0
	dueBySwitch := target.end-task.Gap() <= target.switchAt // virtually
	startsAtZero := cannotOverrun || target.switchAt >= 0 && dueBySwitch

	if round >= unflippedRounds && h.oneIn(flipOdds) {
		startsAtZero = !startsAtZero
	}

	// A job that is still pending at the switch does harm without overrunning.
	lateInCycle := round%placementCycle >= placementCycle/2
	if cannotOverrun && !dueBySwitch && lateInCycle {
		return true
	}
	return !startsAtZero
}

// tieOrder returns a random order in which ties go against the tasks that can overrun.
func (h *hunter) tieOrder() []int {
	rank := func(i int) int {
		if h.tasks[i].Overrun() > 0 {
			return 1
		}
		return 0
	}
	order := h.random.Perm(len(h.tasks))
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(rank(a), rank(b)) })
	return order
}
