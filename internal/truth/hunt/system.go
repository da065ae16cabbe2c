package hunt

import (
	"slices"

	"mcsched/internal/model"
	"mcsched/internal/truth/sim"
	"mcsched/internal/work"
)

// This file is the hunt in a real system. critical.go tries the classical worst cases, and sweep.go
// adds a switch to them. layout.go then lines up others, and vary.go changes those step by step.
// Each is a plan, which plan.go turns into jobs. modes.go and squeeze.go add degraded service and further levels.

const (
	// workPerRun is for setting the simulator up, beside workPerTaskInRound.
	workPerRun = 1200
	// criticalScale lets a blocker start half a quantum early. Every other time is whole,
	// so a job that misses with some shorter lead misses with this one.
	criticalScale = 2
	// FinestScale leaves room for several such leads. It divides 100, so that times stay decimal.
	FinestScale = 4
)

// Quarry is what a hunt is in.
type Quarry struct {
	model.System
	Kernel sim.Kernel
	// Continuous admits a scenario with a Scale above 1.
	Continuous bool
	// Suspects, if any, are the tasks that a test of fixed priorities failed for.
	Suspects []int
}

// isClassical reports whether no run is worse than the critical instants.
func (q Quarry) isClassical() bool {
	hasTwoLevels := func(t model.Task) bool { return t.Overrun() > 0 || t.Gap() > 0 && q.Kernel.Priorities == nil }
	return !slices.ContainsFunc(q.Tasks, hasTwoLevels) && !q.Kernel.Overheads.Any()
}

// SearchSystem is [SearchUnder] for the whole model. The job that misses may be an interrupt's request.
// Without a miss the worst run is among those that reach the highest mode. If no run has a switch, it is
// the one in which any job came closest to its deadline.
//
// With one level it finds a miss if there is any, unless the busy period has more jobs than the allowance pays for.
func SearchSystem(meter *work.Meter, q Quarry, hint *model.Overload, allowance int64) Found {
	if q.Kernel.NoSwitch {
		q.Tasks = q.Tasks.AtOneLevel()
	}
	plain := !q.Features().HasAny(model.BeyondThePaper)
	if plain && q.Kernel.Priorities == nil && !q.Kernel.NoSwitch {
		return SearchUnder(meter, q.Tasks, q.Kernel, hint, allowance)
	}

	worst := new(worstRun)
	try := func(scale Time, share int64, search func(*tracker)) {
		if !worst.Misses && (scale == 1 || q.Continuous) {
			meter.Within(share, func() { search(newTracker(meter, q, scale, hint, worst)) })
		}
	}
	try(1, allowance, (*tracker).criticalInstants)
	if q.Features().HasAny(model.Locks | model.NonPreemption) {
		try(criticalScale, allowance, (*tracker).criticalInstants)
	}
	try(1, allowance, (*tracker).lateHandlers)
	if !q.isClassical() && len(q.Tasks) > 0 {
		if q.Kernel.Priorities != nil {
			try(1, allowance, func(t *tracker) { t.sweepSwitches(q.Suspects) })
		}
		if q.Kernel.Priorities == nil && q.Features().HasAny(model.ModeModel) {
			try(1, allowance, (*tracker).squeeze)
		}
		try(1, allowance, (*tracker).vary)
		try(FinestScale, allowance/2, (*tracker).vary)
	}
	return worst.Found
}

// worstRun is the worst run so far.
type worstRun struct {
	Found
	highest  int     // of its modes
	pressure float64 // the share of its deadline that the job used
}

// tracker is a hunt in a system, on one grid. Its times are in units of that grid.
type tracker struct {
	*hunter
	system   model.System
	scale    Time
	hint     *model.Overload
	sections [][]model.Section // by task: those that a job can hold
	found    *worstRun
	// The hunter has the tasks as steps[step] sees them.
	steps []step
	step  int
}

func newTracker(meter *work.Meter, q Quarry, scale Time, hint *model.Overload, worst *worstRun) *tracker {
	system := q.Scaled(scale)
	o := &q.Kernel.Overheads
	for _, cost := range []*Time{&o.ContextSwitch, &o.Release, &o.TimerLatency, &o.ModeSwitch, &o.NonPreemptive} {
		*cost *= scale
	}
	t := &tracker{
		hunter:   newHunter(meter, system.Tasks, q.Kernel),
		system:   system,
		scale:    scale,
		sections: make([][]model.Section, len(system.Tasks)),
		found:    worst,
		steps:    stepsOf(system.Tasks),
	}
	t.takeStep(0)
	if hint != nil && hint.Length < model.MaxHorizon/scale {
		t.hint = &model.Overload{
			Mode: hint.Mode, Level: hint.Level, Length: hint.Length * scale, Switch: hint.Switch * scale,
		}
	}
	for _, section := range system.AllSections() {
		if section.Length > 0 {
			t.sections[section.Task] = append(t.sections[section.Task], section)
		}
	}
	return t
}

// span orders the tasks as the locking rule does in the step's lower mode, least first.
func (t *tracker) span(i int) Time {
	if t.kernel.Priorities != nil {
		return Time(t.kernel.Priorities[i])
	}
	return t.tasks[i].Virtual - t.tasks[i].Jitter
}
