package mast

import (
	"fmt"
	"slices"
	"strings"
)

// step is a handler, and the external event that leads to it.
type step struct{ handler, trigger *node }

func isActivity(handler *node) bool { return strings.HasSuffix(handler.kind(), "activity") }

func (r *reader) readTransactions(objects []*node) {
	for _, object := range objects {
		if object.key == "transaction" && r.fault == nil {
			r.readTransaction(object)
		}
	}
	served := map[*node]activity{}
	for _, a := range r.activities {
		if other, isShared := served[a.server]; isShared && other.transaction != a.transaction {
			r.objectOn(a.host, a.server, "shared_server",
				fmt.Sprintf("%.60q and %.60q wait for each other in one server", other.Name, a.Name),
				"each in a server of its own")
		}
		served[a.server] = a
	}
}

func (r *reader) readTransaction(transaction *node) {
	events := map[string]*node{}
	for _, event := range slices.Concat(transaction.items("external_events"), transaction.items("internal_events")) {
		r.enter(events, event)
	}
	steps := r.trace(transaction, events)
	if r.fault != nil {
		return
	}
	isChain := len(steps) > 1 || len(steps) == 1 && !isActivity(steps[0].handler)
	before := len(r.activities)
	for _, s := range steps {
		if !isActivity(s.handler) || r.fault != nil {
			continue
		}
		output := events[strings.ToLower(s.handler.text("output_event"))]
		if output == nil {
			r.fail(s.handler, "output_event is missing; give the name of an internal event")
			return
		}
		a := activity{transaction: transaction, inChain: isChain}
		a.Name = transaction.name()
		if isChain {
			a.Name += "/" + output.name()
		}
		r.addActivity(a, s, output)
	}
	r.on = nil
	if isChain && len(r.activities) == before {
		r.objectToChain(transaction)
	}
}

func (r *reader) objectToChain(transaction *node) {
	r.object(transaction.get("event_handlers"), "event_handlers",
		fmt.Sprintf("the transaction %.60q is a chain of events, and not one activity", transaction.name()),
		"each activity as an independent task, released by the first event that leads to it, "+
			"and due within its own deadline or else its period")
}

// eventsOf returns the events that a handler names, alone or in a list.
func (r *reader) eventsOf(handler *node, key string, events map[string]*node) (named []*node) {
	references := handler.items(key + "s_list")
	if one := handler.get(key); one != nil {
		references = []*node{one}
	}
	for _, reference := range references {
		event := events[strings.ToLower(reference.word)]
		if event == nil {
			r.fail(reference, "the transaction has no event %.60q; declare it, or correct the name", reference.word)
			return nil
		}
		named = append(named, event)
	}
	return named
}

// trace follows the events from the external ones, and fails unless that leads to every handler and event.
func (r *reader) trace(transaction *node, events map[string]*node) (steps []step) {
	waiting := map[*node][]*node{}
	for _, handler := range transaction.items("event_handlers") {
		for _, event := range r.eventsOf(handler, "input_event", events) {
			waiting[event] = append(waiting[event], handler)
		}
	}
	queue := slices.Clone(transaction.items("external_events"))
	triggerOf := map[*node]*node{} // of events and of handlers
	for _, event := range queue {
		triggerOf[event] = event
	}
	for ; len(queue) > 0; queue = queue[1:] {
		trigger := triggerOf[queue[0]]
		for _, handler := range waiting[queue[0]] {
			if triggerOf[handler] != nil {
				continue
			}
			triggerOf[handler] = trigger
			steps = append(steps, step{handler, trigger})
			for _, event := range r.eventsOf(handler, "output_event", events) {
				if triggerOf[event] != nil {
					r.fail(handler, "the event %.60q has another source too; give each its own", event.name())
				}
				triggerOf[event] = trigger
				queue = append(queue, event)
			}
		}
	}
	for _, part := range slices.Concat(transaction.items("event_handlers"), transaction.items("internal_events")) {
		if triggerOf[part] == nil {
			r.fail(part, "no external event leads to this; connect it, or remove it")
		}
	}
	return steps
}
