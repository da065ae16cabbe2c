package hunt

import (
	"slices"

	"mcsched/internal/model"
	"mcsched/internal/truth/sim"
	"mcsched/internal/work"
)

// This file is the hunt in a real system. critical.go tries the classical worst cases, and sweep.go
// adds a switch to them. layout.go then lines up others, and vary.go changes those step by step.
// Each is a plan, which plan.go turns into jobs.

const (
	// workPerRun is for setting the simulator up, beside workPerTaskInRound.
	workPerRun = 1200
	// criticalScale lets a blocker start half a quantum early. Every other time is whole,
	// so a job that misses with some shorter lead misses with this one.
	criticalScale = 2
	// variedScale leaves room for several such leads. It divides 100, so that times stay decimal.
	variedScale = 4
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
// If no run has a switch, the worst is the one in which any job came closest to its deadline.
//
// With one level it finds a miss if there is any, unless the busy period has more jobs than the allowance pays for.
func SearchSystem(meter *work.Meter, q Quarry, hint *model.Overload, allowance int64) Found {
	plain := !q.Features().HasAny(model.GeneralModel)
	if plain && q.Kernel.Priorities == nil {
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
		try(1, allowance, (*tracker).vary)
		try(variedScale, allowance/2, (*tracker).vary)
	}
	return worst.Found
}

// worstRun is the worst run so far.
type worstRun struct {
	Found
	switches bool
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
	}
	if hint != nil && hint.Length < model.MaxHorizon/scale {
		t.hint = &model.Overload{Mode: hint.Mode, Length: hint.Length * scale, Switch: hint.Switch * scale}
	}
	for _, section := range system.AllSections() {
		if section.Length > 0 {
			t.sections[section.Task] = append(t.sections[section.Task], section)
		}
	}
	return t
}

// span orders the tasks as the locking rule does in LO mode, least first.
func (t *tracker) span(i int) Time {
	if t.kernel.Priorities != nil {
		return Time(t.kernel.Priorities[i])
	}
	return t.tasks[i].Virtual - t.tasks[i].Jitter
}

// play simulates a plan, and keeps the run if it is the worst so far. The observer is told
// events in the plan's time. ok is false if the plan is too long to simulate.
func (t *tracker) play(p *plan, observe func(sim.Event)) (report sim.Report, ok bool) {
	t.meter.Spend(len(p.lanes))
	if !t.fits(p) {
		return report, false
	}
	origin := p.origin()
	var closest model.Miss
	var pressure float64
	report = t.replay(t.scenarioOf(p), p.overrunFrom+origin, func(e sim.Event) {
		if e.Kind == sim.Finished {
			job := t.jobOf(e)
			if share := shareUsed(job); share > pressure {
				closest, pressure = job, share
			}
		}
		if observe != nil {
			e.From -= origin
			e.To -= origin
			observe(e)
		}
	})

	switches := report.Tightest.Finish > 0
	if switches {
		closest, pressure = report.Tightest, shareUsed(report.Tightest)
	}
	worse := switches && !t.found.switches || switches == t.found.switches && pressure > t.found.pressure
	switch {
	case report.AnyMiss() != nil:
		t.keepMiss(p, *report.AnyMiss())
	case worse && closest.Finish > 0 && !t.found.Misses:
		*t.found = worstRun{Found: Found{Scenario: t.written(p), Job: closest}, switches: switches, pressure: pressure}
	}
	return report, true
}

// keepMiss also tries the plan without the jobs that come after the miss, which only lengthen the story.
func (t *tracker) keepMiss(p *plan, miss model.Miss) {
	t.found.Found = Found{Scenario: t.written(p), Job: miss, Misses: true}
	shorter := *p
	shorter.end = max(miss.Deadline, miss.Release+1) - p.origin()
	if shorter.end < p.end {
		t.play(&shorter, nil)
	}
}

func (t *tracker) jobOf(e sim.Event) model.Miss {
	deadline := e.From - e.Late + t.tasks[e.Task].Deadline
	return model.Miss{Task: e.Task, Release: e.From, Late: e.Late, Deadline: deadline, Finish: e.To}
}

// shareUsed is the share of the time from its release to its deadline that a job took.
func shareUsed(job model.Miss) float64 {
	return float64(job.Finish-job.Release) / float64(max(1, job.Deadline-job.Release))
}

// replay runs a scenario, but lets no job overrun before overrunFrom.
func (t *tracker) replay(scenario *model.Scenario, overrunFrom Time, observe func(sim.Event)) sim.Report {
	t.meter.Spend(workPerRun + workPerTaskInRound*(len(t.tasks)+len(t.system.Interrupts)) + len(t.system.Sections))
	config := sim.ScriptedSystem(t.system, scenario)
	config.Kernel = t.kernel
	config.OverrunFrom = overrunFrom
	config.Observe = observe
	return sim.Run(t.meter, config)
}

// written returns a plan's scenario with the execution times that it comes to, so that it can be replayed on its own.
func (t *tracker) written(p *plan) *model.Scenario {
	scenario := t.scenarioOf(p)
	if len(t.canOverrun) == 0 {
		return scenario
	}
	overrunFrom := p.overrunFrom + p.origin()
	withinLO := make([]Time, len(t.tasks)) // how many of each task's jobs are kept to CL
	t.replay(scenario, overrunFrom, func(e sim.Event) {
		if e.Kind == sim.Finished && e.To < overrunFrom {
			withinLO[e.Task]++
		}
	})

	var bursts []model.Burst
	for _, whole := range scenario.Bursts {
		task := &t.tasks[whole.Task]
		before := cutTo(whole, task.BudgetLO)
		before.Count = min(whole.Count, withinLO[whole.Task])
		withinLO[whole.Task] -= before.Count
		if before.Execution == whole.Execution {
			before.Count = whole.Count
		}

		after := whole
		after.Release += before.Count * task.Period
		after.Count -= before.Count
		bursts = append(bursts, before, after)
	}
	scenario.Bursts = slices.DeleteFunc(bursts, func(b model.Burst) bool { return b.Count == 0 })
	return scenario
}
