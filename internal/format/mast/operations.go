package mast

import (
	"fmt"
	"math/big"
	"slices"
)

// maxSteps bounds the operations and locks of all activities together, since composites can double at each level.
const maxSteps = 1 << 19

// hold is a resource, and the longest that an activity holds it at a time.
type hold struct {
	resource *node
	length   *big.Rat
}

// run follows one activity through its operations, in work at speed 1.
type run struct {
	*reader
	// clock may run ahead of the work, since it counts what an enclosing operation leaves open.
	clock *big.Rat
	held  map[*node]*big.Rat // when each was locked
	locks int                // how many were taken so far

	used    []*node // in the order of their first use
	longest map[*node]*big.Rat

	// A span lasts while any lock is held. It is nested if two are held at once.
	spanStart     *big.Rat
	spanIsNested  bool
	longestNested *big.Rat
}

// applyOperation gives an activity its budget and what it holds.
func (r *reader) applyOperation(a *activity, operation *node) {
	u := &run{reader: r, clock: new(big.Rat), held: map[*node]*big.Rat{}, longest: map[*node]*big.Rat{}}
	work := u.perform(operation, 0)
	a.Budget = a.host.timeFor(work)
	for _, resource := range u.used {
		if u.held[resource] != nil {
			r.object(operation, "shared_resources_to_lock",
				fmt.Sprintf("%.60q ends while it holds %.60q", a.Name, resource.name()),
				"the lock as released at that end")
			u.unlock(resource, operation)
		}
		a.holds = append(a.holds, hold{resource, a.host.timeFor(shorter(u.longest[resource], work))})
	}
	if u.longestNested != nil {
		a.Stretch = a.host.timeFor(shorter(u.longestNested, work))
		r.assume("Nested locks are read as a non-preemptive stretch, which can block any task.")
	}
}

// assume notes a bound on a section or a stretch.
func (r *reader) assume(text string) {
	r.SectionsAssumed = true
	r.note(text)
}

// perform returns an operation's work.
func (u *run) perform(operation *node, depth int) *big.Rat {
	if depth > maxDepth {
		u.fail(operation, "%.60q contains itself, or is nested more than %d deep; correct that",
			operation.name(), maxDepth)
	}
	if !u.spend(operation) {
		return new(big.Rat)
	}
	if changed := operation.get("new_sched_parameters"); changed != nil {
		u.object(changed, changed.key, fmt.Sprintf("%.60q changes its server's priority", operation.name()),
			"it at the server's own")
	}
	switch operation.kind() {
	case "simple":
		return u.performSimple(operation)
	case "composite":
		work := new(big.Rat)
		for _, part := range operation.items("composite_operation_list") {
			work.Add(work, u.perform(u.lookUp("operation", part), depth+1))
			if u.fault != nil {
				break
			}
		}
		return work
	case "enclosing":
		return u.performEnclosing(operation, depth)
	}
	u.fail(operation, "%.60q is a message, but a processor is to run it; give it a network's server", operation.name())
	return new(big.Rat)
}

// spend reports whether to go on.
func (u *run) spend(at *node) bool {
	u.stepsLeft--
	if u.stepsLeft < 0 {
		u.fail(at, "the activities have more than %d operations and locks in all, which is the limit; "+
			"sum some into enclosing operations", maxSteps)
	}
	return u.fault == nil
}

func (u *run) performSimple(operation *node) *big.Rat {
	throughout := operation.items("shared_resources_list")
	for _, name := range slices.Concat(throughout, operation.items("shared_resources_to_lock")) {
		u.lock(u.lookUp("shared_resource", name), name)
	}
	work := u.neededTime(operation, "worst_case_execution_time")
	u.clock = sum(u.clock, work)
	for _, name := range slices.Concat(throughout, operation.items("shared_resources_to_unlock")) {
		u.unlock(u.lookUp("shared_resource", name), name)
	}
	return work
}

// performEnclosing returns the operation's own time, which includes that of its parts. The rest of it may lie
// anywhere between them. So the whole of it counts for each lock that is held before, between or after them.
func (u *run) performEnclosing(operation *node, depth int) *big.Rat {
	work := u.neededTime(operation, "worst_case_execution_time")
	parts := operation.items("composite_operation_list")
	chargedAt := -1 // the count of locks when the time was last added
	charge := func() {
		if len(u.held) == 0 || chargedAt == u.locks {
			return
		}
		chargedAt = u.locks
		u.clock = sum(u.clock, work)
		if len(parts) > 0 {
			u.assume("A lock that is held between the parts of an enclosing operation may be held for all of it.")
		}
	}
	charge()
	for _, name := range parts {
		if u.perform(u.lookUp("operation", name), depth+1).Cmp(work) > 0 {
			u.fail(name, "%.60q takes longer than %.60q, which encloses it; correct one", name.word, operation.name())
		}
		if u.fault != nil {
			break
		}
		charge()
	}
	return work
}

func (u *run) lock(resource, at *node) {
	if !u.spend(at) {
		return
	}
	if u.held[resource] != nil {
		u.fail(at, "%.60q is locked while it is held; unlock it first", resource.name())
	}
	if u.longest[resource] == nil {
		u.used = append(u.used, resource)
		u.longest[resource] = new(big.Rat)
	}
	u.spanIsNested = len(u.held) > 0
	if !u.spanIsNested {
		u.spanStart = u.clock
	}
	u.held[resource] = u.clock
	u.locks++
}

func (u *run) unlock(resource, at *node) {
	since := u.held[resource]
	if since == nil {
		u.objectOn(nil, at, "shared_resources_to_unlock",
			fmt.Sprintf("%.60q is unlocked by an activity that has not locked it", resource.name()), asIfAbsent)
		u.spend(at)
		return
	}
	delete(u.held, resource)
	u.longest[resource] = longer(u.longest[resource], difference(u.clock, since))
	if len(u.held) == 0 && u.spanIsNested {
		u.longestNested = longer(u.longestNested, difference(u.clock, u.spanStart))
	}
}
