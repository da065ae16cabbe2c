package mast

import (
	"cmp"
	"fmt"
	"math/big"
	"strings"
)

// processor holds its overheads as they are at its own speed.
type processor struct {
	name                     string
	speed                    *big.Rat
	contextSwitch, isrSwitch *big.Rat
	scheduler                *node
	timer                    *node // nil if it has none
	timerOverhead            *big.Rat
	tick                     *big.Rat // nil unless the timer is a ticker
}

// timeFor returns how long work takes that MAST gives for a processor of speed 1.
func (p *processor) timeFor(work *big.Rat) *big.Rat { return new(big.Rat).Quo(work, p.speed) }

func (r *reader) readProcessors(objects []*node) {
	for _, object := range objects {
		switch {
		case object.key != "processing_resource":
		case strings.HasSuffix(object.kind(), "_network"):
			r.object(object, "network", fmt.Sprintf("%.60q is a network", object.name()),
				"the processors without its messages and drivers")
		default:
			r.processors[object] = r.readProcessor(object)
		}
	}
	for _, object := range objects {
		if object.key == "scheduler" && object.kind() == "primary_scheduler" {
			r.readScheduler(object)
		}
	}
	r.compareProcessors(objects)
}

func (r *reader) compareProcessors(objects []*node) {
	r.Processors = len(r.processors)
	var first *processor
	for _, object := range objects {
		p := r.processors[object]
		first = cmp.Or(first, p)
		if p != nil && p.kind() != first.kind() {
			r.UnlikeProcessors = []string{first.name, p.name}
			return
		}
	}
}

// kind is the same for processors that would run a task alike.
func (p *processor) kind() string {
	return fmt.Sprint(p.speed, p.contextSwitch, p.isrSwitch, p.timerOverhead, p.tick)
}

func (r *reader) readProcessor(object *node) *processor {
	p := &processor{name: object.name(), speed: big.NewRat(1, 1), timer: object.get("system_timer")}
	if object.get("speed_factor") != nil {
		p.speed = r.positiveTime(object, "speed_factor")
	}
	p.contextSwitch = p.timeFor(r.timeOrZero(object, "worst_context_switch"))
	p.isrSwitch = p.timeFor(r.timeOrZero(object, "worst_isr_switch"))
	p.timerOverhead = p.timeFor(r.timeOrZero(p.timer, "worst_overhead"))
	if p.timer.kind() == "ticker" {
		p.tick = r.positiveTime(p.timer, "period")
	}
	return p
}

func (r *reader) readScheduler(scheduler *node) {
	p := r.processors[r.follow(scheduler, "host", "processing_resource")]
	policy := scheduler.get("policy")
	switch {
	case p == nil: // It is a network's.
		return
	case p.scheduler != nil:
		r.fail(scheduler, "%.60q has a primary scheduler already, on line %d; remove one", p.name, p.scheduler.line)
	case policy.kind() == "fp_packet_based":
		r.fail(policy, "%.60q is no network; use the policy Fixed_Priority or EDF", p.name)
	}
	p.scheduler = scheduler
	p.contextSwitch = longer(p.contextSwitch, p.timeFor(r.timeOrZero(policy, "worst_context_switch")))
}

// hostOf returns a server's processor, or nil for a network. It may be under a secondary scheduler.
func (r *reader) hostOf(server *node) (host *processor, secondary *node) {
	for range maxDepth {
		if server.get("server_processing_resource") != nil {
			if server.get("scheduler") != nil {
				r.fail(server, "%.60q names both a scheduler and a processing resource; remove one", server.name())
			}
			return r.processors[r.follow(server, "server_processing_resource", "processing_resource")], secondary
		}
		scheduler := r.follow(server, "scheduler", "scheduler")
		if scheduler.kind() != "secondary_scheduler" {
			return r.processors[r.follow(scheduler, "host", "processing_resource")], secondary
		}
		server, secondary = r.follow(scheduler, "server", "scheduling_server"), scheduler
	}
	r.fail(server, "%.60q is scheduled by itself, or under more than %d schedulers; correct that",
		server.name(), maxDepth)
	return nil, secondary
}

// applyPolicy gives an activity what its server says.
func (r *reader) applyPolicy(a *activity, nested bool) {
	policy := a.server.get("server_sched_parameters")
	const asPlain = "a plain task at its priority"
	priorityKey := "the_priority"
	switch policy.kind() {
	case "":
		r.fail(a.server, "%.60q has no Server_Sched_Parameters; give them", a.server.name())
	case "non_preemptible_fp_policy":
		a.NonPreemptive = true
	case "interrupt_fp_policy":
		a.Interrupt = true
	case "edf_policy":
		own := r.time(policy, "deadline")
		isOther := own != nil && (a.Deadline == nil || own.Cmp(a.Deadline) != 0)
		r.OwnDeadlines = r.OwnDeadlines || isOther
		return
	case "polling_policy":
		r.object(policy, policy.kind(), fmt.Sprintf("%.60q polls for its events", a.server.name()), asPlain)
	case "sporadic_server_policy":
		r.object(policy, policy.kind(), fmt.Sprintf("%.60q is a sporadic server", a.server.name()), asPlain)
		priorityKey = "normal_priority"
	}
	if !nested {
		a.Priority = r.count(policy, priorityKey)
	}
}
