package mast

import (
	"fmt"
	"math/big"
)

// activity is a task, with what the later stages need to know of it.
type activity struct {
	Task
	transaction, server *node
	host                *processor
	// inChain is set if its transaction has other handlers.
	inChain bool
	// isTimed is set if the system timer releases it.
	isTimed bool
	holds   []hold
	// raisesCeiling is set if it takes a lock whose ceiling is above all the users' priorities.
	raisesCeiling bool
}

func (r *reader) addActivity(a activity, s step, output *node) {
	a.Line = s.handler.line
	a.server = r.follow(s.handler, "activity_server", "scheduling_server")
	a.isTimed = s.handler.kind() == "system_timed_activity"
	host, secondary := r.hostOf(a.server)
	if host == nil {
		return // Its network has been objected to.
	}
	r.on = host
	if secondary != nil {
		r.object(secondary, "secondary_scheduler", fmt.Sprintf("%.60q is a secondary scheduler", secondary.name()),
			"its tasks directly on the processor, without priorities")
	}
	if a.inChain {
		r.objectToChain(a.transaction)
	}
	if len(r.objects["shared_resource"]) > 0 {
		r.on = nil // An activity that is left out may block one on any processor.
	}
	if !r.applyEvent(&a, s.trigger) {
		return // It has been objected to.
	}
	r.on = host
	a.host, a.Processor, a.ContextSwitch = host, host.name, host.contextSwitch
	if a.isTimed && host.tick != nil {
		a.Jitter = sum(a.Jitter, host.tick)
		r.note("An activity that a ticker releases has the ticker's period as further jitter.")
	}
	r.applyRequirement(&a, output.get("timing_requirements"), s.trigger)
	r.applyPolicy(&a, secondary != nil)
	if a.Deadline == nil && !a.Interrupt && !a.inChain {
		r.object(output, "no_deadline", fmt.Sprintf("%.60q has no deadline", a.Name), "it against its period")
	}

	r.applyOperation(&a, r.follow(s.handler, "activity_operation", "operation"))
	if a.Interrupt { // It is entered, and left.
		a.Budget = sum(a.Budget, sum(host.isrSwitch, host.isrSwitch))
	}
	r.activities = append(r.activities, a)
}

// applyEvent reports false if the event has no period, even when it is waived.
func (r *reader) applyEvent(a *activity, event *node) bool {
	a.Jitter = new(big.Rat)
	switch kind := event.kind(); kind {
	case "periodic":
		a.Period = r.positiveTime(event, "period")
		a.Jitter = r.timeOrZero(event, "max_jitter")
		a.Phase = r.timeOrZero(event, "phase")
	case "sporadic":
		a.Period = r.positiveTime(event, "min_interarrival")
	case "bursty":
		arrivals := max(1, r.count(event, "max_arrivals"))
		a.Period = new(big.Rat).Quo(r.positiveTime(event, "bound_interval"), big.NewRat(int64(arrivals), 1))
		if arrivals > 1 {
			r.object(event, kind, fmt.Sprintf("the event %.60q comes in bursts", event.name()), "it as evenly spaced")
		}
	case "unbounded":
		r.object(event, kind, fmt.Sprintf("the event %.60q can come at any rate", event.name()),
			"it as spaced by its Avg_Interarrival, or the model without it if it has none")
		a.Period = r.timeOrZero(event, "avg_interarrival")
		return a.Period.Sign() > 0
	default:
		r.object(event, kind, fmt.Sprintf("the event %.60q comes only once", event.name()), asIfAbsent)
		return false
	}
	return true
}
