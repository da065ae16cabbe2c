// Package sim runs the scheduler of docs/model.md on given jobs. It moves from
// event to event, so its cost follows jobs and not ticks, and it keeps one job a
// task, so its memory is constant. It shares no arithmetic with the analyses.
//
// At one instant the running job first unlocks, then ends or causes the switch. LO mode
// resumes if nothing released earlier is pending. Releases and interrupts come next, and
// then the dispatch. Given blocking is an assumption, and is not simulated.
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
	// Priorities, if not nil, select AMC: they order the jobs in both modes, least first.
	Priorities []int
	// Overheads are each taken in full. A job masks interrupts when it starts, and past its LO budget.
	Overheads model.Overheads
}

// Config describes a run. It ends when every job has finished or been dropped; a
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
	// OverrunFrom makes a job that uses up its LO budget before then finish there, and unlock.
	OverrunFrom Time
	// Observe, if not nil, is told every event.
	Observe func(Event)
}

func (c *Config) system() model.System {
	return model.System{Tasks: c.Tasks, Interrupts: c.Interrupts, Sections: c.Sections}
}

// Run simulates.
func Run(meter *work.Meter, config Config) Report {
	m := newMachine(meter, config)
	m.startAnnouncer()
	for slot := range m.jobs {
		m.fetch(slot)
	}
	m.startHandlers()

	goesOn := true
	for goesOn {
		goesOn = m.step()
	}

	m.report.End = m.now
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
