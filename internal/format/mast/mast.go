// Package mast reads the text format of MAST 1.x, the Modeling and Analysis Suite for Real-Time
// Applications of the University of Cantabria. docs/formats.md says what each part of a model becomes.
//
// A model is a list of objects that name one another:
//
//	Operation (Type => Simple, Name => Filter, Worst_Case_Execution_Time => 2.5);
//
// [Read] parses them, checks each against the attributes that are known, and makes a task of each
// activity. What mcsched does not model becomes an [Objection], and the tasks are then those that
// remain if it is waived.
package mast

import (
	"fmt"
	"math/big"
	"slices"
	"strings"
)

// System is what a model comes down to. Its times have no unit, and are on each task's own processor.
type System struct {
	Name  string
	Tasks []Task
	// Processors counts them. UnlikeProcessors names two that differ in speed or overheads, or is nil.
	Processors       int
	UnlikeProcessors []string
	// Objections has the first of each name on each processor.
	Objections []Objection
	Notes      []string
	// OwnDeadlines is set if a server orders its jobs by another deadline than the one that is required.
	OwnDeadlines bool
	// SectionsAssumed is set if a section or a stretch is only a bound.
	SectionsAssumed bool
}

// Task is an activity, or the handler of a timer. A time that it lacks is nil.
type Task struct {
	Line                            int
	Name, Processor                 string
	Period, Deadline, Jitter, Phase *big.Rat
	Budget                          *big.Rat
	// ContextSwitch is that of its processor. It is no part of the budget.
	ContextSwitch *big.Rat
	// Priority is 0 if there is none. The largest runs first.
	Priority                 int
	Interrupt, NonPreemptive bool
	// IsTimer marks the handler of a processor's timer.
	IsTimer bool
	// Stretch is the longest time for which a preemptive job may hold up any other.
	Stretch  *big.Rat
	Sections []Section
}

// Section is the longest time for which a job holds a resource.
type Section struct {
	Resource string
	Length   *big.Rat
}

// Objection is something that can delay a job, or is required of one, and is not modelled.
type Objection struct {
	Line int
	// Name is what waives it.
	Name string
	// Cause says what the model has, and Otherwise what is judged if that is waived.
	Cause, Otherwise string
	// Processor is the one that it bears on, or "" if that may be any.
	Processor string
}

// delays are the objections in whose place the tasks ask no more than the model does, if locks are left out.
var delays = strings.Fields("network bursty unbounded singular polling_policy sporadic_server_policy " +
	"secondary_scheduler shared_server max_output_jitter_req priority_inheritance_resource ceiling preemption_level " +
	"shared_resources_to_lock shared_resources_to_unlock interrupt_lock")

// OnlyDelays reports whether an overload of the tasks is one of the model too, as far as this objection goes.
func (o Objection) OnlyDelays() bool { return slices.Contains(delays, o.Name) }

// Error is a fault that no waiver settles.
type Error struct {
	Line  int
	Cause string
}

func (e *Error) Error() string { return fmt.Sprintf("line %d: %s", e.Line, e.Cause) }

// reader goes on after a fault with harmless values, and keeps the first.
type reader struct {
	System
	fault *Error
	// objects holds those with a name, by kind and then by name in lower case.
	objects    map[string]map[string]*node
	processors map[*node]*processor
	activities []activity
	objected   map[Objection]bool // by name and processor
	// on is the processor that an objection now bears on, or nil for any.
	on        *processor
	stepsLeft int
}

// Read returns the model's system, or an [*Error].
func Read(text []byte) (*System, error) {
	objects, fault := parse(text)
	if fault != nil {
		return nil, fault
	}
	r := &reader{
		objects:    map[string]map[string]*node{},
		processors: map[*node]*processor{},
		objected:   map[Objection]bool{},
		stepsLeft:  maxSteps,
	}
	for _, stage := range []func([]*node){r.declare, r.readProcessors, r.readTransactions} {
		stage(objects)
		if r.fault != nil {
			return nil, r.fault
		}
	}
	r.settleLocks()
	r.settleInterrupts()
	for _, a := range r.activities {
		r.Tasks = append(r.Tasks, a.Task)
	}
	r.addTimers()
	if r.fault != nil {
		return nil, r.fault
	}
	return &r.System, nil
}

func (r *reader) fail(at *node, format string, arguments ...any) {
	if r.fault == nil {
		r.fault = &Error{Line: at.line, Cause: fmt.Sprintf(format, arguments...)}
	}
}

func (r *reader) object(at *node, name, cause, otherwise string) {
	r.objectOn(r.on, at, name, cause, otherwise)
}

// objectOn takes nil for an objection that may bear on any processor.
func (r *reader) objectOn(p *processor, at *node, name, cause, otherwise string) {
	o := Objection{Name: name}
	if p != nil {
		o.Processor = p.name
	}
	if !r.objected[o] {
		r.objected[o] = true
		o.Line, o.Cause, o.Otherwise = at.line, cause, otherwise
		r.Objections = append(r.Objections, o)
	}
}

func (r *reader) note(text string) {
	if !slices.Contains(r.Notes, text) {
		r.Notes = append(r.Notes, text)
	}
}
