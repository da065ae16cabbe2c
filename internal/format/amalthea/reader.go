package amalthea

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"mcsched/internal/format/xmltree"
)

const (
	// maxSteps bounds the work of following calls, which can double with each runnable. It is a few
	// seconds' worth, and many times what the largest file takes if each runnable is called once.
	maxSteps = 8_000_000
	// bytesPerStep charges for long names.
	bytesPerStep = 64
)

// everyCore stands for the core of an obstacle that may bear on any.
const everyCore = ""

// reader keeps the first fault and goes on with neutral values, so its steps return no errors.
type reader struct {
	root *element
	Settings
	model Model
	fault *xmltree.Error
	steps int

	processes, runnables, stimuli, semaphores, schedulers index
	units, unitTypes, clocks, features                    index

	cores       map[*element]*core
	coresOf     map[*element][]*element // by scheduler
	allocations map[*element][]*element // by process
	schedulerOn map[*core]*element      // the first that has a task there
	deadlines   map[*element]*big.Rat   // by process
	called      map[*element]bool
	allocated   map[*element]bool
	objected    map[Obstacle]bool // by name, core and effect
	// cpus are the units that are no accelerators.
	cpus []*element
	// hasTypedTicks is set once some ticks depend on the type of core.
	hasTypedTicks bool
	// isInstructions marks the features that give instructions per cycle.
	isInstructions map[*element]bool

	process     *element // the one being read
	processName string
	on          string // the core that an obstacle now bears on
}

func newReader(root *element, settings Settings) *reader {
	r := &reader{
		root:        root,
		Settings:    settings,
		cores:       map[*element]*core{},
		coresOf:     map[*element][]*element{},
		allocations: map[*element][]*element{},
		schedulerOn: map[*core]*element{},
		deadlines:   map[*element]*big.Rat{},
		called:      map[*element]bool{},
		allocated:   map[*element]bool{},
		objected:    map[Obstacle]bool{},

		isInstructions: map[*element]bool{},
	}
	r.processes.add(root.All("swModel", "tasks")...)
	r.processes.add(root.All("swModel", "isrs")...)
	r.runnables.add(root.All("swModel", "runnables")...)
	r.stimuli.add(root.All("stimuliModel", "stimuli")...)
	r.semaphores.add(root.All("osModel", "semaphores")...)
	r.schedulers.add(root.All("osModel", "operatingSystems", "taskSchedulers")...)
	r.schedulers.add(root.All("osModel", "operatingSystems", "interruptControllers")...)
	return r
}

func (r *reader) fail(at *element, format string, arguments ...any) {
	if r.fault == nil {
		r.fault = &xmltree.Error{Line: at.Line, Cause: fmt.Sprintf(format, arguments...)}
	}
}

// object records an obstacle on the current core.
func (r *reader) object(at *element, name, ifWaived, format string, arguments ...any) {
	r.objectOn(r.on, at, name, ifWaived, format, arguments...)
}

func (r *reader) objectOn(core string, at *element, name, ifWaived, format string, arguments ...any) {
	o := Obstacle{Name: name, Core: core, IfWaived: ifWaived, OnlyDelays: ifWaived == leaveTaskOut || delays[name]}
	r.add(o, at, format, arguments...)
}

func (r *reader) add(o Obstacle, at *element, format string, arguments ...any) {
	r.steps += (len(o.Name) + len(o.Core)) / bytesPerStep
	if !r.objected[o] {
		r.objected[o] = true
		o.Line, o.Cause = at.Line, fmt.Sprintf(format, arguments...)
		r.model.Obstacles = append(r.model.Obstacles, o)
	}
}

// delays are the obstacles that only add work or waiting. So does a task that is left out.
var delays = map[string]bool{
	"memory_accesses": true, "os_overhead": true, "schedulingUnit": true, "osDataConsistency": true,
	"WaitEvent": true, "ChannelReceive": true, "WhileLoop": true, "ExecutionNeed": true, "scheduler": true,
	"semaphore_protocol": true, "unpaired_semaphores": true, "uncalled_runnables": true,
	"RunnableCall.statistic": true, "Group.interruptible": true, "computationItems": true,
}

// visit charges for looking at an element's members. It reports whether the reading goes on.
func (r *reader) visit(e *element) bool {
	r.steps += 1 + len(e.Children) + len(e.Name)/bytesPerStep
	for _, a := range e.Attributes {
		r.steps += 1 + len(a.Value)/bytesPerStep
	}
	if r.steps > maxSteps {
		r.fail(e, "following the model's calls and references takes more than %d steps, which is the limit; "+
			"replace calls that are repeated by their ticks", maxSteps)
	}
	return r.fault == nil
}

// What a waiver does, where several obstacles share that.
const (
	takeAsFree   = "judge the tasks without it"
	leaveTaskOut = "leave such tasks out"
)

// annotations may stand on any element, and delay nothing.
const annotations = "name tags customProperties description"

// neutral has the value with which a member that is not read has no effect.
var neutral = map[string]string{"osekTaskGroup": "0", "interruptible": "true", "clockGating": "false"}

// conditions make something happen only in some modes, or only every so often.
const conditions = "executionCondition enablingModeValueList disablingModeValueList counter"

// only objects to each attribute and child that is not among the known words.
func (r *reader) only(e *element, known string) {
	if !r.visit(e) {
		return
	}
	check := func(at *element, member string) {
		switch {
		case among(member, known), among(member, annotations):
		case among(member, conditions):
			r.objectToCondition(at, member)
		default:
			owner := kindOf(e)
			r.object(at, owner+"."+member, takeAsFree, "%.60s has %.60q", owner, member)
		}
	}
	for _, a := range e.Attributes {
		value, hasNeutral := neutral[a.Name.Local]
		isNeutral := hasNeutral && value == a.Value
		if a.Name.Space == "" && a.Name.Local != "xmlns" && !isNeutral {
			check(e, a.Name.Local)
		}
	}
	for _, child := range e.Children {
		check(child, child.Name)
	}
}

// objectToCondition refuses what has a safe bound, because a miss of the bounded tasks may not be real.
func (r *reader) objectToCondition(at *element, what string) {
	r.object(at, "conditions", "take every job at its longest, which is safe but may show a miss that cannot occur",
		"%s makes work depend on a mode or a count", what)
}

// among reports whether a word is in a list that spaces part. A list that starts with one has "" too.
func among(word, list string) bool {
	for other := range strings.SplitSeq(list, " ") {
		if other == word {
			return true
		}
	}
	return false
}

// classOf returns an element's xsi:type without its prefix, or "".
func classOf(e *element) string {
	for _, a := range e.Attributes {
		if a.Name.Local == "type" && a.Name.Space != "" {
			return a.Value[strings.IndexByte(a.Value, ':')+1:]
		}
	}
	return ""
}

// kindOf returns an element's class, or else its tag.
func kindOf(e *element) string {
	if class := classOf(e); class != "" {
		return class
	}
	return e.Name
}

func nameOf(e *element) string { return e.Attribute("name") }

// has reports whether an element has a member, as an attribute or as a child.
func has(e *element, member string) bool {
	isMember := func(child *element) bool { return child.Name == member }
	return e.Attribute(member) != "" || slices.ContainsFunc(e.Children, isMember)
}

// child returns the one child with any of the names, or nil.
func (r *reader) child(e *element, names string) *element {
	var found *element
	if !r.visit(e) {
		return nil
	}
	for _, c := range e.Children {
		if !among(c.Name, names) {
			continue
		}
		if found != nil {
			r.fail(c, "%.60s has both %s and %s; remove one", kindOf(e), found.Name, c.Name)
		}
		found = c
		r.visit(c)
	}
	return found
}
