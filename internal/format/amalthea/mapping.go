package amalthea

import (
	"cmp"
	"slices"
)

// readSystems checks the operating systems for what they cost.
func (r *reader) readSystems() {
	for _, os := range r.root.All("osModel") {
		r.only(os, "semaphores operatingSystems osOverheads osDataConsistency "+
			"schedulerDefinitions schedulingParameterDefinitions")
		r.checkConsistency(os)
		for _, system := range os.All("operatingSystems") {
			r.only(system, "taskSchedulers interruptControllers osDataConsistency overhead osName vendor version")
			r.checkConsistency(system)
			for _, scheduler := range system.Children {
				if has(scheduler, "computationItems") { // They may run on another core than its tasks.
					r.object(scheduler, "computationItems", takeAsFree,
						"the scheduler %.60q takes time of its own", nameOf(scheduler))
				}
			}
			if has(system, "overhead") {
				r.object(system, "os_overhead", "count only the ticks, and the overheads that you give",
					"the operating system %.60q has an overhead", nameOf(system))
			}
		}
	}
}

func (r *reader) checkConsistency(e *element) {
	for _, consistency := range e.All("osDataConsistency") {
		if !among(consistency.Attribute("mode"), " _undefined_ noProtection handledByModelElements") {
			r.object(consistency, "osDataConsistency", takeAsFree, "the operating system copies or locks labels")
		}
	}
}

// readMapping notes the cores of each scheduler, and the allocations of each process.
func (r *reader) readMapping() {
	for _, mapping := range r.root.All("mappingModel") {
		r.only(mapping, "schedulerAllocation coreAllocation taskAllocation isrAllocation processAllocation "+
			"runnableAllocation memoryMapping mapping physicalSectionMapping addressMappingType")
		for _, e := range mapping.Children {
			switch e.Name {
			case "schedulerAllocation", "coreAllocation":
				r.only(e, "scheduler responsibility executingPU executingCore core")
				scheduler := r.followOne(e, "scheduler", &r.schedulers)
				units := slices.Concat(r.follow(e, "responsibility", &r.units), r.follow(e, "core", &r.units))
				r.coresOf[scheduler] = append(r.coresOf[scheduler], units...)
			case "taskAllocation", "isrAllocation", "processAllocation":
				process := r.followOne(e, e.Name[:len(e.Name)-len("Allocation")], &r.processes)
				r.allocations[process] = append(r.allocations[process], e)
			case "runnableAllocation":
				r.allocated[r.followOne(e, "entity", &r.runnables)] = true
			}
		}
	}
}

// place finds a process's core, which obstacles then bear on, and how it is scheduled there.
func (r *reader) place(process *element, t *Task) *core {
	t.Priority = process.Attribute("priority")
	allocations := r.allocations[process]
	if len(allocations) > 1 {
		r.fail(allocations[1], "%.60q is also allocated on line %d; remove one", t.Name, allocations[0].Line)
	}
	if len(allocations) == 0 {
		c := r.chooseCore(process, nil, t)
		for _, scheduler := range r.schedulers.elements { // It may be under any.
			if r.visit(scheduler) && t.Interrupt == (scheduler.Name == "interruptControllers") {
				r.readScheduler(scheduler, c, t)
			}
		}
		return c
	}

	allocation := allocations[0]
	scheduler := cmp.Or(r.followOptional(allocation, "controller", &r.schedulers),
		r.followOptional(allocation, "scheduler", &r.schedulers))
	units := slices.Concat(r.follow(allocation, "affinity", &r.units), r.follow(allocation, "coreAffinity", &r.units))
	if len(units) == 0 {
		units = r.coresOf[scheduler]
	}
	c := r.chooseCore(allocation, units, t)
	if c.isAccelerator {
		return c
	}
	if scheduler != nil {
		r.readScheduler(scheduler, c, t)
	}
	r.readParameters(allocation, t)
	return c
}

// chooseCore returns the first of the units that a task may run on. With none given, it may run on any.
// The task is on that core, unless it is left to be placed.
func (r *reader) chooseCore(at *element, units []*element, t *Task) *core {
	name, cause := "global_scheduler", "%.60q may move between %d cores"
	isUnmapped := len(units) == 0
	if isUnmapped {
		units = r.units.elements
		name, cause = "unmapped_tasks", "%.60q is mapped to none of the %d cores"
	}
	if len(units) == 0 {
		return r.coreOf(nil)
	}
	first := units[0]
	if isUnmapped && len(r.cpus) > 0 {
		first = r.cpus[0]
	}
	c := r.coreOf(first)
	hasSeveral := slices.ContainsFunc(units, func(unit *element) bool { return r.visit(unit) && unit != first })
	isFree := !c.isAccelerator && (isUnmapped || hasSeveral && r.areAllCPUs(units))
	if isFree && r.Placing {
		if r.model.FreeOn == nil {
			for _, cpu := range r.cpus {
				r.model.FreeOn = append(r.model.FreeOn, nameOf(cpu))
			}
		}
		r.on = everyCore
		return c
	}

	if r.Placing {
		cause += ", but not all"
	}
	for _, unit := range units {
		if hasSeveral && r.visit(unit) {
			r.add(Obstacle{
				Name: name, Core: nameOf(unit), IfWaived: "put each such task on the first of its cores",
				OnlyDelays: unit != first, IsPlaceable: isFree,
			}, at, cause, t.Name, len(units))
		}
	}
	t.Core, r.on = c.name, c.name
	if c.isAccelerator {
		r.object(at, "GPU", leaveTaskOut, "%.60q runs on the GPU or accelerator %.60q", t.Name, c.name)
	}
	return c
}

func (r *reader) areAllCPUs(units []*element) bool {
	r.steps += len(units) + len(r.cpus)
	listed := map[*element]bool{}
	for _, unit := range units {
		listed[unit] = true
	}
	return len(listed) == len(r.cpus) && !slices.ContainsFunc(r.cpus, func(cpu *element) bool { return !listed[cpu] })
}

// plainAlgorithms run the most urgent job, and never hold one back.
const plainAlgorithms = "OSEK FixedPriorityPreemptive EarliestDeadlineFirst RateMonotonic DeadlineMonotonic " +
	"PriorityBased"

func (r *reader) readScheduler(scheduler *element, c *core, t *Task) {
	r.only(scheduler, "schedulingAlgorithm definition schedulingUnit scheduleUnitPriority computationItems")
	if unit := r.child(scheduler, "schedulingUnit"); unit != nil {
		r.only(unit, "delay priority")
		if positive(r.time(unit, "delay")) {
			r.object(unit, "schedulingUnit", takeAsFree, "the scheduler %.60q has a delay", nameOf(scheduler))
		}
	}

	t.Algorithm = keyOf(scheduler.Attribute("definition")) // since version 2.0
	if link := r.child(scheduler, "definition"); link != nil {
		t.Algorithm = keyOf(link.Attribute("href"))
	}
	if algorithm := r.child(scheduler, "schedulingAlgorithm"); algorithm != nil {
		t.Algorithm = kindOf(algorithm)
		r.only(algorithm, "parameterExtensions quantSizeNs") // Only algorithms that are refused have these.
	}
	const ownCore = "judge the tasks under one preemptive scheduler that has the whole core"
	if t.Algorithm != "" && !among(t.Algorithm, plainAlgorithms) {
		r.object(scheduler, "scheduler", ownCore, "the scheduler %.60q is a %.60q", nameOf(scheduler), t.Algorithm)
	}
	if t.Interrupt || t.Core != c.name { // A placement chooses the core of a free task.
		return
	}
	r.schedulerOn[c] = cmp.Or(r.schedulerOn[c], scheduler)
	if other := r.schedulerOn[c]; other != scheduler && r.visit(other) {
		r.object(scheduler, "scheduler", ownCore, "the schedulers %.60q and %.60q may share a core",
			nameOf(other), nameOf(scheduler))
	}
}

// readParameters finds the priority, which has moved twice between versions.
func (r *reader) readParameters(allocation *element, t *Task) {
	r.only(allocation, "task isr process scheduler controller affinity coreAffinity priority schedulingParameters")
	if own := allocation.Attribute("priority"); own != "" && (own != "0" || t.Priority == "") {
		t.Priority = own // In version 0.7 it overrides the task's, and zero is its default.
	}
	for _, parameter := range allocation.All("schedulingParameters") {
		if !has(parameter, "key") {
			r.only(parameter, "priority")
			t.Priority = cmp.Or(parameter.Attribute("priority"), t.Priority)
			continue
		}
		key := keyOf(parameter.Attribute("key"))
		if link := r.child(parameter, "key"); link != nil {
			key = keyOf(link.Attribute("href"))
		}
		if key != "priority" {
			r.object(parameter, "schedulingParameters."+key, takeAsFree, "%.60q has the parameter %.60q", t.Name, key)
		} else if value := r.child(parameter, "value"); value != nil {
			t.Priority = cmp.Or(value.Attribute("value"), "0")
		}
	}
}
