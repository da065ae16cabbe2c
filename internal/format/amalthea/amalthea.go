// Package amalthea reduces a model of Eclipse APP4MC, from version 0.7 on, to tasks on cores.
// It follows the project's metamodel, amalthea.xcore, and its manual. docs/formats.md has the rules.
//
// Every element that bears on a task's timing is checked against the members that are known.
// Any other member is an [Obstacle], so what a later version adds is refused and not overlooked.
package amalthea

import (
	"math/big"
	"strings"

	"mcsched/internal/format/xmltree"
)

// Model is what a file says of timing. Every time is in seconds, and nil if it is absent.
type Model struct {
	Version string
	Tasks   []Task
	// Obstacles has the first of each name on each core. The tasks are as if all were waived.
	Obstacles []Obstacle
	// Constraints names the kinds of requirement that are no task's deadline.
	Constraints []string
	// Uncalled counts the runnables that nothing calls or activates.
	Uncalled int
	// UnlikeCores names two on which a task would not take the same time, or is nil.
	UnlikeCores []string
	// FreeOn names the cores, if some task is left to be placed on them.
	FreeOn []string
}

// Task is a task, or an interrupt's handler.
type Task struct {
	Name string
	Line int
	Core string // "" in a model without hardware, and for a task that is to be placed
	// Period is nil if the task is outside the model altogether. An obstacle then says why.
	Period                   *big.Rat
	Offset, Jitter, Deadline *big.Rat
	Budget                   *big.Rat
	Priority                 string
	// Algorithm is that of its scheduler, if the model names one.
	Algorithm     string
	Interrupt     bool
	NonPreemptive bool
	// Stretch bounds the time for which the task is not preempted, for the reason StretchReason.
	Stretch       *big.Rat
	StretchReason string
	Sections      []Section
}

// Section is the longest time for which a task holds a semaphore.
type Section struct {
	Semaphore string
	Length    *big.Rat
}

// Obstacle is something that bears on the timing, and that the tasks do not express.
type Obstacle struct {
	Name  string // by which it is waived
	Core  string // "" if it bears on all
	Line  int
	Cause string
	// IfWaived says what a waiver does, as in "leave such tasks out".
	IfWaived string
	// OnlyDelays says that the tasks, without their locks, ask no more of the core than the model does.
	OnlyDelays bool
	// IsPlaceable says that [Settings.Placing] would lift it.
	IsPlaceable bool
}

// Settings say how to read a model.
type Settings struct {
	// Clock, in Hz, is for cores that the model gives none. It may be nil.
	Clock *big.Rat
	// Placing leaves a task that may run on every core without one.
	Placing bool
	// ComparesAllCores has [Model.UnlikeCores] consider those without tasks too.
	ComparesAllCores bool
}

type element = xmltree.Element

// Read returns the model, or its first fault.
func Read(root *element, settings Settings) (*Model, *xmltree.Error) {
	r := newReader(root, settings)
	r.readSections()
	r.findCores(root.All("hwModel"))
	r.findCPUs()
	r.readSystems()
	r.readMapping()
	r.readConstraints()
	for _, process := range r.processes.elements {
		if r.fault == nil {
			r.model.Tasks = append(r.model.Tasks, r.readProcess(process))
		}
	}
	r.compareCores()
	r.on = everyCore
	r.checkUncalled()
	if r.fault != nil {
		return nil, r.fault
	}
	return &r.model, nil
}

// readSections finds the version, and checks the top of the model.
func (r *reader) readSections() {
	for _, a := range r.root.Attributes {
		if _, rest, isOurs := strings.Cut(a.Value, "/amalthea/"); isOurs && a.Name.Space == "xmlns" {
			version, _, _ := strings.Cut(rest, "/")
			r.model.Version = version
		}
	}
	r.only(r.root, "commonElements swModel hwModel osModel stimuliModel eventModel constraintsModel "+
		"propertyConstraintsModel mappingModel componentsModel configModel measurementModel")
	for _, software := range r.root.All("swModel") {
		r.only(software, "tasks isrs runnables labels channels processPrototypes sections activations events "+
			"typeDefinitions customEntities processChains modes modeLabels")
	}
	if len(r.processes.elements) == 0 {
		r.fail(r.root, "the model has no tasks; group its runnables into tasks, "+
			"or if it is split over several files, merge them into one")
	}
}

func (r *reader) readProcess(process *element) Task {
	t := Task{Name: nameOf(process), Line: process.Line, Interrupt: process.Name == "isrs"}
	r.process, r.processName, r.on = process, t.Name, everyCore
	core := r.place(process, &t)
	r.only(process, "stimuli callGraph activityGraph priority preemption multipleTaskActivationLimit category size "+
		"localLabels deadline")
	r.readStimulus(process, &t)
	r.readDeadline(process, &t)
	r.readWork(process, core, &t)
	if core.isAccelerator {
		t.Period = nil
	}
	return t
}

// checkUncalled objects to a runnable that is meant to run, and is in no task.
func (r *reader) checkUncalled() {
	for _, call := range r.root.All("swModel", "processPrototypes", "runnableCalls") {
		r.allocated[r.followOptional(call, "runnable", &r.runnables)] = true
	}
	for _, runnable := range r.runnables.elements {
		switch {
		case r.called[runnable]:
		case has(runnable, "activation") || has(runnable, "activations") || r.allocated[runnable]:
			r.object(runnable, "uncalled_runnables", "leave such runnables out",
				"the runnable %.60q has an activation, a scheduler or a prototype, and no task calls it",
				nameOf(runnable))
		default:
			r.model.Uncalled++
		}
	}
}
