// Package sim runs the scheduler of docs/model.md on given jobs. It moves from
// event to event, so its cost follows jobs and not ticks, and it keeps one job a
// task, so its memory is constant. It shares no arithmetic with the analyses.
//
// At one instant the running job first unlocks, then ends or causes the switch. LO mode
// resumes if nothing released earlier is pending. Releases and interrupts come next, and
// then the dispatch. Given blocking is an assumption, and is not simulated.
//
// A job's execution and sections are what it would do with its full service. In a mode above its level
// it is cut off at the degraded budget, and a section that it enters there ends by then.
package sim

import (
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// Time is short for [model.Time].
type Time = model.Time

// Kernel says which scheduler runs, and with what overheads. The zero value is EDF
// on virtual deadlines, at no cost.
type Kernel struct {
	// Priorities, if not nil, select AMC: they order the jobs in every mode, least first.
	Priorities []int
	// Overheads are each taken in full. A job masks interrupts when it starts, and past its LO budget.
	Overheads model.Overheads
	// NoSwitch keeps to mode 0, and lets a job overrun there. Nothing is dropped or degraded.
	NoSwitch bool
}

// Config describes a run. It ends when every job has finished or been stopped; a
// late job runs on. Deadlines may exceed periods.
type Config struct {
	// Tasks, Interrupts and Sections are as in [model.System].
	Tasks      model.Set
	Interrupts []model.Interrupt
	Sections   []model.Section
	// Jobs are the tasks', and Requests the interrupts'. Both must come to an end.
	Jobs, Requests Source
	// TieOrder, HandlerOrder and Ties are as in [model.Scenario].
	TieOrder, HandlerOrder []int
	Ties                   []model.Tie
	Kernel
	// OverrunFrom has, by mode, the first instant at which a job can go above it. A job that
	// would do so before then finishes there, and unlocks.
	OverrunFrom [model.MaxModes]Time
	// Observe, if not nil, is told every event.
	Observe func(Event)
}

func (c *Config) system() model.System {
	return model.System{Tasks: c.Tasks, Interrupts: c.Interrupts, Sections: c.Sections}
}

// Run simulates.
func Run(meter *work.Meter, config Config) Report {
	m := start(meter, config)
	goesOn := true
	for goesOn {
		goesOn = m.step()
	}
	return m.conclude()
}

func start(meter *work.Meter, config Config) *machine {
	m := newMachine(meter, config)
	m.startAnnouncer()
	for slot := range m.jobs {
		m.fetchFirst(slot)
	}
	m.startHandlers()
	return m
}

func (m *machine) conclude() Report {
	m.report.End = m.now
	m.report.Modes[0].Time = m.now - m.report.TimeInHI
	return m.report
}

// Replay is [ReplaySystem] for tasks without sections or interrupts.
func Replay(meter *work.Meter, tasks model.Set, scenario *model.Scenario) Report {
	return ReplaySystem(meter, model.System{Tasks: tasks}, scenario)
}

// ReplaySystem runs a legal scenario. Times in the result are in the scenario's units.
func ReplaySystem(meter *work.Meter, system model.System, scenario *model.Scenario) Report {
	return Run(meter, ScriptedSystem(system.Scaled(scenario.Scale), scenario))
}
