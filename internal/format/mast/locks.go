package mast

import (
	"fmt"
	"math"
)

// use is a resource on one processor.
type use struct {
	resource *node
	host     *processor
}

// users sums up the activities of one use.
type users struct {
	tasks        int
	highest      int // priority of a task
	hasInterrupt bool
}

func (u users) with(a activity) users {
	if a.Interrupt {
		u.hasInterrupt = true
		return u
	}
	u.tasks++
	u.highest = max(u.highest, a.Priority)
	return u
}

// settleLocks turns what the activities hold into sections. mcsched derives each ceiling from the
// resource's users, so a protocol or a ceiling that can block for longer is bounded or objected to.
func (r *reader) settleLocks() {
	usersOf := map[use]users{}
	hasLocks := map[*processor]bool{}
	for _, a := range r.activities {
		for _, h := range a.holds {
			key := use{h.resource, a.host}
			usersOf[key] = usersOf[key].with(a)
			hasLocks[a.host] = true
		}
	}
	for i := range r.activities {
		a := &r.activities[i]
		r.on = a.host
		if hasLocks[a.host] {
			r.objectToLevel(a.server.get("synchronization_parameters"), a.server)
		}
		for _, h := range a.holds {
			r.settleLock(a, h, usersOf[use{h.resource, a.host}])
		}
		if a.Interrupt || a.NonPreemptive {
			a.Stretch = nil
		}
	}
}

func (r *reader) settleLock(a *activity, h hold, u users) {
	name := h.resource.name()
	if a.Interrupt {
		r.objectOn(nil, h.resource, "interrupt_lock", fmt.Sprintf("the interrupt %.60q locks %.60q", a.Name, name),
			"it as never waiting for the lock")
		return
	}
	a.Sections = append(a.Sections, Section{Resource: name, Length: h.length})
	if u.hasInterrupt {
		a.Stretch = longer(a.Stretch, h.length)
		r.assume("A lock that an interrupt takes too is read as a non-preemptive stretch, which can block any task.")
	}
	switch kind := h.resource.kind(); kind {
	case "priority_inheritance_resource":
		if u.tasks > 1 {
			r.object(h.resource, kind, fmt.Sprintf("%.60q has priority inheritance", name), "it with a ceiling")
		}
	case "srp_resource":
		r.objectToLevel(h.resource, h.resource)
	default:
		r.settleCeiling(a, h, u)
	}
}

// objectToLevel objects if a record fixes a preemption level of the stack resource policy.
func (r *reader) objectToLevel(record, owner *node) {
	const key = "preemption_level"
	if r.isPreassigned(record, key) {
		r.object(record, key, fmt.Sprintf("%.60q has a preassigned preemption level", owner.name()),
			"the levels that the deadlines give")
	}
}

func (r *reader) settleCeiling(a *activity, h hold, u users) {
	const key = "ceiling"
	if !r.isPreassigned(h.resource, key) {
		if h.resource.get(key) != nil {
			r.note("A ceiling that is not preassigned is derived from the resource's users, whatever the file gives.")
		}
		return
	}
	ceiling := math.MaxInt // MAST's default is the highest priority.
	if h.resource.get(key) != nil {
		ceiling = r.count(h.resource, key)
	}
	switch {
	case ceiling < u.highest:
		r.object(h.resource, key, fmt.Sprintf("the ceiling of %.60q is below a user's priority", h.resource.name()),
			"it at its users' highest")
	case ceiling > u.highest:
		a.raisesCeiling = true
		a.Stretch = longer(a.Stretch, h.length)
		r.assume("A lock whose preassigned ceiling is above its users' priorities is read as a non-preemptive " +
			"stretch, which can block any task.")
	}
}
