package amalthea

import (
	"cmp"
	"math/big"
	"slices"
	"strings"
)

// maxCallDepth is far beyond any real model's, and ends a recursion.
const maxCallDepth = 100

// walk follows a process's activity graph through its calls. It counts cycles.
type walk struct {
	*reader
	core *core
	progress
	depth int // of calls

	longestRunnable *big.Rat // of those that the process itself calls
	outsideRunnable *big.Rat // the sum of what the process runs itself
	longestRun      *big.Rat // between two schedule points
	points          int
	locks
}

// progress is the most that has run, on any path to an item. Its numbers are replaced, never changed.
type progress struct {
	total, sincePoint *big.Rat
	held              []heldLock
}

func sum(a, b *big.Rat) *big.Rat { return new(big.Rat).Add(a, b) }

func (w *walk) run(cycles *big.Rat) {
	w.total = sum(w.total, cycles)
	w.sincePoint = sum(w.sincePoint, cycles)
	w.longestRun = larger(w.longestRun, w.sincePoint)
	w.steps += len(w.held)
	w.held = slices.Clone(w.held)
	for i := range w.held {
		w.held[i].cycles = sum(w.held[i].cycles, cycles)
	}
	if w.depth == 0 {
		w.outsideRunnable = sum(w.outsideRunnable, cycles)
	}
}

// contents are the members that hold items, in one version or another.
const contents = "activityGraph callGraph items graphEntries calls runnableItems runnableItem"

// inside walks an element's items in order.
func (w *walk) inside(e *element) {
	for _, child := range e.Children {
		if w.fault != nil {
			return
		}
		if among(child.Name, contents) {
			w.item(child)
		}
	}
}

func (w *walk) item(e *element) {
	if !w.visit(e) {
		return
	}
	switch class := kindOf(e); class {
	case "activityGraph", "callGraph", "CallSequence", "Group":
		w.group(e)
	case "RunnableCall", "TaskRunnableCall":
		w.call(e)
	case "Ticks":
		w.run(w.countOn(e))
	case "RunnableInstructions":
		w.runInstructions(e, w.countOn(e))
	case "InstructionsConstant", "InstructionsDeviation":
		w.runInstructions(e, w.bound(e, mostCount))
	case "ExecutionNeed":
		w.needs(e)
	case "ProbabilitySwitch", "ProbabiltitySwitch", "RunnableProbabilitySwitch": // The slip is version 0.7's.
		w.branch(e)
	case "Switch", "ModeSwitch", "RunnableModeSwitch":
		w.objectToCondition(e, class)
		w.branch(e)
	case "TerminateProcess":
		w.objectToCondition(e, class)
	case "SemaphoreAccess":
		w.access(e)
	case "SchedulePoint":
		w.only(e, "")
		w.points++
		w.sincePoint = new(big.Rat)
		w.mayYield()
	case "LabelAccess", "ModeLabelAccess", "SenderReceiverRead", "ChannelSend", "ModeLabelAssignment",
		"LocalModeLabelAssignment":
		w.objectToMemory(e)
	case "InterProcessTrigger", "InterProcessActivation", "SetEvent", "ClearEvent", "CustomEventTrigger":
		// These cost only an overhead. The task that they activate or wake is refused on its own core.
	case "WaitEvent", "ChannelReceive":
		w.object(e, class, "judge the tasks as if they never waited",
			"%.60q waits for another task, in a %s", w.processName, class)
	default: // It may put work on another core, as a migration or a server call does.
		w.objectOn(everyCore, e, class, takeAsFree, "%.60q has a %.60s", w.processName, class)
	}
}

func (r *reader) objectToMemory(at *element) {
	r.object(at, "memory_accesses", "count only ticks and instructions, which must then cover that time",
		"%.60q spends time on memory accesses (%s)", r.processName, kindOf(at))
}

func (w *walk) group(e *element) {
	w.only(e, "ordered "+contents)
	marks := w.points + w.accesses
	w.inside(e)
	if e.Attribute("ordered") == "false" && w.points+w.accesses > marks {
		w.object(e, "Group.ordered", "take its items as they are listed",
			"%.60q has a semaphore or a schedule point in a group without an order", w.processName)
	}
}

func (w *walk) call(e *element) {
	w.only(e, "runnable arguments context statistic")
	w.checkStatistic(e)
	runnable := w.followOne(e, "runnable", &w.runnables)
	if w.depth == maxCallDepth {
		w.fail(e, "the runnable %.60q calls itself, or calls nest more than %d deep; replace the call by its ticks",
			nameOf(runnable), maxCallDepth)
	}
	w.called[runnable] = true
	w.only(runnable, "activation activations callback service asilLevel section size parameters localLabels "+
		"namespace "+contents)

	before := w.total
	w.depth++
	w.inside(runnable)
	w.depth--
	if w.depth == 0 {
		w.longestRunnable = larger(w.longestRunnable, new(big.Rat).Sub(w.total, before))
		w.mayYield()
	}
}

// checkStatistic objects to a call that is said to be made more than once.
func (w *walk) checkStatistic(call *element) {
	statistic := w.child(call, "statistic")
	if statistic == nil {
		return
	}
	count := w.child(statistic, "statistic")
	if count != nil && larger(w.number(count, "value"), w.number(count, "max")).Cmp(big.NewRat(1, 1)) > 0 {
		w.object(count, "RunnableCall.statistic", "count each call once",
			"%.60q has a call that its statistic repeats", w.processName)
	}
}

// branch takes the longest way through a switch.
func (w *walk) branch(e *element) {
	w.only(e, "entries defaultEntry valueProvider")
	start := w.progress
	var ends []progress
	if !has(e, "defaultEntry") && !strings.Contains(kindOf(e), "Probab") {
		ends = append(ends, start) // No entry may apply.
	}
	for _, entry := range slices.Concat(e.All("entries"), e.All("defaultEntry")) {
		w.only(entry, "condition probability value values default isDefault "+contents)
		w.progress = start
		w.inside(entry)
		ends = append(ends, w.progress)
	}
	for _, end := range ends {
		w.total = larger(w.total, end.total)
		w.sincePoint = larger(w.sincePoint, end.sincePoint)
		w.mergeHeld(e, end.held)
	}
}

// countOn returns the upper bound for this kind of core, or else the default one.
func (w *walk) countOn(e *element) *big.Rat {
	w.only(e, "default extended")
	var count *big.Rat
	for _, entry := range e.All("extended") {
		w.hasTypedTicks = true
		if w.followOne(entry, "key", &w.unitTypes) == w.core.definition {
			count = larger(count, w.bound(cmp.Or(w.child(entry, "value"), entry), mostCount))
		}
	}
	if count != nil {
		return count
	}
	if fallback := w.child(e, "default"); fallback != nil {
		return w.bound(fallback, mostCount)
	}
	w.fail(e, "%s has no default, and no value for the core %.60q that runs %.60q; give it one",
		kindOf(e), w.core.name, w.processName)
	return new(big.Rat)
}

func (w *walk) runInstructions(at *element, count *big.Rat) {
	if !positive(w.core.perCycle) {
		w.fail(at, "the model gives no instructions per cycle for the core of %.60q; add them to the core's type",
			w.processName)
		return
	}
	w.run(new(big.Rat).Quo(count, w.core.perCycle))
}

// needs reads instructions. What any other need costs is left to each tool.
func (w *walk) needs(e *element) {
	w.only(e, "needs default")
	for _, need := range slices.Concat(e.All("needs"), e.All("default")) {
		w.only(need, "key value")
		if key := keyOf(need.Attribute("key")); key != instructions {
			w.object(need, "ExecutionNeed", takeAsFree, "%.60q needs %.60q of its core", w.processName, key)
			continue
		}
		w.runInstructions(need, w.bound(cmp.Or(w.child(need, "value"), need), mostCount))
	}
}
